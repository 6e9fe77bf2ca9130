"""One question, which may take many turns: can all of these vertices be colored? A no comes with a proof.

docs/certificates.md defines the formula. This one is that formula after unit propagation.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable

import numpy as np

from mkcs_exact.algorithms.heuristics.greedy import color_in_order
from mkcs_exact.algorithms.heuristics.peeling import peel_and_label
from mkcs_exact.algorithms.ranks.edge_cover import edge_cover
from mkcs_exact.algorithms.sat.cliques import crowding
from mkcs_exact.algorithms.sat.solver import Solver
from mkcs_exact.model.graph import UNCOLORED, Graph, Ints, Mask
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof.steps import Step

# Beyond a clique, color symmetry is broken along this many vertices.
_ORDERED_VERTICES = 40
_LONGEST_EXCLUSIVE_LIST = 64
# A longer proof would not fit in a line of a certificate.
_MOST_PROOF_LITERALS = 25_000_000
_MOST_VARIABLES, _MOST_CLAUSES = 2_000_000, 6_000_000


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
        self._solver: Solver | None = None
        self._variables = np.zeros((0, 0), dtype=np.int64)
        self._answer: bool | None = None if len(self.vertices) else True
        self._setup_work = 100 + problem.graph.edge_count // 20

    @property
    def work(self) -> int:
        return self._setup_work + (self._solver.work if self._solver else 0)

    def run(self, work: float, stop: Callable[[], bool]) -> bool | None:
        """Go on for about `work`. Return whether all can be colored, or None if that is still open."""
        if self._answer is None and self._solver is None:
            self._encode(stop)
        if self._answer is None and self._solver is not None:
            self._answer = self._solver.solve(work, stop)
        return self._answer

    def colors(self) -> Ints:
        """After a yes: a coloring of the problem in which the other vertices have no color."""
        colors = np.full(self._problem.graph.n, UNCOLORED)
        if self._solver is not None:
            truth = self._solver.model(int(self._variables.max()))
            colors[self.vertices] = truth[self._variables].argmax(axis=1)
        color_in_order(self._problem, self._peeled, colors)
        return colors

    def proof(self) -> Step | None:
        """After a no: the step that refutes `self.vertices`, or None if it is too long."""
        lemmas, expiries = self._solver.lemmas() if self._solver else (np.zeros(0, np.int64), [])
        if len(lemmas) > _MOST_PROOF_LITERALS:
            return None
        names = np.concatenate([[0], np.flatnonzero(self._variables) + 1])
        fields = {"vertices": self.vertices.tolist(), "order": self._order, "cliques": self._tight}
        renamed = np.sign(lemmas) * names[np.abs(lemmas)]
        return {"step": "clauses", **fields, "lemmas": renamed.tolist(), "expiries": expiries}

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
        needed = [(clique, lists[clique].any(axis=0)) for clique in self._tight]
        groups = _interchangeable(lists)
        self._order = _symmetry_order(graph, [self._clique, *cliques]) if groups else []
        for group in groups:
            for place, vertex in enumerate(self._order):
                lists[vertex, group[place + 1 :]] = False
        strike_forced_colors(graph, lists)
        variables = np.where(lists, np.cumsum(lists).reshape(lists.shape), 0)
        solver = Solver(self._certify)
        solver.add(_clauses(variables))
        for clique, colors in needed:
            solver.add(_clauses(variables[clique][:, colors].T))
        for group in groups:
            solver.add(_precedence(variables[self._order][:, group]))
        tails, heads = graph.edges().T
        for column in variables.T:
            if stop():
                return
            solver.exclude(column[tails], column[heads])
        # A color that a tight clique needs is then not wasted on a member that has one already.
        for row in variables[sorted(set().union(*self._tight))]:
            if len(own := row[row > 0].tolist()) <= _LONGEST_EXCLUSIVE_LIST:
                solver.add((-first, -second) for first, second in itertools.combinations(own, 2))
        if self._hint is not None:
            solver.prefer(variables[lists & (self._renamed(self._hint[self.vertices], groups))])
        self._solver, self._variables = solver, variables

    def _renamed(self, colors: Ints, groups: list[Ints]) -> Mask:
        """Which vertex has which color, once interchangeable colors appear in order."""
        meant = np.arange(self._problem.k)
        for group in groups:
            appearing = colors[self._order][np.isin(colors[self._order], group)]
            meant[group] = list(dict.fromkeys([*appearing.tolist(), *group.tolist()]))
        return colors[:, None] == meant


def clause_count(problem: Problem) -> int:
    """About how many clauses the edges make."""
    allowed = problem.allowed
    share = 1 if allowed is None else np.count_nonzero(allowed) / allowed.size
    return int(problem.graph.edge_count * problem.k * share**2)


def formula_fits(problem: Problem) -> bool:
    return problem.graph.n * problem.k <= _MOST_VARIABLES and clause_count(problem) <= _MOST_CLAUSES


def refutation(problem: Problem, vertices: Ints, work: float, stop: Callable[[], bool]) -> Step | None:
    """The step that shows that the ascending `vertices` cannot all be colored, if about `work` finds one."""
    search = FullColoring(problem, vertices, certify=True)
    return search.proof() if search.run(work, stop) is False else None


def _clauses(rows: Ints) -> list[list[int]]:
    return [[variable for variable in row if variable] for row in rows.tolist()]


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


def _precedence(variables: Ints) -> list[list[int]]:
    """Along the rows, a color appears only after the one before it."""
    return [
        [-int(variables[place, color + 1]), *filter(None, variables[:place, color].tolist())]
        for place, color in np.argwhere(variables[:, 1:]).tolist()
    ]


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
