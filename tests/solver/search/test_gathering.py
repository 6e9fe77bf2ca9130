import itertools
from dataclasses import dataclass

import networkx as nx
import numpy as np
import pytest

from mkcs_exact import solve
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.methods.classes import listing, sharing
from mkcs_exact.solver.methods.classes.state import Share
from mkcs_exact.solver.methods.tabu import TabuSearch
from mkcs_exact.solver.search.explore import explore
from mkcs_exact.solver.search.gathering import Part
from mkcs_exact.solver.search.task import Settings, Task
from mkcs_exact.solver.search.tree import Tree
from tests.oracle import from_networkx
from tests.runs import K, assert_certified, random_instance, saved_nodes, solve_for
from tests.solver.methods.driving import empty_incumbent

PROBLEM = Problem(from_networkx(nx.petersen_graph()), 2)


@dataclass(frozen=True, eq=False, kw_only=True)
class Summand(Part):
    amount: int

    def joined(self, others):
        return Summand(amount=self.amount + sum(other.amount for other in others))


def part(number, *spawned):
    state = Summand(amount=10**number, parked=True, whole=1, spawned=np.array(spawned, dtype=np.int64))
    node = Node.root(PROBLEM).with_state(state)
    node.id = number
    return node


def test_the_whole_waits_for_all_its_parts_in_any_order_and_keeps_the_bound():
    for order in itertools.permutations([part(1, 2, 3), part(2, 4), part(3), part(4)]):
        early = Tree(1, order[:-1])
        assert (early.waiting, early.bound) == (0, 10)
        (whole,) = Tree(1, [*early.nodes(), order[-1]]).lend(1, 9)
        assert (whole.id, whole.state.amount) == (1, 11110)


@pytest.mark.parametrize("idle_workers, copies", [(0, 1), (1, 2)])
def test_a_heuristic_leaves_a_node_for_an_idle_worker(idle_workers, copies):
    task = Task(empty_incumbent(PROBLEM), 1, 1, lambda: False, idle_workers)
    nodes = explore(TabuSearch(PROBLEM, Settings(), {}), [Node.root(PROBLEM)], task)
    assert len({node.id for node in nodes}) == copies


def test_a_search_that_is_shared_out_survives_a_checkpoint(monkeypatch, tmp_path):
    monkeypatch.setattr(sharing, "LEAST_SHARE", 500)
    monkeypatch.setattr(listing, "SIZED_FROM", 0)
    files = {"checkpoint": tmp_path / "run.ckpt", "certificate": tmp_path / "proof.gz"}
    instance, options = (
        random_instance(80),
        {"strategy": "classes", "heuristics": False, "workers": 3, **files},
    )
    for _ in range(30):
        solve_for(4, instance, **options)
        if any(isinstance(node.state, Share) for node in saved_nodes(files["checkpoint"])):
            break
    else:
        pytest.fail("no search was shared out")
    result = solve(instance, K, **options)
    assert (result.status, result.value) == ("optimal", solve(instance, K).value)
    assert_certified(instance, files["certificate"], result)
