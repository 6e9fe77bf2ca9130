"""Small seeded plans with every mix of constraints, as a user states them, and brute force for them."""

import itertools
from dataclasses import dataclass

import networkx as nx
import numpy as np

from mkcs_exact import load
from mkcs_exact.model.constraints import resolve_constraints
from mkcs_exact.solver.questions.formulation import Formulation
from tests.oracle import small_graph

KINDS = ("capacity", "separation", "together", "allowed", "required", "weight")


@dataclass
class Plan:
    """`stated` are keywords of `solve`. Brute force reads them, and nothing of the package."""

    network: nx.Graph
    colors: list
    stated: dict

    def problem(self):
        instance = load(self.network, weight=self.stated.get("weight"), size=self.stated.get("size"))
        stated = {kind: value for kind, value in self.stated.items() if kind not in ("weight", "size")}
        return Formulation(instance, resolve_constraints(instance, self.colors, **stated)).problem

    def keeps(self, coloring, complete=True):
        """`coloring` maps vertices to indices of colors. One that is not `complete` may lack vertices."""
        stated, network, k = self.stated, self.network, len(self.colors)
        spots = self.colors if all(isinstance(color, float | int) for color in self.colors) else range(k)
        separation, limits = stated.get("separation"), stated.get("capacity", np.inf)
        for u, v, own in network.edges(data="gap"):
            if u in coloring and v in coloring:
                apart = abs(spots[coloring[u]] - spots[coloring[v]])
                if apart == 0 or apart < (own if separation == "gap" else separation or 0):
                    return False
        loads = np.zeros(k)
        for vertex, color in coloring.items():
            loads[color] += stated["size"][vertex] if "size" in stated else 1
            if self.colors[color] not in stated.get("allowed", {}).get(vertex, self.colors):
                return False
        groups = stated.get("together", ())
        is_whole = all(len({coloring.get(vertex) for vertex in group}) == 1 for group in groups)
        has_required = set(stated.get("required", ())) <= set(coloring)
        return bool((loads <= limits).all()) and (not complete or (is_whole and has_required))

    def colorable_sets(self):
        """The sets that some coloring colors exactly, whether they hold the required vertices or not."""
        free = Plan(self.network, self.colors, self.stated | {"required": ()})
        joined = nx.empty_graph(self.network)
        joined.add_edges_from(
            pair for group in self.stated.get("together", ()) for pair in itertools.pairwise(group)
        )
        blocks = list(nx.connected_components(joined))

        def can_color(rest, coloring):
            tries = (coloring | dict.fromkeys(rest[0], color) for color in range(len(self.colors)))
            return not rest or any(free.keeps(own, False) and can_color(rest[1:], own) for own in tries)

        found = {()}
        for size in range(1, len(blocks) + 1):
            for chosen in itertools.combinations(range(len(blocks)), size):
                parts = itertools.combinations(chosen, size - 1)
                if all(part in found for part in parts) and can_color([blocks[i] for i in chosen], {}):
                    found.add(chosen)
        return {frozenset().union(*(blocks[i] for i in chosen)) for chosen in found}

    def optimal_sets(self):
        """The optimum, or None if there is no valid coloring, and the sets that reach it."""
        weights, required = self.stated.get("weight"), set(self.stated.get("required", ()))
        values = {
            own: len(own) if weights is None else sum(weights[vertex] for vertex in own)
            for own in self.colorable_sets()
            if required <= own
        }
        best = max(values.values(), default=None)
        return best, {own for own, value in values.items() if value == best}


def small_plan(seed, kinds=None):
    """The bits of the seed choose among KINDS."""
    kinds = kinds or [kind for bit, kind in enumerate(KINDS) if seed >> bit & 1]
    rng, graph = np.random.default_rng(seed), small_graph(seed)
    graph = graph.subgraph(np.arange(min(graph.n, 8)))
    n, k, network = graph.n, int(rng.integers(2, 6 if "separation" in kinds else 4)), nx.empty_graph(graph.n)
    network.add_edges_from((u, v, {"gap": int(rng.integers(1, 4))}) for u, v in graph.edges().tolist())
    numbers = (rng.permutation(2 * k)[:k] * float(rng.choice([0.5, 1]))).tolist()
    colors, stated = [list(range(k)), list("abcde")[:k], numbers][rng.integers(3)], {}
    if "capacity" in kinds:
        if rng.integers(3):
            stated["size"] = (rng.integers(0, 6, n) * float(rng.choice([0.5, 1, 2]))).tolist()
        share = sum(stated.get("size", [1] * n)) / k
        limits = (share * rng.uniform(0.4, 1.4, k)).round(1).tolist()
        stated["capacity"] = limits if rng.integers(2) else limits[0]
    if "separation" in kinds:
        stated["separation"] = ["gap", 2, 2.5][rng.integers(3)] if graph.edge_count else 2
    if "together" in kinds:
        pairs = list(nx.non_edges(network)) * 5 + list(network.edges)
        stated["together"] = [list(pairs[i]) for i in rng.integers(len(pairs), size=rng.integers(1, 4))]
    if "allowed" in kinds:
        limited = rng.permutation(n)[: rng.integers(1, n + 1)].tolist()
        stated["allowed"] = {v: [color for color in colors if rng.random() < 0.7] for v in limited}
    if "required" in kinds:
        stated["required"] = rng.permutation(n)[: rng.integers(1, 6)].tolist()
    if "weight" in kinds:
        stated["weight"] = rng.integers(0, rng.choice([3, 10, 1000]), n).tolist()
    return Plan(network, colors, stated)


def large_plan(seed, n=40):
    """Too large for brute force, with separations that leave some vertices out."""
    rng, network = np.random.default_rng(seed), nx.random_geometric_graph(n, 2 / n**0.5, seed=seed)
    for *_, data in network.edges(data=True):
        data["gap"] = int(rng.integers(1, 5))
    return Plan(network, list(range(10)), {"separation": "gap"})
