"""ω_ij from its jump across the cut, and the closure Q̃_i = ω_ij Q^j (arXiv:1504.06640, sections 3.2, 3.3 and 4.1).

For left-right symmetric solutions, with the Q_i scaled so that Q^i = χ^{ij} Q_j. The signs are those that hold on
converged solutions; docs/omega.md lists where the paper differs.

    ω̃_ij - ω_ij = Q_i Q̃_j - Q̃_i Q_j = -D_ij
    ω_ij(u) = (i/2) ∫ coth π(u - v) D_ij(v) dv + ω⁰_ij(u),        I_ij = (i/2) ∫ D_ij(v) dv
    ω⁰_12 = i I_12 cot π(M̂_2 - Λ),        ω⁰_34 = i I_34 cot π(M̂_4 - Λ),        ω⁰_13 = ω⁰_14 = ω⁰_23 = 0
    ω⁰_24 = a_1 e^(2πu) + a_2 + a_3 e^(-2πu),        which vanishes for an operator

Λ = M̃_2 is half the twist. On the cut the mean (ω + ω̃)/2 stands for ω, since D_ij Q^j = 0 on a solution.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qscscan.arithmetic.array import Array, concatenate
from qscscan.arithmetic.functions import exp, pi, solve_small
from qscscan.curve.grid import CHI, Grid
from qscscan.curve.periodic import Kernel
from qscscan.curve.qfunctions import QFunctions

# The independent entries of an antisymmetric matrix, in the order 12, 13, 14, 23, 24, 34, and the way back.
_ROW, _COLUMN = np.triu_indices(4, 1)
_ENTRY = np.array([[0, 0, 1, 2], [0, 0, 3, 4], [1, 3, 0, 5], [2, 4, 5, 0]])
_SIGN = np.sign(np.arange(4) - np.arange(4)[:, None])
# The entries 12 and 34, which tend to constants at large u, and the j of the M̂_j in their zero modes.
_CONSTANT, _CHARGE = [0, 5], [1, 3]


class Omega:
    """The mismatch of Q̃_i = ω_ij Q^j on both lips, with the interface of `Gluing`. The grid covers the whole cut.

    `q[i, lip, node]` is Q_i, `omega[entry, node]` is ω_ij for i < j, and `integrals[entry]` is I_ij. Equation i
    is divided by the size of Q_i and multiplied by `emphasis[i]`, unless `weights` are given.

    The `constants` are fitted by least squares at each iterate. They are a_1, a_2 and a_3, except for an operator
    without parity. There the series leaves Q_2 → Q_2 + κ Q_1 free, and the one constant restores Q^{a|i} Q_{a|j} = -δ.
    """

    def __init__(
        self,
        grid: Grid,
        c: Array,
        m_hat: Array,
        is_real: bool,
        merged: bool,
        weights: NDArray[Any] | None = None,
        emphasis: Sequence[float] = (1, 1, 1, 1),
    ) -> None:
        self._grid, self._m_hat, self._is_real, self._kernel = grid, m_hat, is_real, Kernel.of(grid)
        self._functions = QFunctions(grid, c, m_hat)
        self._scale = _normalisation(self._functions)[:, None, None]
        self.q = self._functions.values * self._scale
        self._cot = _cot((m_hat[_CHARGE] - grid.shift) * pi(grid.arithmetic))
        self.omega, self.integrals = self._rebuilt(_jump(self.q, self.q))
        self._raising = grid.arithmetic.floats(np.diag(CHI)[:, ::-1] + 0j)

        if weights is None:
            weights = np.array(emphasis)[:, None] / np.hypot(*abs(self.q.approx()).transpose(1, 0, 2))
        self.weights = weights
        self._weights = grid.arithmetic.floats(weights[:, None])

        target = self._flat(self._mismatch())
        if _has_free_mixing(grid, m_hat):
            mixing = _matrix(grid.arithmetic.floats(np.eye(6)[1, :, None]))[..., 0]
            self._bases = self._flat(_apply(self.omega, _raised(mixing, self.q)))[None]
            self.constants = _fit(self._bases, target)
            self._raising = self._raising.plus(mixing, self.constants[0])
        else:
            modes = self._kernel.entire[:, None] * np.eye(6)[4, :, None]
            self._bases = self._flat(_apply(modes, _raised(self._raising, self.q)))
            self.constants = _fit(self._bases, target)
            self.omega = self.omega.plus(modes, self.constants[:, None, None], -3)
        self.residual = self._equations(self._flat(self._mismatch()))

    def relative_mismatch(self) -> float:
        """The root mean square of the mismatch over the size of its terms, which can far exceed that of their sum."""
        q, omega = abs(self.q.approx()).sum(axis=1), abs(self.omega.approx())
        integrands = abs(_jump(self.q, self.q).approx()[_CONSTANT]) @ self._kernel.measure.approx() / 2
        omega[_CONSTANT] += (abs(self._cot.approx()) * integrands)[:, None]
        sizes = q + (omega[_ENTRY] * abs(_SIGN)[:, :, None] * q[::-1]).sum(axis=1)
        return float(np.sqrt(np.mean((abs(self._mismatch().approx()) / sizes[:, None]) ** 2)))

    def pfaffian(self) -> tuple[Array, NDArray[np.float64]]:
        """Pf ω = ω_12 ω_34 - ω_13 ω_24 + ω_14 ω_23 at each node, and the size of its terms. No equation imposes it."""
        terms = (self.omega[:3] * self.omega[:2:-1]).scaled(np.array([[1], [-1], [1]]))
        return terms.sum(-2), abs(terms.approx()).sum(axis=0)

    def jacobian(self) -> tuple[Array, Array, Array]:
        """The derivatives of `residual`: by c as [row, n, equation], by M̂_j, and by the fitted constants."""
        arithmetic = self._grid.arithmetic
        by_c, by_own_charge = self._functions.jacobian()
        q_by_c = by_c.transpose(2, 3, 0, 1, 4) * self._scale
        q_by_m_hat = (by_own_charge * self._scale)[None] * np.eye(4)[:, :, None, None]
        q_by_m_hat = q_by_m_hat.plus(_normalisation_slopes(self._grid, self._m_hat)[:, :, None, None], self.q)

        # The zero modes also depend on M̂ through cot' = -(1 + cot²).
        zero_modes = arithmetic.zeros((4, 6), True)
        slopes = (self._cot * self._cot + 1) * -pi(arithmetic)
        zero_modes[_CHARGE, _CONSTANT] = (self.integrals[_CONSTANT] * slopes).times_i()
        direct = _apply(zero_modes[..., None], _raised(self._raising, self.q))

        by_constant = -concatenate([self._bases, self._bases.times_i()] if self._is_real else [self._bases])
        parts = self._flat(self._variation(q_by_c)), self._flat(self._variation(q_by_m_hat) - direct), by_constant
        by_c, by_m_hat, by_constant = map(self._equations, parts)
        return by_c, by_m_hat, by_constant

    def _rebuilt(self, jump: Array) -> tuple[Array, Array]:
        """ω[..., entry, node] without the zero mode of ω_24, and I[..., entry]. Both are linear in the jump."""
        half = jump.times_i().scaled(0.5)
        omega = (half.reshape(-1, half.shape[-1]) @ self._kernel.principal).reshape(*half.shape)
        integrals = half.dot(self._kernel.measure)
        zero_modes = (integrals[..., _CONSTANT] * self._cot).times_i()
        omega[..., _CONSTANT, :] = omega[..., _CONSTANT, :] + zero_modes[..., None]
        return omega, integrals

    def _mismatch(self) -> Array:
        return self.q[:, ::-1] - _apply(self.omega, _raised(self._raising, self.q))

    def _variation(self, dq: Array) -> Array:
        """The change of the mismatch with that of Q[..., i, lip, node]."""
        d_omega, _ = self._rebuilt(_jump(dq, self.q) + _jump(self.q, dq))
        through_omega = _apply(d_omega, _raised(self._raising, self.q))
        return dq[..., ::-1, :] - through_omega - _apply(self.omega, _raised(self._raising, dq))

    def _flat(self, values: Array) -> Array:
        """[..., i, lip, node], weighted, as [..., equation]."""
        return (values * self._weights).reshape(*values.shape[:-3], -1)

    def _equations(self, flat: Array) -> Array:
        return concatenate([flat.real, flat.imag], -1) if self._is_real else flat


def _has_free_mixing(grid: Grid, m_hat: Array) -> bool:
    """Whether M̂_2 - M̂_1 = S - 1 is a step of the large-u series."""
    steps = (m_hat[1] - m_hat[0]).item() / grid.sector.stride
    return abs(steps - round(steps.re)) < 10.0 ** (5 - grid.arithmetic.digits)


def _jump(left: Array, right: Array) -> Array:
    """D[..., entry, node] = L̃_i R_j - L_i R̃_j, from two arrays [..., i, lip, node]."""
    left, right = left[..., _ROW, :, :], right[..., _COLUMN, :, :]
    return (left[..., 1, :] * right[..., 0, :]).minus(left[..., 0, :], right[..., 1, :])


def _matrix(entries: Array) -> Array:
    """[..., i, j, node], from [..., entry, node]."""
    return entries[..., _ENTRY, :].scaled(_SIGN[:, :, None])


def _apply(omega: Array, upper: Array) -> Array:
    """ω_ij Q^j as [..., i, lip, node]."""
    return _matrix(omega)[..., None, :].dot(upper[..., None, :, :, :], -3)


def _raised(raising: Array, q: Array) -> Array:
    return raising[:, :, None, None].dot(q[..., None, :, :, :], -3)


def _cot(angle: Array) -> Array:
    turn = exp(angle.times_i().scaled(2))
    return ((turn + 1) / (turn - 1)).times_i()


def _normalisation(functions: QFunctions) -> Array:
    """The factor of each of `functions.values` that gives Q^{a|i} Q_{a|j} = -δ for Q^{a|i} = χ^{ab} χ^{ij} Q_{b|j}.

    Only the products for Q_1 Q_4 and Q_2 Q_3 are fixed, so Q_3 and Q_4 stay as they are. The values differ from
    -P^a Q_{a|i} by the constant φ/√i, where the grid's phase is φ (g x)^Λ.
    """
    grid, matrix = functions.grid, functions.matrix[:, :, 0]
    pairings = matrix[:2, ::-1].scaled(CHI).dot(matrix[:1:-1])
    phase, gx = grid.phase[0][0, 0], exp(grid.log_x[0, 0]) * grid.g
    wanted = grid.arithmetic.floats(1j * CHI[:2])
    for _ in range(int(2 * grid.shift)):
        wanted = wanted * gx
    return concatenate([wanted / (pairings * phase * phase), grid.arithmetic.floats([1, 1])])


def _normalisation_slopes(grid: Grid, m_hat: Array) -> Array:
    """The derivatives [j, i] of the logarithm of `_normalisation` by M̂_j.

    From the leading order at large u, the factor of Q_i is Π_a (M̂_k - M̃_a) / Π_{j≠k} (M̂_k - M̂_j) with k = 5 - i, times
    a constant.
    """
    slopes = grid.arithmetic.zeros((4, 4), True)
    for i, k in ((0, 3), (1, 2)):
        own = np.arange(4) == k
        poles = (m_hat[k] - m_hat + own).reciprocal().scaled(~own)
        zeros = (m_hat[k] - grid.arithmetic.exact(grid.sector.m_tilde)).reciprocal()
        slopes[:, i] = poles + (zeros - poles).sum() * own
    return slopes


def _fit(bases: Array, target: Array) -> Array:
    """The x[k] that minimise |target - x[k] bases[k]|."""
    return solve_small(bases[:, None].conj().dot(concatenate([bases, target[None]])))[:, 0]
