"""Every relaxation behind one call, with the cases that need no solver settled first."""

from __future__ import annotations

import importlib
import math
from fractions import Fraction

from threadpoolctl import threadpool_limits

from mkcs_exact.errors import InputError
from mkcs_exact.graph import Graph
from mkcs_exact.relax.names import PARTITION, WITHOUT_WEIGHTS, check_size
from mkcs_exact.relax.subject import Subject, edge_count, largest_degree, total_weight
from mkcs_exact.sdp.root import Effort, solve_relaxation
from mkcs_exact.sdp.scheme_bounds import scheme_bound
from mkcs_exact.sdp.schemes import Scheme


def check_applies(relaxation: str, graph: Graph, k: int) -> None:
    check_size(relaxation, graph.n)
    if relaxation in WITHOUT_WEIGHTS and graph.total_weight != graph.n:
        advice = "" if relaxation in PARTITION else ": use theta3, which does"
        raise InputError(f"{relaxation} takes no vertex weights{advice}")
    if relaxation in PARTITION and k == 0:
        raise InputError(f"{relaxation} needs k to be 1 or more")
    if relaxation == "equipartition" and graph.n % k:
        raise InputError(f"{graph.n:,} vertices cannot be split into {k} parts of equal size")


def exact_value(subject: Subject, k: int, relaxation: str, effort: Effort) -> tuple[Fraction, bool]:
    """The bound, from below for equipartition and else from above, and whether its solver finished."""
    if isinstance(subject, Graph):
        check_applies(relaxation, subject, k)
    if (known := _without_solving(subject, k, relaxation)) is not None:
        return Fraction(known), True
    if isinstance(subject, Scheme):
        return scheme_bound(relaxation, subject, k, effort.stop)
    if relaxation == "stable-set":
        from mkcs_exact.stable.bound import stable_set_bound

        return stable_set_bound(subject, k, effort.stop), not effort.stop()
    if effort.solver == "scs":
        importlib.import_module("scs")  # It brings a BLAS of its own, which the limit must see.
    # NumPy and SciPy each have a pool of spinning threads, and taking turns between them is slow.
    with threadpool_limits(limits=1, user_api="blas"):
        solved = solve_relaxation(relaxation, subject, k, effort)
    if relaxation == "equipartition":
        return -solved.bound, solved.finished
    ceiling = subject.edge_count if relaxation == "max-k-cut" else subject.total_weight
    return min(solved.bound, Fraction(ceiling)), solved.finished


def outward(value: Fraction, upward: bool) -> float:
    """The nearest double on the safe side."""
    nearest = float(value)
    if nearest == value or (nearest > value) == upward:
        return nearest
    return math.nextafter(nearest, math.inf if upward else -math.inf)


def chromatic_number_bound(subject: Subject, relaxation: str, effort: Effort) -> tuple[int, bool]:
    """Ψ, and whether every solve finished: k colors are too few if the bound on α_k is below n."""
    if isinstance(subject, Graph):
        subject = subject.with_weights(None)
        check_size(relaxation, subject.n)
    n = subject.n
    if not edge_count(subject):
        return min(n, 1), True
    question = Effort(effort.solver, effort.cut_rounds, effort.stop, enough=n)
    # Any proof for `too_few` stands alone. Only the search relies on the bound growing with k.
    too_few, unrefuted, finished = 1, largest_degree(subject) + 1, True
    while unrefuted - too_few > 1:
        if effort.stop():
            return too_few + 1, False
        k = min(2 * too_few, (too_few + unrefuted) // 2)
        value, done = exact_value(subject, k, relaxation, question)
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
