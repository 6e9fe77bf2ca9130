"""Class branching on the stable-set bound."""

from __future__ import annotations

import numpy as np

from mkcs_exact.algorithms.bits.rows import pack
from mkcs_exact.algorithms.stable.bound import stable_set_bound
from mkcs_exact.algorithms.stable.catalog import Demand, Limits, find_partners, make_catalog
from mkcs_exact.algorithms.stable.dividing import divide
from mkcs_exact.algorithms.stable.pool import ColumnPool
from mkcs_exact.algorithms.stable.prices import Pricing, PricingData
from mkcs_exact.algorithms.stable.search import StableSearch
from mkcs_exact.model.graph import Graph
from mkcs_exact.model.node import Arrays, Node
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.proof import steps
from mkcs_exact.solver.methods.classes import outlook
from mkcs_exact.solver.methods.classes.completion import complete_sets
from mkcs_exact.solver.methods.classes.context import Context, can_price
from mkcs_exact.solver.methods.classes.dominance import automorphisms, one_per_orbit
from mkcs_exact.solver.methods.classes.groups import refute_group
from mkcs_exact.solver.methods.classes.ladder import CLASSES, class_size, has_little_prospect
from mkcs_exact.solver.methods.classes.last_color import fill_last_color
from mkcs_exact.solver.methods.classes.listing import list_sets
from mkcs_exact.solver.methods.classes.repricing import price_node
from mkcs_exact.solver.methods.classes.sharing import do_share
from mkcs_exact.solver.methods.classes.state import Completing, Group, Listing, Share, restore
from mkcs_exact.solver.search.method import Method, PieceView
from mkcs_exact.solver.search.task import Settings, Task

RULES = ("cap", "orbits", "groups", "slack", "catalog")
# From this size on, a small gap says nothing of a listing.
_HUGE_CLASS = 60


class ClassBranching(Method):
    name = CLASSES
    handles = Constraint.REQUIRED
    pauses_quickly = True
    restore = staticmethod(restore)

    def __init__(self, problem: Problem, settings: Settings, pools: Arrays) -> None:
        super().__init__(problem, settings, pools)
        self.context = Context(problem, settings, pools)

    @staticmethod
    def fits(problem: Problem, settings: Settings) -> bool:
        return can_price(problem)

    @staticmethod
    def setup_work(problem: Problem) -> float:
        return 300 + problem.graph.n**2 / 30

    @classmethod
    def work_left(cls, view: PieceView) -> float:
        excess = class_size(view) / _HUGE_CLASS if view.problem.k > 1 else 1
        return outlook.work_left(view) * max(1, excess) ** 3

    @classmethod
    def can_help(cls, view: PieceView) -> bool:
        return view.problem.k == 1 or not has_little_prospect(view)

    @staticmethod
    def warm_up() -> None:
        cycle = Graph.from_edges(5, [(vertex, (vertex + 1) % 5) for vertex in range(5)])
        stable_set_bound(cycle, 2, lambda: False)
        Pricing(PricingData(cycle, 0, ColumnPool({})), np.ones(5, dtype=bool), 2, np.ones(5)).probe()
        singles, ones = pack(np.eye(2, dtype=bool)), np.ones(2, dtype=np.int64)
        one_per_orbit(singles, automorphisms(np.zeros((2, 2), dtype=bool), ones, ones > 0))
        ColumnPool({}).remember(singles)
        edge = singles[::-1].copy()
        divide(StableSearch.start(edge, ones, ones > 0, 1), 2)
        demand, leaves = Demand(pack(ones > 0), 2, 2, 2, ones, ones), np.empty((2, 2, 1), dtype=np.int64)
        find_partners(edge, make_catalog(singles, ones, 1), demand, singles, Limits(1, 1), 1, leaves)

    def expand(self, node: Node, task: Task) -> list[Node]:
        context = self.context
        if not node.undecided.any():
            task.offer(node.colors)
            task.record(node, [steps.ranks(1, [])])
            return []
        if isinstance(node.state, Share):
            return do_share(context, node, node.state, task)
        if isinstance(node.state, Completing):
            return complete_sets(context, node, node.state, task)
        if context.fresh(node) == 1:
            return fill_last_color(context, node, task)
        if isinstance(node.state, Group):
            return refute_group(context, node, node.state, task)
        if isinstance(node.state, Listing):
            return list_sets(context, node, node.state, task)
        price_node(context, node, task)
        return [node]
