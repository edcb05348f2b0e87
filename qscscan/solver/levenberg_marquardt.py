"""Levenberg-Marquardt, for starting points that are far from the solution (arXiv:1504.06640, section 3.3)."""

from __future__ import annotations

import numpy as np

from qscscan.curve.equations import Equations, Iterate
from qscscan.solver.least_squares import row_scale

_MOST_ITERATIONS = 60
_LARGEST_DAMPING = 1e3


def descend(equations: Equations, iterate: Iterate, enough: float) -> Iterate:
    """Lower the residual until it is below `enough` or stops falling, and return the last iterate either way.

    The step minimises |f + J δ|² + Λ² |δ|², with each unknown scaled by its effect on f. One singular value
    decomposition of J serves every Λ. Λ rises until the residual falls, and drops after each success.
    """
    damping = 1e-3
    for _ in range(_MOST_ITERATIONS):
        if iterate.size < enough:
            break
        jacobian = equations.jacobian(iterate).approx()
        scale = row_scale(jacobian)
        left, values, right = np.linalg.svd(jacobian.T * scale, full_matrices=False)
        projected = left.conj().T @ iterate.mismatch.residual.approx()
        while True:
            step = -scale * (right.conj().T @ (projected * values / (values**2 + damping**2)))
            trial = equations.moved(iterate, equations.grid.arithmetic.floats(step))
            if trial.size < iterate.size:
                break
            damping *= 4
            if damping > _LARGEST_DAMPING:
                return iterate
        damping /= 8
        iterate = equations.evaluate(trial.c, trial.unknown)
    return iterate
