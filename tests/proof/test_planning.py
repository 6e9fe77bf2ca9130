"""The checker's steps for capacities, separations and groups."""

import copy
import gzip
import json
import random
from pathlib import Path

import networkx as nx
import pytest

from mkcs_exact import load, solve, verify
from tests.proof.prover import write
from tests.proof.test_mutations import mutate
from tests.with_plans import Plan, small_plan

STORED = Path(__file__).parent / "version3"


def lines_of(path):
    return [json.loads(line) for line in gzip.decompress(path.read_bytes()).splitlines()]


def certified(plan, path, presolve=False):
    solve(plan.network, plan.colors, **plan.stated, presolve=presolve, workers=1, certificate=path)
    return lines_of(path)


@pytest.mark.parametrize("kind", ["capacity", "separation"])
def test_no_proof_or_mutant_of_it_gives_a_bound_below_the_optimum(tmp_path, kind):
    rng, path, steps = random.Random(0), tmp_path / "proof.gz", set()
    for seed in range(14):
        plan = small_plan(seed, [kind, *["weight", "allowed", "together"][: seed % 4]])
        header, *proof = certified(plan, path, presolve=seed % 3 == 0)
        steps |= {step["step"] for step in proof}
        lowered = [step | {"bound": step["bound"] - 1} if "bound" in step else step for step in proof]
        false = header | {"colors": None, "value": 0, "upper_bound": header["value"] - 1}
        for changes in [0, *[1, 2] * 6]:
            mutant = copy.deepcopy(lowered)
            for _ in range(changes):
                mutate(rng, mutant or [0])
            assert not verify(plan.network, write(path, [false, *mutant]), **plan.stated)
    assert steps >= {"relax", *(["place", "seats"] if kind == "capacity" else ["separations"])}


def test_a_core_that_the_lemmas_do_not_show_is_refused(tmp_path):
    plan, path = Plan(nx.path_graph(2), [0, 1, 2], {"separation": 2}), tmp_path / "proof.gz"
    header = certified(plan, path)[0] | {"colors": None, "value": 0, "upper_bound": 1}
    step = {"step": "separations", "moves": [[4, 8]], "lemmas": [], "expiries": []}
    write(path, [header, {"step": "tree", "bound": 1}, step])
    assert "does not confirm" in verify(plan.network, path, separation=2).reason


def test_the_vertices_may_come_in_another_order(tmp_path):
    for seed in range(7, 64, 8):
        plan, path = small_plan(seed), tmp_path / "proof.gz"
        certified(plan, path, presolve=seed % 16 == 7)
        backward = nx.empty_graph(reversed(list(plan.network)))
        backward.add_edges_from(plan.network.edges(data=True))
        by_label = {
            name: dict(enumerate(plan.stated[name])) for name in ("weight", "size") if name in plan.stated
        }
        assert verify(backward, path, **plan.stated | by_label).upper_bound == plan.optimal_sets()[0]


@pytest.mark.parametrize(
    "name, stated, optimum",
    [
        ("seats", {"capacity": 7}, 10),
        ("separations", {"separation": "gap"}, 11),
        ("relax", {"separation": 3, "capacity": 15}, 7),
    ],
)
def test_the_stored_proofs(name, stated, optimum):
    instance = load(STORED / "plan.csv", vertex_table=STORED / "plan-vertices.csv")
    verification = verify(instance, STORED / f"plan-{name}.gz", **stated)
    assert verification.optimal and verification.value == optimum
    assert name in {line.get("step") for line in lines_of(STORED / f"plan-{name}.gz")}
