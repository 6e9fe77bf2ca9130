"""The relaxations of a graph in which the search finds a large group."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from mkcs_exact.algorithms.sdp.effort import MAX_ITERATIONS, tolerance_after
from mkcs_exact.algorithms.symmetry.jobs import Job, complete, finish
from mkcs_exact.algorithms.symmetry.orbitals import find_orbitals
from mkcs_exact.algorithms.symmetry.schemes import scheme_in
from mkcs_exact.algorithms.symmetry.screening import large_group
from mkcs_exact.algorithms.symmetry.spectra import cheapest_spectrum
from mkcs_exact.algorithms.symmetry.theta import ReducedTheta
from mkcs_exact.model.graph import Graph
from mkcs_exact.relax.subject import ReducedGraph, Subject
from mkcs_exact.support.blas import one_blas_thread
from mkcs_exact.support.jit.supply import NoLongerWanted
from mkcs_exact.support.jit.waiting import compiling_until

# An iteration cannot be interrupted.
_MOST_ITERATION_WORK = 500_000
# Small programs reach this accuracy within so many iterations, which cost next to nothing.
_FINE_TOLERANCE, _FINE_WORK = 1e-8, 100_000


def with_symmetry(graph: Graph, relaxation: str, stop: Callable[[], bool]) -> Subject:
    """Its scheme, or the graph with its reduction, or else the graph itself."""
    with contextlib.suppress(NoLongerWanted), compiling_until(stop):
        return finish(_reduce(graph, relaxation), stop) or graph
    return graph


def _reduce(graph: Graph, relaxation: str) -> Job[Subject | None]:
    if relaxation != "theta3" and (np.ptp(graph.degrees) or (graph.weights != 1).any()):
        return None
    generators = yield from large_group(graph)
    if not len(generators):
        return None
    random = np.random.default_rng(0)
    if not (orbitals := (yield from find_orbitals(graph, generators, random))):
        return None
    if (graph.weights == 1).all() and (scheme := scheme_in(orbitals, random)):
        return scheme
    if relaxation != "theta3":
        return None
    spectrum = yield from cheapest_spectrum(orbitals, _MOST_ITERATION_WORK, random)
    return ReducedGraph(graph.start, graph.adjacent, graph.weights, spectrum) if spectrum else None


def reduced_theta3(graph: ReducedGraph, k: int, stop: Callable[[], bool]) -> tuple[Fraction, bool]:
    """The exact bound, and whether the solver converged."""
    theta, work, is_over = ReducedTheta(graph.spectrum, k), 0.0, False
    with one_blas_thread():
        while not (is_over or stop() or theta.iterations >= MAX_ITERATIONS):
            for step in theta.advance():
                work += step
                if stop():
                    break
            tolerance = _FINE_TOLERANCE if work < _FINE_WORK else tolerance_after(theta.iterations)
            is_over = theta.error <= tolerance * theta.estimate
        dual = complete(theta.prove())
    return min(dual.bound, Fraction(graph.total_weight)), is_over
