"""Why a walk cannot go on, judged from its last solutions, the newest first."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from qscscan.solver.results import Reason, Solution, SolverFailure, Target


def _turning_point(history: Sequence[Solution]) -> tuple[complex, complex] | None:
    """The given value and the unknown at the nearest branch point, if the last steps point to one.

    At a branch point of the unknown, the given value is a smooth function of the unknown, and stationary. Near it
    the unknown moves much faster than the given value.
    """
    recent = history[:6]
    here = recent[0]
    if len(recent) < 4 or any(past.target.coupling != here.target.coupling for past in recent):
        return None
    x = np.array([complex(past.unknown - here.unknown) for past in recent])
    y = np.array([complex(past.target.value - here.target.value) for past in recent])
    scale = abs(x).max()
    fit = np.polynomial.Polynomial(np.linalg.lstsq(np.vander(x / scale, increasing=True), y)[0])
    root = min(map(complex, fit.deriv().roots()), key=abs, default=complex(np.inf))
    if abs(root) > 3 or abs(x[1]) < 10 * abs(y[1]):
        return None
    return complex(here.target.value) + fit(root), complex(here.unknown) + root * scale


def is_blocked(history: Sequence[Solution], target: Target) -> bool:
    """Whether a branch point lies just ahead, on the way to the target."""
    if not (found := _turning_point(history)):
        return False
    here = complex(history[0].target.value)
    ahead, whole = found[0] - here, complex(target.value) - here
    share = ahead / whole
    return abs(ahead) < 1e-4 and 0 < share.real < 1 - 1e-8 / abs(whole) and abs(share.imag * whole) < 1e-9


def stuck(history: Sequence[Solution]) -> SolverFailure:
    """The failure of a walk that can go no further."""
    here = history[0].target
    given, unknown = ("Delta", "S") if here.given == "delta" else ("S", "Delta")
    found = _turning_point(history)
    if found and abs(found[0] - complex(here.value)) < 1e-4:
        place = f"{given} = {_short(found[0])}, {unknown} = {_short(found[1])}"
        return SolverFailure(Reason.BRANCH_POINT, f"the path runs into a branch point near {place}; go around it")
    place = f"g = {float(here.coupling):.6g}, {given} = {_short(complex(here.value))}"
    return SolverFailure(Reason.STEP_TOO_SMALL, f"the continuation found no step beyond {place}")


def _short(value: complex) -> str:
    real, imaginary = (round(part, 5) + 0.0 for part in (value.real, value.imag))
    return f"{real:.5f}{imaginary:+.5f}j" if imaginary else f"{real:.5f}"
