"""The HDF5 format, and safe appends (docs/file-format.md). Private.

`Reader(path)` is a snapshot of a file, which takes no lock and works during a run. It is a context manager, with

    scans() -> list[Scan]
    get(scan: str, key: str, coefficients: bool = False) -> Record | None     None also for an unknown scan
    records(scan: str, coefficients: bool = False) -> Iterator[Record]        in the order of the plan
    solution(scan: str, key: str) -> Solution | None
    progress(scan: str) -> Progress

A record's `result.solution` is None unless `coefficients` is asked for.

`Writer(path)` locks the file, and creates it and its folder where they are missing. It is a `Reader` that sees its own
writes, for use by one thread, with

    plan(scan: Scan) -> None                       start a scan, or add keys to its plan and replace its description
    append(scan: str, record: Record) -> bool      on disk when it returns; False if a better record is kept instead
    close() -> None                                bring the HDF5 file up to date, and unlock

Every error is a `StoreError`; `LockedError` and `WriteError` are subclasses of it.
"""

from qscscan.store.errors import LockedError, StoreError, WriteError
from qscscan.store.records import Failure, Kind, Mode, Progress, Record, Scan

__all__ = ["Failure", "Kind", "LockedError", "Mode", "Progress", "Record", "Scan", "StoreError", "WriteError"]
