"""One point at one accuracy: from a guess to the equations, and from the converged iterate to a `Solution`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from qscscan.arithmetic.array import Arithmetic, Array, stack
from qscscan.arithmetic.backends import arithmetic as arithmetic_for
from qscscan.arithmetic.exact import Exact
from qscscan.curve.cutoffs import Cutoffs
from qscscan.curve.equations import Equations, Iterate, Mismatch
from qscscan.curve.gauge import Gauge
from qscscan.curve.gluing import Gluing
from qscscan.curve.grid import Grid
from qscscan.curve.weighting import wants_modes
from qscscan.solver import sizing
from qscscan.solver.newton import Converged, converge
from qscscan.solver.results import Solution


@dataclass(frozen=True)
class Solved:
    solution: Solution
    cutoffs: Cutoffs
    run: Converged


class Problem:
    """The equations at the target of a guess, sized for `digits` decimals of the unknown, with the guess evaluated.

    The data are taken as real where the guess is real. With `above`, every cutoff and the precision exceed those.
    """

    def __init__(
        self, guess: Solution, digits: float, above: Cutoffs | None = None, closure: Callable[..., Mismatch] = Gluing
    ) -> None:
        self._guess, self._digits = guess, digits
        sector, target = guess.sector, guess.target
        spread = sizing.spread(sector, guess.delta, guess.spin)
        cutoffs = sizing.choose(sector, float(target.coupling), spread, digits, above)
        arithmetic = arithmetic_for(cutoffs.precision)
        self.cutoffs = replace(cutoffs, precision=arithmetic.digits)
        real = is_real(guess)
        half = real and sector.parity and not wants_modes(sector, float(target.coupling))
        grid = Grid.on_cut(sector, target.coupling.g(arithmetic.digits), self.cutoffs, spread, half)
        c = coefficients(guess, arithmetic, cutoffs.n + 1)
        gauge = Gauge.suited_to(sector, c)
        self.equations = Equations(grid, gauge, target.given, target.value, real, closure)
        self.start = self.equations.evaluate(gauge.apply(c), arithmetic.exact(guess.unknown))

    def solve(self, start: Iterate | None = None, worst_contraction: float = 0.5) -> Solved:
        run = converge(self.equations, start or self.start, 10 ** -(self._digits + 1), worst_contraction)
        return Solved(replace(self._guess, unknown=run.unknown.item(), terms=run.c.terms()), self.cutoffs, run)


def is_real(solution: Solution) -> bool:
    return len(solution.terms) == 1 and not (solution.unknown.im or solution.target.value.im)


def real_part(solution: Solution) -> Solution:
    return replace(solution, unknown=Exact(solution.unknown.re), terms=solution.terms[:1])


def coefficients(solution: Solution, arithmetic: Arithmetic, count: int) -> Array:
    """c[row, n < count], cut off or continued by zeros."""
    terms = np.zeros((*solution.terms.shape[:3], count))
    terms[..., : solution.terms.shape[3]] = solution.terms[..., :count]
    return arithmetic.from_terms(terms)


def in_one_gauge(solutions: Sequence[Solution]) -> tuple[Array, Array]:
    """c[row, n, solution] in a gauge that suits the first, and the unknown of each."""
    arithmetic = arithmetic_for(15 * max(solution.terms.shape[1] for solution in solutions))
    count = max(solution.terms.shape[3] for solution in solutions)
    c = stack([coefficients(solution, arithmetic, count) for solution in solutions], 2)
    gauge = Gauge.suited_to(solutions[0].sector, c[:, :, 0])
    return gauge.apply(c), arithmetic.exact([solution.unknown for solution in solutions])
