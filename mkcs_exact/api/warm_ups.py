"""Small jobs that reach the kernels that no method's `warm_up` does. A test holds that none is left out."""

from __future__ import annotations

import tempfile
from pathlib import Path

import numpy as np

from mkcs_exact.algorithms.heuristics.greedy import peel_stable_sets
from mkcs_exact.algorithms.ranks.clique_cover import clique_cover
from mkcs_exact.model.graph import Graph
from mkcs_exact.model.options import Strategy
from mkcs_exact.model.problem import Problem

_TRIANGLE = Graph.from_edges(3, [(0, 1), (1, 2), (0, 2)])


def first_answer() -> None:
    peel_stable_sets(Problem(_TRIANGLE, 2))
    clique_cover(_TRIANGLE, 2)


def chromatic() -> None:
    from mkcs_exact.algorithms.sat.reduction import colored_last

    colored_last(_TRIANGLE, 2)


def checker() -> None:
    from mkcs_exact.algorithms.sat.coloring import refutation
    from mkcs_exact.proof.checker import clauses, families, orbitals, stable_search, subgraphs, tables

    vertices, sets = np.arange(3), np.ones((1, 1), dtype=np.uint64)
    tables.best_by_elimination(Problem(_TRIANGLE, 2), vertices < 0, [0, 1, 2])
    wide = np.arange(64 * stable_search.NARROW_WORDS + 1)
    list(stable_search.heavy_sets(Graph.from_edges(len(wide), []), wide, wide, 0, 1))
    subgraphs.induced(_TRIANGLE, np.arange(2))
    families.up_to_key(sets, vertices, 0, 0)
    families.greatest_of_orbits(sets, [vertices])
    families.Uncovered(sets).cover(vertices, vertices, 1)
    orbitals.orbits(3, orbitals.automorphisms(_TRIANGLE, {"automorphisms": [[1, 2, 0]]}))
    step = refutation(Problem(_TRIANGLE, 2), vertices, np.inf, lambda: False)
    assert step is not None
    clauses.refuted_set(Problem(_TRIANGLE, 2), step)


def color_search() -> None:
    _certify("petersen", 2, "auto")


def stable_search() -> None:
    _certify("myciel4", 3, "classes")


def _certify(graph: str, k: int, strategy: Strategy) -> None:
    from mkcs_exact.api.solving import solve
    from mkcs_exact.api.verifying import verify

    with tempfile.TemporaryDirectory() as folder:
        solve(graph, k, strategy=strategy, workers=1, presolve=False, certificate=Path(folder) / "proof.gz")
        verify(graph, Path(folder) / "proof.gz")


def relaxations() -> None:
    from mkcs_exact.relax import upper_bound

    upper_bound(_TRIANGLE.matrix(), 2, "theta1-bqp", sdp_solver="admm")
