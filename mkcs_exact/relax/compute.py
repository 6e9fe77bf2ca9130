"""Every relaxation behind one call, with the cases that need no solver settled first."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from mkcs_exact.algorithms.sdp import theta3
from mkcs_exact.algorithms.sdp.effort import Effort, Interim
from mkcs_exact.algorithms.sdp.scheme_bounds import SCHEME_RELAXATIONS, scheme_bound
from mkcs_exact.algorithms.sdp.schemes import Scheme
from mkcs_exact.algorithms.sdp.solvers import needs_own_process, on_one_thread
from mkcs_exact.algorithms.symmetry.jobs import complete
from mkcs_exact.algorithms.symmetry.screening import MOST_VERTICES, may_have_large_group
from mkcs_exact.model.graph import Graph
from mkcs_exact.relax.names import PARTITION, WITHOUT_WEIGHTS, check_size
from mkcs_exact.relax.subject import ReducedGraph, Subject, edge_count, largest_degree, total_weight
from mkcs_exact.support.blas import one_blas_thread
from mkcs_exact.support.errors import InputError

# A bound, and whether its solver finished.
Value = tuple[Fraction, bool]
# Smaller graphs are solved as they are in less time than the kernels take to load.
_WORTH_REDUCING = range(100, MOST_VERTICES + 1)


def check_applies(relaxation: str, graph: Graph, k: int, unit: Fraction = Fraction(1)) -> None:
    check_size(relaxation, graph.n)
    _check_question(relaxation, graph, k, unit)


def _check_question(relaxation: str, graph: Graph, k: int, unit: Fraction) -> None:
    if relaxation in WITHOUT_WEIGHTS and (unit != 1 or (graph.weights != 1).any()):
        advice = "" if relaxation in PARTITION else ": use theta3, which does"
        raise InputError(f"{relaxation} takes no vertex weights{advice}")
    if relaxation in PARTITION and k == 0:
        raise InputError(f"{relaxation} needs k to be 1 or more")
    if relaxation == "equipartition" and graph.n % k:
        raise InputError(f"{graph.n:,} vertices cannot be split into {k} parts of equal size")


def shortfall(subject: Subject, relaxation: str) -> str | None:
    """What the user must be told if the answer will be weaker than the bound that they asked for."""
    if relaxation != "stable-set":
        return None
    from mkcs_exact.algorithms.stable.tabu import MOST_VERTICES

    if subject.n <= MOST_VERTICES:
        return None
    return (
        f"the graph has {subject.n:,} vertices, and the stable-set bound takes {MOST_VERTICES:,}:"
        " the answer comes from a clique cover, which is weaker"
    )


def exact_value(
    subject: Subject, k: int, relaxation: str, effort: Effort, unit: Fraction = Fraction(1)
) -> Value:
    """From below for equipartition, and else from above. The graph's weights are counts of `unit`."""
    if isinstance(subject, Graph):
        _check_question(relaxation, subject, k, unit)
        if not subject.weights.all():
            subject = subject.subgraph(np.flatnonzero(subject.weights))
        subject = _prepared(subject, relaxation, effort)
    bound, finished = _in_counts(subject, k, relaxation, effort)
    return bound * unit, finished


def _prepared(graph: Graph, relaxation: str, effort: Effort) -> Subject:
    """The limits on its size hold only for a graph that its symmetry does not reduce."""
    subject: Subject = graph
    if (
        relaxation in SCHEME_RELAXATIONS
        and graph.n in _WORTH_REDUCING
        and complete(may_have_large_group(graph))
    ):
        from mkcs_exact.relax.symmetric import with_symmetry

        subject = with_symmetry(graph, relaxation, effort.stop)
    if subject is graph and not effort.stop():
        check_size(relaxation, graph.n)
    return subject


def _in_counts(subject: Subject, k: int, relaxation: str, effort: Effort) -> Value:
    if (known := _without_solving(subject, k, relaxation)) is not None:
        return Fraction(known), True
    if isinstance(subject, Scheme):
        return scheme_bound(relaxation, subject, k, effort.stop)
    if isinstance(subject, ReducedGraph):
        from mkcs_exact.relax.symmetric import reduced_theta3

        return reduced_theta3(subject, k, effort.stop)
    if relaxation == "stable-set":
        from mkcs_exact.algorithms.stable.bound import stable_set_bound
        from mkcs_exact.support.jit.waiting import compiling_until

        with compiling_until(effort.stop):
            return stable_set_bound(subject, k, effort.stop), not effort.stop()
    # Every program is a maximum: that of equipartition is minus the cut.
    ceiling = Fraction(
        {"equipartition": 0, "max-k-cut": subject.edge_count}.get(relaxation, subject.total_weight)
    )
    matrices = 1 if relaxation in ("theta3", *PARTITION) else 2
    if effort.stop():
        bound, finished = ceiling, False
    elif needs_own_process(effort.solver, [subject.n] * matrices):
        from mkcs_exact.algorithms.sdp.isolation import run_isolated

        job = partial(_solve_in_child, relaxation, subject, k, replace(effort, stop=bool))
        bound, finished = run_isolated(job, effort.stop) or (ceiling, False)
    elif relaxation == "theta1-bqp":  # Its cuts take a kernel.
        from mkcs_exact.support.jit.supply import NoLongerWanted
        from mkcs_exact.support.jit.waiting import compiling_until

        bound, finished = ceiling, False
        with contextlib.suppress(NoLongerWanted), compiling_until(effort.stop):
            bound, finished = _solve(relaxation, subject, k, effort)
    else:
        bound, finished = _solve(relaxation, subject, k, effort)
    bound = min(bound, ceiling)
    return -bound if relaxation == "equipartition" else bound, finished


def _solve(relaxation: str, graph: Graph, k: int, effort: Effort) -> Value:
    if (relaxation, effort.solver, effort.enough) == ("theta3", "admm", None) and graph.n in theta3.VERTICES:
        with one_blas_thread():
            return theta3.solve_theta3(graph, k, effort.stop)
    from mkcs_exact.algorithms.sdp.root import solve_relaxation

    with on_one_thread(effort.solver):
        solved = solve_relaxation(relaxation, graph, k, effort)
    return solved.bound, solved.finished


def _solve_in_child(
    relaxation: str,
    graph: Graph,
    k: int,
    effort: Effort,
    stop: Callable[[], bool],
    publish: Callable[[Value], None],
) -> Value:
    interim = Interim(lambda bound: publish((bound, False)))
    return _solve(relaxation, graph, k, replace(effort, stop=stop, interim=interim))


def outward(value: Fraction, upward: bool) -> float:
    """The nearest double on the safe side."""
    nearest = float(value)
    if nearest == value or (nearest > value) == upward:
        return nearest
    return math.nextafter(nearest, math.inf if upward else -math.inf)


def chromatic_number_bound(subject: Subject, relaxation: str, effort: Effort) -> tuple[int, bool]:
    """Ψ, and whether every solve finished: k colors are too few if the bound on α_k is below n."""
    if isinstance(subject, Graph):
        subject = _prepared(subject.with_weights(None), relaxation, effort)
    n = subject.n
    if not edge_count(subject):
        return min(n, 1), True
    question = replace(effort, enough=n)
    # Any proof for `too_few` stands alone. Only the search relies on the bound growing with k.
    too_few, unrefuted, finished = 1, largest_degree(subject) + 1, True
    while unrefuted - too_few > 1:
        if effort.stop():
            return too_few + 1, False
        k = min(2 * too_few, (too_few + unrefuted) // 2)
        value, done = _in_counts(subject, k, relaxation, question)
        finished = finished and done
        too_few, unrefuted = (k, unrefuted) if value < n else (too_few, k)
    return too_few + 1, finished


def _without_solving(subject: Subject, k: int, relaxation: str) -> int | None:
    if relaxation in PARTITION:
        if k == 1 or not edge_count(subject):
            return 0
        return edge_count(subject) if k >= subject.n else None
    if k == 0:
        return 0
    # Greedy coloring needs at most one color more than the largest degree.
    return total_weight(subject) if k > largest_degree(subject) else None
