from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.methods.classes.method import ClassBranching
from mkcs_exact.solver.methods.tabu import TabuSearch
from mkcs_exact.solver.search.piece import Piece
from mkcs_exact.solver.search.scheduling.portfolio import Portfolio
from mkcs_exact.solver.search.scheduling.turns import shape_turn
from mkcs_exact.solver.search.task import SECOND, Settings
from mkcs_exact.solver.search.tree import Tree
from tests.runs import K, random_instance


def test_a_lone_node_splits_for_all_workers_soon_and_one_of_many_in_two_later():
    lone, one_of_many = (shape_turn(1, running, SECOND, 64, SECOND // 10) for running in (0, 60))
    assert (lone.idle_workers, one_of_many.idle_workers) == (63, 1)
    assert 5 * lone.budget < one_of_many.budget
    assert shape_turn(200, 60, SECOND, 64, SECOND // 10).idle_workers == 0


def test_beside_a_near_proof_the_heuristics_leave_most_of_a_large_cluster_free():
    piece = Piece(Problem(random_instance().graph, K), Settings(), "key", None)
    root = Node.root(piece.problem)
    piece.trees = {"classes": Tree(1, [root]), "tabu": Tree(2, [root] * 64)}
    piece.trees["classes"].work = piece.trees["tabu"].work = SECOND
    piece.forecasts["classes"] = piece.incumbent.value
    piece.trees["classes"].lend(0, 1)
    portfolio, tabu = Portfolio(piece, [TabuSearch, ClassBranching]), piece.trees["tabu"]
    while choice := portfolio.choose(workers=64):
        assert choice.method is TabuSearch and choice.is_minor
        tabu.lend(1 + tabu.running, 1)
    assert 1 <= tabu.running <= 16
    assert not portfolio.choose().is_minor
