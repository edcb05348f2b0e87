"""Branch points of S(Δ). They are the points where Δ(S), which is regular there, is stationary."""

from __future__ import annotations

import math
import time
from dataclasses import replace
from fractions import Fraction

from qscscan.arithmetic.estimate import Estimate
from qscscan.arithmetic.exact import Exact
from qscscan.solver.continuation import Trail, advance
from qscscan.solver.refinement import approximations
from qscscan.solver.results import Reason, Result, SolverFailure

_ROUGH_SPACING = Fraction(1, 1000)
_LONGEST_MOVE = 0.3
_MOST_ROUNDS = 14


def locate(trail: Trail, digits: int) -> tuple[Estimate, Result]:
    """The branch point near the trail: its Δ, and a result whose value is S there.

    Newton's method for Δ'(S) = 0: each round moves to the vertex of the parabola through three values of Δ(S).
    """
    began, trail = time.perf_counter(), _approach(trail)
    decimals = digits + 3
    for _ in range(_MOST_ROUNDS):
        # The parabola misses the vertex by about the square of its spacing, and magnifies errors by one over it.
        places = math.ceil(decimals / 2) + 2
        spacing, center = Fraction(1, 10**places), trail.solution.spin
        low, middle, high = (
            next(approximations(_at(trail, center + side * spacing), 3 * places)) for side in (-1, 0, 1)
        )
        assert middle.solution is not None
        shift, curvature = _vertex(low.value.center, middle.value.center, high.value.center, spacing)
        noise = (low.value.error + high.value.error) / float(spacing) / curvature
        spin = Estimate(center + shift, abs(shift) + noise + 10.0**-decimals).trimmed()
        delta = Estimate(middle.value.center, middle.value.error + max(curvature * spin.error**2, 10.0**-decimals))
        delta = delta.trimmed()
        if delta.holds(digits) and spin.holds(digits) and (spin + 2).holds(digits):
            target = replace(middle.solution.target, given="delta", value=middle.value.center)
            solution = replace(middle.solution, target=target, unknown=center)
            return delta, replace(middle, value=spin, solution=solution, seconds=time.perf_counter() - began)
        if abs(shift) < 10.0**-decimals:
            decimals += 4
        scale = 10 ** (2 * decimals)
        rounded = Exact(*(Fraction(round(part * scale), scale) for part in ((center + shift).re, (center + shift).im)))
        trail = _at(replace(trail, solution=middle.solution), rounded)
    raise SolverFailure(Reason.DIGITS_NOT_ESTABLISHED, f"the branch point could not be located to {digits} digits")


def _approach(trail: Trail) -> Trail:
    """Walk along S to the stationary point, with rough solutions."""
    spin = Exact.of(complex(trail.solution.spin))
    for _ in range(_MOST_ROUNDS):
        deltas = []
        for side in (-1, 1, 0):
            trail = advance(trail, replace(trail.solution.target, given="spin", value=spin + side * _ROUGH_SPACING))
            deltas.append(trail.solution.delta)
        shift, _ = _vertex(deltas[0], deltas[2], deltas[1], _ROUGH_SPACING)
        spin = Exact.of(complex(spin + shift * min(1.0, _LONGEST_MOVE / max(abs(shift), 1e-300))))
        if abs(shift) < 1e-4:
            return advance(trail, replace(trail.solution.target, value=spin))
    raise SolverFailure(Reason.NO_CONVERGENCE, "no branch point was found nearby")


def _vertex(low: Exact, middle: Exact, high: Exact, spacing: Fraction) -> tuple[Exact, float]:
    """The distance from the middle point to the vertex, and the size of the second derivative."""
    second = (low + high - middle * 2) / spacing**2
    return (low - high) / (2 * spacing) / second, abs(second)


def _at(trail: Trail, spin: Exact) -> Trail:
    """The same rough solution, as the guess for a spin that is very near."""
    solution = replace(trail.solution, target=replace(trail.solution.target, value=spin))
    return replace(trail, solution=solution, history=(solution,), cutoffs=None)
