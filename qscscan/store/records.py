"""What a results file holds, as plain data that pickles: scans, and one record for each point."""

from __future__ import annotations

import time
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

from qscscan import __version__
from qscscan.arithmetic.estimate import Estimate
from qscscan.solver.results import Closure, Given, Result, Target

Mode = Literal["konishi", "intercept", "spin", "surface", "state"]
Kind = Literal["point", "branch_point"]

# As the `most` of `Estimate.text` or `Estimate.digits`: more than a float64 error can establish.
ALL_DIGITS = 1000


@dataclass(frozen=True, slots=True)
class Scan:
    """A named set of points. `planned` holds their keys in order; `description` is JSON data of the planner's."""

    name: str
    mode: Mode
    description: dict[str, Any] = field(default_factory=dict)
    planned: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Failure:
    """Why a point has no result: a `Reason` or another short word, and one readable line."""

    reason: str
    message: str


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class Record:
    """One point of a scan, solved or failed.

    `key` identifies state, coupling, given value, sheet and closure; the store only compares it. `sheet` is '' for the
    sheet reached directly. `shift` is added to the curve's Δ when it is reported. `given_error` bounds the error of
    `target.value`, which is inexact for a branch point. `time` is in seconds since 1970.
    """

    key: str
    state: str
    target: Target
    requested_digits: int
    outcome: Result | Failure
    sheet: str = ""
    kind: Kind = "point"
    closure: Closure = "gluing"
    shift: Fraction = Fraction(0)
    given_error: float = 0.0
    version: str = __version__
    time: float = field(default_factory=time.time)

    @property
    def result(self) -> Result | None:
        return self.outcome if isinstance(self.outcome, Result) else None

    @property
    def failure(self) -> Failure | None:
        return self.outcome if isinstance(self.outcome, Failure) else None

    @property
    def delta(self) -> Estimate | None:
        """Δ as it is reported, with the shift; None if it was the unknown of a failed point."""
        value = self._charge("delta")
        return None if value is None else value + self.shift

    @property
    def spin(self) -> Estimate | None:
        """S; None if it was the unknown of a failed point."""
        return self._charge("spin")

    @property
    def j(self) -> Estimate | None:
        """j = S + 2."""
        return None if self.spin is None else self.spin + 2

    @property
    def answer(self) -> Estimate | None:
        """Whichever of the reported Δ and S was not given."""
        return self.spin if self.target.given == "delta" else self.delta

    @property
    def digits(self) -> int:
        """The established significant digits of `answer`: as many as requested if it is exact, 0 for a failure."""
        answer = self.answer
        if answer is None:
            return 0
        return answer.digits(ALL_DIGITS) if answer.error else self.requested_digits

    def _charge(self, name: Given) -> Estimate | None:
        if name == self.target.given:
            return Estimate(self.target.value, self.given_error)
        return None if self.result is None else self.result.value


@dataclass(frozen=True, slots=True)
class Progress:
    """The keys of a scan by their fate, in the order of the plan. Stored points outside the plan come last."""

    done: tuple[str, ...]
    failed: tuple[str, ...]
    left: tuple[str, ...]
