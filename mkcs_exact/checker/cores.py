"""The step `core`: no coloring meets all of some conditions, which gives a new rank inequality."""

from __future__ import annotations

import itertools
from collections import Counter
from typing import Any

import numpy as np

from mkcs_exact.checker.clauses import MAX_VARIABLES, refute_clauses
from mkcs_exact.checker.position import Position
from mkcs_exact.checker.ranks import confirm_rank
from mkcs_exact.checker.steps import integer, listed, require, vertex_set
from mkcs_exact.checker.subgraphs import induced

MAX_CORE_VERTICES = 2_000


def derive_rank(node: Position, step: dict[str, Any]) -> None:
    graph, k, allowed = node.graph, node.k, node.problem.allowed
    kept, dropped = (vertex_set(step.get(name), name, graph.n) for name in ("kept", "dropped"))
    sets = []
    for entry in listed(step.get("sets"), "sets"):
        rank, members = listed(entry, "each of sets", 2)
        sets.append((integer(rank, "a rank", 0), vertex_set(members, "a set", graph.n)))
        confirm_rank(node, members, rank)
    counted = np.concatenate([kept, *(members for _, members in sets)])
    vertices = np.union1d(counted, dropped)
    require(len(vertices) * (k + 1) * k <= 16 * MAX_VARIABLES, "the core has too many variables")
    lists = np.ones((len(vertices), k), dtype=bool) if allowed is None else allowed[vertices]
    takes = np.arange(1, lists.size + 1).reshape(lists.shape)
    drops = lists.size + 1 + np.arange(len(vertices))

    clauses = np.column_stack([takes, drops]).tolist()
    clauses += np.column_stack([-takes.ravel(), -drops.repeat(k)]).tolist()
    clauses += [[-drop] for drop in drops[np.searchsorted(vertices, kept)].tolist()]
    clauses += [[drop] for drop in drops[np.searchsorted(vertices, dropped)].tolist()]
    for rank, members in sets:
        places, size = np.searchsorted(vertices, members), len(members)
        colors = np.flatnonzero(lists[places].any(axis=0))
        if rank >= len(colors) and 2 * induced(graph, members).edge_count == size * (size - 1):
            clauses += takes[places][:, colors].T.tolist()
        if rank == size - 1 and size <= MAX_CORE_VERTICES:
            clauses += map(list, itertools.combinations((-drops[places]).tolist(), 2))
    refute_clauses(induced(graph, vertices), lists, clauses, lists.size + len(vertices), step)

    key = tuple(sorted((Counter(counted.tolist()) - Counter(dropped.tolist())).elements()))
    rank = sum(rank for rank, _ in sets) + len(kept) - 1
    node.derived_ranks[key] = min(rank, node.derived_ranks.get(key, rank))
