"""The gluing conditions, which close the curve without ω (arXiv:1504.06640, section 3.4).

With x = exp(iθ) for θ on the whole circle, and a bar for the complex conjugate of the solution with conjugate data,

    Q_1(θ) = α Q̄^2(θ),      Q_3(θ) = α' Q̄^4(θ).

These four functions are the smaller ones of their pairs, so integer spins cause no resonance in their series. With
left-right symmetry Q^2 = Q_3 and the second line repeats the first. With parity Q̄(θ) = Q(π - θ), the paper's form.
At Δ = 0, Q_1 and Q_3 merge into Q_e and their difference leaves Q_log. Then α = ±1, and

    Q_e(θ) = α Q̄_e(θ),      Q_log(θ) = -α Q̄_log(θ) + k Q̄_e(θ).

The constants are fitted at each iterate, so they are no part of a solution.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qscscan.arithmetic.array import Array, concatenate
from qscscan.curve.grid import Grid
from qscscan.curve.qfunctions import QFunctions


class _Side(NamedTuple):
    """Some Q functions, the columns to take from them, and the index j of each column's M̂_j."""

    functions: QFunctions
    columns: slice
    charges: list[int]


class Gluing:
    """The mismatch of the gluing conditions at c[row, n] and m_hat[4], as `residual[equation]`.

    With `is_real` the equations are real and imaginary parts, else they are complex and holomorphic in the data. Each
    is divided by the size of its terms. `weights` keeps those divisors from another iterate, so that the iteration
    sees one function. Without left-right symmetry, P_a P^a = 0 on the cut joins the equations.
    """

    def __init__(
        self, grid: Grid, c: Array, m_hat: Array, is_real: bool, merged: bool, weights: NDArray[Any] | None = None
    ) -> None:
        self._grid, self._is_real = grid, is_real
        self._real_constants = is_real and grid.sector.parity
        self._left, self._right = _sides(grid, c, m_hat, is_real, merged)
        left, right = (side.functions.values[side.columns] for side in (self._left, self._right))
        right, p = right.conj(), self._left.functions.p[:, :1]
        if weights is None:
            sizes = list(map(_size, left.approx(), right.approx()))
            if not grid.sector.left_right:
                sizes.append(abs(p[:4].approx() * p[4:].approx()).sum(axis=(0, 1)))
            weights = 1 / np.array(sizes)
        self.weights = weights
        self._weights = grid.arithmetic.floats(weights[: len(left), None])

        # Line l is left[l] = Σ_m mixing[l, m] right[m]. One entry of each fitted line is found by least squares.
        known = np.zeros((len(left), len(left)))
        self._fitted = lines, partners = ([1], [0]) if merged else (list(range(len(left))),) * 2
        if merged:
            known = np.diag([1, -1]) * np.sign(np.vdot(right.approx()[0], left.approx()[0]).real)
        self._mixing = grid.arithmetic.floats(known if self._real_constants else known + 0j)
        self._bases = right[partners] * self._weights[lines]
        target = self._mismatch(left, right)[lines].reshape(len(lines), -1)
        basis = self._bases.reshape(len(lines), -1)
        overlap = basis.conj().dot(target)
        self._mixing[lines, partners] = (overlap.real if self._real_constants else overlap) / basis.conj().dot(
            basis
        ).real

        parts = [self._mismatch(left, right).reshape(-1, left.shape[-1])]
        if not grid.sector.left_right:
            parts.append(p[:4].dot(p[4:], -3) * weights[-1])
        self.residual = self._equations(concatenate(parts))

    def _mismatch(self, left: Array, right: Array) -> Array:
        """The weighted difference of the two sides [..., line, lip, node], or of their derivatives."""
        return left.minus(self._mixing[:, :, None, None], right[..., None, :, :, :], -3) * self._weights

    def _equations(self, values: Array) -> Array:
        """[..., lip of each line, node] as [..., equation]."""
        flat = values.reshape(*values.shape[:-2], -1)
        return concatenate([flat.real, flat.imag], -1) if self._is_real else flat

    def jacobian(self) -> tuple[Array, Array, Array]:
        """The derivatives of `residual`: by c as [row, n, equation], by M̂_j, and by the fitted constants."""
        grid, (lines, _) = self._grid, self._fitted
        of_left = self._left.functions.jacobian()
        of_right = of_left if self._right.functions is self._left.functions else self._right.functions.jacobian()
        (left_c, left_m), (right_c, right_m) = _spread(self._left, *of_left), _spread(self._right, *of_right)
        by_constant = grid.arithmetic.zeros((len(lines), *left_m.shape[1:]), True)
        by_constant[range(len(lines)), lines] = -self._bases
        if self._is_real and not self._real_constants:
            by_constant = concatenate([by_constant, by_constant.times_i()])

        parts = [self._mismatch(left_c, right_c.conj()), self._mismatch(left_m, right_m.conj()), by_constant]
        parts = [part.reshape(*part.shape[:-3], -1, part.shape[-1]) for part in parts]
        if not grid.sector.left_right:
            others = self._left.functions.p[np.roll(np.arange(8), 4), :1] * grid.bottom_lead[:, :1] * self.weights[-1]
            constraint = [others[:, None] * grid.bottom_powers[:, :1]]
            constraint += [grid.arithmetic.zeros(part[:, :1].shape) for part in parts[1:]]
            parts = [concatenate(pair, -2) for pair in zip(parts, constraint, strict=True)]
        by_c, by_m_hat, by_constant = map(self._equations, parts)
        return by_c, by_m_hat, by_constant


def _sides(grid: Grid, c: Array, m_hat: Array, is_real: bool, merged: bool) -> tuple[_Side, _Side]:
    """The left sides of the conditions, and the right sides before conjugation. Symmetries let one descent do both."""
    every = slice(None)
    if not grid.sector.left_right:
        upper = QFunctions(grid, c.conj(), m_hat[[1, 3]].conj(), dual=True)
        return _Side(QFunctions(grid, c, m_hat[[0, 2]]), every, [0, 2]), _Side(upper, every, [1, 3])
    if merged:
        left = QFunctions(grid, c, m_hat[:1], logarithmic=True)
        right = left if is_real else QFunctions(grid, c.conj(), m_hat[:1].conj(), logarithmic=True)
        return _Side(left, every, [0, 0]), _Side(right, every, [0, 0])
    if is_real:
        both = QFunctions(grid, c, m_hat[[0, 2]])
        return _Side(both, slice(0, 1), [0]), _Side(both, slice(1, 2), [2])
    right = QFunctions(grid, c.conj(), m_hat[2:3].conj())
    return _Side(QFunctions(grid, c, m_hat[:1]), every, [0]), _Side(right, every, [2])


def _spread(side: _Side, by_c: Array, by_own_charge: Array) -> tuple[Array, Array]:
    """The derivatives of a side as [row, n, line, lip, node] and [j, line, lip, node]."""
    by_m_hat = by_c.arithmetic.zeros((4, *by_own_charge[side.columns].shape), True)
    by_m_hat[side.charges, range(len(side.charges))] = by_own_charge[side.columns]
    return by_c[side.columns].transpose(2, 3, 0, 1, 4), by_m_hat


def _size(left: NDArray[Any], right: NDArray[Any]) -> NDArray[np.float64]:
    """The size of both sides on both lips at each node. Unlike a ratio of the two sides, it has no zeros."""
    left, right = abs(left).sum(axis=0), abs(right).sum(axis=0)
    return (left + right * left.sum() / right.sum()) / 2
