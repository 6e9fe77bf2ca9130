"""The paint, the legend and the text that the views share."""

from __future__ import annotations

import math
import re

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import CSS4_COLORS, to_rgba_array
from matplotlib.lines import Line2D

from mkcs_exact.model.graph import Floats, Mask
from mkcs_exact.model.labels import printable
from mkcs_exact.model.result import Answer

# Okabe and Ito's palette, which color-blind readers can tell apart, and three more.
FIRST_COLORS = "#56b4e9 #e69f00 #009e73 #f0e442 #cc79a7 #d55e00 #0072b2 #b2df8a #cab2d6 #a6761d".split()  # noqa: SIM905
REMOVED_FILL = "#ffffff"
REMOVED_MARK = "#555555"
CLASH_MARK = "#d7191c"
MOST_LEGEND_COLUMNS = 4
MOST_VECTOR_SHAPES = 10_000
MOST_VERTICES_LABELED = 60
LONGEST_LABEL = 14
LONGEST_COLOR_NAME = 16
PALENESS = 0.35  # Black text stays legible.
GOLDEN_RATIO = 0.618034


def palette(result: Answer) -> Floats:
    """RGBA rows by color. The last row is for removed vertices, so the array of colors can index it."""
    used = int(result._colors.max(initial=-1)) + 1
    names = [str(name).lower() for name in result.color_names or ()]
    if names and all(name in CSS4_COLORS for name in names):  # Green should not be drawn orange.
        return to_rgba_array([*names[:used], REMOVED_FILL]) * (1 - PALENESS) + PALENESS
    further = colormaps["turbo"](0.1 + 0.8 * (np.arange(max(used - len(FIRST_COLORS), 0)) * GOLDEN_RATIO % 1))
    paints = np.vstack([to_rgba_array(FIRST_COLORS)[:used], further])
    # The colors in use get the paints that are easiest to tell apart.
    is_idle = ~np.isin(np.arange(used), result._colors)
    return np.vstack([paints[np.argsort(np.argsort(is_idle, kind="stable"))], to_rgba_array(REMOVED_FILL)])


def color_name(result: Answer, color: int) -> str:
    names = result.color_names
    return f"color {color}" if names is None else shortened(names[color], LONGEST_COLOR_NAME)


def clashing(result: Answer) -> Mask:
    """The required vertices that are shown to clash."""
    clash = set(result.clash or ())
    return np.array([label in clash for label in result._instance.labels], dtype=bool)


def add_legend(axes: Axes, result: Answer) -> None:
    handles, loads = [], result._shown_loads()
    colors, sizes = np.unique(result._colors[result._colors >= 0], return_counts=True)
    if len(colors) <= len(FIRST_COLORS):
        for color, size, paint in zip(colors.tolist(), sizes, palette(result)[colors], strict=True):
            label = f"{color_name(result, color)} ({size})" + (f", load {loads[color]}" if loads else "")
            # Matplotlib leaves out a label that begins with an underscore.
            handles.append(Line2D([], [], ls="", marker="o", color=paint, label=re.sub("^_", " _", label)))
    if result.removed:
        label = f"{'removed' if result.feasible else 'not colored'} ({len(result.removed)})"
        handles.append(Line2D([], [], ls="", marker="x", color=REMOVED_MARK, label=label))
    if result.clash:
        label = f"clash ({len(result.clash)})"
        handles.append(Line2D([], [], ls="", marker="o", mfc="none", color=CLASH_MARK, label=label))
    if handles:
        below_ticks = 0 if result._instance.timeline is None else -0.06
        rows = math.ceil(len(handles) / MOST_LEGEND_COLUMNS)
        axes.legend(
            handles=handles,
            loc="upper center",
            bbox_to_anchor=(0.5, below_ticks),
            ncols=math.ceil(len(handles) / rows),
            frameon=False,
            handletextpad=0.1,
            columnspacing=0.8,
        )


def shortened(label: object, longest: int) -> str:
    text = printable(str(label))
    return text if len(text) <= longest else f"{text[: longest - 1]}…"
