"""A number with an error bound, and the digits that follow from the two."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

from qscscan.arithmetic.exact import Exact, Scalar, fixed_text


@dataclass(frozen=True, slots=True)
class Estimate:
    """Each part of the true value lies within `error` of `center`; an error of 0 marks an exact value.

    A digit is established when every number in that interval rounds to it. Significant digits of a complex number
    count from its larger part, and both parts end at the same decimal place. A center with no imaginary part stands
    for a value that is known to be real.

    >>> Estimate(Exact(Fraction("4.41885988")), 2e-7).text(20)
    '4.418860'
    """

    center: Exact
    error: float

    def __add__(self, shift: Scalar) -> Estimate:
        return Estimate(self.center + shift, self.error)

    def holds(self, digits: int) -> bool:
        """Whether rounding to this many significant digits gives one answer over the whole interval."""
        return not self.error or (bool(self.center) and self._units(self._places(digits)) is not None)

    def digits(self, most: int) -> int:
        """The largest number of significant digits, up to `most`, that is established; 0 if there is none."""
        if self.error and not self.center:
            return 0
        if self.error:
            most = min(most, self._magnitude() + 1 - math.floor(math.log10(self.error)))
        return next((count for count in range(most, 0, -1) if self.holds(count)), 0)

    def text(self, most: int) -> str:
        """The established digits, at most `most`, as `a` or `a+bj`; an exact value in full; '' if there is none."""
        if not self.error:
            return str(self.center)
        count = self.digits(most)
        if not count:
            return ""
        places = self._places(count)
        units = self._units(places)
        assert units is not None
        parts = [fixed_text(part, places) if places >= 0 else f"{part}e{-places}" for part in units]
        return parts[0] if len(parts) == 1 else f"{parts[0]}{'' if units[1] < 0 else '+'}{parts[1]}j"

    def trimmed(self) -> Estimate:
        """Drop every digit that is not established. The error grows by the rounding, and stays a bound."""
        text = self.text(10**6)
        if not (self.error and text):
            return self
        center = Exact.from_text(text)
        moved = max(abs(center.re - self.center.re), abs(center.im - self.center.im))
        return Estimate(center, math.nextafter(float(moved + Fraction(self.error)), math.inf))

    def _magnitude(self) -> int:
        """The power of ten of the leading digit."""
        return max(_power_of_ten(part) for part in (self.center.re, self.center.im) if part)

    def _places(self, digits: int) -> int:
        return digits - 1 - self._magnitude()

    def _units(self, places: int) -> list[int] | None:
        """Each part in units of the last place, or None where the two ends of the interval round apart.

        It works on plain integers, since a large scan calls it often and `Fraction` is much slower.
        """
        up, down = 10 ** max(places, 0), 10 ** max(-places, 0)
        error, error_scale = self.error.as_integer_ratio()
        units = []
        for part in (self.center.re, self.center.im) if self.center.im else (self.center.re,):
            middle, radius = part.numerator * error_scale * up, error * part.denominator * up
            unit = part.denominator * error_scale * down
            low, high = ((2 * end + unit) // (2 * unit) for end in (middle - radius, middle + radius))
            if low != high:
                return None
            units.append(low)
        return units


def _power_of_ten(value: Fraction) -> int:
    top, bottom = abs(value.numerator), value.denominator
    power = math.floor(math.log10(top) - math.log10(bottom))
    top, bottom = top * 10 ** max(-power, 0), bottom * 10 ** max(power, 0)
    return power + (top >= 10 * bottom) - (top < bottom)
