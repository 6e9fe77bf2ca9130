"""The steps for sparse graphs: exchange, keep with dominance, fix, patches and core."""

import copy
import gzip
import json
import random

import networkx as nx
import numpy as np
import pytest

import mkcs_exact
from mkcs_exact.model.graph import Graph
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.methods.cuts.method import BranchAndCut
from mkcs_exact.solver.methods.elimination import DynamicProgramming
from tests.oracle import brute_force, from_networkx, small_graph
from tests.proof.prover import check, header, tree, write
from tests.proof.test_mutations import mutate
from tests.proof.test_wrong_proofs import PAIR, PATH, PENTAGON, SEARCH, TRIANGLE, TRIVIAL, ranks
from tests.solver.methods.driving import certified_by
from tests.with_constraints import mixed_problem, optimal_sets, stated

SQUARE, EDGE = from_networkx(nx.cycle_graph(4)), from_networkx(nx.path_graph(2))


def keep(vertex, before=(), after=()):
    return {"step": "keep", "vertex": vertex, "before": list(before), "after": list(after)}


def fix(*sets, required=(), dropped=()):
    return ranks(*sets) | {"step": "fix", "required": list(required), "dropped": list(dropped)}


def patches(*entries):
    return ranks() | {"patches": list(entries)}


def core(kept=(), dropped=(), sets=(), tight=(), lemmas=(), order=(0,), name=1):
    conditions = {"kept": list(kept), "dropped": list(dropped), "sets": list(sets), "tight": list(tight)}
    refutation = {"order": list(order), "lemmas": list(lemmas), "expiries": [0] * list(lemmas).count(0)}
    return {"step": "core", "name": name, **conditions, **refutation}


ODD_CYCLE = core(kept=range(5))
# The graph, k, the bound, the node proof, and part of the reason for refusing it.
WRONG_TREES = {
    "a substitute with more neighbors": (PATH, 1, 1, [keep(0, before=[1])], "another's place"),
    "a lighter substitute": (EDGE.with_weights([2, 1]), 1, 1, [keep(0, before=[1])], "another's place"),
    "a heavier follower": (EDGE.with_weights([1, 2]), 1, 1, [keep(0, after=[1])], "another's place"),
    "before and after": (EDGE, 1, 0, [keep(0, [1], [1])], "named twice"),
    "a follower that is required": (EDGE, 1, 1, [keep(0), keep(1, after=[0])], "not required"),
    "required with slack to spare": (PATH, 1, 1, [fix(required=[1])], "other way"),
    "dropped with slack to spare": (PATH, 1, 1, [fix([1, 1, [0, 1]], dropped=[0])], "other way"),
    "a patch's optimum": (SQUARE, 2, 3, [patches([[0, 1, 2, 3], [1] * 4])], "do not bound"),
    "a patch's negative weight": (EDGE, 1, 0, [patches([[0, 1], [1, -1]])], "weights of a patch"),
    "a vertex twice in a patch": (PAIR, 1, 1, [patches([[0, 0], [1, 1]])], "repeat"),
    "a patch that wraps around": (PAIR, 1, 1, [patches([[0, 1], [2**60] * 2])], "too heavy"),
    "an even cycle as a core": (SQUARE, 2, 3, [core(kept=range(4))], "does not confirm"),
    "a lemma out of thin air": (SQUARE, 2, 3, [core(kept=range(4), lemmas=[-1, 0])], "does not confirm"),
    "a false rank in a core": (SQUARE, 2, 3, [core(sets=[[3, [0, 1, 2, 3]]], tight=[0])], "more than 3"),
    "a core that is not there": (PENTAGON, 2, 4, [core(sets=[7], tight=[0])], "names no core"),
    "a name used twice": (PENTAGON, 2, 4, [ODD_CYCLE, ODD_CYCLE], "one name"),
    "less than was derived": (PENTAGON, 2, 3, [ODD_CYCLE, ranks([1, 3, [0, 1, 2, 3, 4]])], "more than 3"),
    "a repeat that was not derived": (PENTAGON, 2, 3, [ODD_CYCLE, ranks([1, 4, [0, 0, 1, 2, 3]])], "repeat"),
}
WRONG_MOVES = {
    "a substitute with more neighbors": (PATH, 1, ["drop", 0, 1], "costs more"),
    "too few substitutes": (TRIANGLE, 2, ["drop", 0, 1], "k substitutes"),
    "a substitute named twice": (TRIANGLE, 2, ["drop", 0, 1, 1], "lacks an edge"),
    "substitutes that are not adjacent": (PATH, 2, ["drop", 1, 0, 2], "lacks an edge"),
    "its own substitute": (PAIR, 1, ["drop", 0, 0], "lacks an edge"),
    "a transfer with two colors": (EDGE.with_weights([1, 2]), 2, ["transfer", 0], "k = 1"),
    "a transfer past two strangers": (PATH.with_weights([2, 1, 2]), 1, ["transfer", 1], "lacks an edge"),
    "a transfer of too much": (EDGE.with_weights([2, 1]), 1, ["transfer", 0], "cannot give"),
}


@pytest.mark.parametrize("flaw", WRONG_TREES)
def test_wrong_trees(tmp_path, flaw):
    graph, k, bound, steps, reason = WRONG_TREES[flaw]
    assert reason in check(tmp_path, graph, tree(graph, k, bound, *steps, SEARCH, SEARCH)).reason


@pytest.mark.parametrize("flaw", WRONG_MOVES)
def test_wrong_moves(tmp_path, flaw):
    graph, k, move, reason = WRONG_MOVES[flaw]
    claim = header(graph, k, [-1] * graph.n, graph.total_weight)
    assert reason in check(tmp_path, graph, [claim, {"step": "exchange", "moves": [move]}, TRIVIAL]).reason


def test_a_core_gives_its_inequality(tmp_path):
    assert check(tmp_path, PENTAGON, tree(PENTAGON, 2, 4, ODD_CYCLE, ranks([1, 4, [4, 2, 0, 1, 3]])))


def relaxed(problem, rng):
    """The problem without one edge, and perhaps with one more allowed color or one required vertex less."""
    graph, edges = problem.graph, problem.graph.edges()
    allowed, required = (
        None if rule is None else rule.copy() for rule in (problem.allowed, problem.required)
    )
    if allowed is not None:
        allowed[rng.randrange(graph.n), rng.randrange(problem.k)] = True
    if required is not None:
        required[rng.randrange(graph.n)] = False
    kept = np.arange(len(edges)) != rng.randrange(len(edges) + 1)
    return Problem(Graph.from_edges(graph.n, edges[kept], graph.weights), problem.k, allowed, required)


@pytest.mark.parametrize("method", [BranchAndCut, DynamicProgramming])
def test_no_proof_or_mutant_holds_where_the_optimum_is_larger(tmp_path, method):
    rng, refused = random.Random(0), 0
    for seed in range(50):
        problem = (
            mixed_problem(seed) if seed % 2 else Problem(small_graph(seed, seed % 3 == 0), 2 + seed % 4 // 2)
        )
        value = certified_by([method], problem, tmp_path / "proof", presolve=seed % 4 < 2).value
        lines = [json.loads(line) for line in gzip.decompress((tmp_path / "proof").read_bytes()).splitlines()]
        for other in [relaxed(problem, rng) for _ in range(4)]:
            optimum = optimal_sets(other)[0] if other.has_constraints else brute_force(other.graph, other.k)
            instance, rules = stated(other)
            for mutations in range(4 if (optimum or 0) > value else 0):
                steps = copy.deepcopy(lines[1:])
                for _ in range(mutations):
                    mutate(rng, steps or [0])
                assert not mkcs_exact.verify(
                    instance, write(tmp_path / "mutant", [lines[0], *steps]), **rules
                )
                refused += 1
    assert refused > 80
