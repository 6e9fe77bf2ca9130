"""One question, which may take many turns: can all of these vertices be colored? A no comes with a proof.

docs/certificate-format.md defines the formula, at the step `clauses`.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from mkcs_exact.algorithms.heuristics.greedy import color_in_order
from mkcs_exact.algorithms.heuristics.peeling import peel_and_label
from mkcs_exact.algorithms.ranks.edge_cover import edge_cover
from mkcs_exact.algorithms.ranks.sets import RankSets
from mkcs_exact.algorithms.sat.cliques import crowding
from mkcs_exact.algorithms.sat.formula import Formula
from mkcs_exact.model.graph import UNCOLORED, Graph, Ints, Mask
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof.steps import Step

# Beyond a clique, color symmetry is broken along this many vertices.
_ORDERED_VERTICES = 40
# The checker takes no longer order than one whose squared length, times k, is this.
_MOST_ORDER_LITERALS = 2**27
# A longer proof would not fit in a line of a certificate.
_MOST_PROOF_LITERALS = 25_000_000
_MOST_VARIABLES, _MOST_EDGES = 2_000_000, 2_000_000


class FullColoring:
    """Colors the ascending `vertices` of a problem. `clique` is a large one among them, if one is known.

    `hint` is a coloring to start near. With `certify`, the solver logs what `proof` needs.
    """

    def __init__(
        self,
        problem: Problem,
        vertices: Ints,
        *,
        certify: bool = False,
        clique: Ints | None = None,
        hint: Ints | None = None,
    ) -> None:
        self._problem, self._certify, self._hint = problem, certify, hint
        part = problem.on(vertices)
        peeled, labels = peel_and_label(part.graph.start, part.graph.adjacent, part.color_counts())
        self._peeled, self.vertices = vertices[peeled[::-1]], vertices[labels >= 0]
        self._graph = problem.graph.subgraph(self.vertices)
        self._clique = [] if clique is None else np.flatnonzero(np.isin(self.vertices, clique)).tolist()
        self._order: list[int] = []
        self._tight: list[list[int]] = []
        self._formula: Formula | None = None
        self._answer: bool | None = None if len(self.vertices) else True
        self._setup_work = 100 + problem.graph.edge_count // 20

    @property
    def work(self) -> int:
        return self._setup_work + (self._formula.solver.work if self._formula else 0)

    def run(self, work: float, stop: Callable[[], bool]) -> bool | None:
        """Go on for about `work`. Return whether all can be colored, or None if that is still open."""
        if self._answer is None and self._formula is None:
            self._encode(stop)
        if self._answer is None and self._formula is not None:
            self._answer = self._formula.solver.solve(work, stop)
        return self._answer

    def colors(self) -> Ints:
        """After a yes: a coloring of the problem in which the other vertices have no color."""
        colors = np.full(self._problem.graph.n, UNCOLORED)
        if self._formula is not None:
            colors[self.vertices] = self._formula.colors()
        color_in_order(self._problem, self._peeled, colors)
        return colors

    def proof(self) -> Step | None:
        """After a no: the step that refutes `self.vertices`, or None if it is too long."""
        lemmas, expiries = self._formula.solver.lemmas() if self._formula else (np.zeros(0, np.int64), [])
        if len(lemmas) > _MOST_PROOF_LITERALS:
            return None
        fields = {"vertices": self.vertices.tolist(), "order": self._order, "cliques": self._tight}
        return {"step": "clauses", **fields, "lemmas": lemmas.tolist(), "expiries": expiries}

    def _encode(self, stop: Callable[[], bool]) -> None:
        graph, allowed = self._graph, self._problem.allowed
        lists = np.ones((graph.n, self._problem.k), bool) if allowed is None else allowed[self.vertices]
        if (cliques := edge_cover(graph, stop)) is None:
            return
        self._setup_work += 2 * graph.edge_count
        overfull, self._tight = crowding([self._clique, *cliques] if self._clique else cliques, lists)
        if overfull is not None:
            self.vertices, self._tight = np.sort(self.vertices[overfull]), [list(range(len(overfull)))]
            self._answer = False
            return
        formula = Formula(Problem(graph, self._problem.k, lists.copy()), self._certify)
        groups = _interchangeable(lists)
        if groups:
            longest = math.isqrt(_MOST_ORDER_LITERALS // self._problem.k)
            self._order = _symmetry_order(graph, [self._clique, *cliques])[:longest]
        order = np.array(self._order, dtype=np.int64)
        for group in groups:
            lists[np.ix_(order, group)] &= np.tri(len(order), len(group), dtype=bool)
        strike_forced_colors(graph, lists)
        formula.state(np.concatenate([-formula.drops, -formula.takes[formula.lists & ~lists]]))
        formula.break_symmetry(order, possible=lists)
        tight = RankSets.of([np.array(clique) for clique in self._tight], [0] * len(self._tight))
        formula.use_every_color(tight, tight.ranks)
        if self._hint is not None:
            formula.start_near(np.arange(graph.n), self._renamed(self._hint[self.vertices], groups))
        self._formula = formula

    def _renamed(self, colors: Ints, groups: list[Ints]) -> Ints:
        """The coloring in which interchangeable colors appear in order."""
        names = np.append(np.arange(self._problem.k), UNCOLORED)
        for group in groups:
            appearing = colors[self._order][np.isin(colors[self._order], group)]
            names[list(dict.fromkeys([*appearing.tolist(), *group.tolist()]))] = group
        return names[colors]


def clause_count(problem: Problem) -> int:
    """About how many clauses the edges would make."""
    allowed = problem.allowed
    share = 1 if allowed is None else np.count_nonzero(allowed) / allowed.size
    return int(problem.graph.edge_count * problem.k * share**2)


def formula_fits(problem: Problem) -> bool:
    return problem.graph.n * problem.k <= _MOST_VARIABLES and problem.graph.edge_count <= _MOST_EDGES


def refutation(problem: Problem, vertices: Ints, work: float, stop: Callable[[], bool]) -> Step | None:
    """The step that shows that the ascending `vertices` cannot all be colored, if about `work` finds one."""
    search = FullColoring(problem, vertices, certify=True)
    return search.proof() if search.run(work, stop) is False else None


def _interchangeable(lists: Mask) -> list[Ints]:
    """The groups of two or more colors that the same vertices may take."""
    groups: dict[bytes, list[int]] = {}
    for color, column in enumerate(lists.T):
        groups.setdefault(column.tobytes(), []).append(color)
    return [np.array(group) for group in groups.values() if len(group) > 1]


def _symmetry_order(graph: Graph, cliques: list[list[int]]) -> list[int]:
    """A large clique of well-connected vertices, then each time the vertex with most neighbors so far."""
    degrees = graph.degrees
    size = max(map(len, cliques))
    order = list(max((c for c in cliques if len(c) == size), key=lambda clique: degrees[clique].sum()))
    scores = degrees / graph.n
    for place in range(min(graph.n, size + _ORDERED_VERTICES)):
        if place == len(order):
            order.append(int(np.argmax(scores)))
        scores[graph.neighbors(order[place])] += 1
        scores[order[place]] = -np.inf
    return order


def strike_forced_colors(graph: Graph, lists: Mask) -> None:
    """Take the color of each vertex that has just one from its neighbors."""
    counts = lists.sum(axis=1)
    forced = np.flatnonzero(counts == 1).tolist()
    for vertex in forced:
        if counts[vertex]:
            color, neighbors = lists[vertex].argmax(), graph.neighbors(vertex)
            losers = neighbors[lists[neighbors, color]]
            lists[losers, color] = False
            counts[losers] -= 1
            forced += losers[counts[losers] == 1].tolist()
