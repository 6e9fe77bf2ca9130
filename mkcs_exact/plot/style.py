"""The paint, the legend and the text that the views share."""

from __future__ import annotations

import math

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D

from mkcs_exact.graph import Floats
from mkcs_exact.labels import printable
from mkcs_exact.result import Result

# Okabe and Ito's palette, which color-blind readers can tell apart, and three more.
FIRST_COLORS = "#56b4e9 #e69f00 #009e73 #f0e442 #cc79a7 #d55e00 #0072b2 #b2df8a #cab2d6 #a6761d".split()  # noqa: SIM905
REMOVED_FILL = "#ffffff"
REMOVED_MARK = "#555555"
MOST_LEGEND_COLUMNS = 4
GOLDEN_RATIO = 0.618034


def palette(result: Result) -> Floats:
    """RGBA rows by color. The last row is for removed vertices, so the array of colors can index it."""
    used = result._colors_used
    further = colormaps["turbo"](0.1 + 0.8 * (np.arange(max(used - len(FIRST_COLORS), 0)) * GOLDEN_RATIO % 1))
    return np.vstack([to_rgba_array(FIRST_COLORS)[:used], further, to_rgba_array(REMOVED_FILL)])


def add_legend(axes: Axes, result: Result) -> None:
    handles = []
    if len(result.classes) <= len(FIRST_COLORS):
        for color, (members, paint) in enumerate(zip(result.classes, palette(result), strict=False)):
            handles.append(
                Line2D([], [], ls="", marker="o", color=paint, label=f"color {color} ({len(members)})")
            )
    if result.removed:
        label = f"removed ({len(result.removed)})"
        handles.append(Line2D([], [], ls="", marker="x", color=REMOVED_MARK, label=label))
    if handles:
        rows = math.ceil(len(handles) / MOST_LEGEND_COLUMNS)
        axes.legend(
            handles=handles,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            ncols=math.ceil(len(handles) / rows),
            frameon=False,
            handletextpad=0.1,
            columnspacing=0.8,
        )


def shortened(label: object, longest: int) -> str:
    text = printable(str(label))
    return text if len(text) <= longest else f"{text[: longest - 1]}…"
