"""A dense or large graph as its adjacency matrix, sorted so that each class is an edgeless square."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from mkcs_exact.model.graph import Floats, Graph, Ints
from mkcs_exact.model.result import Answer
from mkcs_exact.plot.style import REMOVED_MARK, palette

MOST_CELLS = 500
MOST_SQUARES = 500


def draw_matrix(axes: Axes, result: Answer) -> None:
    graph, colors = result._instance.graph, result._colors
    n = graph.n
    places = np.argsort(np.argsort(np.where(colors < 0, colors.max() + 1, colors), kind="stable"))
    counts = _edge_counts(graph, places)
    darkest = 1.3 * max(counts.max(), 1)
    axes.imshow(counts, cmap="Greys", vmin=0, vmax=darkest, extent=(0, n, n, 0), interpolation="antialiased")
    start = 0
    for members, paint in zip(result.classes[:MOST_SQUARES], palette(result), strict=False):
        axes.add_patch(Rectangle((start, start), len(members), len(members), facecolor=paint, lw=0))
        start += len(members)
    colored = n - len(result.removed)
    if result.removed:
        # Veil the rows and columns of the removed vertices.
        veil = [(colored, 0), (n, 0), (n, n), (0, n), (0, colored), (colored, colored)]
        axes.fill(*zip(*veil, strict=True), facecolor="white", alpha=0.65, lw=0)
        axes.add_patch(Rectangle((0, 0), colored, colored, fill=False, edgecolor=REMOVED_MARK))
        middle = (colored + n) / 2
        axes.plot(middle, middle, marker="x", color=REMOVED_MARK, markersize=12, markeredgewidth=2)
    axes.set(xlim=(0, n), ylim=(n, 0), xticks=[], yticks=[])
    axes.set_title("adjacency matrix, sorted by color; removed vertices last", size=10)
    axes.spines[:].set_visible(True)


def _edge_counts(graph: Graph, places: Ints) -> Floats:
    """The number of edges in each cell of a grid. A large graph has several vertices to a cell."""
    cells = min(graph.n, MOST_CELLS)
    cell_of = places * cells // graph.n
    rows, columns = cell_of[graph.edges()].T
    counts = np.bincount(rows * cells + columns, minlength=cells * cells).reshape(cells, cells)
    sizes = np.bincount(cell_of)
    return (counts + counts.T) / np.outer(sizes, sizes) * sizes.max() ** 2
