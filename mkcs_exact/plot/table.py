"""A graph with names as a table: a row for each color, with its load and its vertices."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Rectangle
from matplotlib.textpath import text_to_path

from mkcs_exact.model.result import Answer, counted
from mkcs_exact.plot.style import CLASH_MARK, REMOVED_MARK, clashing, color_name, palette, shortened

# Lengths are in points.
TEXT_SIZE, LINE, PADDING, SPACE, BAR = 9, 14, 4, 14, 110
MOST_ROWS, MOST_LINES, LONGEST_LABEL, LABELS_MEASURED = 60, 130, 32, 40
RULE, BAR_GROUND = "#cccccc", "#eeeeee"


class _Row(NamedTuple):
    title: str
    paint: Any
    members: Sequence[Hashable]
    load: tuple[float, float | None] | None = None


class Table:
    """It fills `width`, and needs `height`."""

    def __init__(self, result: Answer, width: float) -> None:
        self._rows, self._unlisted = _rows(result)
        self._width, loads = width, [row.load for row in self._rows if row.load is not None]
        self._full_bar = max((max(load, limit or 0) for load, limit in loads), default=0) or 1
        self._bars_from = 2 * SPACE + _widest([row.title for row in self._rows])
        self._names_from = self._bars_from + (BAR + SPACE) * bool(loads)
        names = [shortened(name, LONGEST_LABEL) for row in self._rows for name in row.members[:1000]]
        self._cell = _widest(names) + SPACE
        self._across = max(1, int((width - self._names_from) // self._cell))
        needs = np.array([max(1, -(-len(row.members) // self._across)) for row in self._rows], dtype=int)
        most = max(m for m in range(1, MOST_LINES) if m == 1 or np.minimum(needs, m).sum() <= MOST_LINES)
        self._lines = np.minimum(needs, most).tolist()
        self.height = LINE * (sum(self._lines) + 2) + 2 * PADDING * len(self._rows)

    def draw(self, axes: Axes) -> None:
        axes.set(xlim=(0, self._width), ylim=(self.height, 0))
        axes.set_axis_off()
        headings = {self._bars_from: "load", self._names_from: "vertices", 0: "color"}
        for left, heading in headings.items():
            _write(axes, left, -PADDING, heading, color=REMOVED_MARK)
        top = LINE
        for row, lines in zip(self._rows, self._lines, strict=True):
            axes.plot([0, self._width], [top, top], color=RULE, lw=0.6)
            self._draw_row(axes, row, top + PADDING, lines)
            top += LINE * lines + 2 * PADDING
        axes.plot([0, self._width], [top, top], color=RULE, lw=0.6)
        if self._unlisted:
            _write(axes, 0, top + 1, f"and {counted(self._unlisted, 'more color')}", color=REMOVED_MARK)

    def _draw_row(self, axes: Axes, row: _Row, top: float, lines: int) -> None:
        is_color = not isinstance(row.paint, str)
        axes.plot(
            4, top + LINE / 2, marker="s" if is_color else "x", ms=8 if is_color else 6, color=row.paint
        )
        _write(axes, SPACE, top, row.title)
        if row.load is not None:
            load, limit = row.load
            for amount, paint in ((limit or 0, BAR_GROUND), (load, (*row.paint[:3], 0.6))):
                length = BAR * amount / self._full_bar
                axes.add_patch(Rectangle((self._bars_from, top), length, LINE, facecolor=paint, lw=0))
            _write(axes, self._bars_from + 3, top, f"{load}" if limit is None else f"{load} of {limit}")
        room = lines * self._across
        names = [shortened(name, LONGEST_LABEL) for name in row.members[:room]]
        if len(row.members) > room:
            names[-1] = f"+{len(row.members) - room + 1}"
        for place, name in enumerate(names):
            line, column = divmod(place, self._across)
            _write(axes, self._names_from + column * self._cell, top + line * LINE, name)


def _rows(result: Answer) -> tuple[list[_Row], int]:
    """Also how many colors are left unlisted."""
    classes, loads, paints = result._shown_classes(), result._loads(), palette(result)
    classes = {color: sorted(members, key=_reading_order) for color, members in classes.items()}
    removed = classes.pop(-1, [])
    colors = range(len(result.color_names)) if result.color_names is not None else sorted({*classes, *loads})
    colors, rows = colors if result.feasible else [], []
    for color in colors[:MOST_ROWS]:
        members, paint = classes.get(color, []), paints[min(color, len(paints) - 1)]
        rows.append(_Row(f"{color_name(result, color)} ({len(members)})", paint, members, loads.get(color)))
    if result.clash:
        members = [result._instance.shown_labels[v] for v in np.flatnonzero(clashing(result)).tolist()]
        rows.append(_Row(f"clash ({len(members)})", CLASH_MARK, members))
    if removed:
        rows.append(
            _Row(f"{'removed' if result.feasible else 'not colored'} ({len(removed)})", REMOVED_MARK, removed)
        )
    return rows, max(0, len(colors) - MOST_ROWS)


def _reading_order(label: Hashable) -> str:
    """Room 9 comes before Room 10."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), str(label).casefold())


def _write(axes: Axes, left: float, top: float, text: str, **style: Any) -> None:
    axes.text(left, top + 0.73 * LINE, text, size=TEXT_SIZE, va="baseline", in_layout=False, **style)


def _widest(texts: list[str]) -> float:
    font, longest = FontProperties(size=TEXT_SIZE), sorted(set(texts), key=lambda text: (-len(text), text))
    sizes = (
        text_to_path.get_text_width_height_descent(text, font, False) for text in longest[:LABELS_MEASURED]
    )
    return max((width for width, _, _ in sizes), default=0)
