"""The step `core`: no coloring meets all of some conditions, which gives a new rank inequality."""

from __future__ import annotations

import itertools
from collections import Counter
from typing import Any

import numpy as np

from mkcs_exact.proof.checker.clauses import MAX_VARIABLES, refute_clauses
from mkcs_exact.proof.checker.position import Condition, Inequality, Position
from mkcs_exact.proof.checker.ranks import confirm_rank
from mkcs_exact.proof.checker.steps import integer, listed, require, vertex_set
from mkcs_exact.proof.checker.subgraphs import induced

MAX_PARTS = 2_000


def derive_rank(node: Position, step: dict[str, Any]) -> None:
    graph, k, allowed = node.graph, node.k, node.problem.allowed
    kept, dropped = (vertex_set(step.get(name), name, graph.n).tolist() for name in ("kept", "dropped"))
    sets = [_inequality(node, entry) for entry in listed(step.get("sets"), "sets")]
    tight = [sets[place] for place in vertex_set(step.get("tight"), "tight", len(sets))]
    vertices = np.array(sorted(set().union(kept, dropped, *(own.support for own in sets))), dtype=np.int64)
    require(len(vertices) * k <= MAX_VARIABLES, "the core has too many variables")
    lists = np.ones((len(vertices), k), dtype=bool) if allowed is None else allowed[vertices]
    takes = np.arange(1, lists.size + 1).reshape(lists.shape)
    drops = lists.size + 1 + np.arange(len(vertices))
    last_variable = lists.size + len(vertices) + len(sets)

    holds: dict[Condition, int] = {own.name: drops[-1] + 1 + place for place, own in enumerate(sets)}
    for vertex, drop in zip(vertices.tolist(), drops.tolist(), strict=True):
        holds["kept", vertex], holds["dropped", vertex] = -drop, drop
    clauses = np.column_stack([takes, drops]).tolist()
    clauses += np.column_stack([-takes.ravel(), -drops.repeat(k)]).tolist()
    for name, members, rank, parts, _ in sets:
        require(
            len(parts) <= MAX_PARTS and all(part in holds for part in parts), "a set lacks its conditions"
        )
        implied = [[holds[first], holds[second]] for first, second in itertools.combinations(parts, 2)]
        if name[0] == "set" and 2 * induced(graph, np.array(members)).edge_count == len(members) * (
            len(members) - 1
        ):
            places = np.searchsorted(vertices, members)
            colors = np.flatnonzero(lists[places].any(axis=0))
            implied += takes[places][:, colors].T.tolist() if rank >= len(colors) else []
        clauses += [[-holds[name], *clause] for clause in implied]
    conditions = [*(("kept", vertex) for vertex in kept), *(own.name for own in tight)]
    clauses += [[holds[condition]] for condition in (*conditions, *(("dropped", v) for v in dropped))]
    refute_clauses(induced(graph, vertices), lists, clauses, last_variable, step)

    counts = Counter(itertools.chain(kept, *(own.members for own in tight)))
    conditions += [("dropped", vertex) for vertex in dropped if counts[vertex]]
    members = tuple(sorted((counts - Counter(dropped)).elements()))
    rank = sum(own.rank for own in tight) + len(kept) - 1
    name = ("cut", integer(step.get("name"), "name", 0))
    require(name not in node.cuts, "two cores have one name")
    node.cuts[name] = Inequality(name, members, rank, conditions, vertices.tolist())
    node.derived_ranks[members] = min(rank, node.derived_ranks.get(members, rank))


def _inequality(node: Position, entry: Any) -> Inequality:
    if type(entry) is int:
        require(("cut", entry) in node.cuts, "a set names no core")
        return node.cuts["cut", entry]
    rank, vertices = listed(entry, "each of sets", 2)
    members = vertex_set(vertices, "a set", node.graph.n).tolist()
    require(members, "a set is empty")
    confirm_rank(node, vertices, integer(rank, "a rank", 0))
    parts: list[Condition] = [("kept", vertex) for vertex in members] if rank == len(members) - 1 else []
    return Inequality(("set", rank, *members), tuple(members), rank, parts, members)
