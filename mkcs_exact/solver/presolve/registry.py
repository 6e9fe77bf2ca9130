"""The table of presolve rules, applied until none fits."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from mkcs_exact.model.graph import Graph
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.presolve.anchor import Anchor
from mkcs_exact.solver.presolve.exchange import Exchange
from mkcs_exact.solver.presolve.fold import Fold
from mkcs_exact.solver.presolve.join import Join
from mkcs_exact.solver.presolve.plan import (
    PIECE,
    Plan,
    PlanRecord,
    Reduce,
    Reducer,
    Reduction,
    Trivial,
    Unsolved,
)
from mkcs_exact.solver.presolve.relax import Relax
from mkcs_exact.solver.presolve.separators.rule import Separators
from mkcs_exact.solver.presolve.split import Split
from mkcs_exact.solver.presolve.stable.crown import Crown
from mkcs_exact.solver.presolve.stable.rule import Struction
from mkcs_exact.solver.presolve.twins import Twins

# In the order in which they are tried. Checkpoints store the names.
RULES: dict[str, type[Reduction]] = {
    rule.name: rule
    for rule in (Struction, Crown, Separators, Split, Relax, Exchange, Twins, Join, Fold, Anchor)
}


@dataclass(frozen=True)
class Presolver:
    """`piece` makes the plan of an irreducible problem, and `settle` tries to solve a plan quickly."""

    piece: Reduce
    settle: Callable[[Plan], bool]
    stop: Callable[[], bool]
    rules: frozenset[str] = frozenset(RULES)
    # Each level takes near-linear time in all, so limiting the depth keeps the whole near-linear.
    levels: int = 12
    # Some rules solve their parts several times, so few of those may be nested.
    repeats: int = 3
    # The rule that has made the problem, if it has nothing more to find there.
    exhausted: str | None = None
    # The vertices that each rule has removed, at all levels together.
    removed: Counter[str] = field(default_factory=Counter)

    def reduce(self, problem: Problem) -> Plan:
        if Trivial.holds(problem):
            return Trivial(problem)
        for name, rule in RULES.items() if self.levels else ():
            if name in self.rules - {self.exhausted} and rule.repeats <= self.repeats and rule.holds(problem):
                if self.stop():
                    break
                repeats, exhausted = self.repeats - rule.repeats, name if rule.is_exhaustive else None
                deeper = replace(self, levels=self.levels - 1, repeats=repeats, exhausted=exhausted)
                if plan := rule.apply(problem, Reducer(deeper.reduce, self.settle, self.stop, self.piece)):
                    self.removed[name] += plan.removed
                    return plan
        return self.piece(problem)


def rebuild_plan(problem: Problem, records: Iterator[PlanRecord], piece: Reduce) -> Plan | None:
    """The plan that gave `records`, or None if it rests on an optimum that its pieces no longer have."""

    def rebuild(part: Problem) -> Plan:
        rule, arrays = next(records)
        if rule == Trivial.name:
            return Trivial(part)
        return piece(part) if rule == PIECE else RULES[rule].rebuild(part, arrays, rebuild)

    try:
        return rebuild(problem)
    except Unsolved:
        return None


def warm_up() -> None:
    cycle = Graph.from_edges(5, np.column_stack([np.arange(5), np.roll(np.arange(5), 1)]))
    for name, k in itertools.product(RULES, (1, 2)):
        rules = frozenset([name])
        presolver = Presolver(lambda part: Trivial(replace(part, k=0)), lambda _: False, lambda: False, rules)
        plan = presolver.reduce(Problem(cycle, k))
        plan.offer(plan.colors())
