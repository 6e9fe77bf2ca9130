"""Compile every kernel on the first run, so that no later run stalls in the middle of its time limit."""

from __future__ import annotations

import numpy as np

from mkcs_exact.graph import Graph
from mkcs_exact.methods.registry import METHODS
from mkcs_exact.presolve.rules import warm_up as warm_up_presolve
from mkcs_exact.ranks.clique_cover import clique_cover


def compile_kernels() -> None:
    cycle = Graph.from_edges(5, np.column_stack([np.arange(5), np.roll(np.arange(5), 1)]))
    clique_cover(cycle, 2)
    warm_up_presolve()
    for method in METHODS:
        method.warm_up()
