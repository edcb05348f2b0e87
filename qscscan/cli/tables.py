"""Rows on standard output: an aligned table, CSV or JSON."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Mapping, Sequence

import click

from qscscan.cli.exits import printable

# None is an empty cell.
Row = Mapping[str, str | int | list[str] | None]


def print_table(rows: Sequence[Row], columns: Sequence[str]) -> None:
    lines = [list(columns), *([printable(_cell(row[column])) for column in columns] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    click.echo("\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines))


def print_csv(rows: Sequence[Row], columns: Sequence[str]) -> None:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([columns, *([_cell(row[key]) for key in columns] for row in rows)])
    click.echo(text.getvalue().encode(errors="backslashreplace"), nl=False)


def print_json(rows: Sequence[Row]) -> None:
    click.echo("[" + ",".join(f"\n  {json.dumps(row)}" for row in rows) + "\n]")


def _cell(value: str | int | list[str] | None) -> str:
    return "" if value is None else " ".join(value) if isinstance(value, list) else str(value)
