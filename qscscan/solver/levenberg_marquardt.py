"""Levenberg-Marquardt, for starting points that are far from the solution (arXiv:1504.06640, section 3.3).

At weak coupling the solution lies in a long curved valley. The charges that tell one state from the next are fixed
only by the last digits of the residual, and plain damped steps let them drift while the residual is still large. So
the damping here pulls toward the starting point x0 and not toward the last iterate: each stage minimises

    |f(x)|² + Λ² |x - x0|²,

with every unknown scaled by its effect on f, and Λ drops only once the iterate is back on the valley floor.
"""

from __future__ import annotations

import numpy as np

from qscscan.arithmetic.array import Array, concatenate
from qscscan.curve.equations import Equations, Iterate
from qscscan.solver.least_squares import LeastSquares, SingularJacobian, row_scale
from qscscan.solver.results import Reason, SolverFailure

_FIRST_DAMPING, _DAMPING_DROP = 0.1, 30
_STEPS_PER_STAGE, _MOST_STAGES = 4, 24


def descend(equations: Equations, iterate: Iterate, enough: float) -> Iterate:
    """Lower the damping until the residual is below `enough`."""
    if iterate.size < enough:
        return iterate
    try:
        start = equations.unknowns(iterate)
        damping = _FIRST_DAMPING / row_scale(equations.jacobian(iterate).approx())[: len(start)]
        for _ in range(_MOST_STAGES):
            iterate = _stage(equations, iterate, start, damping)
            # The weights of the start can be too small by many orders, so judge with fresh ones.
            reweighted = equations.evaluate(iterate.c, iterate.unknown)
            if reweighted.size < enough:
                return reweighted
            if iterate.size > 1e6:
                break
            damping = damping / _DAMPING_DROP
    except SingularJacobian:
        pass
    raise SolverFailure(Reason.NO_CONVERGENCE, "the first guess is too far from a solution")


def _stage(equations: Equations, iterate: Iterate, start: Array, damping: np.ndarray) -> Iterate:
    def residual(at: Iterate) -> Array:
        return concatenate([at.mismatch.residual, (equations.unknowns(at) - start) * damping])

    for _ in range(_STEPS_PER_STAGE):
        jacobian = equations.jacobian(iterate)
        pull = jacobian.arithmetic.floats(np.eye(len(jacobian), len(start)) * damping)
        linear = LeastSquares(concatenate([jacobian, pull], 1))
        step = linear.step(residual(iterate))
        iterate = equations.moved(iterate, step)
        chord = linear.step(residual(iterate))
        if linear.length(chord) < 0.5 * linear.length(step):
            iterate = equations.moved(iterate, chord)
        if linear.length(chord) < 0.1 * linear.length(step):
            break
    return iterate
