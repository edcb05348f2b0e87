"""Polynomial prediction along a line of solutions, with the order and the scaling chosen from the data."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from qscscan.arithmetic.array import Array, concatenate
from qscscan.arithmetic.functions import log, powers, sqrt
from qscscan.solver.problem import in_one_gauge
from qscscan.solver.results import Solution, Target

# How far the power of g in a coefficient may lie from the typical one, in steps of g².
_POWERS_AROUND_TYPICAL = np.arange(-16, 4)


def predict(history: Sequence[Solution], target: Target) -> Solution:
    """A guess at the target, from solutions that differ from it in the coupling alone, or in the given charge alone."""
    by_coupling = any(solution.target.coupling != target.coupling for solution in history)
    history = sorted(history, key=lambda solution: distance(solution.target, target))
    c, unknowns = in_one_gauge(history)
    arithmetic, (rows, count, _), sector = c.arithmetic, c.shape, history[0].sector
    values = concatenate([c.reshape(rows * count, -1), unknowns[None]])
    importance = np.append(np.repeat(1 / abs(c[:, :, 0].approx()).max(axis=1), count), 1)
    if by_coupling:
        couplings = [point.coupling.g(arithmetic.digits) for point in (target, *(past.target for past in history))]
        typical = np.append(np.tile(sector.stride * np.arange(count), rows), 0)
        predicted = _along_coupling(couplings, values, importance, typical)
    else:
        offsets = arithmetic.exact([solution.target.value - target.value for solution in history])
        predicted = _along_charge(offsets, values, importance)
    return Solution(sector, target, predicted[-1].item(), predicted[:-1].reshape(rows, count).terms())


def distance(start: Target, end: Target) -> float:
    """How far apart two points of one line are: in log g, or in the given charge."""
    return abs(math.log(float(end.coupling) / float(start.coupling))) + abs(end.value - start.value)


def lagrange_weights(offsets: Array) -> Array:
    """The weights of values at these offsets in the value of their polynomial at 0: Π_{m≠j} t_m / (t_m - t_j)."""
    identity = np.eye(len(offsets))
    ratios = (offsets[:, None] / (offsets[:, None] - offsets + identity)).scaled(1 - identity) + identity
    weights = ratios[0]
    for ratio in ratios[1:]:
        weights = weights * ratio
    return weights


def _along_charge(offsets: Array, values: Array, importance: NDArray[np.float64]) -> Array:
    """Predict values[entry, point] at offset 0. The nearest point comes first."""
    corrections = values.approx() @ _corrections(offsets.approx())
    count = _best_count(abs(corrections), importance)
    return values[:, :count].dot(lagrange_weights(offsets[:count]))


def _along_coupling(
    couplings: Sequence[Fraction], values: Array, importance: NDArray[np.float64], typical: NDArray[np.intp]
) -> Array:
    """Predict values[entry, point] at couplings[0], from those at couplings[1:]. The nearest point comes first.

    At weak coupling an entry is a power of g, of the parity of `typical`, times a series in g² that converges up to
    g² = -1/16. So each entry is divided by the power of y = 4g / (1 + √(1 + 16g²)) under which its last corrections
    are smallest, and then taken as a polynomial in log(1 + 16g²). At strong coupling y levels off and this is log g.
    """
    g = values.arithmetic.exact(couplings).scaled(4)
    root = sqrt(g * g + 1)
    t, y = log(root), g / (root + 1)
    offsets, ratio = t[1:] - t[0], y[0] / y[1:]

    candidates = typical[:, None] + 2 * _POWERS_AROUND_TYPICAL
    candidates = np.concatenate([typical[:, None] % 2, candidates], axis=1)
    with np.errstate(all="ignore"):
        scaled = values.approx()[:, None] * ratio.approx() ** candidates[:, :, None]
        corrections = np.nan_to_num(abs(scaled @ _corrections(offsets.approx())), nan=np.inf)
    best = _errors(corrections).min(axis=2).argmin(axis=1)
    entries = np.arange(len(best))
    count, power = _best_count(corrections[entries, best], importance), candidates[entries, best]

    lowest = min(0, int(power.min()))
    table = concatenate([powers(ratio.reciprocal(), 1 - lowest)[:0:-1], powers(ratio, max(0, power.max()) + 1)])
    return (values * table[power - lowest])[:, :count].dot(lagrange_weights(offsets[:count]))


def _corrections(offsets: NDArray[np.float64]) -> NDArray[np.float64]:
    """[point, k]: the weights of the change in the prediction when point k joins the points before it."""
    weights = np.zeros((len(offsets), len(offsets)), dtype=offsets.dtype)
    for k in range(len(offsets)):
        lever = math.prod(-offsets[:k])
        for j in range(k + 1):
            weights[j, k] = lever / math.prod(offsets[j] - offsets[m] for m in range(k + 1) if m != j)
    return weights


def _errors(corrections: NDArray[np.float64]) -> NDArray[np.float64]:
    """A measure of the error with 1, 2, ... points. It takes two corrections, since one may be small by accident."""
    errors = corrections.copy()
    errors[..., 2:] += 0.1 * corrections[..., 1:-1]
    errors[..., 0] = np.inf if errors.shape[-1] > 1 else 0
    return errors


def _best_count(corrections: NDArray[np.float64], importance: NDArray[np.float64]) -> int:
    """The number of points beyond which the corrections[entry, k] grow again."""
    return int(_errors((corrections * importance[:, None]).sum(axis=0)).argmin()) + 1
