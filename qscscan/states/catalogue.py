"""Every way to name a state. Other packages import from here."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from qscscan.solver.results import Solution
from qscscan.states.multiplet import Multiplet
from qscscan.states.sl2 import POMERON, Sl2State, sl2_state, sl2_states
from qscscan.states.state import State, StateError

__all__ = ["POMERON", "Sl2State", "State", "StateError", "sl2_state", "sl2_states", "state_from_id"]


def state_from_id(text: str, start: Solution | Path | None = None) -> State:
    """The multiplet `Δ0 n_b1 n_b2 n_f1 n_f2 n_f3 n_f4 n_a1 n_a2 sol`, whose reported Δ is that of its top component."""
    multiplet = Multiplet.from_text(text)
    if multiplet.sl2 is None:
        raise StateError(f"state {multiplet} is outside the sl(2) sector, so it needs a starting point (--start)")
    return replace(sl2_state(*multiplet.sl2, multiplet.sl2_index), multiplet=str(multiplet))
