"""Linear least squares for a Jacobian held in extended precision, with the factorisation done in doubles.

If J = Q R in doubles is too ill-conditioned to solve with, R is still a good preconditioner: J R⁻¹, formed in
extended precision, has a condition number smaller by about 10^15. Repeating that reaches any conditioning that the
working precision can hold.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from qscscan.arithmetic.array import Array
from qscscan.arithmetic.backends import arithmetic

# Beyond this condition number, a solve in doubles keeps too few digits to be worth an iteration.
_WORST_CONDITION = 1e12
# Below this one, doubles still measure the condition number, and twice their digits are enough to precondition.
_MEASURABLE_CONDITION = 1e15


class SingularJacobian(ArithmeticError):
    """The Jacobian is not finite, or has no full rank at the working precision."""


class LeastSquares:
    """Minimises |residual + step J| for J[unknown, equation]. `condition` is that of J with its rows scaled."""

    def __init__(self, jacobian: Array) -> None:
        self._jacobian = jacobian
        self._preconditioners: list[Array] = []
        rounded = jacobian.approx()
        self.scale = row_scale(rounded)
        first = self._factorise(rounded * self.scale[:, None])
        self.condition = min(first, 1e16)
        if first < _WORST_CONDITION:
            return

        is_measured = first < _MEASURABLE_CONDITION
        if is_measured:
            self._jacobian = jacobian.to(arithmetic(30))
        preconditioned = self._jacobian.scaled(self.scale[:, None])
        for _ in range(jacobian.arithmetic.term_count):
            self._preconditioners.append(preconditioned.arithmetic.floats(self._inverse.T))
            preconditioned = self._preconditioners[-1] @ preconditioned
            remaining = self._factorise(preconditioned.approx())
            if not is_measured:
                self.condition *= min(remaining, 1e16)
            if remaining < _WORST_CONDITION:
                return
        raise SingularJacobian

    def _factorise(self, matrix: NDArray[Any]) -> float:
        """Keep the factors that `_rounded_step` solves with, and return the condition number that they show."""
        # Q must be Householder's own. With J R⁻¹ in its place, steps are wrong from a condition number of 10^9 on.
        orthogonal, triangle = np.linalg.qr(matrix.T)
        self._matrix, self._orthogonal, self._inverse = matrix, orthogonal.conj().T, _invert(triangle)
        return float(np.linalg.norm(self._inverse) * np.linalg.norm(triangle, axis=0).max())

    def step(self, residual: Array) -> Array:
        """Each preconditioner takes one more pass, since it magnifies the rounding of the residual to doubles."""
        step = self._rounded_step(residual)
        for _ in self._preconditioners:
            left = residual.to(step.arithmetic).plus(self._jacobian, step[:, None], -2)
            step = step + self._rounded_step(left)
        return step.to(residual.arithmetic)

    def _rounded_step(self, residual: Array) -> Array:
        rounded = -residual.approx()
        # The product with R⁻¹ leaves more residual than a back substitution would, which one more pass repairs.
        solution = self._inverse @ (self._orthogonal @ rounded)
        solution += self._inverse @ (self._orthogonal @ (rounded - solution @ self._matrix))
        step = self._jacobian.arithmetic.floats(solution)
        for preconditioner in reversed(self._preconditioners):
            step = preconditioner.dot(step[:, None], -2)
        return step.scaled(self.scale)

    def length(self, step: Array) -> float:
        """The length of a step, with each unknown measured by its effect on the residual."""
        with np.errstate(all="ignore"):
            length = float(np.linalg.norm(step.approx() / self.scale))
        return length if np.isfinite(length) else np.inf


def row_scale(matrix: NDArray[Any]) -> NDArray[np.float64]:
    """Powers of two that bring the largest entry of each row near 1."""
    largest = abs(matrix).max(axis=1)
    if not (np.isfinite(largest).all() and largest.all()):
        raise SingularJacobian
    return np.ldexp(1.0, -np.frexp(largest)[1])


def _invert(triangle: NDArray[Any]) -> NDArray[Any]:
    """The inverse of an upper triangular matrix, by halves. SciPy has this, but takes longer to load than a point."""
    size = len(triangle)
    if size <= 32:
        if not triangle.diagonal().all():
            raise SingularJacobian
        return np.linalg.inv(triangle)
    half, inverse = size // 2, np.zeros_like(triangle)
    inverse[:half, :half], inverse[half:, half:] = _invert(triangle[:half, :half]), _invert(triangle[half:, half:])
    inverse[:half, half:] = -(inverse[:half, :half] @ triangle[:half, half:]) @ inverse[half:, half:]
    return inverse
