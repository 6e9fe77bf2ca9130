"""The methods at work on one piece, and the facts that the scheduler gets of them."""

from __future__ import annotations

import logging
import math
from collections.abc import Container, Sequence
from typing import NamedTuple

from mkcs_exact.solver.search.method import Method
from mkcs_exact.solver.search.piece import Piece
from mkcs_exact.solver.search.piece_view import TREND_SPAN, Effort, PieceView, likely_step, work_to_close
from mkcs_exact.solver.search.scheduling.history import History
from mkcs_exact.solver.search.scheduling.parameters import PARAMETERS
from mkcs_exact.solver.search.scheduling.scheduler import Choice, Facts, Shares, Situation
from mkcs_exact.solver.search.scheduling.turn_log import log_turn
from mkcs_exact.support.errors import InputError
from mkcs_exact.support.log import log

# The pace is taken over the time in which a method's work grew by this factor.
_PACE_SPAN = 3
# An estimate is renewed when its method's work has grown by this factor.
_RENEWAL = 1.05


class _Estimate(NamedTuple):
    work_left: float
    due_at: float
    value: int


class Portfolio:
    def __init__(self, piece: Piece, lineup: Sequence[type[Method]], work_limit: float = math.inf) -> None:
        self._piece, self._work_limit = piece, work_limit
        problem, graph = piece.problem, piece.problem.graph
        self._costs = {
            method: (method.setup_work(problem), method.trial_work(problem))
            for method in lineup
            if piece.methods.supports(method)
        }
        if not self._costs:
            if not any(problem.constraints in method.handles for method in lineup):
                names = ", ".join(method.name for method in lineup)
                raise InputError(f"none of these methods handles the problem's constraints: {names}")
            raise InputError(
                f"a part of {graph.n:,} vertices is too large for this strategy,"
                " or suits none of these methods"
            )
        self._unit = graph.total_weight / graph.n
        self._histories: dict[str, History] = {}
        self._estimates: dict[str, _Estimate] = {}
        self._colorings = History(0)
        # The method that found the incumbent.
        self._holder = ""
        self._given_up: set[str] = set()
        for name in piece.trees:
            self.note_turn(name, 0)

    def note_turn(self, name: str, gain: int, has_given_up: bool = False) -> None:
        """A turn of the method has come back, which raised the incumbent by `gain`."""
        trees = self._piece.trees
        if name not in self._histories:
            self._histories[name] = History(self._piece.cover.bound)
        self._histories[name].note(trees[name].work, trees[name].bound, gain)
        heuristics = [m.name for m in self._costs if m.is_heuristic and m.name in trees]
        if name in heuristics:
            self._colorings.note(sum(trees[each].work for each in heuristics), 0, gain)
        if gain:
            self._holder = name
        if has_given_up:
            self._given_up.add(name)

    def choose(
        self, resting: Container[type[Method]] = (), workers: int | None = None
    ) -> Choice[type[Method]] | None:
        """A method that has a node to work on. A minor one gets no more than its share of `workers`."""
        trees = self._piece.trees
        lineup = [m for m in self._costs if m not in resting and m.name not in self._given_up]
        ready = [m for m in lineup if m.name not in trees or trees[m.name].waiting]
        if not ready:
            return None
        view = self._view()
        facts = {method: self._facts(method, view) for method in lineup if method.can_help(view)}
        shares = Shares(facts, self._situation(view))
        if workers:
            minor = [m for m in facts if shares.is_minor(m) and m.name in trees]
            ready = [m for m in ready if m not in minor or trees[m.name].running < shares.of[m] * workers]
        choice = shares.choose(ready)
        if choice is not None and log.isEnabledFor(logging.DEBUG):
            subject = f"{view.problem.graph.n:,} vertices at {view.value:,}..{view.bound:,}"
            log_turn(choice.method.name, subject, choice, facts[choice.method])
        return choice if workers or choice is None else choice._replace(is_minor=False)

    def _view(self) -> PieceView:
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
        return PieceView(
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

    def _situation(self, view: PieceView) -> Situation:
        gap, n = view.bound - view.value, view.problem.graph.n
        patience = 2 * view.improved_at + PARAMETERS.patience * n
        freshness = patience / (patience + 2 * (view.work - view.improved_at))
        # What the first turns gain on a greedy coloring says nothing of the next ones.
        work = self._colorings.now.work
        gain = self._colorings.progress(TREND_SPAN)[1] if work > TREND_SPAN * PARAMETERS.patience * n else 0
        work_left = work_to_close(gap, gain, self._unit, work) if work else math.inf
        return Situation(view.work, gap / view.bound, freshness, work_left, self._work_limit)

    def _facts(self, method: type[Method], view: PieceView) -> Facts:
        name, work = method.name, view.work_of(method.name)
        if not work:
            return Facts(method.is_heuristic, 0, *self._costs[method])
        known = self._estimates.get(name)
        if known is None or work >= known.due_at or view.value != known.value:
            known = _Estimate(method.work_left(view), _RENEWAL * work, view.value)
            self._estimates[name] = known
        pace = self._narrowing(method, view) / work
        return Facts(method.is_heuristic, work, *self._costs[method], known.work_left, pace)

    def _narrowing(self, method: type[Method], view: PieceView) -> float:
        """By how much it can be expected to narrow the gap if its work grows as it lately has."""
        name = method.name
        fall, gain = self._histories[name].progress(_PACE_SPAN)
        narrowing: float = gain
        if fall:
            # A bound that is behind must first catch up, and each such fall takes longer than the last.
            narrowing += fall * _PACE_SPAN ** -max(0, (view.bound_of(name) - view.bound) / fall)
        is_only_exact = [other for other in self._costs if not other.is_heuristic] == [method]
        if is_only_exact or name in (self._holder, view.prover):
            return narrowing + self._unit
        return narrowing + method.is_heuristic * PARAMETERS.stalled_gain * self._unit
