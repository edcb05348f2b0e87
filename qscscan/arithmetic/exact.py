"""Exact complex rationals: the numbers that users type, and the form in which results cross layers."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True, slots=True)
class Exact:
    """The number re + i im.

    >>> str(Exact(Fraction(3, 2), Fraction(1, 3)) * 2)
    '3+2/3j'
    """

    re: Fraction = Fraction(0)
    im: Fraction = Fraction(0)

    @staticmethod
    def of(value: Scalar) -> Exact:
        """Convert without rounding; a float is taken as the binary number it is."""
        if isinstance(value, Exact):
            return value
        if isinstance(value, complex):
            return Exact(Fraction(value.real), Fraction(value.imag))
        return Exact(Fraction(value))

    @staticmethod
    def from_text(text: str) -> Exact:
        """Invert `str`. What users type is parsed in `qscscan.scan`."""
        if not text.endswith("j"):
            return Exact(Fraction(text))
        split = max(k for k in range(1, len(text)) if text[k] in "+-" and text[k - 1] != "e")
        return Exact(Fraction(text[:split]), Fraction(text[split:-1]))

    def __str__(self) -> str:
        if not self.im:
            return rational_text(self.re)
        return f"{rational_text(self.re)}{'+' if self.im > 0 else '-'}{rational_text(abs(self.im))}j"

    def __complex__(self) -> complex:
        return complex(self.re, self.im)

    def __abs__(self) -> float:
        return abs(complex(self))

    def __bool__(self) -> bool:
        return bool(self.re or self.im)

    def conjugate(self) -> Exact:
        return Exact(self.re, -self.im)

    def __neg__(self) -> Exact:
        return Exact(-self.re, -self.im)

    def __add__(self, other: Scalar) -> Exact:
        other = Exact.of(other)
        return Exact(self.re + other.re, self.im + other.im)

    def __sub__(self, other: Scalar) -> Exact:
        return self + -Exact.of(other)

    def __rsub__(self, other: Scalar) -> Exact:
        return -self + other

    def __mul__(self, other: Scalar) -> Exact:
        other = Exact.of(other)
        if not (self.im or other.im):
            return Exact(self.re * other.re)
        return Exact(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)

    def __truediv__(self, other: Scalar) -> Exact:
        other = Exact.of(other)
        if not other.im:
            return Exact(self.re / other.re, self.im / other.re)
        return self * other.conjugate() / (other.re**2 + other.im**2)

    __radd__ = __add__
    __rmul__ = __mul__


Scalar = Exact | Fraction | int | float | complex


def fixed_text(units: int, places: int) -> str:
    """Write units / 10^places with exactly that many decimals (none where places <= 0)."""
    if places <= 0:
        return str(units * 10**-places)
    digits = str(abs(units)).rjust(places + 1, "0")
    return f"{'-' if units < 0 else ''}{digits[:-places]}.{digits[-places:]}"


def rational_text(value: Fraction) -> str:
    """Write a rational without loss: as a decimal where one ends, else as p/q."""
    places = value.denominator.bit_length()
    units, rest = divmod(value.numerator * 10**places, value.denominator)
    return str(value) if rest else fixed_text(units, places).rstrip("0").rstrip(".")
