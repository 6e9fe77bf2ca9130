"""What the stages of class branching share, and the arithmetic of their thresholds.

A node's notes say which stage it is in:

    stage          LISTING or GROUP; without it, the node is new
    guess          prices to start from, in floating point
    cap_prices     for each ancestor that chose a class: its prices...
    cap_sets       ...and that class
    prices         the integer prices of the listing
    generators     symmetries that keep those prices
    automorphisms  one of the parent's; if it had none, the node looks for none
    heaviest       the price of the heaviest known set
    spent          the work of the search so far, and `restarts`, how often it was begun anew
    opened         present once the listing's step is in the proof, and so its prices are final
    stack          the paused search
    sets           the sets listed so far, or the members of the group, heaviest first
    wait           the splits before a group tries a cut again, and `attempts`, its failed cuts
    cut_prices     the cut that the search is checking, with its `cut_heaviest`
    universe       what is left for the last color after fixing by slack
"""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from mkcs_exact.bounds.prices import Market
from mkcs_exact.bounds.stable_set import unpriced_weight
from mkcs_exact.graph import Ints, Mask
from mkcs_exact.node import Node, Notes
from mkcs_exact.search.proof import Step
from mkcs_exact.search.task import Problem, Task
from mkcs_exact.stable.rows import Rows, pack
from mkcs_exact.stable.search import StableSearch

LISTING, GROUP = range(2)
END: Step = {"step": "end"}
# The longest that a search runs without a look at the incumbent and the stop flag.
_SLICE = 50_000


def inherited(node: Node, *names: str, **changes: object) -> Notes:
    """The notes that every descendant needs, those in `names`, and `changes`."""
    kept = ("guess", "cap_prices", "cap_sets", "automorphisms", *names)
    notes = {name: node.notes[name] for name in kept if name in node.notes}
    return notes | {name: np.asarray(value) for name, value in changes.items()}


def divide_search(node: Node, task: Task) -> list[Node]:
    """Nodes that share out the paused search of `node`, or none if no worker is waiting for one."""
    stack = node.notes["stack"]
    count = min(len(stack), task.idle_workers + 1)
    if count < 2:
        return []
    parts = [node.with_notes(node.notes | {"stack": stack[first::count].copy()}) for first in range(count)]
    for part in parts[1:]:
        part.notes.pop("sets", None)
    task.adopt(parts)
    return parts


class Context:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.graph = problem.graph
        self.market = Market(problem.graph, problem.seed, problem.pool)
        self.scale = self.market.scale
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

    def start_search(self, node: Node, prices: Ints, universe: Mask) -> StableSearch:
        """The search that the node paused, or a new one."""
        if "stack" in node.notes:
            return StableSearch(self.market.rows, prices, pack(universe), 0, node.notes["stack"])
        return StableSearch.start(self.market.rows, prices, universe, 0)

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

    def classes_step(self, prices: Ints, generators: Ints | None = None) -> Step:
        symmetries = [] if generators is None else generators.tolist()
        return {
            "step": "classes",
            "scale": self.scale,
            "prices": prices.tolist(),
            "automorphisms": symmetries,
        }
