"""A core may give the vertices of a clique their colors, and nothing else may be pinned."""

import gzip
import json
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from mkcs_exact import verify
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof.checker.cores import derive_rank
from mkcs_exact.proof.checker.position import Position
from mkcs_exact.proof.checker.steps import Refusal
from tests.oracle import from_networkx
from tests.proof.test_local_steps import core
from tests.with_constraints import as_bits, colorable_subsets, small_problem

STORED = Path(__file__).parent / "version3" / "pinned-cores.gz"


def derive(problem, kept, order, pinned):
    derive_rank(Position(problem, 1), core(kept=kept, order=order) | {"pinned": pinned})


def test_a_pinned_triangle_refutes_an_odd_wheel():
    derive(Problem(from_networkx(nx.wheel_graph(6)), 3), range(6), [0, 1, 2], 3)


@pytest.mark.parametrize(
    "order, pinned, allowed, reason",
    [
        ([0, 2], 2, None, "lack an edge"),
        ([0, 0], 2, None, "repeat"),
        ([0], 2, None, "pinned must be"),
        ([0, 1, 2], 3, None, "pinned must be"),
        ([1], 1, np.array([[True, False], [True, True], [True, True]]), "every color"),
    ],
)
def test_wrong_pins(order, pinned, allowed, reason):
    with pytest.raises(Refusal, match=reason):
        derive(Problem(from_networkx(nx.path_graph(3)), 2, allowed), range(3), order, pinned)


def test_no_order_and_no_pins_refute_a_set_that_can_be_colored():
    for seed in range(150):
        problem, rng = small_problem(seed, lists=seed % 5 == 0, required=False), np.random.default_rng(seed)
        kept = np.flatnonzero(rng.random(problem.graph.n) < 0.7)
        if len(kept) and colorable_subsets(problem)[as_bits(kept)]:
            for pinned in range(problem.k + 1):
                with pytest.raises(Refusal):
                    derive(problem, kept.tolist(), rng.permutation(len(kept)).tolist(), pinned)


def test_a_stored_certificate_with_pins_is_accepted():
    assert any(json.loads(line).get("pinned") for line in gzip.decompress(STORED.read_bytes()).splitlines())
    assert str(verify("myciel4", STORED)).startswith("proved: alpha_3 = 20")
