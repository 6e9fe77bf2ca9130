"""The stable-set bound at any moment. Class branching proves nothing until its first search ends.

The ladder shows that no stable set reaches a threshold far above the heaviest known one, which is quick,
and then lowers the threshold rung by rung. Each rung costs about twice the last.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from mkcs_exact.algorithms.bits.rows import Rows, prices_of
from mkcs_exact.algorithms.stable.prices import Pricing
from mkcs_exact.model.graph import Floats, Ints
from mkcs_exact.model.node import NO_STATE, Arrays, Node, NodeState
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.proof import steps
from mkcs_exact.solver.methods.classes.context import Context, can_price
from mkcs_exact.solver.search.method import Method, PieceView
from mkcs_exact.solver.search.task import SECOND, Settings, Task

# The cost of a rung is mostly overhead below this, and says nothing of the next one's.
_CHEAP_RUNG = 2000
# A stable-set search costs about this much more for each vertex less in its threshold.
_GROWTH = 1.45
_OUT_OF_REACH = 10_000 * SECOND
_UNSEARCHABLE_CLASS = 100
CLASSES = "classes"


@dataclass(frozen=True, eq=False)
class Repricing(NodeState):
    """The search met a set that the prices did not expect."""

    guess: Floats
    spent: int
    rung: int


@dataclass(frozen=True, eq=False)
class Climbing(NodeState):
    """The search is to show that no set costs more than `rung`. The `heaviest` known set costs less."""

    prices: Ints
    heaviest: int
    rung: int
    step: int
    spent: int = 0
    last_spent: int = 0
    stack: Rows | None = None


def _trial_work(view: PieceView) -> int:
    return 80_000 + view.problem.graph.n**2 // 2


def _rungs_left(view: PieceView) -> float:
    """How far the ladder's threshold is above the heaviest known set, in average vertex weights."""
    forecast = view.forecast_of(Ladder.name)
    if forecast is None:
        return math.inf
    return (view.efforts[Ladder.name].bound - forecast) / view.unit / view.problem.k


def is_out_of_reach(view: PieceView) -> bool:
    """Whether the ladder's pace says that a search down to the heaviest set would never end."""
    climbed = view.work_of(Ladder.name)
    return climbed > _trial_work(view) and _rungs_left(view) > math.log(_OUT_OF_REACH / climbed, _GROWTH)


def class_size(view: PieceView) -> float:
    return view.value / view.unit / view.problem.k


def has_little_prospect(view: PieceView) -> bool:
    """Whether the classes are too large for most stable-set searches, and a rank bound is at hand."""
    is_led = view.is_led_by_another(CLASSES) and view.is_led_by_another(Ladder.name)
    return is_led and class_size(view) > _UNSEARCHABLE_CLASS


def stable_set_bound_is_known(view: PieceView) -> bool:
    effort = view.efforts.get(CLASSES)
    return effort is not None and effort.bound < view.problem.graph.total_weight


class Ladder(Method):
    name = "ladder"
    handles = Constraint.REQUIRED

    def __init__(self, problem: Problem, settings: Settings, pools: Arrays) -> None:
        super().__init__(problem, settings, pools)
        self._context = Context(problem, settings, pools)

    @staticmethod
    def fits(problem: Problem, settings: Settings) -> bool:
        return can_price(problem)

    @staticmethod
    def setup_work(problem: Problem) -> float:
        return 30_000 + problem.graph.n**2 / 30

    @classmethod
    def work_left(cls, view: PieceView) -> float:
        return math.inf

    @classmethod
    def can_help(cls, view: PieceView) -> bool:
        is_done = stable_set_bound_is_known(view) or _rungs_left(view) <= 0
        return not is_done and not has_little_prospect(view)

    @staticmethod
    def restore(arrays: Arrays) -> NodeState:
        return (Climbing if "prices" in arrays else Repricing).from_arrays(arrays) if arrays else NO_STATE

    def expand(self, node: Node, task: Task) -> list[Node]:
        context = self._context
        node.state = state = node.state if isinstance(node.state, Climbing) else self._price(node, task)
        prices, heaviest, rung = state.prices, state.heaviest, state.rung
        base = context.base(node, prices)
        task.forecast = context.bound(node, base, heaviest)
        if task.forecast >= node.bound:
            task.spend(task.remaining)
            return [node]
        search = context.start_search(state.stack, prices, node.undecided)
        search.threshold = rung + 1
        started = task.work
        found = context.advance(search, task, most=1)
        spent = state.spent + task.work - started
        if len(found):
            context.pricing_data.pool.remember(found)
            node.state = Repricing(prices / context.scale, spent, rung)
        elif search.finished:
            bound = context.bound(node, base, rung)
            task.tighten(node, bound, lambda: [steps.classes(context.scale, prices), steps.end()])
            growth = (spent + _CHEAP_RUNG) / (state.last_spent + _CHEAP_RUNG)
            step = int(state.step * min(2, max(0.3, 2 / growth)))
            step = max(int(prices.mean()) + 1, min(step, (rung - heaviest) // 4))
            node.state = Climbing(prices, heaviest, max(heaviest, rung - step), step, last_spent=spent)
        else:
            node.state = replace(state, stack=search.stack, spent=spent)
        return [node]

    def _price(self, node: Node, task: Task) -> Climbing:
        context, last = self._context, node.state if isinstance(node.state, Repricing) else None
        guess = (last.guess if last else self.graph.weights).astype(np.float64)
        pricing = Pricing(context.pricing_data, node.undecided, context.fresh(node), guess)
        pricing.settle(0, last.spent // 4 if last else 0, task.stop)
        pricing.coarsen(0)
        context.pricing_data.pool.remember(pricing.best_columns(100))
        task.spend(pricing.work)
        prices = pricing.rounded()
        heaviest = int(prices_of(pricing.best_columns(10), prices).max())
        rung = max(heaviest, last.rung if last else min(4 * heaviest, int(prices.sum())))
        return Climbing(prices, heaviest, rung, heaviest // 4)
