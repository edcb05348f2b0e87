"""Steps on the file system that a crash cannot leave half done."""

from __future__ import annotations

import errno
import io
import os
import signal
import stat
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


def write_all(descriptor: int, data: bytes | memoryview, offset: int) -> None:
    """Write at `offset`. A disk that fills up first takes a part of the data, and only then gives its error."""
    rest = memoryview(data).cast("B")
    while rest:
        count = os.pwrite(descriptor, rest, offset)
        rest, offset = rest[count:], offset + count


def sync(descriptor: int) -> None:
    """Flush to the device, on every file system that can."""
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP):
            raise


def draft_path(path: Path) -> Path:
    return path.with_name(f".{path.name}.tmp")


@contextmanager
def replacing(path: Path, like: Path) -> Iterator[io.FileIO]:
    """Yield an empty file, which takes the place of `path` in one step if the block succeeds.

    It gets the permissions and group of `like`, where that exists. The caller holds the lock.
    """
    draft = draft_path(path)
    draft.unlink(missing_ok=True)
    try:
        with io.FileIO(draft, "x+") as file:
            with suppress(OSError):
                model = like.stat()
                os.fchmod(file.fileno(), stat.S_IMODE(model.st_mode))
                os.fchown(file.fileno(), -1, model.st_gid)
            yield file
            sync(file.fileno())
        os.replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        sync(folder)
    finally:
        os.close(folder)


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Put off the handlers of Ctrl-C, SIGTERM and alarms, which may raise, until the block is over."""
    arrived: list[int] = []
    handlers = {}
    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGALRM):
            if callable(signal.getsignal(number)):
                handlers[number] = signal.signal(number, lambda received, _: arrived.append(received))
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for received in arrived:
            signal.raise_signal(received)
