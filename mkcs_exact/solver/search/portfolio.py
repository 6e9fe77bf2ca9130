"""Which method works on a piece next: the one that is furthest behind its share of the work.

While a proof is in sight, a method's share falls with the work that it has left, measured against the
least of any. Otherwise it follows the pace at which the method narrows the gap, from either side.
"""

from __future__ import annotations

import math
from collections.abc import Container, Sequence
from typing import NamedTuple

from mkcs_exact.solver.search.history import History
from mkcs_exact.solver.search.method import Method
from mkcs_exact.solver.search.piece import Piece
from mkcs_exact.solver.search.standing import Effort, Standing, likely_step
from mkcs_exact.solver.search.task import SECOND
from mkcs_exact.support.errors import InputError

_SHORTEST_TURN, _LONGEST_TURN = 1000, SECOND // 2
# Estimates can be wrong by any factor, so every method keeps a little.
_LEAST_SHARE = 0.01
# The share of a method on trial.
PROVER_SHARE = 0.3
# A proof is in sight within this much work, plus this multiple of the work done.
_HORIZON, _HORIZON_FACTOR = 30 * SECOND, 100
_LEAST_HOPE = 0.1
# The pace is taken over the time in which a method's work grew by this factor.
_PACE_SPAN = 3
# In average vertex weights: what a stalled heuristic, or the method with the best bound, may yet gain.
_STALLED_GAIN = 0.25
# An estimate is renewed when its method's work has grown by this factor.
_RENEWAL = 1.05


class _Estimate(NamedTuple):
    work_left: float
    due_at: float
    value: int


class Choice(NamedTuple):
    method: type[Method]
    budget: int
    # Whether a proof is in sight, but not by this method.
    is_minor: bool


class Portfolio:
    """Shares out the work on one piece."""

    def __init__(self, piece: Piece, lineup: Sequence[type[Method]]) -> None:
        self._piece = piece
        self._lineup = [method for method in lineup if piece.methods.supports(method)]
        graph = piece.problem.graph
        if not self._lineup:
            raise InputError(
                f"a part of {graph.n:,} vertices is too large for this strategy without the heuristics"
            )
        self._unit = graph.total_weight / graph.n
        self._setups = {method: method.setup_work(piece.problem) for method in self._lineup}
        self._histories: dict[str, History] = {}
        self._estimates: dict[str, _Estimate] = {}
        for name in piece.trees:
            self.note_turn(name, 0)

    def note_turn(self, name: str, gain: int) -> None:
        """A turn of the method has come back, which raised the incumbent by `gain`."""
        if name not in self._histories:
            self._histories[name] = History(self._piece.cover.bound)
        tree = self._piece.trees[name]
        self._histories[name].note(tree.work, tree.bound, gain)

    def choose(self, resting: Container[type[Method]] = (), workers: int | None = None) -> Choice | None:
        """A method that has a node to work on. A minor one gets no more than its share of `workers`."""
        trees = self._piece.trees
        lineup = [method for method in self._lineup if method not in resting]
        ready = [m for m in lineup if m.name not in trees or trees[m.name].waiting]
        if not ready:
            return None
        standing = self._standing()
        shares, minor = self._shares(standing, lineup)
        minor = [m for m in minor if workers and m.name in trees]
        ready = [m for m in ready if m not in minor or trees[m.name].running < shares[m] * (workers or 0)]
        lags = {m: max(standing.work_of(m.name), self._setups[m]) / shares[m] for m in ready if shares[m]}
        if not lags:
            return None
        method = min(lags, key=lags.__getitem__)
        budget = min(_LONGEST_TURN, max(_SHORTEST_TURN, standing.work_of(method.name) // 2))
        return Choice(method, budget, method in minor)

    def _standing(self) -> Standing:
        piece = self._piece
        efforts = {
            name: Effort(
                history.now.work,
                piece.trees[name].bound,
                piece.forecasts.get(name),
                history.trend(likely_step(self._unit, history.now.bound - piece.incumbent.value)),
            )
            for name, history in self._histories.items()
        }
        return Standing(
            piece.problem,
            piece.incumbent.value,
            piece.cover.bound,
            efforts,
            piece.work,
            piece.improved_at,
            piece.prover(),
            self._unit,
            piece.methods.pools,
            lambda name: piece.trees[name].nodes(),
        )

    def _shares(
        self, standing: Standing, lineup: list[type[Method]]
    ) -> tuple[dict[type[Method], float], list[type[Method]]]:
        """The shares, and the minor methods."""
        exact = [method for method in lineup if not method.is_heuristic]
        heuristics = [method for method in lineup if method.is_heuristic]
        work_left = {method: self._work_left(method, standing) for method in exact}
        nearest = min(work_left.values(), default=math.inf)
        horizon = _HORIZON + _HORIZON_FACTOR * standing.work
        hope = min(1, horizon / nearest) if standing.efforts else 1
        in_sight = hope > 0.5
        paces = {method: self._pace(method, standing) for method in lineup}
        fastest = max(paces.values()) or 1

        shares = {}
        for method in exact:
            proving = max(hope, _LEAST_HOPE) * nearest / work_left[method] if nearest < math.inf else 0
            earned = max(_LEAST_SHARE, proving, (1 - hope) * paces[method] / fastest)
            trial = method.trial_work(standing.problem)
            if standing.work_of(method.name) < trial:
                # A trial can wait while it would cost a good part of the nearest proof.
                earned = max(earned, PROVER_SHARE * min(1, (standing.work / 3 + nearest) / (30 * trial)))
            shares[method] = method.share(standing, earned, in_sight)
        beside_a_proof = hope * _heuristics_share(standing) / (sum(paces[m] for m in heuristics) or 1)
        for method in heuristics:
            earned = max(_LEAST_SHARE, paces[method] * (beside_a_proof + (1 - hope) / fastest))
            if standing.work_of(method.name) < method.trial_work(standing.problem):
                earned = max(earned, PROVER_SHARE * _heuristics_share(standing))
            shares[method] = method.share(standing, earned, in_sight)
        return shares, [m for m in lineup if in_sight and work_left.get(m, math.inf) > 2 * horizon]

    def _work_left(self, method: type[Method], standing: Standing) -> float:
        work, known = standing.work_of(method.name), self._estimates.get(method.name)
        if not work:
            return math.inf
        if known is None or work >= known.due_at or standing.value != known.value:
            known = _Estimate(max(1, method.work_left(standing)), _RENEWAL * work, standing.value)
            self._estimates[method.name] = known
        return known.work_left

    def _pace(self, method: type[Method], standing: Standing) -> float:
        """By how much a unit of its work can be expected to narrow the gap."""
        name = method.name
        if not standing.work_of(name):
            return 0
        fall, gain = self._histories[name].progress(_PACE_SPAN)
        narrowing: float = gain
        if fall:
            # A bound that is behind must first catch up, and each such fall takes longer than the last.
            narrowing += fall * _PACE_SPAN ** -max(0, (standing.bound_of(name) - standing.bound) / fall)
        if method.is_heuristic or name == standing.prover:
            narrowing += _STALLED_GAIN * self._unit
        return narrowing / standing.work_of(name)


def _heuristics_share(standing: Standing) -> float:
    """What they get together beside a proof. It is large while the incumbent is improving."""
    n = standing.problem.graph.n
    patience = min(2 * standing.improved_at, 5000 * n) + 100 * n
    least = 0.15 if standing.nearly_colorable else 0.05
    return max(least, patience / (patience + 2 * (standing.work - standing.improved_at)))
