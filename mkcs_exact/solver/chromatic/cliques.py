"""A clique needs a color for each of its members."""

from __future__ import annotations

import numpy as np

from mkcs_exact.algorithms.bits.rows import pack, unpack
from mkcs_exact.algorithms.ranks.edge_cover import edge_cover
from mkcs_exact.algorithms.stable.search import StableSearch
from mkcs_exact.algorithms.stable.tabu import MOST_VERTICES, heavy_sets, moves_for
from mkcs_exact.model.graph import Graph, Ints
from mkcs_exact.solver.chromatic.bracket import Part
from mkcs_exact.solver.chromatic.method import Context, Turns, budgets

_GREEDY_STARTS = 3
_TABU_STARTS = 4
# Below this share of all pairs, a tabu search seldom meets the large cliques.
_SPARSE = 0.05


def greedy_clique(graph: Graph) -> Ints:
    degrees, best = graph.degrees, list[int]()
    for first in np.argsort(-degrees, kind="stable")[:_GREEDY_STARTS].tolist():
        clique, candidates = [first], graph.neighbors(first)
        while len(candidates):
            clique.append(int(candidates[np.argmax(degrees[candidates])]))
            candidates = np.intersect1d(candidates, graph.neighbors(clique[-1]), assume_unique=True)
        best = max(best, clique, key=len)
    return np.array(best, dtype=np.int64)


def by_cliques(part: Part, context: Context) -> Turns:
    """A heuristic, and then an exact search, for stable sets of the complement."""
    graph = part.problem.graph
    n = graph.n
    if n > MOST_VERTICES or len(graph.adjacent) < _SPARSE * n * n:
        part.offer_clique(np.array(max(edge_cover(graph, context.stop) or [[0]], key=len)))
        yield graph.edge_count + n * n / 500
    if n > MOST_VERTICES:
        return
    strangers = ~graph.matrix()
    np.fill_diagonal(strangers, False)
    rows, everything = pack(strangers), np.ones(n, dtype=bool)
    search = StableSearch.start(rows, graph.weights, everything, part.problem.k + 1)
    for turn, budget in enumerate(budgets()):
        if turn % 3:
            found, work = search.advance(budget, most=1)
        else:
            starts = pack(np.arange(n) == context.random.integers(n, size=(_TABU_STARTS, 1)))
            moves, seed = n + moves_for(budget // _TABU_STARTS, n), int(context.random.integers(1 << 31))
            found, work = heavy_sets(strangers, rows, everything, np.ones(n), starts, moves, 1, seed), budget
        for clique in map(np.flatnonzero, unpack(found, n)):
            if part.clique is None or len(clique) > len(part.clique):
                part.offer_clique(clique)
        yield work
        if search.finished:
            return
