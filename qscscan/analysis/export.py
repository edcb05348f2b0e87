"""Stored records as CSV, JSON or Mathematica text, with every established digit.

Each format is a generator of pieces of text, so that a large file never has to fit in memory as one string.
"""

from __future__ import annotations

import csv
import io
import json
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from datetime import UTC, datetime
from decimal import MAX_PREC, Context, Decimal, localcontext
from fractions import Fraction
from typing import Any

from qscscan.arithmetic.estimate import Estimate
from qscscan.arithmetic.exact import Exact, rational_text
from qscscan.store import Reader, Record, Scan
from qscscan.store.records import ALL_DIGITS

# A number with digits that were rounded: its real part, and its imaginary part unless it is real.
Parts = tuple[Decimal, ...]
Points = Iterable[tuple[Scan, Iterable[Record]]]

_COLUMNS = (
    *("scan", "state", "sheet", "kind", "closure", "g", "lambda", "delta", "spin", "j", "digits", "given", "error"),
    *("residual", "seconds", "status", "reason", "message"),
)
_FREE_TEXT = ("scan", "state", "sheet", "kind", "closure", "reason", "message")


def export(reader: Reader, form: str, names: Sequence[str] = (), coefficients: bool = False) -> Iterator[str]:
    """The scans called `names`, or all of them, in the form 'csv', 'json' or 'mathematica'."""
    scans = {scan.name: scan for scan in reader.scans()}
    records = {name: reader.records(name, coefficients) for name in names or scans}
    points = [(scans[name], records[name]) for name in records]
    if form == "csv":
        return _csv(points, coefficients)
    return {"json": _json, "mathematica": _mathematica}[form](points)


def _fields(record: Record) -> dict[str, Any]:
    """What CSV and JSON have in common. Numbers of more than double precision are text; None is 'no value'."""
    coupling, result, failure = record.target.coupling, record.result, record.failure
    if coupling.name == "g" or not coupling.value:
        g = rational_text(coupling.value)
    else:
        digits = max(record.digits, record.requested_digits)
        value = coupling.g(digits)
        g = f"{Context(digits).divide(value.numerator, value.denominator):f}"
    charges = {"delta": record.delta, "spin": record.spin, "j": record.j}
    return {
        "state": record.state,
        "sheet": record.sheet,
        "kind": record.kind,
        "closure": record.closure,
        "g": g,
        "lambda": rational_text(coupling.value) if coupling.name == "lambda" else None,
        **{name: None if charge is None else charge.text(ALL_DIGITS) or None for name, charge in charges.items()},
        "digits": record.digits,
        "given": record.target.given,
        "error": result and _finite(result.value.error),
        "residual": result and _finite(result.residual),
        "seconds": result and result.seconds,
        "status": "done" if result else "failed",
        "reason": failure and failure.reason,
        "message": failure and failure.message,
    }


def _details(record: Record) -> dict[str, Any]:
    """What JSON and Mathematica have beyond the columns of CSV."""
    result = record.result
    details: dict[str, Any] = {
        "cutoffs": asdict(result.cutoffs) if result and result.cutoffs else None,
        "history": [_finite(residual) for residual in result.history] if result else [],
        "version": record.version,
        "time": datetime.fromtimestamp(record.time, UTC).isoformat(timespec="seconds"),
    }
    if result and result.solution:
        sector = result.solution.sector
        details["sector"] = {"j": list(sector.j), "s2": sector.s2, "left_right": sector.left_right}
        details["sector"]["parity"] = sector.parity
    return details


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _coefficients(record: Record) -> list[list[Parts]] | None:
    """c[a][n], rounded to the working precision of the solve; None if the record has none."""
    result = record.result
    if result is None or result.solution is None:
        return None
    terms = result.solution.terms
    rounded = Context(result.cutoffs.precision if result.cutoffs else 16 * terms.shape[1]).plus
    with localcontext(Context(MAX_PREC)):
        return [
            [tuple(rounded(sum(map(Decimal, part), Decimal(0))) for part in c) for c in row]
            for row in terms.transpose(2, 3, 0, 1).tolist()
        ]


def _coefficient_texts(record: Record) -> list[list[str]] | None:
    rows = _coefficients(record)
    if rows is None:
        return None
    return [[f"{c[0]:g}{c[1]:+g}j" if len(c) == 2 else f"{c[0]:g}" for c in row] for row in rows]


def _csv(points: Points, coefficients: bool) -> Iterator[str]:
    """One row for each point; with coefficients, one for each c[a,n] of each point."""
    yield _csv_lines([[*_COLUMNS, "a", "n", "c"] if coefficients else _COLUMNS])
    for scan, records in points:
        for record in records:
            fields = {"scan": scan.name, **_fields(record)}
            cells = [_inert(fields[name] or "") if name in _FREE_TEXT else fields[name] for name in _COLUMNS]
            if rows := _coefficient_texts(record):
                yield _csv_lines([*cells, a, n, c] for a, row in enumerate(rows, 1) for n, c in enumerate(row))
            else:
                yield _csv_lines([[*cells, "", "", ""] if coefficients else cells])


def _csv_lines(rows: Iterable[Sequence[object]]) -> str:
    lines = []
    for row in rows:
        line = io.StringIO()
        csv.writer(line).writerow(row)  # with its default ending, under which it quotes both CR and LF
        lines.append(line.getvalue().removesuffix("\r\n") + "\n")
    return "".join(lines)


def _inert(text: str) -> str:
    """Keep a spreadsheet from running text as a formula. Dropping one leading apostrophe gives the text back."""
    text = text.encode("utf-8", "backslashreplace").decode()
    return f"'{text}" if text.startswith(("\t", "\r")) or text.lstrip().startswith(tuple("=+-@'")) else text


def _json(points: Points) -> Iterator[str]:
    yield '{"scans": ['
    for index, (scan, records) in enumerate(points):
        head = json.dumps({"name": scan.name, "mode": scan.mode, "description": scan.description})
        yield f'{"," if index else ""}\n{head[:-1]}, "points": ['
        for count, record in enumerate(records):
            point = _fields(record) | _details(record)
            if rows := _coefficient_texts(record):
                point["c"] = rows
            yield f"{',' if count else ''}\n  {json.dumps(point, default=rational_text)}"
        yield "\n]}"
    yield "]}\n"


def _mathematica(points: Points) -> Iterator[str]:
    """An Association from the name of each scan to the list of its points, each an Association, for `Get`."""
    yield "<|"
    for index, (scan, records) in enumerate(points):
        yield f"{',' if index else ''}\n{_wolfram(scan.name)} -> {{"
        for count, record in enumerate(records):
            coupling = record.target.coupling
            point = _fields(record) | _details(record) | {"delta": record.delta, "spin": record.spin, "j": record.j}
            if coupling.name == "g":
                point |= {"g": coupling.value, "lambda": _Code(f"{16 * coupling.value**2}*Pi^2")}
            else:
                point |= {"g": _Code(f"Sqrt[{coupling.value}]/(4*Pi)"), "lambda": coupling.value}
            if rows := _coefficients(record):
                point["c"] = [[_Code(_marked(c, zero="0")) for c in row] for row in rows]
            yield f"{',' if count else ''}\n  {_wolfram(point)}"
        yield "\n}"
    yield "|>\n"


class _Code(str):
    """Text that is already in the Wolfram Language."""


def _wolfram(value: object) -> str:
    match value:
        case None:
            return "Missing[]"
        case _Code() | bool() | int() | Fraction():
            return str(value)
        case str():
            return f'"{"".join(map(_escaped, value))}"'
        case float():
            mantissa, _, exponent = repr(float(value)).partition("e")
            return f"{mantissa}`*^{int(exponent)}" if exponent else f"{mantissa}`"
        case Estimate():
            return _wolfram_estimate(value)
        case list():
            return f"{{{', '.join(map(_wolfram, value))}}}"
        case dict():
            return f"<|{', '.join(f'{_wolfram(key)} -> {_wolfram(item)}' for key, item in value.items())}|>"
    raise TypeError(f"no Wolfram form for {value!r}")


def _escaped(character: str) -> str:
    if character in '"\\':
        return f"\\{character}"
    if " " <= character <= "~":
        return character
    return f"\\:{ord(character):04x}" if ord(character) <= 0xFFFF else f"\\|{ord(character):06x}"


def _wolfram_estimate(value: Estimate) -> str:
    if not value.error:
        return _complex([str(part) for part in _parts(value.center)])
    digits = value.digits(ALL_DIGITS)
    if not digits:
        return f"0``{math.floor(-math.log10(abs(value.center) + value.error))}"
    text = value.text(digits)
    if not text.endswith("j"):
        return _marked((Decimal(text),))
    split = max(text.rfind("+"), text.rfind("-"))
    return _marked((Decimal(text[:split]), Decimal(text[split:-1])))


def _parts(value: Exact) -> list[Fraction]:
    return [value.re, value.im] if value.im else [value.re]


def _marked(parts: Parts, zero: str = "") -> str:
    """Give each part the precision of its digits, as in 1.250`4*^-7. A zero has an accuracy instead, or is `zero`."""
    texts = []
    for part in parts:
        _, digits, last = part.as_tuple()
        if not part:
            texts.append(zero or f"0``{-int(last)}")
            continue
        # A short coefficient, such as 1 or 0.5, is exact: a precision of one digit would spoil every sum it is in.
        if zero and len(digits) < 15:
            texts.append(str(Fraction(part)))
            continue
        mantissa, _, exponent = f"{part:e}".partition("e")
        texts.append(f"{mantissa}`{len(digits)}{f'*^{int(exponent)}' if int(exponent) else ''}")
    return _complex(texts)


def _complex(parts: Sequence[str]) -> str:
    return parts[0] if len(parts) == 1 else f"Complex[{parts[0]}, {parts[1]}]"
