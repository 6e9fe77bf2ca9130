"""The methods, one row each, with the strategies that use them. Ties for a turn go to the earlier row."""

from __future__ import annotations

from mkcs_exact.solver.methods.annealing import Annealing
from mkcs_exact.solver.methods.backtracking.method import Backtracking
from mkcs_exact.solver.methods.beliefs import BeliefSearch
from mkcs_exact.solver.methods.classes.ladder import Ladder
from mkcs_exact.solver.methods.classes.method import ClassBranching
from mkcs_exact.solver.methods.clauses import ClauseLearning
from mkcs_exact.solver.methods.color_cliques.method import ColorCliques
from mkcs_exact.solver.methods.coverage import Coverage
from mkcs_exact.solver.methods.cpsat.method import CpSat
from mkcs_exact.solver.methods.cuts.method import BranchAndCut
from mkcs_exact.solver.methods.elimination import DynamicProgramming
from mkcs_exact.solver.methods.exact_balls import ExactBalls
from mkcs_exact.solver.methods.patches.method import Patches
from mkcs_exact.solver.methods.tabu import TabuSearch
from mkcs_exact.solver.methods.theta import ThetaBranching
from mkcs_exact.solver.methods.weighting import BallSearch, EdgeWeighting
from mkcs_exact.solver.search.method import Method

METHODS: dict[type[Method], tuple[str, ...]] = {
    Backtracking: ("auto",),
    TabuSearch: ("auto", "classes", "sdp", "cpsat"),
    Annealing: ("auto", "classes", "sdp", "cpsat"),
    EdgeWeighting: ("auto",),
    BallSearch: ("auto",),
    ExactBalls: ("auto",),
    BeliefSearch: ("auto",),
    ClassBranching: ("auto", "classes"),
    Ladder: ("auto", "classes"),
    BranchAndCut: ("auto",),
    ColorCliques: ("auto",),
    DynamicProgramming: ("auto",),
    Patches: ("auto",),
    ClauseLearning: ("auto",),
    CpSat: ("auto", "cpsat"),
    ThetaBranching: ("auto", "sdp"),
    Coverage: ("auto",),
}
BY_NAME = {method.name: method for method in METHODS}


def lineup(strategy: str) -> list[type[Method]]:
    return [method for method, strategies in METHODS.items() if strategy in strategies]
