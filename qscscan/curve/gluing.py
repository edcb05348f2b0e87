"""The gluing conditions, which close the curve without ω (arXiv:1504.06640, section 3.4).

With x = exp(iθ) for θ on the whole circle, and a bar for the complex conjugate of the solution with conjugate data,

    Q_1(θ) = α Q̄^2(θ),      Q_3(θ) = α' Q̄^4(θ).

These four functions are the smaller ones of their pairs, so integer spins cause no resonance in their series. With
left-right symmetry Q^2 = Q_3 and the second line repeats the first. With parity Q̄(θ) = Q(π - θ), the paper's form.
At Δ = 0, Q_1 and Q_3 merge into Q_e, their difference leaves Q_log, and

    Q_e(θ) = k1 Q̄_e(θ),      Q_log(θ) = k2 Q̄_log(θ) + k3 Q̄_e(θ).

The constants are fitted at each iterate, so they are no part of a solution.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qscscan.arithmetic.array import Array, concatenate, stack
from qscscan.curve.grid import Grid
from qscscan.curve.qfunctions import QFunctions

Weights = list[NDArray[np.float64]]


class Gluing:
    """The mismatch of the gluing conditions at c[row, n] and m_hat[4], as `residual[equation]`.

    With `is_real` the equations are real and imaginary parts, else they are complex and holomorphic in the data. Each
    is divided by the size of its terms. `weights` keeps those divisors from another iterate, so that the iteration
    sees one function.
    """

    def __init__(
        self, grid: Grid, c: Array, m_hat: Array, is_real: bool, merged: bool, weights: Weights | None = None
    ) -> None:
        self._grid, self._is_real = grid, is_real
        # A side is some Q functions, the columns to take from them, and the index of each column's M̂.
        if not grid.sector.left_right:
            self._left = QFunctions(grid, c, m_hat[[0, 2]]), slice(None), [0, 2]
            self._right = QFunctions(grid, c.conj(), m_hat[[1, 3]].conj(), dual=True), slice(None), [1, 3]
        elif merged:
            both = QFunctions(grid, c, m_hat[:1], logarithmic=True)
            mirror = both if is_real else QFunctions(grid, c.conj(), m_hat[:1].conj(), logarithmic=True)
            self._left, self._right = (both, slice(None), [0, 0]), (mirror, slice(None), [0, 0])
        elif is_real:
            both = QFunctions(grid, c, m_hat[[0, 2]])
            self._left, self._right = (both, slice(0, 1), [0]), (both, slice(1, 2), [2])
        else:
            self._left = QFunctions(grid, c, m_hat[:1]), slice(None), [0]
            self._right = QFunctions(grid, c.conj(), m_hat[2:3].conj()), slice(None), [2]
        left, right = (functions.values[columns] for functions, columns, _ in (self._left, self._right))
        self._partners = [[0], [0, 1]] if merged else [[line] for line in range(len(left))]

        self.weights: Weights = list(weights or [])
        self._bases, self._constants, parts = [], [], []
        for line, partners in enumerate(self._partners):
            if not weights:
                self.weights.append(1 / _size(left[line].approx(), right[line].approx()))
            basis = right[partners].conj() * self.weights[line]
            constants, mismatch = self._fit(left[line] * self.weights[line], basis)
            self._bases.append(basis)
            self._constants.append(constants)
            parts.append(mismatch)
        if not grid.sector.left_right:
            p = self._left[0].p[:, :1]
            if not weights:
                self.weights.append(1 / abs(p[:4].approx() * p[4:].approx()).sum(axis=0))
            parts.append(p[:4].dot(p[4:], -3) * self.weights[-1])
        self.residual = self._equations(concatenate(parts))

    def _fit(self, target: Array, basis: Array) -> tuple[Array, Array]:
        """The least-squares constants of one or two basis functions, and what they leave of the target."""
        flat = concatenate([basis, target[None]]).reshape(len(basis) + 1, -1)
        gram = flat[:-1, None].conj().dot(flat)
        gram = gram.real if self._real_constants else gram
        if len(basis) == 1:
            constants = gram[:, 1] / gram[0, 0]
        else:
            minors = (gram[0, [2, 0, 0]] * gram[1, [1, 2, 1]]).minus(gram[0, [1, 2, 1]], gram[1, [2, 0, 0]])
            constants = minors[:2] / minors[2]
        return constants, target.minus(constants[:, None, None], basis, -3)

    @cached_property
    def _real_constants(self) -> bool:
        return self._is_real and self._grid.sector.parity

    def _equations(self, values: Array) -> Array:
        """[..., lip, node] as [..., equation]."""
        flat = values.reshape(*values.shape[:-2], -1)
        return concatenate([flat.real, flat.imag], -1) if self._is_real else flat

    def jacobian(self) -> tuple[Array, Array, Array]:
        """The derivatives of `residual`: by c as [row, n, equation], by M̂_j, and by the fitted constants."""
        arithmetic = self._grid.arithmetic
        of_left = self._left[0].jacobian()
        of_right = of_left if self._right[0] is self._left[0] else self._right[0].jacobian()
        left_c, left_m = (part[self._left[1]] for part in of_left)
        right_c, right_m = (part[self._right[1]].conj() for part in of_right)

        lines, nodes = len(self._partners), left_m.shape[-1]
        lips = 2 * lines + (not self._grid.sector.left_right)
        by_c = []
        by_m = arithmetic.zeros((4, lips, nodes), True)
        by_constant = arithmetic.zeros((sum(map(len, self._partners)), lips, nodes), True)
        used = 0
        for line, partners in enumerate(self._partners):
            weight, constants = arithmetic.floats(self.weights[line]), self._constants[line]
            place, total = slice(2 * line, 2 * line + 2), left_c[line]
            by_m[self._left[2][line], place] = left_m[line] * weight
            for constant, partner in zip(constants, partners, strict=True):
                total = total.minus(constant, right_c[partner])
                j = self._right[2][partner]
                by_m[j, place] = by_m[j, place].minus(constant, right_m[partner] * weight)
            by_c.append((total * weight).transpose(1, 2, 0, 3))
            by_constant[used : used + len(partners), place] = -self._bases[line]
            used += len(partners)
        if not self._grid.sector.left_right:
            others = self._left[0].p[np.roll(np.arange(8), 4), :1] * self._grid.bottom_lead[:, :1] * self.weights[-1]
            by_c.append(others[:, None] * self._grid.bottom_powers[:, :1])
        if self._is_real and not self._real_constants:
            by_constant = concatenate([by_constant, by_constant.times_i()])
        return self._equations(concatenate(by_c, 2)), self._equations(by_m), self._equations(by_constant)


def _size(left: NDArray[Any], right: NDArray[Any]) -> NDArray[np.float64]:
    """The size of both sides on both lips at each node. Unlike a ratio of the two sides, it has no zeros."""
    left, right = abs(left).sum(axis=0), abs(right).sum(axis=0)
    return (left + right * np.median(left / right)) / 2
