from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st

from mkcs_exact.model.graph import Graph
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.search import tree as tree_module
from mkcs_exact.solver.search.tree import Memory, Tree

ROOT = Node.root(Problem(Graph.from_edges(2, [(0, 1)]), 1))


def nodes_with(bounds):
    return [replace(ROOT, bound=bound) for bound in bounds]


BOUNDS = st.lists(st.integers(1, 30), max_size=4)
MOVES = st.tuples(st.sampled_from(["lend", "lend", "return", "lose", "prune"]), st.integers(1, 12), BOUNDS)


@given(st.lists(MOVES, min_size=10, max_size=60), st.integers(0, 8))
def test_no_node_is_lost_and_the_bound_covers_them_all(monkeypatch, moves, room):
    monkeypatch.setattr(tree_module, "MEMORY_CAP", room * ROOT.nbytes)
    expected, lent, value, memory = nodes_with([30, 20, 25]), {}, 0, Memory()
    tree = Tree(0, expected, memory)
    for serial, (move, number, bounds) in enumerate(moves):
        if move == "lend" and tree.waiting:
            lent[serial] = tree.lend(serial, number)
        elif move == "prune":
            value = max(value, number)
            tree.prune(value)
        elif move != "lend" and lent:
            task, nodes = lent.popitem()
            successors = nodes_with(bounds) if move == "return" else None
            tree.take_back(task, successors)
            if successors is not None:
                expected = [node for node in expected if node not in nodes] + successors
        assert {node for node in tree.nodes() if node.bound > value} == {
            n for n in expected if n.bound > value
        }
        assert max(value, tree.bound) == max([value, *(node.bound for node in expected)])
        assert memory.used == tree.waiting * ROOT.nbytes


def most_waiting(depth):
    """Search a binary tree whose bounds fall with depth, which best first does level by level."""
    tree, peak, expanded = Tree(0, nodes_with([depth])), 0, 0
    while tree.waiting:
        (node,) = tree.lend(0, 1)
        tree.take_back(0, nodes_with([node.bound - 1] * 2))
        peak, expanded = max(peak, tree.waiting), expanded + 1
    assert expanded == 2**depth - 1
    return peak


def test_past_the_cap_the_frontier_grows_by_the_depth_only(monkeypatch):
    assert most_waiting(10) == 512
    monkeypatch.setattr(tree_module, "MEMORY_CAP", 20 * ROOT.nbytes)
    assert most_waiting(10) <= 20 + 10


def test_trees_share_the_cap(monkeypatch):
    monkeypatch.setattr(tree_module, "MEMORY_CAP", 3 * ROOT.nbytes)
    memory = Memory()
    first, second = (Tree(0, nodes_with([9, 5, 7]), memory) for _ in range(2))
    assert [tree.lend(0, 1)[0].bound for tree in (first, second)] == [9, 7]
