"""The whole picture: a title, the view that suits the graph, and the bounds."""

from __future__ import annotations

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mkcs_exact.model.result import OPTIMAL, Answer, ChromaticResult, Result
from mkcs_exact.plot.board import board_shape, draw_board
from mkcs_exact.plot.bounds import draw_bounds_over_k, draw_bounds_over_time
from mkcs_exact.plot.matrix import draw_matrix
from mkcs_exact.plot.network import draw_network, is_legible_as_network
from mkcs_exact.plot.style import add_legend, shortened
from mkcs_exact.plot.timeline import draw_timeline

LONGEST_NAME = 45


def build_figure(results: Sequence[Answer]) -> Figure:
    result = results[-1]
    figure = Figure(figsize=(11, 6), layout="constrained")
    figure.suptitle(_title(result), fontsize=14)
    # Without a coloring, there are no bounds to close in on each other.
    answers = [each for each in results if each.feasible]
    if answers:
        coloring_axes, bounds_axes = figure.subplots(1, 2, width_ratios=(3, 2))
        bounds_axes.set_box_aspect(1)
        if len(results) > 1:
            draw_bounds_over_k(bounds_axes, [each for each in answers if isinstance(each, Result)])
        elif isinstance(result, Result | ChromaticResult):
            draw_bounds_over_time(bounds_axes, result)
    else:
        coloring_axes = figure.subplots()
    _draw_coloring(coloring_axes, result)
    add_legend(coloring_axes, result)
    return figure


def _title(result: Answer) -> str:
    name = shortened(result._instance.name or "graph", LONGEST_NAME)
    if isinstance(result, ChromaticResult):
        between = "" if result.status == OPTIMAL else f"between {result.lower_bound} and "
        return f"{name}: the chromatic number is {between}{result.colors}"
    start = f"{name}, k = {result.k}"
    if result.feasible is False:
        return f"{start}: infeasible, the required vertices cannot all be colored"
    if not result.feasible or not isinstance(result, Result):
        return f"{start}: no coloring of all required vertices was found"
    if result.status == OPTIMAL:
        return f"{start}: the optimum is {result.value}"
    return f"{start}: the optimum is between {result.value} and {result.upper_bound}"


def _draw_coloring(axes: Axes, result: Answer) -> None:
    instance = result._instance
    if instance.graph.n == 0:
        axes.set_axis_off()
    elif instance.timeline is not None:
        draw_timeline(axes, result, instance.timeline)
    elif instance.positions is None and not result.clash and (shape := board_shape(instance.graph)):
        draw_board(axes, result, shape)
    elif is_legible_as_network(instance):
        draw_network(axes, result)
    else:
        draw_matrix(axes, result)
