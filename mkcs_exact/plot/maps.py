"""Regions as a filled map, and the scale of any map."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.path import Path
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

from mkcs_exact.model.graph import Floats
from mkcs_exact.model.origin import EARTH_RADIUS, Places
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

METERS_A_DEGREE = math.radians(EARTH_RADIUS)


def draw_regions(axes: Axes, result: Answer, places: Places) -> None:
    flat, colors = flattening(places), result._colors[places.vertices]
    paths = [Path.make_compound_path(*_rings(each["geometry"], flat)) for each in places.features or ()]
    width = float(np.clip(8 / math.sqrt(len(paths)), 0.1, 0.8))
    rasterized = sum(map(len, paths)) > 10 * MOST_VECTOR_SHAPES

    def draw(chosen: np.ndarray, **style: Any) -> None:
        shapes = [paths[place] for place in np.flatnonzero(chosen).tolist()]
        axes.add_collection(PathCollection(shapes, transform=axes.transData, rasterized=rasterized, **style))

    draw(colors >= 0, facecolors=palette(result)[colors[colors >= 0]], edgecolors="#333333", linewidths=width)
    draw(colors < 0, facecolors="white", edgecolors=REMOVED_MARK, linewidths=width, hatch="xx")
    if result.clash:
        draw(clashing(result)[places.vertices], facecolors="none", edgecolors=CLASH_MARK, linewidths=2)
    if len(paths) <= MOST_VERTICES_LABELED:
        ground = {"facecolor": "white", "alpha": 0.75, "pad": 1, "lw": 0}
        for vertex, point in zip(places.vertices.tolist(), flat(places.points), strict=True):
            text = shortened(result._instance.shown_labels[vertex], LONGEST_LABEL)
            axes.annotate(text, point, ha="center", va="center", size=8, bbox=ground)
    axes.update_datalim(np.concatenate([path.vertices for path in paths]))
    axes.autoscale_view()
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()


def add_scale(axes: Axes, places: Places) -> None:
    """A bar of a round length, for a map in the units of `flattening`."""
    unit = METERS_A_DEGREE if places.is_geographic else 1.0
    span = max(axes.dataLim.width, axes.dataLim.height) * unit
    if not 1e-300 < span < 1e300:
        return
    power = 10.0 ** math.floor(math.log10(span / 4))
    length = max((step * power for step in (2, 5) if step * power <= span / 4), default=power)
    text = f"{length:g}"
    if places.is_geographic:
        text = f"{length:g} m" if length < 1000 else f"{length / 1000:g} km"
    axes.margins(0.05, 0.1)
    axes.add_artist(AnchoredSizeBar(axes.transData, length / unit, text, "lower left", sep=4, frameon=False))


def flattening(places: Places) -> Callable[[Floats], Floats]:
    """North is up, the middle is true to scale in degrees of latitude, and the date line is no break."""
    if not places.is_geographic:
        return lambda points: points
    longitudes, latitudes = places.points.T
    wraps = np.ptp(longitudes % 360) < min(np.ptp(longitudes) - 1e-6, 180)
    across = max(math.cos(math.radians(latitudes.mean())), 0.1)
    return lambda points: np.column_stack(
        [(points[:, 0] % 360 if wraps else points[:, 0]) * across, points[:, 1]]
    )


def _rings(geometry: Mapping[str, Any], flat: Callable[[Floats], Floats]) -> Iterator[Path]:
    """Holes run the other way round, or they would be filled."""
    for part in geometry.get("geometries", ()):
        yield from _rings(part, flat)
    outlines = geometry.get("coordinates", [])
    for polygon in {"Polygon": [outlines], "MultiPolygon": outlines}.get(geometry["type"], []):
        for number, ring in enumerate(filter(None, polygon)):
            points = flat(np.array([corner[:2] for corner in (*ring, ring[0])], dtype=float))
            x, y = (points - points[0]).T
            turns_left = x[:-1] @ y[1:] > x[1:] @ y[:-1]
            yield Path(points if turns_left == (number == 0) else points[::-1], closed=True)
