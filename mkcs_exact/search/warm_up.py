"""Compile every kernel on the first run, so that no later run stalls in the middle of its time limit."""

from __future__ import annotations

import importlib

import numpy as np

from mkcs_exact import jit
from mkcs_exact.bounds.cover import clique_cover
from mkcs_exact.bounds.stable_set import stable_set_bound
from mkcs_exact.graph import Graph
from mkcs_exact.heuristics.annealing import anneal
from mkcs_exact.heuristics.episodes import Episodes
from mkcs_exact.heuristics.greedy import peel_stable_sets
from mkcs_exact.presolve.plan import Trivial
from mkcs_exact.presolve.reduce import Presolver
from mkcs_exact.search.classes.dominance import one_per_orbit
from mkcs_exact.search.methods.registry import METHODS, method_class
from mkcs_exact.stable.rows import pack


def compile_kernels() -> None:
    cycle = Graph.from_edges(5, np.column_stack([np.arange(5), np.roll(np.arange(5), 1)]))
    clique_cover(cycle, 2)
    colors = peel_stable_sets(cycle, 2)
    episodes = Episodes(cycle, 2, 0)
    episodes.run(colors)
    episodes.improve(colors, 1)
    next(anneal(cycle, 2, np.random.default_rng(0), lambda: colors))
    stable_set_bound(cycle, 2, lambda: False)
    one_per_orbit(pack(cycle.matrix()), np.arange(5)[None])
    Presolver(lambda graph, k: Trivial(graph, 0), lambda plan: False, lambda: False).reduce(cycle, 2)
    for name in METHODS:
        getattr(importlib.import_module(method_class(name).__module__), "warm_up", lambda: None)()
    jit.note_all_cached()
