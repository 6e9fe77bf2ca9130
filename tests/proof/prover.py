"""A slow prover for tiny graphs, written from docs/certificate-format.md with sets and brute force.

It picks its steps at random, so that every kind of step meets every other.
"""

import gzip
import itertools
import json
import random
from dataclasses import dataclass, replace

import networkx as nx
import numpy as np

from mkcs_exact.api.verifying import verify
from mkcs_exact.model.graph import Graph
from mkcs_exact.model.instance import Instance
from tests.oracle import brute_force, maximal_stable_sets


def write(path, lines):
    path.write_bytes(gzip.compress("".join(json.dumps(line) + "\n" for line in lines).encode(), mtime=0))
    return path


def check(folder, graph, lines):
    return verify(Instance(graph, range(graph.n)), write(folder / "proof.gz", lines))


def tree(graph, k, bound, *steps):
    """A certificate with an empty coloring, so that only its upper bound is at stake."""
    return [header(graph, k, [-1] * graph.n, bound), {"step": "tree", "bound": bound}, *steps]


def forgery(graph, k, seed):
    """A tree for one less than the optimum. It follows every rule, but its `search` leaves are unchecked."""
    optimum = brute_force(graph, k)
    root = Node(graph, k, optimum, frozenset(range(graph.n)), k)
    return tree(
        graph,
        k,
        optimum - 1,
        *Prover(random.Random(seed), class_share=1.0 if seed % 3 else 0.6).node_proof(root),
    )


def header(graph, k, colors, upper_bound):
    return {
        "format": "mkcs-certificate",
        "format_version": 1,
        "k": k,
        "weighted": graph.total_weight != graph.n,
        "labels": [str(v) for v in range(graph.n)],
        "colors": list(colors),
        "value": graph.value(np.array(colors, dtype=np.int64)),
        "upper_bound": upper_bound,
    }


def certificate(graph, k, seed):
    lines = Prover(random.Random(seed)).graph_proof(graph, k)
    return [header(graph, k, best_coloring(graph, k), brute_force(graph, k)), *lines]


def best_coloring(graph, k):
    unions, sets = {frozenset(): ()}, stable_sets(graph, range(graph.n))
    for _ in range(k):
        unions = {union | s: (*classes, s) for union, classes in unions.items() for s in sets}
    classes = unions[max(unions, key=lambda union: total(graph.weights, union))]
    return [next((c for c, members in enumerate(classes) if v in members), -1) for v in range(graph.n)]


def network(graph):
    result = nx.empty_graph(graph.n)
    result.add_edges_from(graph.edges().tolist())
    return result


def part(graph, vertices):
    return graph.subgraph(np.array(sorted(vertices), dtype=np.int64))


def stable_sets(graph, vertices):
    vertices = sorted(vertices)
    masks = maximal_stable_sets(part(graph, vertices)).tolist()
    return [frozenset(v for i, v in enumerate(vertices) if mask >> i & 1) for mask in masks]


def total(values, vertices):
    return sum(int(values[v]) for v in vertices)


def key(prices, vertices):
    return total(prices, vertices), sum(2**v for v in vertices)


@dataclass(frozen=True)
class Node:
    graph: Graph
    k: int
    target: int
    undecided: frozenset
    fresh: int
    colored: frozenset = frozenset()
    required: frozenset = frozenset()
    open: tuple = ()
    caps: tuple | None = ()
    depth: int = 0

    @property
    def missing(self):
        return self.target - total(self.graph.weights, self.colored)

    def child(self, decided=frozenset(), colored=True, caps=None, **changes):
        now_colored = self.colored | decided if colored else self.colored
        rest = self.undecided - decided
        return replace(self, undecided=rest, colored=now_colored, caps=caps, depth=self.depth + 1, **changes)

    def may_join(self, vertex, members):
        return members.isdisjoint(self.graph.neighbors(vertex).tolist())

    def slack(self, scale, prices):
        return scale * self.missing - sum(
            scale * int(self.graph.weights[v]) - prices[v] for v in self.undecided
        )


@dataclass
class Prover:
    rng: random.Random
    class_share: float = 0.6

    def graph_proof(self, graph, k):
        rules = [self.split, self.twins, self.join, self.fold]
        self.rng.shuffle(rules)
        for rule in rules:
            if graph.n > 2 and self.rng.random() < 0.6 and (lines := rule(graph, k)):
                return lines
        bound = brute_force(graph, k)
        root = Node(graph, k, bound + 1, frozenset(range(graph.n)), k)
        return [{"step": "tree", "bound": bound}, *self.node_proof(root)]

    def split(self, graph, k):
        parts = [sorted(c) for c in nx.connected_components(nx.k_core(network(graph), k))]
        if parts == [list(range(graph.n))]:
            return None
        proofs = [line for vertices in parts for line in self.graph_proof(part(graph, vertices), k)]
        return [{"step": "split", "parts": parts}, *proofs]

    def twins(self, graph, k):
        first = {}
        into = [first.setdefault(tuple(graph.neighbors(v)), v) for v in range(graph.n)]
        if len(first) == graph.n:
            return None
        weights = [total(graph.weights, (u for u in range(graph.n) if into[u] == v)) for v in first.values()]
        merged = part(graph, first.values()).with_weights(weights)
        return [{"step": "twins", "into": into}, *self.graph_proof(merged, k)]

    def join(self, graph, k):
        parts = [sorted(c) for c in nx.connected_components(nx.complement(network(graph)))]
        if len(parts) == 1:
            return None
        lines = [{"step": "join", "parts": parts, "counts": []}]
        for piece in (part(graph, vertices) for vertices in parts):
            count = sum(brute_force(piece, j) < piece.total_weight for j in range(1, k + 1))
            lines[0]["counts"].append(count)
            for colors in range(1, count + 1):
                lines += self.graph_proof(piece, colors)
        return lines

    def fold(self, graph, k):
        rest, weights, lines = network(graph), graph.weights.copy(), [{"step": "fold", "folds": []}]
        while cuts := list(nx.articulation_points(rest)):
            cut = self.rng.choice(cuts)
            sides = nx.connected_components(rest.subgraph(nx.node_connected_component(rest, cut) - {cut}))
            inner = sorted(min(sides, key=len))
            current = graph.with_weights(weights)
            without, with_cut = part(current, inner), part(current, [*inner, cut])
            lines[0]["folds"].append([cut, inner])
            lines += self.graph_proof(without, k) + self.graph_proof(with_cut, k)
            gain = brute_force(with_cut, k) - brute_force(without, k)
            rest.remove_nodes_from(inner if gain else [*inner, cut])
            weights[cut] = gain or 1
        return (
            lines + self.graph_proof(part(graph.with_weights(weights), rest), k) if len(lines) > 1 else None
        )

    def node_proof(self, node):
        for leaf in (self.ranks, self.theta):
            if self.rng.random() < 0.7 and (step := leaf(node)):
                return [step]
        if not node.undecided or self.rng.random() < node.depth / 4:
            return [{"step": "search"}]
        if node.fresh and not node.open and self.rng.random() < self.class_share:
            return self.classes(node)
        vertex = self.rng.choice(sorted(node.undecided))
        one = frozenset([vertex])
        if self.rng.random() < 0.4:
            step, children = "keep", [node.child(required=node.required | one)]
        else:
            step, children = "color", []
            for color, members in enumerate(node.open):
                if node.may_join(vertex, members):
                    children.append(
                        node.child(one, open=(*node.open[:color], members | one, *node.open[color + 1 :]))
                    )
            if node.fresh:
                children.append(node.child(one, open=(*node.open, one), fresh=node.fresh - 1))
        if step == "keep" or vertex not in node.required:
            children.append(node.child(one, colored=False))
        return [{"step": step, "vertex": vertex}, *(line for c in children for line in self.node_proof(c))]

    def ranks(self, node):
        graph, scale = node.graph, self.rng.randint(1, 3)
        for _ in range(4):
            reduced, sets = [scale * int(c) for c in graph.weights], []
            for _ in range(self.rng.randint(0, 3) if graph.n else 0):
                vertices = self.rng.sample(range(graph.n), self.rng.randint(1, min(graph.n, 7)))
                rank = brute_force(part(graph, vertices).with_weights(None), node.k)
                sets.append([max(min(reduced[v] for v in vertices), self.rng.randint(0, 1)), rank, vertices])
                for v in vertices:
                    reduced[v] -= sets[-1][0]
            sure = node.colored | (node.required & node.undecided)
            bound = total(reduced, sure) + sum(max(0, reduced[v]) for v in node.undecided - sure)
            if bound + sum(multiplier * rank for multiplier, rank, _ in sets) < scale * node.target:
                return {"step": "ranks", "scale": scale, "sets": sets}
        return None

    def theta(self, node):
        """Each column is a clique inequality, squared: (1 − Σ x_v)² ≥ 0."""
        blocks = [
            ([v for v in sorted(node.undecided) if node.may_join(v, members)], 1) for members in node.open
        ]
        blocks += [(sorted(node.undecided), node.fresh)] if node.fresh else []
        scale, bound, factors, gains, pairs = 4, 0, [], {}, {}
        for members, multiplicity in blocks:
            columns, left = [], self.rng.sample(members, len(members))
            while left:
                clique = []
                for v in left:
                    clique += [v] if all(not node.may_join(v, {u}) for u in clique) else []
                left = [v for v in left if v not in clique]
                size = round((scale * max(node.graph.weights[clique])) ** 0.5)
                if len(clique) > multiplicity:
                    columns.append(
                        [size] + [-size * (v in clique) + (self.rng.random() < 0.03) for v in members]
                    )
            factor = np.array(columns, dtype=np.int64).reshape(-1, len(members) + 1).T
            factors.append(factor.tolist())
            q = factor @ factor.T
            bound += multiplicity * q[0, 0]
            for i, v in enumerate(members, 1):
                gains[v] = max(gains.get(v, 0), scale * node.graph.weights[v] + 2 * q[0, i] + q[i, i])
            for (i, u), (j, v) in itertools.permutations(enumerate(members, 1), 2):
                if node.may_join(u, {v}):
                    pairs[u, v] = max(pairs.get((u, v), 0), q[i, j])
        if bound + sum(gains.values()) + sum(pairs.values()) < scale * node.missing:
            return {"step": "theta", "scale": scale, "factors": factors}
        return None

    def prices(self, node, spread):
        scale = self.rng.randint(1, 4)
        return scale, [scale * int(c) - (self.rng.random() < spread) for c in node.graph.weights]

    def classes(self, node):
        scale, prices = self.prices(node, self.rng.choice([0, 0, 0.3]))
        group = self.automorphisms(node, prices) if node.caps is not None else []
        lines = [{"step": "classes", "scale": scale, "prices": prices, "automorphisms": group}]
        slack = node.slack(scale, prices)
        sets = [s for s in stable_sets(node.graph, node.undecided) if node.fresh * total(prices, s) >= slack]
        sets = [s for s in sets if key(prices, s) == max(key(prices, t) for t in orbit(s, group))]
        sets = [s for s in sets if all(key(older, s) <= cap for older, cap in node.caps or ())]
        if node.caps is not None and self.rng.random() < 0.3:
            floor = max(0, -(-slack // node.fresh) - self.rng.randint(0, 2 * scale))
            lines.append({"step": "complete", "floor": floor})
            sets = [
                s for s in sets if may_complete(node.child(s, fresh=node.fresh - 1), s, scale, prices, floor)
            ]
        while sets:
            cut, covered = self.cut(node, sets)
            if covered and self.rng.random() < 0.5:
                lines.append(cut)
                sets = [s for s in sets if s not in covered]
                continue
            chosen = sets.pop()
            caps = None if node.caps is None else (*node.caps, (prices, key(prices, chosen)))
            lines.append({"step": "class", "vertices": sorted(chosen)})
            lines += self.node_proof(node.child(chosen, caps=caps, fresh=node.fresh - 1))
        return [*lines, {"step": "end"}]

    def cut(self, node, sets):
        scale, prices = self.prices(node, 0.1)
        common = {v for v in sorted(sets[-1]) if self.rng.random() < 0.7}
        heaviest = max(total(prices, s) for s in stable_sets(node.graph, node.undecided - common))
        limit = node.slack(scale, prices) - (node.fresh - 1) * heaviest
        step = {
            "step": "cut",
            "common": sorted(common),
            "scale": scale,
            "prices": prices,
            "heaviest": heaviest,
        }
        return step, [s for s in sets if s >= common and total(prices, s) < limit]

    def automorphisms(self, node, prices):
        rest = nx.Graph(network(node.graph).subgraph(node.undecided))
        nx.set_node_attributes(rest, {v: (int(node.graph.weights[v]), prices[v]) for v in rest}, "kind")
        found = nx.isomorphism.GraphMatcher(rest, rest, node_match=dict.__eq__).isomorphisms_iter()
        maps = list(itertools.islice(found, 1, 30))
        return [[m.get(v, v) for v in range(node.graph.n)] for m in self.rng.sample(maps, min(len(maps), 2))]


def may_complete(node, chosen, scale, prices, floor):
    """Whether the catalog leaves open that `node`, whose last class is `chosen`, reaches its target."""
    if node.fresh == 0:
        return node.missing <= 0
    threshold, cap = max(0, -(-node.slack(scale, prices) // node.fresh)), total(prices, chosen)
    if threshold > cap:
        return False
    sets = stable_sets(node.graph, node.undecided)
    if threshold >= floor:
        sets = [s for s in sets if threshold <= total(prices, s) <= cap]
    elif node.fresh > 1:
        return True
    return any(may_complete(node.child(s, fresh=node.fresh - 1), s, scale, prices, floor) for s in sets)


def orbit(vertices, group):
    found = [vertices]
    for member in found:
        found += {frozenset(image[v] for v in member) for image in group} - set(found)
    return found
