"""`mkcs info`: what was read, and how."""

from __future__ import annotations

import argparse
import json
from typing import TYPE_CHECKING

from mkcs_exact.cli.graph_arguments import add_graph_arguments, load_graph
from mkcs_exact.cli.terminal import printable
from mkcs_exact.model.result import user_number

if TYPE_CHECKING:
    from mkcs_exact.model.graph import Graph
    from mkcs_exact.model.instance import Instance

FORMAT_VERSION = 1
_LABELS_SHOWN = 5
_EDGES_SHOWN = 5
_COLUMNS_SHOWN = 12


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_graph_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(args: argparse.Namespace) -> int:
    instance = load_graph(args)
    graph = instance.graph
    facts: dict[str, object] = {
        "name": instance.name,
        "format": instance.format,
        "vertices": graph.n,
        "edges": graph.edge_count,
        "density": 2 * graph.edge_count / (graph.n * (graph.n - 1)) if graph.n > 1 else 0.0,
        "components": _count_components(graph),
        "isolated_vertices": int((graph.degrees == 0).sum()),
        "total_weight": user_number(instance.total_weight, instance.has_whole_weights),
    }
    table, edges = _table_facts(instance), _first_edges(instance)
    if args.json:
        facts |= {**table, "first_edges": edges, "warnings": instance.warnings}
        print(json.dumps({"format_version": FORMAT_VERSION, **facts}))
        return 0
    labels = [str(label) for label in instance.shown_labels[:_LABELS_SHOWN]]
    labels += ["..."] * (graph.n > _LABELS_SHOWN)
    facts |= {
        "density": f"{facts['density']:.4g}",
        **{name: _listed(value) for name, value in table.items()},
        "labels": ", ".join(labels),
        "first_edges": ", ".join(
            [f"{u} -- {v}" for u, v in edges] + ["..."] * (graph.edge_count > len(edges))
        ),
        "warnings": len(instance.warnings),
    }
    for name, value in facts.items():
        print(f"{name.replace('_', ' '):<19}{printable(str(value))}")
    return 0


def _table_facts(instance: Instance) -> dict[str, str | list[str]]:
    facts: dict[str, str | list[str]] = {}
    if (layout := instance.layout) is not None:
        if layout.sheet is not None:
            facts["sheet"] = layout.sheet
        if layout.used:
            facts["columns_used"] = [f"{layout.title(c)} ({role})" for c, role in layout.used.items()]
            facts["columns_left_out"] = [layout.title(column) for column in layout.left_out]
    return facts


def _listed(value: str | list[str]) -> str:
    if isinstance(value, str):
        return value
    return ", ".join(value[:_COLUMNS_SHOWN] + ["..."] * (len(value) > _COLUMNS_SHOWN)) or "none"


def _first_edges(instance: Instance) -> list[tuple[str, str]]:
    graph, labels = instance.graph, instance.shown_labels
    tails = graph.degrees.nonzero()[0][: 2 * _EDGES_SHOWN].tolist()
    edges = [(u, v) for u in tails for v in graph.neighbors(u)[: 3 * _EDGES_SHOWN].tolist() if u < v]
    return [(str(labels[u]), str(labels[v])) for u, v in edges[:_EDGES_SHOWN]]


def _count_components(graph: Graph) -> int:
    import numpy as np
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    arcs = csr_array((np.ones(len(graph.adjacent)), graph.adjacent, graph.start), shape=(graph.n, graph.n))
    # The matrix is symmetric, and strong components spare SciPy a transposed copy.
    return int(connected_components(arcs, connection="strong", return_labels=False)) if graph.n else 0
