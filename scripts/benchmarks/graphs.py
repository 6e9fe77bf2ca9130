"""A case's graph: generated, read from the data folder, or known by name."""

from __future__ import annotations

import dataclasses
import functools
from pathlib import Path

import numpy as np

from mkcs_exact.inputs.loading import load
from mkcs_exact.inputs.named import manifest
from mkcs_exact.model.constraints import resolve_constraints
from mkcs_exact.model.graph import Graph, Mask
from mkcs_exact.support.errors import InputError
from scripts.benchmarks.answer import Task
from scripts.benchmarks.case import Case
from scripts.benchmarks.generators import generate, heavy_tailed_weights, random_weights
from scripts.benchmarks.planning import Planning
from scripts.benchmarks.symmetric_graphs import generate_symmetric

COMPLEMENT = "^c"
GRAPH_ENDINGS = (".col", ".clq", ".col.gz")
EDGE_TABLE_ENDINGS = (".csv", ".csv.gz")
LIST_ENDINGS = (".lists.csv", ".lists.csv.gz")


def task_of(case: Case | str, data: str | Path | None, time_limit: float = 10, seed: int = 0) -> Task:
    """The case as every solver gets it, shuffled by `seed`."""
    case = Case.named(case) if isinstance(case, str) else case
    folder = None if data is None else Path(data)
    if case.planning:
        return shuffled(_planning_task(case, folder, time_limit, seed))
    graph = named_graph(case.graph, folder, own_weights=case.weighting == "weighted")
    if draw := {"random": random_weights, "heavy": heavy_tailed_weights}.get(case.weighting):
        graph = graph.with_weights(draw(graph.n))
    k = case.k or graph.n
    allowed = _allowed_colors(case.graph, k, folder) if case.has_lists else None
    return shuffled(Task(graph, k, time_limit, seed, allowed, is_chromatic=case.k is None))


@functools.lru_cache(maxsize=1)
def named_graph(name: str, data: Path | None, own_weights: bool = False) -> Graph:
    """`NAME^c` is the complement of NAME."""
    stem = name.removesuffix(COMPLEMENT)
    graph = generate(stem) or generate_symmetric(stem)
    if graph is None:
        graph = load(_source(stem, data), weight=own_weights).graph
    return graph if stem == name else graph.complement()


def shuffled(task: Task) -> Task:
    """Published graphs often number their vertices in a way that gives the answer away."""
    graph = task.graph
    new_number = np.random.default_rng(task.seed).permutation(graph.n)
    old_number = np.argsort(new_number)
    return dataclasses.replace(
        task,
        graph=Graph.from_edges(graph.n, new_number[graph.edges()], graph.weights[old_number]),
        allowed=None if task.allowed is None else task.allowed[old_number],
        planning=task.planning and task.planning.renumbered(new_number),
    )


def _planning_task(case: Case, data: Path | None, time_limit: float, seed: int) -> Task:
    """The graph's own weights are the sizes. The colors are 1 to k, or those of the lists."""
    kind, _, amount = case.planning.partition("=")
    source = _find(case.graph, EDGE_TABLE_ENDINGS, data) or _source(case.graph, data)
    table = _find(case.graph, LIST_ENDINGS, data) if case.has_lists else None
    instance = load(source, weight=kind == "capacity" or None, vertex_table=table)
    constraints = resolve_constraints(instance, None if case.has_lists else range(1, (case.k or 0) + 1))
    if constraints.k != case.k or case.weighting not in ("", "weighted"):
        raise InputError(f"{case.name} needs k = {constraints.k}, and the graph's own weights or none")
    graph, edges = instance.graph, instance.graph.edges()
    distances = np.ones(len(edges), dtype=np.int64)
    if kind == "separation":
        distances[:] = int(amount) if amount else instance.edge_values(kind)
    positions = np.array([int(str(name)) for name in constraints.names or ()])
    planning = Planning(
        positions, edges, distances, graph.weights, int(amount) if kind == "capacity" else None
    )
    graph = graph if case.weighting else graph.with_weights(None)
    return Task(graph, constraints.k, time_limit, seed, constraints.allowed, planning=planning)


def _source(name: str, data: Path | None) -> Path | str:
    if path := _find(name, GRAPH_ENDINGS, data):
        return path
    if manifest.find(name):
        return name
    raise InputError(
        f"{name} is not known by name: name a folder that holds {name}.col with --data"
        " (docs/benchmarking.md says where it comes from)"
    )


def _find(name: str, endings: tuple[str, ...], data: Path | None) -> Path | None:
    folders = [data, *sorted(data.iterdir())] if data else []
    paths = (folder / (name + ending) for folder in folders for ending in endings)
    return next((path for path in paths if path.is_file()), None)


def _allowed_colors(name: str, k: int, data: Path | None) -> Mask:
    """From a vertex table whose colors are 1, 2, and so on. Those above k are left out."""
    table = _find(name, LIST_ENDINGS, data)
    if table is None:
        raise InputError(f"name a folder that holds {name}{LIST_ENDINGS[0]} with --data")
    instance = load(_source(name, data), vertex_table=table)
    allowed = np.ones((instance.graph.n, k), dtype=bool)
    for vertex, colors in instance.allowed.items():
        allowed[vertex] = np.isin(np.arange(1, k + 1), [int(color) for color in colors.names])
    return allowed
