"""Whole commands on a file, timed from their start to their exit. Earlier releases run this too."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from mkcs_exact.model.graph import UNCOLORED, Graph
from scripts.benchmarks.answer import Answer, Run, Task

_CHECKOUT = Path(__file__).resolve().parents[2]
# With -P, the installed release is not hidden by the checkout.
SOLVE = ("-P", "-m", "mkcs_exact", "solve", "--json", "--weighted")
CACHE_VARIABLES = ("NUMBA_CACHE_DIR", "MKCS_KERNEL_CACHE")


def prepare(task: Task) -> Run:
    return lambda: _run(SOLVE, task)


def prepare_first_run(task: Task) -> Run:
    return lambda: _run(SOLVE, task, empty_cache=True)


def prepare_cpsat_script(task: Task) -> Run:
    return lambda: _run(("-m", "scripts.benchmarks.cpsat_script"), task)


def _run(program: Sequence[str], task: Task, empty_cache: bool = False) -> Answer:
    with tempfile.TemporaryDirectory(prefix="mkcs-benchmark-", ignore_cleanup_errors=True) as folder:
        path = Path(folder) / "graph.col"
        path.write_text(dimacs(task.graph))
        command = [sys.executable, *program, str(path), "-k", str(task.k)]
        command += ["--time-limit", str(task.time_limit), "--seed", str(task.seed)]
        environment = os.environ | (dict.fromkeys(CACHE_VARIABLES, folder) if empty_cache else {})
        started = time.perf_counter()
        output = subprocess.check_output(command, env=environment, cwd=_CHECKOUT)
        seconds = time.perf_counter() - started
    result = json.loads(output)
    colors = np.full(task.graph.n, UNCOLORED, dtype=np.int64)
    for label, color in result["coloring"].items():
        colors[int(label) - 1] = color
    return Answer(colors, result["upper_bound"], seconds=seconds)


def dimacs(graph: Graph) -> str:
    lines = [f"p edge {graph.n} {graph.edge_count}"]
    lines += [f"n {vertex} {weight}" for vertex, weight in enumerate(graph.weights.tolist(), 1)]
    lines += [f"e {u + 1} {v + 1}" for u, v in graph.edges().tolist()]
    return "\n".join(lines) + "\n"
