"""Settings for a process that is ours alone. Together they save about a tenth of a short run."""

from __future__ import annotations

import ctypes
import gc
import sys
from contextlib import suppress

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def tune() -> None:
    """The solver makes many short-lived objects and arrays, and next to no cycles.

    So collect seldom, and have glibc keep freed arrays for reuse, where it would return each one to the kernel.
    """
    gc.set_threshold(100_000)
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):
            mallopt = ctypes.CDLL(None).mallopt
            mallopt(_M_MMAP_THRESHOLD, 32 << 20)
            mallopt(_M_TRIM_THRESHOLD, 64 << 20)


def skip_last_collection() -> None:
    """Every file is closed by now, so the collections that Python runs on its way out would find nothing to do."""
    gc.freeze()
