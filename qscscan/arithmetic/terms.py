"""A rational as a short sum of doubles: the form in which long numbers are stored and change precision."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction


def split(value: Fraction, count: int) -> list[float]:
    """The nearest double, then the nearest double to what is left, and so on."""
    top, bottom = value.numerator, value.denominator
    terms = [0.0] * count
    for index in range(count):
        if not top:
            break
        terms[index] = top / bottom
        taken, scale = terms[index].as_integer_ratio()
        top, bottom = top * scale - taken * bottom, bottom * scale
    return terms


def join(terms: Iterable[float]) -> Fraction:
    """The exact sum."""
    return sum(map(Fraction, terms), Fraction(0))
