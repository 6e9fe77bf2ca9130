"""What the stages of class branching share, and the arithmetic of their thresholds."""

from __future__ import annotations

from collections import defaultdict

from mkcs_exact.bits.rows import Rows, pack
from mkcs_exact.graph import Ints, Mask
from mkcs_exact.node import Arrays, Node
from mkcs_exact.problem import Problem
from mkcs_exact.search.task import Settings, Task
from mkcs_exact.stable.bound import unpriced_weight
from mkcs_exact.stable.pool import ColumnPool
from mkcs_exact.stable.prices import PricingData
from mkcs_exact.stable.search import StableSearch

# The longest that a search runs without a look at the incumbent and the stop flag.
_SLICE = 50_000


def divided(stack: Rows, task: Task) -> list[Rows]:
    """A paused search, shared out among the idle workers and this one."""
    count = min(len(stack), task.idle_workers + 1)
    return [stack[first::count].copy() for first in range(count)]


class Context:
    def __init__(self, problem: Problem, settings: Settings, pools: Arrays) -> None:
        self.problem = problem
        self.settings = settings
        self.graph = problem.graph
        self.pricing_data = PricingData(problem.graph, settings.seed, ColumnPool(pools))
        self.scale = self.pricing_data.scale
        self._search_work: defaultdict[int, float] = defaultdict(float)

    def fresh(self, node: Node) -> int:
        return self.problem.k - node.used

    def base(self, node: Node, prices: Ints) -> int:
        """The node's bound, scaled, if all its fresh classes were free."""
        unpriced = unpriced_weight(self.graph.weights, prices, self.scale, node.undecided)
        return self.scale * self.graph.value(node.colors) + unpriced

    def threshold(self, node: Node, base: int, target: int) -> int:
        """The least price of the heaviest fresh class in a coloring that reaches `target`."""
        return max(0, -((base - self.scale * target) // self.fresh(node)))

    def bound(self, node: Node, base: int, heaviest: int) -> int:
        return (base + self.fresh(node) * heaviest) // self.scale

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
        self._search_work[colors] += 0.2 * (work - self._search_work[colors])

    def search_work(self, colors: int) -> float:
        """What exact searches with this many fresh colors have cost lately."""
        return self._search_work[colors]

    def pricing_effort(self, colors: int) -> int:
        return int(self.search_work(colors)) // 5
