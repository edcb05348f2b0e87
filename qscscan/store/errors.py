"""What can go wrong with a results file. Each message is one line that names the file."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


class StoreError(Exception):
    """A file is missing, foreign, damaged or too new, or a request does not fit it. The file is as it was."""


class LockedError(StoreError):
    """Another run is writing the file. The message says which."""


class WriteError(StoreError):
    """The system refused a write, as on a full disk. Every point whose append returned is kept."""


@contextmanager
def writing(path: Path, advice: str = "") -> Iterator[None]:
    """Turn the system's refusal to write into a `WriteError`."""
    try:
        yield
    except OSError as error:
        raise WriteError(f"cannot write {path}: {error.strerror or error}{advice}") from error
