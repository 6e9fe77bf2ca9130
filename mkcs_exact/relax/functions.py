"""The public functions. `graph` is a NetworkX graph, or anything else that `solve` takes.

The relaxations are those of Kuryatnikova, Sotirov and Vera, "The maximum k-colorable subgraph problem
and related problems"; docs/bounds.md defines them. No function prints or changes its graph, and each
raises InputError on bad input.
"""

from __future__ import annotations

import warnings
from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from mkcs_exact.model.options import check_choice, whole_number
from mkcs_exact.relax.budget import Budget
from mkcs_exact.relax.names import COLORING, CUT_ROUNDS, DEFAULT_RELAXATION, DEFAULT_SOLVER

if TYPE_CHECKING:
    import networkx as nx

    from mkcs_exact.inputs.common.parsed import Weight
    from mkcs_exact.relax.subject import Subject


@dataclass(frozen=True)
class Bound:
    """A proven bound. It holds under every `status`: converged, time_limit or iteration_limit.

    >>> from mkcs_exact import upper_bound
    >>> hurried = upper_bound("petersen", 2, time_limit=0)
    >>> hurried.bound, hurried.status
    (10.0, 'time_limit')
    """

    bound: float
    status: str
    seconds: float


def upper_bound(
    graph: object,
    k: int,
    relaxation: str = DEFAULT_RELAXATION,
    *,
    weight: Weight = None,
    complement: bool = False,
    sdp_solver: str = DEFAULT_SOLVER,
    time_limit: float | None = None,
    cut_rounds: int = CUT_ROUNDS,
) -> Bound:
    """A real number that is at least α_k, the weight of a heaviest k-colorable induced subgraph.

    `relaxation` is theta, theta-prime, theta3, theta2, theta1, theta1-bqp or stable-set. The first two
    take no weights. A name such as "johnson:14,5,0" is solved on its scheme, without building the graph.
    `sdp_solver` is "admm", "scs", or "cvxpy:NAME" for an SDP solver of CVXPY, such as "cvxpy:CLARABEL".

    >>> from mkcs_exact import upper_bound
    >>> round(upper_bound("petersen", 2).bound, 3)
    8.0
    >>> round(upper_bound("petersen", 2, "theta1", weight=[0.5] * 10).bound, 3)
    3.75
    """
    check_choice("the relaxation", relaxation, COLORING)
    return _bound(graph, k, relaxation, Budget(sdp_solver, time_limit, cut_rounds), weight, complement)


def max_k_cut_bound(
    graph: object, k: int, *, sdp_solver: str = DEFAULT_SOLVER, time_limit: float | None = None
) -> Bound:
    """At least the number of edges that a partition into k parts can cut. Edge weights are not read.

    >>> from mkcs_exact import max_k_cut_bound
    >>> round(max_k_cut_bound("petersen", 2).bound, 2)
    12.5
    """
    return _bound(graph, k, "max-k-cut", Budget(sdp_solver, time_limit, 0), False, False)


def equipartition_bound(
    graph: object, k: int, *, sdp_solver: str = DEFAULT_SOLVER, time_limit: float | None = None
) -> Bound:
    """At most the number of edges that k parts of equal size must cut. Edge weights are not read.

    >>> from mkcs_exact import equipartition_bound
    >>> round(equipartition_bound("petersen", 2).bound, 2)
    5.0
    """
    return _bound(graph, k, "equipartition", Budget(sdp_solver, time_limit, 0), False, False)


def chromatic_bound(
    graph: object,
    relaxation: str = DEFAULT_RELAXATION,
    *,
    complement: bool = False,
    sdp_solver: str = DEFAULT_SOLVER,
    time_limit: float | None = None,
    cut_rounds: int = CUT_ROUNDS,
) -> Bound:
    """Ψ, an integer that is at most the chromatic number: 1 + the largest k whose bound on α_k is below n.

    >>> from mkcs_exact import chromatic_bound
    >>> chromatic_bound("johnson:12,7,3", "theta1").bound
    7
    """
    from mkcs_exact.relax.compute import chromatic_number_bound, shortfall
    from mkcs_exact.relax.subject import subject_of

    check_choice("the relaxation", relaxation, COLORING)
    budget = Budget(sdp_solver, time_limit, cut_rounds)
    subject, _ = subject_of(graph, relaxation, False, complement)
    if note := shortfall(subject, relaxation):
        warnings.warn(note, stacklevel=2)
    colors, finished = chromatic_number_bound(subject, relaxation, budget.effort())
    return Bound(colors, budget.status(finished), budget.seconds)


def color_product(graph: object, k: int) -> nx.Graph:
    """K_k □ G on the pairs (color, vertex), with colors from 0. Its stable-set number is α_k.

    >>> from mkcs_exact import color_product
    >>> sorted(color_product([("a", "b")], 2)[0, "a"])
    [(0, 'b'), (1, 'a')]
    """
    import networkx as nx

    from mkcs_exact.inputs.loading import load
    from mkcs_exact.relax.product import product
    from mkcs_exact.relax.subject import warn_of_constraints

    k = whole_number("k", k, 0)
    instance = load(graph)
    warn_of_constraints(instance)
    edges = product(instance.graph, k).edges().tolist()
    pairs = [(color, label) for color in range(k if instance.graph.n else 0) for label in instance.labels]
    network = nx.Graph()
    network.add_nodes_from(pairs)
    network.add_edges_from((pairs[u], pairs[v]) for u, v in edges)
    return network


def product_coloring(graph: object, k: int, heuristic: str = "min-degree") -> dict[Hashable, int]:
    """A partial coloring, vertex → color, by one of the paper's heuristics: min-degree or tabu.

    Its size is a lower bound on α_k. `solve` has stronger heuristics; these are for comparison.

    >>> from mkcs_exact import product_coloring
    >>> len(product_coloring("petersen", 2, "tabu"))
    7
    """
    from mkcs_exact.inputs.loading import load
    from mkcs_exact.relax.product import HEURISTICS
    from mkcs_exact.relax.subject import warn_of_constraints

    check_choice("the heuristic", heuristic, tuple(HEURISTICS))
    k = whole_number("k", k, 0)
    instance = load(graph)
    warn_of_constraints(instance)
    colors = HEURISTICS[heuristic](instance.graph, min(k, int(instance.graph.degrees.max(initial=0)) + 1))
    return {label: color for label, color in zip(instance.labels, colors.tolist(), strict=True) if color >= 0}


def bound_on(subject: Subject, unit: Fraction, k: int, relaxation: str, budget: Budget) -> Bound:
    """The step that the commands share with the functions above."""
    from mkcs_exact.relax.compute import exact_value, outward

    value, finished = exact_value(subject, k, relaxation, budget.effort(), unit)
    return Bound(outward(value, relaxation != "equipartition"), budget.status(finished), budget.seconds)


def _bound(graph: object, k: int, relaxation: str, budget: Budget, weight: Weight, complement: bool) -> Bound:
    from mkcs_exact.relax.compute import shortfall
    from mkcs_exact.relax.subject import subject_of

    k = whole_number("k", k, 0)
    subject, unit = subject_of(graph, relaxation, weight, complement)
    if note := shortfall(subject, relaxation):
        warnings.warn(note, stacklevel=3)
    return bound_on(subject, unit, k, relaxation, budget)
