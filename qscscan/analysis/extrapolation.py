"""The coefficients of y(t) = Σ_k c_k t^(n_k) as t → 0, from points with errors, and how far each can be trusted.

A window is a run of neighbouring points, and an order is a number of terms. Each pair gives one least-squares fit,
weighted by the errors of the points. The error of a coefficient in that fit is

    _SAFETY × (its largest change when the order moves by -2, -1 or +1, or the window loses its near or its far end)
    + (a bound on what the errors of the points can do to it).

Dropping the near end exposes points that are too far from t = 0, where a series can settle on a wrong limit. Dropping
the far end exposes terms that are no power of t. Each coefficient is taken from the fit in which its error is least.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context, Decimal
from fractions import Fraction
from itertools import takewhile

import numpy as np

from qscscan.arithmetic.estimate import Estimate
from qscscan.arithmetic.exact import Exact

# One coefficient needs a fit of three terms, which can lose two, in a window that can lose a point.
FEWEST_POINTS = 4
MOST_TERMS = 48
_MOST_POINTS_IN_A_WINDOW = 64
_SAFETY = 2
_LARGEST_ERROR = Decimal("1e250")
_ROUGH = Context(prec=16, rounding=ROUND_CEILING)
# Terms that are still tried after a fit has come within the errors of its points.
_SPARE_TERMS = 3


@dataclass(frozen=True, slots=True)
class Sample:
    t: Decimal
    y: Decimal
    error: Decimal


@dataclass(frozen=True, slots=True)
class Coefficient:
    """From a fit of `order` terms to the first `window` samples."""

    value: Estimate
    order: int
    window: int


def extrapolate(samples: Sequence[Sample], exponents: Sequence[int]) -> list[Coefficient]:
    """As many leading coefficients as have an error, however large. The samples are in order of rising t > 0.

    The caller's decimal context must have about twice the digits of the samples.
    """
    rows = np.array([[sample.t**n / sample.error for n in exponents[: len(samples)]] for sample in samples])
    values = np.array([sample.y / sample.error for sample in samples])
    best: dict[int, tuple[Decimal, Decimal, int, int]] = {}
    shorter = None
    for size in _window_sizes(len(samples)):
        fits = _Fits(rows[:size], values[:size])
        if shorter is not None:
            dropped = max(1, size // 8)
            for k, value, error, order in _candidates(fits, shorter, _Fits(rows[dropped:size], values[dropped:size])):
                if error < (best[k][1] if k in best else _LARGEST_ERROR):
                    best[k] = value, error, order, size
        shorter = fits
    return [
        Coefficient(Estimate(Exact(Fraction(value)), math.nextafter(float(error), math.inf)), order, size)
        for value, error, order, size in map(best.__getitem__, takewhile(best.__contains__, range(len(best))))
    ]


def _window_sizes(count: int) -> list[int]:
    """Down from all points, by about an eighth at a time."""
    sizes = []
    while count >= FEWEST_POINTS - 1:
        sizes.append(count)
        count -= max(1, count // 8)
    return sizes[::-1]


def _candidates(fits: _Fits, *trimmed: _Fits) -> Iterator[tuple[int, Decimal, Decimal, int]]:
    """Every coefficient of every order of one window: its index, value, error and order."""
    for order in range(3, fits.most + 1):
        others = [fits.at(order + change) for change in (-2, -1, 1)] + [other.at(order) for other in trimmed]
        count = min(map(len, others))
        values = fits.at(order)[:count]
        change = abs(np.array([other[:count] for other in others]) - values).max(axis=0)
        for k, error in enumerate(_SAFETY * change + fits.noise[order - 1][:count]):
            yield k, values[k], error, order


class _Fits:
    """The fits of every order to one window, from one Gram-Schmidt factorisation A = Q R of its weighted rows.

    A further term adds a column to Q and to R⁻¹ and leaves the others alone. Weighted errors are at most 1 each, so
    by the Cauchy-Schwarz inequality they move c_k by at most √(number of points) times the length of row k of R⁻¹.
    """

    def __init__(self, rows: np.ndarray, values: np.ndarray) -> None:
        chosen = np.unique(np.linspace(0, len(rows) - 1, _MOST_POINTS_IN_A_WINDOW).round().astype(int))
        rows, rest = rows[chosen], values[chosen]
        count, spare = min(rows.shape), _SPARE_TERMS
        q, inverse = np.zeros((count, len(rows)), dtype=object), np.zeros((count, count), dtype=object)
        c, squares = np.zeros((2, count), dtype=object)
        self._coefficients: list[np.ndarray] = []
        self.noise: list[list[Decimal]] = []
        for m in range(count):
            column, inverse[m, m] = rows[:, m], Decimal(1)
            for j in range(m):
                overlap = q[j] @ column
                column = column - overlap * q[j]
                inverse[m, : j + 1] -= overlap * inverse[j, : j + 1]
            length = (column @ column).sqrt()
            if not length:
                break
            q[m], inverse[m] = column / length, inverse[m] / length
            share = q[m] @ rest
            rest, c, squares = rest - share * q[m], c + share * inverse[m], squares + inverse[m] * inverse[m]
            self._coefficients.append(c[: m + 1])
            self.noise.append([_ROUGH.sqrt(_ROUGH.multiply(len(rows), square)) for square in squares[: m + 1]])
            spare -= rest @ rest <= len(rows)
            if spare < 0:
                break
        self.most = len(self._coefficients)

    def at(self, order: int) -> np.ndarray:
        """The coefficients of this order, or of the highest there is."""
        return self._coefficients[min(order, self.most) - 1]
