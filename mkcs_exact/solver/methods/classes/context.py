"""What the stages of class branching share, and the arithmetic of their thresholds."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from mkcs_exact.algorithms.bits.rows import Rows, pack
from mkcs_exact.algorithms.stable.bound import unpriced_weight
from mkcs_exact.algorithms.stable.catalog import Catalog, make_catalog
from mkcs_exact.algorithms.stable.pool import ColumnPool
from mkcs_exact.algorithms.stable.prices import PricingData
from mkcs_exact.algorithms.stable.search import StableSearch
from mkcs_exact.algorithms.stable.tabu import MOST_VERTICES
from mkcs_exact.model.graph import UNCOLORED, Ints, Mask
from mkcs_exact.model.node import Arrays, Node
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.methods.classes.state import Completing
from mkcs_exact.solver.search.task import Settings, Task

# The longest that a search runs without a look at the incumbent and the stop flag.
_SLICE = 50_000
_MOST_BONUS = 1 << 52


def required_bonus(problem: Problem) -> int:
    """What each required vertex weighs in addition. It lets prices press for that vertex to be colored."""
    return 0 if problem.required is None else 2 * int(problem.graph.weights.max())


def can_price(problem: Problem) -> bool:
    """Classes must be interchangeable, and sums of prices must fit 64 bits."""
    graph = problem.graph
    bonus = required_bonus(problem) * int(problem.required_mask.sum())
    return problem.colors_are_interchangeable and graph.n <= MOST_VERTICES and bonus < _MOST_BONUS


def _same(one: Ints, other: Ints) -> bool:
    """A cluster's worker gets new copies of a node's arrays with each turn."""
    return one is other or np.array_equal(one, other)


class Context:
    """Its weights and targets include the bonus of the required vertices. Its bounds do not."""

    def __init__(self, problem: Problem, settings: Settings, pools: Arrays) -> None:
        self.problem = problem
        self.settings = settings
        self.graph = problem.graph
        self.weights = self.graph.weights + required_bonus(problem) * problem.required_mask
        self.bonus = int(self.weights.sum()) - self.graph.total_weight
        self.pricing_data = PricingData(problem.graph, settings.seed, ColumnPool(pools), self.weights)
        self._catalog: Catalog | None = None
        self.scale = self.pricing_data.scale
        self._search_work: defaultdict[int, float] = defaultdict(float)

    def fresh(self, node: Node) -> int:
        return self.problem.k - node.used

    def target(self, task: Task) -> int:
        return task.target + self.bonus

    def missing(self, node: Node, task: Task) -> int:
        """The weight that the undecided vertices must add."""
        return self.target(task) - self._gain(node)

    def _gain(self, node: Node) -> int:
        return int(self.weights @ (node.colors != UNCOLORED))

    def base(self, node: Node, prices: Ints) -> int:
        """The node's bound, scaled, if all its fresh classes were free."""
        unpriced = unpriced_weight(self.weights, prices, self.scale, node.undecided)
        return self.scale * self._gain(node) + unpriced

    def threshold(self, node: Node, base: int, task: Task) -> int:
        """The least price of the heaviest fresh class in a coloring that reaches the target."""
        return -((base - self.scale * self.target(task)) // self.fresh(node))

    def bound(self, node: Node, base: int, heaviest: int) -> int:
        return (base + self.fresh(node) * heaviest) // self.scale - self.bonus

    def catalog(self, state: Completing, task: Task) -> Catalog:
        """The state's catalog with its index, which is kept from one turn to the next."""
        known = self._catalog
        if known is None or not (
            known.floor == state.floor
            and _same(known.prices, state.prices)
            and _same(known.sets, state.catalog)
        ):
            self._catalog = known = make_catalog(state.catalog, state.prices, state.floor)
            task.spend(len(state.catalog) // 8)
        return known

    def start_search(self, stack: Rows | None, prices: Ints, universe: Mask) -> StableSearch:
        """The search that was paused at `stack`, or a new one."""
        if stack is not None:
            return StableSearch(self.pricing_data.rows, prices, pack(universe), 0, stack)
        return StableSearch.start(self.pricing_data.rows, prices, universe, 0)

    def advance(self, search: StableSearch, task: Task, most: int, work: int = _SLICE) -> Rows:
        found, done = search.advance(min(work, _SLICE, task.remaining), most)
        task.spend(done)
        task.stats["stable_set_work"] += done
        return found

    def note_search(self, colors: int, work: int) -> None:
        known = self._search_work[colors]
        self._search_work[colors] = known + 0.2 * (work - known) if known else work

    def search_work(self, colors: int) -> float:
        """What exact searches with this many fresh colors have cost lately."""
        return self._search_work[colors]

    def pricing_effort(self, colors: int) -> int:
        return int(self.search_work(colors)) // 5
