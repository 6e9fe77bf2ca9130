"""Apply the presolve rules until none fits."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from mkcs_exact.graph import Graph
from mkcs_exact.presolve.fold import fold_blocks
from mkcs_exact.presolve.join import split_join
from mkcs_exact.presolve.plan import Plan, Reduce, Trivial
from mkcs_exact.presolve.split import split
from mkcs_exact.presolve.twins import merge_twins

RULES = frozenset({"split", "twins", "join", "fold"})


@dataclass(frozen=True)
class Presolver:
    """`piece` makes the plan of an irreducible graph, and `settle` tries to solve a plan within a budget."""

    piece: Reduce
    settle: Callable[[Plan], bool]
    stop: Callable[[], bool]
    rules: frozenset[str] = RULES
    # Each level takes near-linear time in all, so limiting the depth keeps the whole near-linear.
    levels: int = 12
    # A join solves its parts up to k times and a fold solves them twice, so few may be nested.
    repeats: int = 3

    def reduce(self, graph: Graph, k: int) -> Plan:
        if k == 0 or k >= graph.n:
            return Trivial(graph, k)
        plan = None
        rules = self.rules if self.levels and not self.stop() else frozenset()
        deeper = replace(self, levels=self.levels - 1)
        if "split" in rules:
            plan = split(graph, k, deeper.reduce, self.stop)
        if plan is None and "twins" in rules:
            plan = merge_twins(graph, k, deeper.reduce)
        if plan is None and "join" in rules and self.repeats >= 2:
            plan = split_join(graph, k, replace(deeper, repeats=self.repeats - 2).reduce)
        if plan is None and "fold" in rules and self.repeats >= 1:
            plan = fold_blocks(
                graph, k, replace(deeper, repeats=self.repeats - 1).reduce, self.settle, self.stop
            )
        return plan or self.piece(graph, k)
