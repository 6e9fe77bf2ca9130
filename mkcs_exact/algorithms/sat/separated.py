"""Colorings under a separation as clauses, with cores that bound their weight.

docs/certificate-format.md defines the formula, at the step `separations`. It orders the colors along their
line, so that one literal speaks of all those beyond some point.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from mkcs_exact.algorithms.sat.solver import Solver
from mkcs_exact.model.graph import UNCOLORED, Ints
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof import steps
from mkcs_exact.proof.steps import Step

_MOST_CLAUSES = 6_000_000
# A longer proof would not fit in a line of a certificate.
_MOST_LEMMAS = 500_000


def separated_clause_count(problem: Problem) -> int:
    return 2 * (problem.graph.n + problem.graph.edge_count) * problem.k


def separated_fits(problem: Problem) -> bool:
    return separated_clause_count(problem) <= _MOST_CLAUSES


@dataclass
class _Counter:
    """`column[i]` holds if `depth` of the core's first i + 1 losses occur."""

    core: list[int]
    cost: int
    depth: int = 0
    column: Ints = field(default_factory=lambda: np.zeros(0, np.int64))


class SeparatedFormula:
    """A coloring weighs at most `bound`, less the `costs` of the losses that occur in it."""

    def __init__(self, problem: Problem, with_proof: bool) -> None:
        graph, n, k, apart = problem.graph, problem.graph.n, problem.k, problem.separation
        assert apart is not None
        self._solver = Solver(with_proof=with_proof)
        self._by_rank = np.append(np.argsort(apart.positions), UNCOLORED)
        # That the vertex has a color of this rank or more. The rank k stands for none.
        self._from = at_least = self._solver.new_variables(n * (k + 1)).reshape(n, k + 1)
        self._add(at_least[:, 0])
        self._add(-at_least[problem.required_mask, k])
        self._add(-at_least[:, 1:], at_least[:, :-1])
        is_barred = ~problem.choices()[:, self._by_rank[:k]]
        self._add(-at_least[:, :-1][is_barred], at_least[:, 1:][is_barred])
        self._keep_apart(problem)
        self.bound = graph.total_weight
        crowding = np.bincount(graph.adjacent, apart.distances, n)
        order = np.lexsort((-crowding, -graph.weights))
        order = order[~problem.required_mask[order]]
        self.costs = dict(zip(at_least[order, k].tolist(), graph.weights[order].tolist(), strict=True))
        self._counters: list[_Counter] = []
        # The counters that are due to grow, and that of each counter's last loss.
        self._due: list[int] = []
        self._counter_of: dict[int, int] = {}
        # Each core, or the number of a counter that has grown; and how many lemmas each core came after.
        self._moves: list[list[int] | int] = []
        self._moments: list[int] = []
        self._other_work = separated_clause_count(problem) // 20

    @property
    def work(self) -> int:
        return self._other_work + self._solver.work

    @property
    def has_too_long_a_proof(self) -> bool:
        return self._solver.lemma_count > _MOST_LEMMAS

    def avoid(self, losses: list[int], work: float, stop: Callable[[], bool]) -> bool | None:
        """Whether some coloring has none of the losses, or None if about `work` does not tell."""
        self._other_work += 10 + len(losses) // 4
        return self._solver.solve(work, stop, -np.array(losses, dtype=np.int64))

    def colors(self) -> Ints:
        """After a yes."""
        return self._by_rank[self._solver.model()[self._from[:, 1:]].sum(axis=1)]

    def failed(self, losses: list[int]) -> tuple[list[int], int]:
        """After a no: the losses that made it so, and the moment for `add_core`."""
        failed = set((-self._solver.failed_assumptions()).tolist())
        return [loss for loss in losses if loss in failed], self._solver.lemma_count

    def add_core(self, core: list[int], moment: int) -> None:
        """An empty one says that the required vertices cannot be colored."""
        cost = min((self.costs[loss] for loss in core), default=self.bound)
        self.bound = max(0, self.bound - cost)
        self._solver.add(np.array([*core, 0]))
        self._moves.append(core)
        self._moments.append(moment)
        self._due.append(len(self._counters))
        self._counters.append(_Counter(core, cost))
        for loss in core:
            self.costs[loss] -= cost
            if not self.costs[loss]:
                del self.costs[loss]
            if loss in self._counter_of:
                self._due.append(self._counter_of.pop(loss))

    def extend_counters(self) -> bool:
        """Let new cores count to two, and counters whose loss was in a core one further. Was any due?"""
        due, self._due = self._due, []
        for number in due:
            counter = self._counters[number]
            depth = min(max(2, counter.depth + 1), len(counter.core))
            while depth > 1 and counter.depth < depth:
                self._grow(number)
        return bool(due)

    def proof(self) -> Step:
        """Each core is a lemma too, at the moment when it was found."""
        flat, expiries = self._solver.lemmas()
        ends = np.concatenate([[0], np.flatnonzero(flat == 0) + 1])
        cores, count = [counter.core for counter in self._counters], len(expiries) + len(self._counters)
        places = np.repeat(ends[self._moments], [len(core) + 1 for core in cores])
        lemmas = np.insert(flat, places, [literal for core in cores for literal in (*core, 0)])
        later = np.array(expiries, dtype=np.int64) + np.searchsorted(self._moments, expiries, "right")
        return steps.separations(self._moves, lemmas, np.insert(later, self._moments, count))

    def _keep_apart(self, problem: Problem) -> None:
        """Ends that need only differ get a clause for each color. Else a variable says which is lower."""
        graph, apart = problem.graph, problem.separation
        assert apart is not None
        line, distances = np.sort(apart.positions), apart.of_edges(graph)
        tails, heads = self._from[graph.edges().T]
        is_wide = distances > np.diff(line).min()
        first, second = tails[~is_wide], heads[~is_wide]
        self._add(-first[:, :-1], first[:, 1:], -second[:, :-1], second[:, 1:])
        first, second = tails[is_wide], heads[is_wide]
        beyond = np.searchsorted(line, line + distances[is_wide, None])
        is_lower = self._solver.new_variables(len(first))[:, None]
        self._add(-is_lower, -first[:, :-1], np.take_along_axis(second, beyond, axis=1))
        self._add(is_lower, -second[:, :-1], np.take_along_axis(first, beyond, axis=1))

    def _grow(self, number: int) -> None:
        counter = self._counters[number]
        losses, column = np.array(counter.core), self._solver.new_variables(len(counter.core))
        self._add(-column[:-1], column[1:])
        if counter.depth:
            self._add(-counter.column[:-1], -losses[1:], column[1:])
            self.costs[int(column[-1])], self._counter_of[int(column[-1])] = counter.cost, number
        else:
            self._add(-losses, column)
        counter.column, counter.depth = column, counter.depth + 1
        self._moves.append(number)
        self._other_work += 40

    def _add(self, *columns: Ints) -> None:
        """A clause for each place in the arrays."""
        self._solver.add(np.stack(np.broadcast_arrays(*columns, 0), axis=-1).ravel())
