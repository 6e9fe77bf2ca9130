"""Each proof here has one flaw, and most would prove something false if it were let through."""

import networkx as nx
import pytest

from mkcs_exact.model.graph import Graph
from tests.oracle import brute_force, from_networkx, small_graph
from tests.proof.prover import certificate, check, forgery, header, tree

SEARCH, END, TRIVIAL = {"step": "search"}, {"step": "end"}, {"step": "split", "parts": []}
PATH, TRIANGLE = from_networkx(nx.path_graph(3)), from_networkx(nx.complete_graph(3))
PENTAGON, PAIR = from_networkx(nx.cycle_graph(5)), from_networkx(nx.empty_graph(2))


def classes(prices, *automorphisms, scale=1):
    return {"step": "classes", "scale": scale, "prices": prices, "automorphisms": list(automorphisms)}


def branch(*vertices):
    return {"step": "class", "vertices": list(vertices)}


def cut(common, prices, heaviest, scale=1):
    return {"step": "cut", "common": common, "scale": scale, "prices": prices, "heaviest": heaviest}


def complete(floor):
    return {"step": "complete", "floor": floor}


def ranks(*sets, scale=1):
    return {"step": "ranks", "scale": scale, "sets": list(sets)}


def theta(*factors, scale=1):
    return {"step": "theta", "scale": scale, "factors": list(factors)}


def at(kind, vertex):
    return {"step": kind, "vertex": vertex}


def searched(bound):
    return [{"step": "tree", "bound": bound}, SEARCH]


# The graph, k, the bound, the node proof, and part of the reason for refusing it.
WRONG_TREES = {
    "a false leaf": (PATH, 2, 2, [SEARCH], "finds a coloring"),
    "a vertex colored twice": (PATH, 1, 2, [at("color", 0), at("color", 0)], "not undecided"),
    "a vertex that is absent": (PATH, 1, 2, [at("keep", -1)], "vertex must be"),
    "the dropped child left out": (PATH, 1, 1, [at("color", 1), SEARCH], "cut short"),
    "required, then dropped": (PATH, 1, 1, [at("keep", 1), SEARCH, SEARCH], "finds a coloring"),
    "a path taken for a clique": (PATH, 2, 2, [ranks([1, 2, [0, 1, 2]])], "more than 2"),
    "a clique's rank below k": (TRIANGLE, 2, 1, [ranks([1, 1, [0, 1, 2]])], "more than 1"),
    "a rank lowered later": (
        PENTAGON,
        2,
        3,
        [ranks(*([m, 4 - m, [0, 1, 2, 3, 4]] for m in (0, 1)))],
        "than 3",
    ),
    "a vertex twice in a set": (PAIR, 1, 1, [ranks([1, 1, [0, 0]])], "repeat"),
    "a negative multiplier": (PAIR, 1, 1, [ranks([-1, 9, [0]])], "multiplier"),
    "a negative scale": (PAIR, 1, 1, [theta([[], [], []], scale=-1)], "scale"),
    "a multiplier too small": (TRIANGLE, 2, 2, [ranks([0, 2, [0, 1, 2]])], "ranks do not bound"),
    "a factor changed": (TRIANGLE, 2, 2, [theta([[1], [-1], [-1], [1]])], "factors do not bound"),
    "pairs counted in one order": (PAIR, 1, 1, [theta([[2], [-2], [-2]], scale=5)], "factors do not bound"),
    "a block left out": (PAIR, 1, 1, [theta()], "factors must be"),
    "a factor that wraps around": (PAIR, 1, 1, [theta([[2**32], [-1], [-1]])], "factors do not bound"),
    "a fraction": (PAIR, 1, 2, [theta([[0.5], [0], [0]])], "integers only"),
    "a class left out": (PATH, 1, 1, [classes([1, 1, 1]), END], "1 of its stable sets uncovered"),
    "a class that is not maximal": (PATH, 1, 1, [classes([1, 1, 1]), branch(0), SEARCH, END], "uncovered"),
    "the empty class left out": (PAIR, 2, 1, [classes([1, 1]), branch(0, 1), classes([1, 1]), END], "uncov"),
    "a price above the weight": (PATH, 1, 1, [classes([1, 2, 1]), END], "above the scaled weight"),
    "a negative price": (PATH, 1, 1, [classes([1, -1, 1]), END], "prices must"),
    "prices that wrap around": (PAIR, 1, 1, [classes([2**62] * 2, scale=2**62), END], "scale must"),
    "classes beside an open color": (PATH, 2, 2, [at("color", 0), classes([1, 1, 1]), END], "no open one"),
    "a false heaviest set": (PATH, 2, 2, [classes([1, 1, 1]), cut([], [1, 1, 1], 0), END], "is heavier"),
    "a negative heaviest set": (PAIR, 2, 1, [classes([1, 1]), cut([0, 1], [1, 1], -1), END], "heaviest must"),
    "a cut that just fails": (PATH, 2, 2, [classes([1, 1, 1]), cut([0, 2], [1, 1, 1], 1), END], "uncovered"),
    "a cut of other sets": (PATH, 2, 2, [classes([1, 1, 1]), cut([0, 1, 2], [1, 1, 1], 0), END], "uncovered"),
    "a class with a partner": (PATH, 2, 2, [classes([1, 1, 1]), complete(0), END], "uncovered"),
    "a partner below the floor": (PATH, 2, 2, [classes([1, 1, 1]), complete(2), END], "uncovered"),
    "a catalog too shallow": (TRIANGLE, 3, 2, [classes([1, 1, 0]), complete(9), END], "uncovered"),
    "a negative floor": (PATH, 2, 2, [classes([1, 1, 1]), complete(-1), END], "floor must"),
    "completed below a vertex": (PATH, 2, 2, [at("keep", 0), classes([1] * 3), complete(0)], "another kind"),
    "a false automorphism": (PATH, 1, 1, [classes([1, 1, 1], [1, 0, 2]), END], "keep the edges"),
    "no permutation": (PAIR, 1, 1, [classes([1, 1], [1, 1]), END], "not a permutation"),
    "other prices": (PAIR, 1, 1, [classes([1, 0], [1, 0]), END], "keep the prices"),
    "other weights": (PAIR.with_weights([1, 2]), 1, 1, [classes([1, 1], [1, 0]), END], "keep the weights"),
    "a whole orbit left out": (PENTAGON, 1, 1, [classes([1] * 5, [1, 2, 3, 4, 0]), END], "1 of its"),
}

WRONG_REDUCTIONS = {
    "parts that overlap": (PATH, 1, [{"step": "split", "parts": [[0, 1], [1, 2]]}], "share a vertex"),
    "peeled weight forgotten": (PATH, 2, [{"step": "split", "parts": [[0]]}, *searched(1)], "bound 3"),
    "false twins": (PATH, 1, [{"step": "twins", "into": [0, 0, 2]}], "same neighbors"),
    "twins in a circle": (PATH, 1, [{"step": "twins", "into": [2, 1, 0]}], "map to itself"),
    "a twin's weight forgotten": (PATH, 1, [{"step": "twins", "into": [0, 1, 0]}, *searched(1)], "finds"),
    "a false join": (PAIR, 1, [{"step": "join", "parts": [[0], [1]], "counts": [0, 0]}], "is missing"),
    "a join of a part": (PAIR, 1, [{"step": "join", "parts": [[0]], "counts": [0]}], "leave out"),
    "a join's unproved part": (
        PATH,
        1,
        [{"step": "join", "parts": [[0, 2], [1]], "counts": [0, 0]}],
        "bound 2",
    ),
    "a false cut vertex": (TRIANGLE, 2, [{"step": "fold", "folds": [[0, [1]]]}], "other than its cut"),
    "a cut inside its fold": (PAIR, 1, [{"step": "fold", "folds": [[0, [0]]]}], "repeat"),
    "folded twice": (PATH, 1, [{"step": "fold", "folds": [[1, [0]]] * 2}, TRIVIAL, TRIVIAL], "removed"),
    "a negative bound": (PAIR, 1, searched(-1), "bound must"),
}


@pytest.mark.parametrize("flaw", WRONG_TREES)
def test_wrong_trees(tmp_path, flaw):
    graph, k, bound, steps, reason = WRONG_TREES[flaw]
    assert reason in check(tmp_path, graph, tree(graph, k, bound, *steps)).reason


@pytest.mark.parametrize("flaw", WRONG_REDUCTIONS)
def test_wrong_reductions(tmp_path, flaw):
    graph, k, steps, reason = WRONG_REDUCTIONS[flaw]
    claim = header(graph, k, [-1] * graph.n, brute_force(graph, k) - 1)
    assert reason in check(tmp_path, graph, [claim, *steps]).reason


def test_an_orbit_is_covered_by_its_greatest_set_only(tmp_path):
    def proof(*members):
        steps = [classes([0] * 5, [1, 2, 3, 4, 0]), branch(*members), SEARCH, END]
        return tree(PENTAGON, 2, 4, *steps)

    assert check(tmp_path, PENTAGON, proof(2, 4))
    assert "uncovered" in check(tmp_path, PENTAGON, proof(0, 2)).reason


def test_the_cap_spares_greater_keys_only_and_not_below_a_vertex_branching(tmp_path):
    graph = from_networkx(nx.complete_graph(3))
    free = classes([0, 0, 0])
    first, second, third = branch(0), branch(1), branch(2)

    def proof(*below_second):
        return [free, first, free, END, second, *below_second, third, SEARCH, END]

    right = proof(free, first, SEARCH, END)
    assert check(tmp_path, graph, tree(graph, 2, 2, *right))
    assert "uncovered" in check(tmp_path, graph, tree(graph, 2, 2, *proof(free, END))).reason
    assert "uncovered" in check(tmp_path, graph, tree(graph, 2, 2, at("keep", 0), *right, SEARCH)).reason


@pytest.mark.parametrize(
    "change, reason",
    [
        ({"value": 5}, "value 4, not 5"),
        ({"value": 3}, "value 4, not 3"),
        ({"upper_bound": 3}, "upper_bound must"),
        ({"k": 3}, "finds a coloring"),
        ({"k": 1}, "color outside"),
        ({"k": True}, "k must"),
        ({"colors": [0, 1, 0, 1, 0], "value": 5, "upper_bound": 5}, "'0' and '4' have the same color"),
        ({"colors": [0, 1, 0, 1, -2]}, "colors must"),
        ({"colors": [0, 1, 0, -1, -1], "value": 3, "upper_bound": 3}, "bound 4, not the claimed 3"),
        ({"labels": ["0", "1", "2", "3", "3"]}, "same label"),
        ({"labels": ["0", "1", "2", "3", "x"]}, "no vertex 'x'"),
        ({"labels": ["0", "1", "2", "3"]}, "about 4 vertices"),
    ],
)
def test_wrong_headers(tmp_path, change, reason):
    claim = header(PENTAGON, 2, [0, 1, 0, 1, -1], 4)
    assert check(tmp_path, PENTAGON, [claim, *searched(4)]).optimal
    assert reason in check(tmp_path, PENTAGON, [claim | change, *searched(4)]).reason


def test_no_line_can_be_dropped_or_added(tmp_path):
    for seed in range(12):
        graph = small_graph(seed)
        lines = certificate(graph, 2, seed)
        assert "goes on" in check(tmp_path, graph, [*lines, SEARCH]).reason
        for place in range(1, len(lines)):
            assert "cut short" in check(tmp_path, graph, lines[:place]).reason
            if lines[place]["step"] in ("search", "ranks", "theta", "class", "end", "tree"):
                assert not check(tmp_path, graph, lines[:place] + lines[place + 1 :])


def test_the_right_proof_fails_on_a_graph_with_a_larger_optimum(tmp_path):
    refused = 0
    for seed in range(30):
        graph = small_graph(seed, weighted=seed % 2)
        lines = certificate(graph, 2, seed)
        edges = graph.edges().tolist()
        for edge in edges[::3]:
            other = Graph.from_edges(graph.n, [e for e in edges if e != edge], graph.weights)
            if brute_force(other, 2) > lines[0]["value"]:
                assert not check(tmp_path, other, lines)
                refused += 1
    assert refused > 30


def test_caps_orbits_cuts_and_catalogs_together_never_hide_every_optimum(tmp_path):
    for seed in range(80):
        graph = small_graph(seed, weighted=seed % 4 == 0, family="circulant" if seed % 2 else None)
        assert "finds a coloring" in check(tmp_path, graph, forgery(graph, 2 + seed % 2, seed)).reason
