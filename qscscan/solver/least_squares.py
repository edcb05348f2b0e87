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

# Beyond this condition number, a solve in doubles keeps too few digits to be worth an iteration.
_WORST_CONDITION = 1e10


class SingularJacobian(ArithmeticError):
    """The Jacobian is not finite, or has no full rank at the working precision."""


class LeastSquares:
    """Minimises |residual + step J| for J[unknown, equation]. `condition` is that of J with its rows scaled."""

    def __init__(self, jacobian: Array) -> None:
        self._jacobian, arithmetic = jacobian, jacobian.arithmetic
        self._preconditioners: list[Array] = []
        self.scale = row_scale(jacobian.approx())
        self.condition = 1.0
        jacobian = jacobian.scaled(self.scale[:, None])
        for _ in range(arithmetic.term_count + 1):
            self._matrix = jacobian.approx()
            triangle = np.asarray(np.linalg.qr(self._matrix.T, mode="r"))
            self._inverse = _invert(triangle)
            condition = float(np.linalg.norm(self._inverse) * np.linalg.norm(triangle, axis=0).max())
            self.condition *= min(condition, 1e16)
            if condition < _WORST_CONDITION:
                self._orthogonal = (self._inverse.T @ self._matrix).conj()
                return
            self._preconditioners.append(arithmetic.floats(self._inverse.T))
            jacobian = self._preconditioners[-1] @ jacobian
        raise SingularJacobian

    def step(self, residual: Array) -> Array:
        """Each preconditioner takes one more pass, since it magnifies the rounding of the residual to doubles."""
        step = self._rounded_step(residual)
        for _ in self._preconditioners:
            left = residual.to(step.arithmetic).plus(self._jacobian, step[:, None], -2)
            step = step + self._rounded_step(left)
        return step.to(residual.arithmetic)

    def _rounded_step(self, residual: Array) -> Array:
        rounded = -residual.approx()
        # J R⁻¹ is orthogonal only to within the condition number, which one more pass repairs.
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
