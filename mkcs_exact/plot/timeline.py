"""Intervals as bars along the time, with a lane for each color, and the removed ones below."""

from __future__ import annotations

import datetime
import heapq
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.ticker import FuncFormatter, MultipleLocator

from mkcs_exact.model.graph import Floats, Ints
from mkcs_exact.model.instance import Timeline
from mkcs_exact.model.result import Answer
from mkcs_exact.plot.style import (
    CLASH_MARK,
    MOST_VECTOR_SHAPES,
    REMOVED_MARK,
    clashing,
    color_name,
    palette,
    shortened,
)

MOST_BARS_LABELED = 80
MOST_LANES_NAMED = 25
CHARACTERS_ACROSS = 95
MOST_TICKS = 7
DAY = 86400
TICK_SECONDS = (1, 10, 60, 300, 900, 1800, 3600, 7200, 10800, 21600, 43200, DAY, 2 * DAY, 7 * DAY)
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def draw_timeline(axes: Axes, result: Answer, timeline: Timeline) -> None:
    colors = result._colors[timeline.vertices]
    starts, ends, removed = timeline.starts, timeline.ends, colors < 0
    used, lanes = np.unique(colors[~removed]), np.zeros(len(colors), dtype=np.int64)
    lanes[~removed] = np.searchsorted(used, colors[~removed])
    lanes[removed] = len(used) + _stacked(starts[removed], ends[removed])
    corners = [(starts, lanes - 0.4), (ends, lanes - 0.4), (ends, lanes + 0.4), (starts, lanes + 0.4)]
    bars = PolyCollection(
        list(np.transpose(corners, (2, 0, 1))),
        facecolors=palette(result)[colors],
        edgecolors=np.where(clashing(result)[timeline.vertices], CLASH_MARK, REMOVED_MARK).tolist(),
        linewidths=min(0.8, 100 / len(colors)),
        rasterized=len(colors) > MOST_VECTOR_SHAPES,
    )
    axes.add_collection(bars)
    span = float(ends.max() - starts.min()) or 1.0
    axes.set(xlim=(starts.min() - span / 50, ends.max() + span / 50), ylim=(max(lanes.max(), 3) + 0.6, -0.6))
    if len(colors) <= MOST_BARS_LABELED:
        for vertex, start, end, lane in zip(
            timeline.vertices.tolist(), starts, ends, lanes.tolist(), strict=True
        ):
            room = int(CHARACTERS_ACROSS * (end - start) / span)
            text = shortened(result._instance.shown_labels[vertex], max(room, 14))
            turn = 90 * (len(text) > room)
            axes.text((start + end) / 2, lane, text, ha="center", va="center", size=8, rotation=turn)
    names = [color_name(result, color) for color in used.tolist()] + ["removed"] * bool(removed.any())
    every = -(-len(names) // MOST_LANES_NAMED)
    axes.set_yticks(range(len(names))[::-every], names[::-every])
    if timeline.scale != "number":
        step = next((s for s in TICK_SECONDS if span / s <= MOST_TICKS), DAY * (span // DAY // 5))
        axes.xaxis.set_major_locator(MultipleLocator(step))
        axes.xaxis.set_major_formatter(FuncFormatter(partial(_spelled, timeline.scale, step)))
    axes.tick_params(labelsize=8)
    axes.set_axisbelow(True)
    axes.grid(axis="x", alpha=0.3)


def _stacked(starts: Floats, ends: Floats) -> Ints:
    """A lane for each interval, so that none overlap."""
    lanes = np.zeros(len(starts), dtype=np.int64)
    busy: list[tuple[float, int]] = []
    for place in np.argsort(starts, kind="stable").tolist():
        lanes[place] = heapq.heappop(busy)[1] if busy and busy[0][0] <= starts[place] else len(busy)
        heapq.heappush(busy, (ends[place], int(lanes[place])))
    return lanes


def _spelled(scale: str, step: float, seconds: float, position: object) -> str:
    days, rest = divmod(round(seconds), DAY)
    clock = f"{rest // 3600}:{rest // 60 % 60:02}" + f":{rest % 60:02}" * (step < 60)
    if scale == "clock":
        return clock
    ordinal = min(max(datetime.date(1970, 1, 1).toordinal() + days, 1), datetime.date.max.toordinal())
    date = datetime.date.fromordinal(ordinal).isoformat()
    day = {"week": WEEKDAYS[days % 7], "year": date[5:]}.get(scale, date)
    return day if step >= DAY else f"{clock}\n{day}"
