"""`mkcs info`: what was read."""

from __future__ import annotations

import argparse
import json
from typing import TYPE_CHECKING

from mkcs_exact.cli.graph_arguments import add_graph_arguments, load_graph
from mkcs_exact.cli.terminal import printable

if TYPE_CHECKING:
    from mkcs_exact.graph import Graph

FORMAT_VERSION = 1
_LABELS_SHOWN = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_graph_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(args: argparse.Namespace) -> int:
    instance = load_graph(args)
    graph = instance.graph
    facts = {
        "name": instance.name,
        "format": instance.format,
        "vertices": graph.n,
        "edges": graph.edge_count,
        "density": 2 * graph.edge_count / (graph.n * (graph.n - 1)) if graph.n > 1 else 0.0,
        "components": _count_components(graph),
        "isolated_vertices": int((graph.degrees == 0).sum()),
        "total_weight": graph.total_weight,
    }
    if args.json:
        print(json.dumps({"format_version": FORMAT_VERSION, **facts, "warnings": instance.warnings}))
        return 0
    labels = [str(label) for label in instance.labels[:_LABELS_SHOWN]] + ["..."] * (graph.n > _LABELS_SHOWN)
    facts |= {
        "density": f"{facts['density']:.4g}",
        "labels": ", ".join(labels),
        "warnings": len(instance.warnings),
    }
    for name, value in facts.items():
        print(f"{name.replace('_', ' '):<19}{printable(str(value))}")
    return 0


def _count_components(graph: Graph) -> int:
    import numpy as np
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    arcs = csr_array((np.ones(len(graph.adjacent)), graph.adjacent, graph.start), shape=(graph.n, graph.n))
    # The matrix is symmetric, and strong components spare SciPy a transposed copy.
    return int(connected_components(arcs, connection="strong", return_labels=False)) if graph.n else 0
