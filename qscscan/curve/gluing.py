"""The gluing conditions, which close the curve without ω (arXiv:1504.06640, section 3.4; arXiv:1802.06908).

With x = exp(iθ) for θ on the whole circle, and a bar for the complex conjugate of the solution with conjugate data,

    Q_1 = α Q̄^2,      Q_2 = β Q̄^1 + κ Q̄^2,      Q_3 = α' Q̄^4,      Q_4 = β' Q̄^3 + κ' Q̄^4.

The κ allow for the free multiple of the smaller solution in the larger one. With left-right symmetry Q^1, Q^2, Q^4 are
Q_4, Q_3, Q_1, and the last two conditions repeat the first two. With parity Q̄(θ) = Q(π - θ), the paper's form. For a
spin that is no integer, Q_2 also takes (γ + γ' cosh 2πu) Q̄_1, from the exponential in ω_24.

At twist 2 and 3 with parity, the first condition alone fixes the solution. At Δ = 0 its Q_1 and Q_3 merge into Q_e and
their difference leaves Q_log. Then α = ±1, and

    Q_e = α Q̄_e,      Q_log = -α Q̄_log + k Q̄_e.

The constants are fitted at each iterate, so they are no part of a solution.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qscscan.arithmetic.array import Array, concatenate
from qscscan.arithmetic.functions import exp, pi, solve_small
from qscscan.curve.grid import Grid
from qscscan.curve.qfunctions import QFunctions


class _Side(NamedTuple):
    """Some Q functions, the columns to take, the index j of the M̂_j of each, and a factor[column, 1, node] for each."""

    functions: QFunctions
    columns: list[int]
    charges: list[int]
    factors: Array | None = None

    def pick(self, values: Array) -> Array:
        """The side's entries of values[..., column, lip, node]."""
        picked = values[..., self.columns, :, :]
        return picked if self.factors is None else picked * self.factors

    def derivatives(self, by_c: Array, by_own_charge: Array) -> tuple[Array, Array]:
        """From those of `functions`, the side's derivatives as [row, n, column, lip, node] and [j, column, ...]."""
        own = self.pick(by_own_charge)
        by_m_hat = by_c.arithmetic.zeros((4, *own.shape), True)
        by_m_hat[self.charges, range(len(own))] = own
        return self.pick(by_c.transpose(2, 3, 0, 1, 4)), by_m_hat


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
        self._left, self._right, self._fitted = _conditions(grid, c, m_hat, is_real, merged)
        left, right = (side.pick(side.functions.values) for side in (self._left, self._right))
        right, p = right.conj(), self._left.functions.p[:, :1]
        if weights is None:
            sizes = [abs(values).sum(axis=0) for values in left.approx()]
            if not grid.sector.left_right:
                sizes.append(abs(p[:4].approx() * p[4:].approx()).sum(axis=(0, 1)))
            weights = 1 / np.array(sizes)
        self.weights = weights
        self._weights = grid.arithmetic.floats(weights[: len(left), None])

        # Line l is left[l] = Σ_m mixing[l, m] right[m], with the entries that are not known found by least squares.
        known = np.zeros((len(left), len(right)), dtype=float if self._real_constants else complex)
        if merged:
            known += np.diag([1, -1]) * np.sign(np.vdot(right.approx()[0], left.approx()[0]).real)
        self._mixing = grid.arithmetic.floats(known)
        lines, partners = self._fitted
        self._bases = grid.arithmetic.zeros((len(lines), *left.shape), True)
        self._bases[range(len(lines)), lines] = right[partners] * self._weights[lines]
        vectors = concatenate([self._bases, self._mismatch(left, right)[None]]).reshape(len(lines) + 1, -1)
        gram = vectors[:-1, None].conj().dot(vectors)
        self._mixing[lines, partners] = solve_small(gram.real if self._real_constants else gram)[:, 0]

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
        grid, by_constant = self._grid, -self._bases
        of_left = self._left.functions.jacobian()
        of_right = of_left if self._right.functions is self._left.functions else self._right.functions.jacobian()
        (left_c, left_m), (right_c, right_m) = self._left.derivatives(*of_left), self._right.derivatives(*of_right)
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


def _conditions(
    grid: Grid, c: Array, m_hat: Array, is_real: bool, merged: bool
) -> tuple[_Side, _Side, tuple[list[int], list[int]]]:
    """The left sides, the right sides before conjugation, and the (line, right side) of each constant to fit."""
    sector = grid.sector
    if not sector.left_right:
        every, lower, upper = [0, 1, 2, 3], QFunctions(grid, c, m_hat), QFunctions(grid, c.conj(), m_hat.conj(), True)
        return _Side(lower, every, every), _Side(upper, every, every), ([0, 1, 1, 2, 3, 3], [1, 0, 1, 3, 2, 3])
    if merged:
        left = QFunctions(grid, c, m_hat[:1], logarithmic=True)
        right = left if is_real else QFunctions(grid, c.conj(), m_hat[:1].conj(), logarithmic=True)
        return _Side(left, [0, 1], [0, 0]), _Side(right, [0, 1], [0, 0]), ([1], [0])

    factors = None
    if sector.is_simple:
        on_left, on_right, fitted = [0], [2], ([0], [0])
    elif not sector.parity or _is_integer(m_hat[1] - m_hat[0]):
        on_left, on_right, fitted = [0, 1], [2, 3], ([0, 1, 1], [0, 0, 1])
    else:
        on_left, on_right, fitted = [0, 1], [2, 3, 0, 0], ([0, 1, 1, 1, 1], [0, 0, 1, 2, 3])
        growing = exp(grid.u.real * pi(grid.arithmetic).scaled(2))
        factors = concatenate(
            [grid.arithmetic.floats(np.ones((3, 1, len(growing)))), (growing + growing.reciprocal() - 2)[None, None]]
        )
    # For real data, one descent serves both sides.
    first, second = (sorted({*on_left, *on_right}),) * 2 if is_real else (on_left, sorted({*on_right}))
    left = QFunctions(grid, c, m_hat[first])
    right = left if is_real else QFunctions(grid, c.conj(), m_hat[second].conj())
    return (
        _Side(left, [first.index(j) for j in on_left], on_left),
        _Side(right, [second.index(j) for j in on_right], on_right, factors),
        fitted,
    )


def _is_integer(value: Array) -> bool:
    """Whether it is one by construction. An unknown spin is never this close."""
    return bool(abs((value - round(float(value.approx().real))).approx()) < 10.0 ** (4 - value.arithmetic.digits))
