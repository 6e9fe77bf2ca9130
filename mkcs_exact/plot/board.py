"""A queen graph as its chessboard."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from mkcs_exact.model.graph import Graph
from mkcs_exact.model.result import Answer
from mkcs_exact.plot.style import REMOVED_MARK, palette, shortened

SHORTEST_SIDE = 3
LONGEST_SIDE_WITH_NUMBERS = 25
BOARD_POINTS = 320


def board_shape(graph: Graph) -> tuple[int, int] | None:
    """(rows, columns) if this is a queen graph numbered row by row. A DIMACS file does not say so itself."""
    for rows in range(SHORTEST_SIDE, graph.n // SHORTEST_SIDE + 1):
        columns, rest = divmod(graph.n, rows)
        if rest == 0 and graph.edge_count == _attacking_pairs(rows, columns):
            row, column = np.divmod(graph.edges(), columns)
            down, across = np.abs(np.diff(row)), np.abs(np.diff(column))
            if np.all((down == 0) | (across == 0) | (down == across)):
                return rows, columns
    return None


def draw_board(axes: Axes, result: Answer, shape: tuple[int, int]) -> None:
    rows, columns = shape
    colors = result._colors.reshape(shape)
    square_points = BOARD_POINTS / max(shape)
    axes.pcolormesh(palette(result)[colors], edgecolors="#444444", linewidth=square_points / 60)
    removed_rows, removed_columns = np.nonzero(colors < 0)
    axes.scatter(
        removed_columns + 0.5, removed_rows + 0.5, (square_points / 2.5) ** 2, REMOVED_MARK, marker="x"
    )
    if max(shape) <= LONGEST_SIDE_WITH_NUMBERS:
        for row, column in np.argwhere(colors >= 0):
            color = colors[row, column]
            text = str(color) if result.color_names is None else shortened(result.color_names[color], 3)
            axes.text(column + 0.5, row + 0.5, text, ha="center", va="center", size=square_points / 3)
    axes.set(xlim=(-0.05, columns + 0.05), ylim=(rows + 0.05, -0.05), aspect="equal")
    axes.set_axis_off()


def _attacking_pairs(rows: int, columns: int) -> int:
    straight = rows * columns * (rows + columns - 2) // 2
    return straight + 2 * sum((rows - step) * (columns - step) for step in range(1, min(rows, columns)))
