"""Mycielski's construction, undone: it raises χ by one, which neither cliques nor fractional bounds see.

Take an apex, and the vertices that are not its neighbors. If each of those has a shadow, a neighbor of the
apex that is adjacent to all its neighbors among them, then they need one color less than the graph.
"""

from __future__ import annotations

import numpy as np

from mkcs_exact.model.graph import Graph, Ints
from mkcs_exact.proof import steps
from mkcs_exact.solver.chromatic.bracket import Part
from mkcs_exact.solver.chromatic.cliques import greedy_clique
from mkcs_exact.solver.chromatic.method import Context, Turns

_MOST_VERTICES = 4000


def by_mycielski(part: Part, context: Context) -> Turns:
    graph, names, lines = part.problem.graph, part.vertices, list[steps.Step]()
    # A large clique is a far better witness than a long chain of apexes.
    while graph.n <= _MOST_VERTICES and graph.edge_count < graph.n**2 / 4:
        yield 100 + 2 * graph.edge_count
        if (found := _apex_and_shadows(graph)) is None:
            return
        apex, inner, shadows = found
        lines = [*lines, steps.mycielski(names[inner], int(names[apex]), names[shadows])]
        graph, names = graph.subgraph(inner), np.arange(len(inner))
        clique = np.sort(greedy_clique(graph))
        whole = [*lines, *steps.clique_needs(clique)]
        part.bracket.raise_to(len(lines) + len(clique), whole.copy)


def _apex_and_shadows(graph: Graph) -> tuple[int, Ints, Ints] | None:
    rows = np.packbits(graph.matrix(), axis=1, bitorder="little")
    neighbors = [int.from_bytes(row.tobytes(), "little") for row in rows]
    for apex in np.argsort(graph.degrees, kind="stable").tolist():
        around, shadows = graph.neighbors(apex).tolist(), {}
        inner = unseen = ((1 << graph.n) - 1) ^ neighbors[apex] ^ 1 << apex
        while unseen:
            vertex = unseen.bit_length() - 1
            needed = neighbors[vertex] & inner
            shadow = next((other for other in around if neighbors[other] & needed == needed), None)
            if shadow is None:
                break
            shadows[vertex], unseen = shadow, unseen ^ 1 << vertex
        if shadows and not unseen:
            return apex, np.array(list(shadows)[::-1]), np.array(list(shadows.values())[::-1])
    return None
