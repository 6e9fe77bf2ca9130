import copy
import functools
import io
import json
from pathlib import Path

import numpy as np
import pytest

import mkcs_exact
from mkcs_exact.algorithms.symmetry.claims import Claim
from mkcs_exact.algorithms.symmetry.jobs import complete
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof import steps
from mkcs_exact.proof.checker.node_proofs import node_proof
from mkcs_exact.proof.checker.position import Position
from mkcs_exact.proof.checker.steps import Refusal, Steps, follow
from tests.symmetric import shuffled

STORED = Path(__file__).parent / "version3"
# For each step, a graph, k, the least bound that can be proved, and the rules that lead to the step.
CASES = {
    "orbit_theta": ("hamming-upto:6,2,3", 2, 8, {"theta"}),
    "average": ("johnson:8,3,2", 2, 16, {"average"}),
    "orbit_cliques": ("johnson:9,3,0", 1, 28, {"cliques"}),
    "other_colors": ("johnson:7,2,0", 2, 11, set()),
    "not_maximal": ("hamming:7,2,6", 2, 88, {"theta", "cliques", "plain_search"}),
}


def check(graph, k, lines, target=None):
    stream = Steps(io.BytesIO("\n".join(map(json.dumps, lines)).encode()))
    follow(node_proof(Position(Problem(graph, k), target or lines[0]["bound"] + 1), stream))
    stream.finish()


@functools.cache
def _proof(kind):
    name, k, bound, rules = CASES[kind]
    claim = Claim(shuffled(name), k, np.random.default_rng(0), rules.__contains__)
    complete(claim.lower(bound))
    return claim.graph, k, [steps.symmetry(bound), *claim.proof()]


def proof_with(kind, name=None):
    """The graph, k, the lines, and the first line of that name."""
    graph, k, lines = copy.deepcopy(_proof(kind))
    return graph, k, lines, next(line for line in lines if line["step"] == (name or kind))


@pytest.mark.parametrize("kind", CASES)
def test_a_proof_holds_for_its_bound_and_for_no_less(kind):
    graph, k, lines, _ = proof_with(kind)
    check(graph, k, lines)
    with pytest.raises(Refusal):
        check(graph, k, lines, target=lines[0]["bound"])
    lines[0]["bound"] -= 1
    with pytest.raises(Refusal):
        check(graph, k, lines)


@pytest.mark.parametrize(
    "kind, name",
    [("orbit_theta", None), ("average", None), ("orbit_cliques", None), ("other_colors", "orbits")],
)
def test_a_forged_generator_is_refused(kind, name):
    graph, k, lines, step = proof_with(kind, name)
    n = len(step["automorphisms"][0])
    for forged, cause in (
        ([1, 0, *range(2, n)], "keep the edges"),
        ([0] * n, "permutation"),
        ([0], "length"),
    ):
        step["automorphisms"][0] = forged
        with pytest.raises(Refusal, match=cause):
            check(graph, k, lines)


@pytest.mark.parametrize("kind", ["orbit_theta", "average", "orbit_cliques"])
def test_the_group_is_needed_and_must_keep_the_weights(kind):
    graph, k, lines, step = proof_with(kind)
    with pytest.raises(Refusal, match="changes a weight"):
        check(graph.with_weights(1 + (np.arange(graph.n) == 0)), k, lines)
    step["automorphisms"] = []
    with pytest.raises(Refusal):
        check(graph, k, lines)


@pytest.mark.parametrize(
    "kind, name, field, forge",
    [
        ("orbit_theta", None, "factor", lambda rows: [[entry // 2 for entry in row] for row in rows]),
        ("orbit_theta", None, "factor", lambda rows: [[-entry for entry in rows[0]], *rows[1:]]),
        ("orbit_theta", None, "factor", lambda rows: [[float(entry) for entry in row] for row in rows]),
        ("orbit_theta", None, "factor", lambda rows: rows[:-1]),
        ("orbit_theta", None, "scale", lambda scale: 2 * scale),
        ("average", None, "bound", lambda bound: bound - 1),
        ("average", None, "vertices", lambda vertices: vertices[:4]),
        ("average", None, "vertices", lambda vertices: []),
        ("orbit_cliques", None, "cliques", lambda cliques: [[1, list(range(84))]]),
        ("orbit_cliques", None, "cliques", lambda cliques: [*cliques, [-1, [0]]]),
        ("orbit_cliques", None, "cliques", lambda cliques: []),
        ("other_colors", "orbits", "vertices", lambda vertices: vertices * 2),
        ("not_maximal", None, "vertex", lambda vertex: 0),
    ],
)
def test_a_forged_field_is_refused(kind, name, field, forge):
    graph, k, lines, step = proof_with(kind, name)
    step[field] = forge(step[field])
    with pytest.raises(Refusal):
        check(graph, k, lines)


def test_an_automorphism_must_keep_its_case():
    graph, k, lines, root = proof_with("other_colors", "orbits")
    [line for line in lines if line["step"] == "orbits"][1]["automorphisms"] = root["automorphisms"]
    with pytest.raises(Refusal, match="chosen and the free"):
        check(graph, k, lines)


@pytest.mark.parametrize("kind", CASES)
def test_the_stored_proofs(kind):
    name, _, bound, _ = CASES[kind]
    verification = mkcs_exact.verify(name, STORED / f"symmetry-{kind.replace('_', '-')}.gz")
    assert verification.proved and verification.upper_bound == bound
