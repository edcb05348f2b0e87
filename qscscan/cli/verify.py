"""The command that tests stored results."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from qscscan.cli.exits import DONE, FAILED, complain
from qscscan.cli.options import output_format
from qscscan.cli.tables import Row, print_csv, print_json, print_table

if TYPE_CHECKING:
    from qscscan.analysis.verdicts import Verdict

_COLUMNS = ("scan", "point", "status", "columns", "value", "gluing", "omega", "pfaffian", "message")


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--scan", "names", metavar="NAME", multiple=True, help="Only this scan. May be repeated.")
@output_format
def verify(file: Path, names: tuple[str, ...], form: str) -> int:
    """Test each solved point of FILE with checks that its solve did not use.

    \b
    columns   the text and float columns of the point agree
    value     its distance from a new solve with larger cutoffs
    gluing    the residual of the stored coefficients at other nodes
    omega     their residual in the omega system
    pfaffian  the distance of Pf omega from 1

    A check that does not apply is shown as n/a. The exit status is 1 if any point fails.
    """
    from tqdm import tqdm

    from qscscan.analysis.verdicts import verdicts
    from qscscan.store import Reader

    with Reader(file) as reader:
        scans = list(dict.fromkeys(names)) or [scan.name for scan in reader.scans()]
        total = sum(len(reader.progress(scan).done) for scan in scans)
        pending = (verdict for scan in scans for verdict in verdicts(reader, scan))
        found = list(tqdm(pending, total=total, unit="point", leave=False, disable=None))

    rows = [_row(verdict) for verdict in found]
    if form == "json":
        print_json(rows)
    elif form == "csv":
        print_csv([_inert(row) for row in rows], _COLUMNS)
    else:
        print_table(rows, _COLUMNS)
    failed = sum(verdict.failed for verdict in found)
    if failed:
        complain(f"{failed} of {len(found)} point{'' if len(found) == 1 else 's'} failed verification")
    elif not found:
        complain(f"{file} has no solved point to verify")
    return FAILED if failed else DONE


def _row(verdict: Verdict) -> Row:
    notes = list(verdict.faults)
    for check in verdict.checks:
        if check.failed and not check.note:
            notes.append(f"{check.name} exceeds {check.limit:.1e}")
        elif check.note and check.note not in notes:
            notes.append(check.note)
    return {
        "scan": verdict.scan,
        "point": verdict.key,
        "status": "failed" if verdict.failed else "passed",
        "columns": "differ" if verdict.faults else "agree",
        **{check.name: "n/a" if check.deviation is None else f"{check.deviation:.1e}" for check in verdict.checks},
        "message": "; ".join(notes) or None,
    }


def _inert(row: Row) -> Row:
    from qscscan.analysis.export import _inert as inert

    return {**row, **{name: inert(str(row[name] or "")) for name in ("scan", "point", "message")}}
