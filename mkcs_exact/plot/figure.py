"""The whole picture: a title, the view that suits the graph, and the bounds."""

from __future__ import annotations

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mkcs_exact.model.origin import Places
from mkcs_exact.model.result import OPTIMAL, Answer, ChromaticResult, Result
from mkcs_exact.plot.board import board_shape, draw_board
from mkcs_exact.plot.bounds import draw_bounds_over_k, draw_bounds_over_time
from mkcs_exact.plot.maps import add_scale, draw_regions
from mkcs_exact.plot.matrix import draw_matrix
from mkcs_exact.plot.network import draw_network, is_legible_as_network
from mkcs_exact.plot.style import add_legend, shortened
from mkcs_exact.plot.table import Table
from mkcs_exact.plot.timeline import draw_timeline

LONGEST_NAME = 45
WIDTH, MARGIN, SIDE, TITLE = 11, 0.3, 3.4, 0.7
MOST_VERTICES_BESIDE_TABLE = 25
QUICK_SECONDS = 5


def build_figure(results: Sequence[Answer]) -> Figure:
    result = results[-1]
    is_table, is_map = _is_table(result), _map_of(result) is not None
    # Without a coloring, there are no bounds to close in on each other.
    answers = [each for each in results if each.feasible]
    has_bounds = bool(answers) and (len(results) > 1 or not (is_table or is_map) or _took_a_while(result))
    if is_table:
        figure, side = _table_figure(result, has_bounds or _is_small_network(result))
        if side is not None and not has_bounds:
            draw_network(side, result)
    else:
        figure = Figure(figsize=(WIDTH, 8 if is_map and not has_bounds else 6), layout="constrained")
        axes, side = figure.subplots(1, 2, width_ratios=(3, 2)) if has_bounds else (figure.subplots(), None)
        _draw_coloring(axes, result)
        add_legend(axes, result)
    figure.suptitle(
        _title(result), fontsize=14, **({"y": 1 - MARGIN / 2 / figure.get_figheight()} if is_table else {})
    )
    if has_bounds and side is not None:
        side.set_box_aspect(1)
        if len(results) > 1:
            draw_bounds_over_k(side, [each for each in answers if isinstance(each, Result)])
        elif isinstance(result, Result | ChromaticResult):
            draw_bounds_over_time(side, result)
    return figure


def _took_a_while(result: Answer) -> bool:
    """Else the chart of the bounds has nothing to tell."""
    return result.status != OPTIMAL or (result.seconds >= QUICK_SECONDS and len(result._history) > 2)


def _map_of(result: Answer) -> Places | None:
    """Points make a map only if every vertex has one."""
    places, positions = result._instance.places, result._instance.positions
    return (
        places if places and len(places.vertices) and (places.are_regions or positions is not None) else None
    )


def _is_table(result: Answer) -> bool:
    """For a graph with names or seats, unless it has places or times to show."""
    instance = result._instance
    if instance.graph.n == 0 or any(
        x is not None for x in (instance.positions, _map_of(result), instance.timeline)
    ):
        return False
    has_names = any(isinstance(label, str) and not label.isdecimal() for label in instance.shown_labels)
    return has_names or bool(result._loads())


def _is_small_network(result: Answer) -> bool:
    return result._instance.graph.n <= MOST_VERTICES_BESIDE_TABLE and is_legible_as_network(result._instance)


def _table_figure(result: Answer, has_side: bool) -> tuple[Figure, Axes | None]:
    """The table is laid out in points, so the figure takes its height from it. Lengths are in inches."""
    width = WIDTH - 2 * MARGIN - (SIDE + 3 * MARGIN) * has_side
    table = Table(result, 72 * width)
    tall = table.height / 72
    height = TITLE + max(tall, (SIDE + 3 * MARGIN) * has_side) + MARGIN
    figure = Figure(figsize=(WIDTH, height))

    def add_axes(left: float, top: float, across: float, down: float) -> Axes:
        return figure.add_axes((left / WIDTH, 1 - (top + down) / height, across / WIDTH, down / height))

    table.draw(add_axes(MARGIN, TITLE, width, tall))
    return figure, add_axes(WIDTH - MARGIN - SIDE, TITLE + MARGIN, SIDE, SIDE) if has_side else None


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
    instance, places = result._instance, _map_of(result)
    if instance.graph.n == 0:
        axes.set_axis_off()
    elif places is not None and places.are_regions:
        draw_regions(axes, result, places)
    elif instance.timeline is not None:
        draw_timeline(axes, result, instance.timeline)
    elif instance.positions is None and not result.clash and (shape := board_shape(instance.graph)):
        draw_board(axes, result, shape)
    elif is_legible_as_network(instance):
        draw_network(axes, result)
    else:
        draw_matrix(axes, result)
    if places is not None:
        add_scale(axes, places)
