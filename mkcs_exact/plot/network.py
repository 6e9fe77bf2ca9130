"""A graph as dots and lines."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from mkcs_exact.model.graph import Floats, Graph
from mkcs_exact.model.instance import Instance
from mkcs_exact.model.result import Answer
from mkcs_exact.plot.style import (
    CLASH_MARK,
    LONGEST_LABEL,
    MOST_VECTOR_SHAPES,
    MOST_VERTICES_LABELED,
    REMOVED_MARK,
    clashing,
    palette,
    shortened,
)

MOST_VERTICES_LAID_OUT = 1000
MOST_EDGES_A_VERTEX = 8
MOST_EDGES_DRAWN = 200_000
LAYOUT_STEPS = 150


def is_legible_as_network(instance: Instance) -> bool:
    graph = instance.graph
    if instance.positions is not None:
        return True
    return graph.n <= MOST_VERTICES_LAID_OUT and graph.edge_count <= MOST_EDGES_A_VERTEX * graph.n


def draw_network(axes: Axes, result: Answer) -> None:
    instance, colors = result._instance, result._colors
    graph = instance.graph
    points = _layout(graph) if instance.positions is None else instance.positions
    rasterized = graph.n + graph.edge_count > MOST_VECTOR_SHAPES
    edges = graph.edges() if graph.edge_count <= MOST_EDGES_DRAWN else np.zeros((0, 2), dtype=np.int64)
    kept = (colors[edges] >= 0).all(axis=1)
    width = float(np.clip(12 / np.sqrt(len(edges) + 1), 0.2, 1.0))
    for chosen, shade in ((~kept, "#dddddd"), (kept, "#777777")):
        lines = list(points[edges[chosen]])
        axes.add_collection(LineCollection(lines, colors=shade, lw=width, zorder=1, rasterized=rasterized))

    area = float(np.clip(6000 / graph.n, 1, 160))
    x, y = points[colors >= 0].T
    fill = palette(result)[colors[colors >= 0]]
    axes.scatter(x, y, area, fill, edgecolors="#333333", lw=area / 250, rasterized=rasterized)
    x, y = points[colors < 0].T
    axes.scatter(x, y, area / 2, REMOVED_MARK, marker="x", lw=np.sqrt(area) / 6, rasterized=rasterized)
    if result.clash:
        x, y = points[clashing(result)].T
        axes.scatter(x, y, max(2 * area, 40), "none", edgecolors=CLASH_MARK, lw=1.5, zorder=3)
    if graph.n <= MOST_VERTICES_LABELED:
        for label, point in zip(instance.shown_labels, points, strict=True):
            text = shortened(label, LONGEST_LABEL)
            axes.annotate(text, point, (0, 8), textcoords="offset points", ha="center", size=8)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()


def _layout(graph: Graph) -> Floats:
    """By stress majorization (Gansner, Koren and North). Components lie a diameter apart."""
    hops = shortest_path(graph.matrix(), unweighted=True)
    hops[np.isinf(hops)] = 1 + hops[np.isfinite(hops)].max()
    pulls = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    inverse = np.linalg.inv(np.diag(pulls.sum(axis=1)) - pulls + 1 / graph.n)
    points, lengths = np.random.default_rng(0).normal(size=(graph.n, 2)), pulls * hops
    for _ in range(LAYOUT_STEPS):
        pushes = lengths / np.maximum(cdist(points, points), 1e-9)
        points = inverse @ (pushes.sum(axis=1)[:, None] * points - pushes @ points)
    return points
