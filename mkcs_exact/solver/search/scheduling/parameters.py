"""The scheduler's numbers. They turn the facts that methods report into shares."""

from __future__ import annotations

from dataclasses import dataclass

from mkcs_exact.solver.search.task import SECOND


@dataclass(frozen=True)
class Parameters:
    """A *part* is what a purpose gets of the work, where a proof in plain sight gets 1.

    Attributes
    ----------
    horizon, horizon_growth
        A proof is in sight if it needs less than `horizon`, plus this multiple of the work done.
    deadline_from
        Once this much of a time limit is used, the horizon is no more than the limit.
    sharpness
        A proof or a trial that is twice as cheap gets 2 ** sharpness times the work. Hope falls as
        steeply past the horizon, and the part of the root bounds below a wide gap.
    trial_odds
        A method on trial counts as if its proof would cost this many trials.
    least_proving, least_narrowing, least_trials, least_coloring
        The least part of each purpose.
    root_bounds, wide_gap
        The part of the trials while no proof is in sight, if the gap is at least this much of the bound.
        With two workers, it gives a slow root bound a core of its own.
    least_share
        What every method keeps, since an estimate can be wrong by any factor.
    patience
        For each vertex, the work after which an incumbent that has never improved counts as stale.
    stalled_gain
        In vertices, what a heuristic that has stopped gaining may yet gain. The methods that gave the
        incumbent and the bound count as gaining one.
    shortest_turn, longest_turn
        Between these, a turn is half of the method's work so far.
    """

    horizon: int = 30 * SECOND
    horizon_growth: float = 100
    deadline_from: float = 0.04
    sharpness: float = 2
    trial_odds: float = 30
    least_proving: float = 0.1
    least_narrowing: float = 0.05
    least_trials: float = 0.12
    least_coloring: float = 0.08
    root_bounds: float = 1.3
    wide_gap: float = 0.1
    least_share: float = 0.004
    patience: int = 100
    stalled_gain: float = 0.25
    shortest_turn: int = 1000
    longest_turn: int = SECOND // 2


PARAMETERS = Parameters()
