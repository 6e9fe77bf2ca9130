"""The methods, one row each, with the strategies that use them. Ties for a turn go to the earlier row."""

from __future__ import annotations

import functools
import logging
from collections.abc import Iterable

from mkcs_exact.model.node import NO_STATE, Arrays, NodeState
from mkcs_exact.model.options import Options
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
from mkcs_exact.solver.methods.patches.method import Patches
from mkcs_exact.solver.methods.planning.apart import SeparationCores
from mkcs_exact.solver.methods.planning.seats import SeatBranching
from mkcs_exact.solver.methods.planning.walks import Cooling, Insisting
from mkcs_exact.solver.methods.reducing.method import BranchAndReduce
from mkcs_exact.solver.methods.swaps import SwapSearch
from mkcs_exact.solver.methods.symmetric.bounds import OrbitBranching
from mkcs_exact.solver.methods.symmetric.colorings import SymmetricColorings
from mkcs_exact.solver.methods.tabu import TabuSearch
from mkcs_exact.solver.methods.theta.method import ThetaBranching
from mkcs_exact.solver.methods.weighting import BallSearch, EdgeWeighting
from mkcs_exact.solver.search.method import Method
from mkcs_exact.support.errors import InputError

METHODS: dict[type[Method], tuple[str, ...]] = {
    Backtracking: ("auto",),
    SeatBranching: ("auto",),
    Insisting: ("auto", "cpsat"),
    Cooling: ("auto", "cpsat"),
    SeparationCores: ("auto",),
    SwapSearch: ("auto",),
    TabuSearch: ("auto", "classes", "sdp", "cpsat"),
    Annealing: ("auto", "classes", "sdp", "cpsat"),
    EdgeWeighting: ("auto",),
    BallSearch: ("auto",),
    BeliefSearch: ("auto",),
    OrbitBranching: ("auto",),
    SymmetricColorings: ("auto",),
    ClassBranching: ("auto", "classes"),
    Ladder: ("auto", "classes"),
    BranchAndReduce: ("auto",),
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
# Programs and checkpoints may still name these.
RETIRED = frozenset({"exact_balls"})


def lineup(strategy: str) -> list[type[Method]]:
    return [method for method, strategies in METHODS.items() if strategy in strategies]


def chosen_lineup(options: Options) -> list[type[Method]]:
    """The methods that the user names, or else those of the strategy, less those that the user leaves out."""
    named = _known(options.methods)
    methods = [method for method in METHODS if method.name in named] or lineup(options.strategy)
    left_out = _known(options.without_methods)
    methods = [method for method in methods if method.name not in left_out]
    if options.certificate is not None and CpSat.name in named:
        raise InputError("the method cpsat cannot write a certificate: CP-SAT's word is not a proof")
    if named and options.strategy != "auto":
        raise InputError("give a strategy or a list of methods, not both")
    if all(method.is_heuristic and not options.heuristics for method in methods):
        raise InputError("no method is left to search with")
    return methods


def stand_ins(options: Options) -> list[type[Method]]:
    """The methods that work only while others wait for their kernels, unless the user names them."""
    return [] if Coverage.name in _names(options.methods) else [Coverage]


def restore(name: str, arrays: Arrays) -> NodeState:
    """A stored node's state. A retired method's nodes are never expanded, but their bounds stand."""
    return NO_STATE if name in RETIRED else BY_NAME[name].restore(arrays)


def _names(given: str | Iterable[str] | None) -> list[str]:
    names = given.split(",") if isinstance(given, str) else given or ()
    return [name.strip() for name in names if name.strip()]


def _known(given: str | Iterable[str] | None) -> set[str]:
    for name in _names(given):
        if name in RETIRED:
            _warn_of_retirement(name)
        elif name not in BY_NAME:
            cause = "always runs" if name in ("greedy", "cliques", "presolve") else "is no method"
            raise InputError(f"{name!r} {cause}; the methods are {', '.join(sorted(BY_NAME))}")
    return set(_names(given)) - RETIRED


@functools.cache
def _warn_of_retirement(name: str) -> None:
    logging.getLogger("mkcs_exact").warning(f"the method {name} is retired, so its name has no effect")
