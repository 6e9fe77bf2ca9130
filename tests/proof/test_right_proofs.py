import gzip
import json
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from mkcs_exact.api.verifying import verify
from mkcs_exact.model.graph import Graph
from tests.oracle import brute_force, from_networkx, small_graph
from tests.proof.prover import certificate, check, header, tree

STORED = Path(__file__).parent / "version1"
KINDS = {"split", "twins", "join", "fold", "tree", "color", "keep", "search", "ranks", "theta"}
KINDS |= {"classes", "class", "cut", "end"}
SEARCH = {"step": "search"}


@pytest.mark.parametrize("weighted", [False, True])
def test_the_brute_force_prover_convinces_the_checker(tmp_path, weighted):
    kinds = set()
    for seed in range(70):
        graph, k = small_graph(seed, weighted), 1 + seed % 3
        lines = certificate(graph, k, seed)
        verification = check(tmp_path, graph, lines)
        assert verification.optimal, (seed, verification)
        assert (verification.k, verification.value) == (k, brute_force(graph, k))
        kinds.update(line["step"] for line in lines[1:])
    assert kinds == KINDS | {"complete"}


def test_stored_certificates_of_version_1_verify_forever():
    """Never regenerate these files: they stand for the certificates that users have kept."""
    steps = []
    for path in sorted(STORED.glob("*.gz")):
        assert verify(path.with_suffix(".col"), path).optimal, path.name
        steps += [json.loads(line) for line in gzip.decompress(path.read_bytes()).splitlines()[1:]]
    assert {step["step"] for step in steps} == KINDS
    assert any(step.get("automorphisms") for step in steps)


@pytest.mark.parametrize("n, k, bound", [(0, 0, 0), (0, 2, 0), (3, 0, 0), (3, 10**30, 3)])
def test_no_vertices_no_colors_and_countless_colors(tmp_path, n, k, bound):
    graph = from_networkx(nx.complete_graph(n))
    assert check(tmp_path, graph, tree(graph, k, bound, SEARCH)).upper_bound == bound


def test_a_tree_may_be_thousands_deep(tmp_path):
    graph, depth = from_networkx(nx.complete_graph(3)), 5000
    lines = tree(graph, 2, 2, *[{"step": "keep", "vertex": 0}] * depth, *[SEARCH] * (depth + 1))
    lines[1:1] = [{"step": "split", "parts": [[0, 1, 2]]}] * depth
    assert check(tmp_path, graph, lines).upper_bound == 2


def windmill(blades):
    tips = np.arange(1, 2 * blades + 1).reshape(-1, 2)
    spokes = np.column_stack([np.zeros(2 * blades, dtype=np.int64), tips.ravel()])
    return Graph.from_edges(2 * blades + 1, np.concatenate([tips, spokes])), tips.tolist()


def test_many_sets_around_one_hub(tmp_path):
    graph, tips = windmill(50_000)
    ranks = {"step": "ranks", "scale": len(tips), "sets": [[1, 2, [0, *pair]] for pair in tips]}
    assert check(tmp_path, graph, tree(graph, 2, graph.n - 1, ranks)).upper_bound == graph.n - 1


def test_many_folds_at_one_hub(tmp_path):
    graph, tips = windmill(2000)
    graph = graph.with_weights([len(tips) + 1] + [1] * (graph.n - 1))
    lines = [header(graph, 2, [0] + [1, -1] * len(tips), 2 * len(tips) + 1)]
    lines.append({"step": "fold", "folds": [[0, pair] for pair in tips]})
    for hub_weight in range(len(tips) + 1, 1, -1):
        lines += [{"step": "split", "parts": []}, {"step": "tree", "bound": hub_weight + 1}, SEARCH]
    assert check(tmp_path, graph, [*lines, {"step": "split", "parts": []}]).optimal


@pytest.mark.parametrize("size", [1, 2**31, 2**32, 2**80])
def test_factors_and_multipliers_of_any_size_are_exact(tmp_path, size):
    graph = from_networkx(nx.complete_graph(3))
    theta = {"step": "theta", "scale": size**2, "factors": [[[size], [-size], [-size], [-size]]]}
    ranks = {"step": "ranks", "scale": size, "sets": [[size, 2, [0, 1, 2]]]}
    for leaf in (theta, ranks):
        assert check(tmp_path, graph, tree(graph, 2, 2, leaf))
        assert not check(tmp_path, graph, tree(graph, 2, 1, leaf))
