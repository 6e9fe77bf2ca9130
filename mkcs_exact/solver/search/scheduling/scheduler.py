"""One rule for all methods: the next turn goes to the one that is furthest behind its share of the work.

The work serves four purposes. Each gets a part by how near a proof is, and gives it to its methods by merit:

| purpose   | for                                  | merit                                          |
|-----------|--------------------------------------|------------------------------------------------|
| trial     | exact methods that are still untried | a cheap trial, so root bounds come in that order |
| proof     | whatever can end the search          | little work left                               |
| narrowing | the best bounds by the time limit    | pace                                           |
| coloring  | the incumbent that a proof leans on  | pace                                           |

It knows no method, no problem and no clock.
"""

from __future__ import annotations

import math
from collections.abc import Container, Hashable, Mapping
from typing import Generic, NamedTuple, TypeVar

from mkcs_exact.solver.search.scheduling.parameters import PARAMETERS, Parameters

Key = TypeVar("Key", bound=Hashable)


class Facts(NamedTuple):
    """What one method reports. `pace` is by how much a unit of its work is expected to narrow the gap."""

    is_heuristic: bool
    work: float
    setup_work: float = 0
    trial_work: float = 0
    work_left: float = math.inf
    pace: float = 0

    @property
    def is_on_trial(self) -> bool:
        return self.work < self.trial_work


class Situation(NamedTuple):
    """`freshness` falls from 1 to 0 as the incumbent ages. `relative_gap` is the gap's part of the bound.

    `coloring_work_left` is what the heuristics together need to reach the bound, and `work_limit` what the
    time limit allows in all.
    """

    work: float
    relative_gap: float
    freshness: float
    coloring_work_left: float = math.inf
    work_limit: float = math.inf


class Choice(NamedTuple, Generic[Key]):
    """`purpose` is the one that most of the share comes from. A minor method is far from a proof in sight."""

    method: Key
    budget: int
    share: float
    purpose: str
    is_minor: bool


class Shares(Generic[Key]):
    """How the work is to be divided as things stand. The shares add up to 1."""

    def __init__(
        self, facts: Mapping[Key, Facts], situation: Situation, parameters: Parameters = PARAMETERS
    ) -> None:
        self._facts, self._parameters = facts, parameters
        self._horizon = _horizon(situation, parameters)
        tried = (own.work_left for own in facts.values() if not own.is_on_trial)
        nearest = min([situation.coloring_work_left, *tried])
        self.hope = min(1, self._horizon / max(1, nearest)) ** parameters.sharpness
        self._by_purpose = self._divide(situation)
        sums = {
            key: parameters.least_share + sum(own.get(key, 0) for own in self._by_purpose.values())
            for key in facts
        }
        total = sum(sums.values())
        self.of = {key: share / total for key, share in sums.items()}

    def is_minor(self, key: Key) -> bool:
        return self.hope == 1 and self._facts[key].work_left > self._horizon

    def choose(self, ready: Container[Key]) -> Choice[Key] | None:
        """A method waits until its share has paid for its setup. Ties go to the earlier one."""
        facts, parameters = self._facts, self._parameters
        lags = {k: max(own.work, own.setup_work) / self.of[k] for k, own in facts.items() if k in ready}
        if not lags:
            return None
        key = min(lags, key=lags.__getitem__)
        budget = min(parameters.longest_turn, max(parameters.shortest_turn, int(facts[key].work) // 2))
        purpose = max(self._by_purpose, key=lambda name: self._by_purpose[name].get(key, 0))
        return Choice(key, budget, self.of[key], purpose, self.is_minor(key))

    def _divide(self, situation: Situation) -> dict[str, dict[Key, float]]:
        facts, parameters, hope = self._facts, self._parameters, self.hope
        paces, sharpness = _paces(facts), parameters.sharpness
        heuristics = _by_merit(1, {key: paces[key] for key in facts if facts[key].is_heuristic})
        trials = {
            key: own.trial_work for key, own in facts.items() if own.is_on_trial and not own.is_heuristic
        }
        work_left = {key: own.work_left for key, own in facts.items()}
        for key, work in trials.items():
            # After its first turn, a method that only bounds has said so.
            if not facts[key].work or work_left[key] < math.inf:
                work_left[key] = min(work_left[key], parameters.trial_odds * work)
        proving = {key: max(1, work) ** -sharpness for key, work in work_left.items()}
        # However many they are, the heuristics count as one method that may reach the bound.
        together = situation.freshness * max(1, situation.coloring_work_left) ** -sharpness
        proving |= {key: max(proving[key], part * together) for key, part in heuristics.items()}
        width = min(1, situation.relative_gap / parameters.wide_gap) ** sharpness
        for_bounds = (1 - hope) * width * parameters.root_bounds
        for_colors = hope * max(parameters.least_coloring, situation.freshness)
        return {
            "proof": _by_merit(max(parameters.least_proving, hope), proving),
            "trial": _by_merit(
                max(parameters.least_trials, for_bounds),
                {key: max(1, work) ** -sharpness for key, work in trials.items()},
            ),
            "narrowing": _by_merit(max(parameters.least_narrowing, 1 - hope), paces),
            "coloring": {key: for_colors * part for key, part in heuristics.items()},
        }


def _by_merit(part: float, merits: Mapping[Key, float]) -> dict[Key, float]:
    total = sum(merits.values())
    return {key: part * (merit / total) for key, merit in merits.items()} if total else {}


def _horizon(situation: Situation, parameters: Parameters) -> float:
    horizon = parameters.horizon + parameters.horizon_growth * situation.work
    # A run that ends long before its limit goes as it would without one.
    if situation.work >= parameters.deadline_from * situation.work_limit:
        return min(horizon, situation.work_limit)
    return horizon


def _paces(facts: Mapping[Key, Facts]) -> dict[Key, float]:
    """A heuristic on trial counts as the best of them."""
    best = max((own.pace for own in facts.values() if own.is_heuristic), default=0) or 1
    return {key: best if own.is_heuristic and own.is_on_trial else own.pace for key, own in facts.items()}
