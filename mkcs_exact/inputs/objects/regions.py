"""Which polygons share a stretch of border. The work follows the sides, so a large region costs no more."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.parsed import pairs, runs
from mkcs_exact.model.graph import Floats, Ints

# A corner on a slanted side misses it by the rounding of its coordinates, relative to their size.
_DUST = 1e-12
_QUERIES_AT_ONCE = 256


def bordering(polygons: list[list[Floats]]) -> tuple[Ints, Ints, Floats, Floats]:
    """The pairs that conflict, those of them that only overlap, and each polygon's inner point and area."""
    rings = [ring for polygon in polygons for ring in polygon]
    owners = np.repeat(np.arange(len(polygons)), [sum(map(len, polygon)) for polygon in polygons])
    ends = np.concatenate([np.concatenate([ring[1:], ring[:1]]) for ring in rings])
    sides = np.column_stack([np.concatenate(rings) @ (1, 1j), ends @ (1, 1j)])
    # With every polygon to the left of its sides, two neighbors run along theirs in opposite directions.
    counts, is_hole = list(map(len, rings)), [place > 0 for each in polygons for place in range(len(each))]
    turns = np.add.reduceat(
        ((sides[:, 0] - sides[0, 0]).conj() * np.diff(sides)[:, 0]).imag, np.cumsum(counts) - counts
    )
    is_forward = np.repeat((turns > 0) != is_hole, counts) == (sides[:, 0] < sides[:, 1])
    sides.sort(axis=1)  # As complex numbers, by x and then y.
    order = np.lexsort((sides[:, 1], sides[:, 0]))
    order = order[sides[order, 0] != sides[order, 1]]
    sides, owners, is_forward = sides[order], owners[order], is_forward[order]
    equal = np.cumsum(np.append(False, (sides[1:] != sides[:-1]).any(axis=1)))[: len(sides)]
    later = np.searchsorted(equal, equal, "right") - np.arange(len(equal)) - 1
    limits.check_edges_so_far(int(later.sum()))
    # In a clean map, only the outline has sides without a region beyond them.
    is_loose = np.bincount(equal, 2 * is_forward - 1)[equal] != 0
    dust = _DUST * float(np.abs(sides).max(initial=0))
    shared = np.concatenate([owners[runs(later)], owners[is_loose][_along_each_other(sides[is_loose], dust)]])
    shapes = shapely.make_valid([shapely.Polygon(polygon[0], polygon[1:]) for polygon in polygons])
    loose = np.unique(owners[is_loose])
    near = loose[_near(shapes[loose], predicate="intersects")]
    near = near[~np.isin(near @ (len(shapes), 1), np.sort(shared, axis=1) @ (len(shapes), 1))]
    common = shapely.intersection(shapes[near[:, 0]], shapes[near[:, 1]])
    overlaps = near[shapely.area(common) > dust * shapely.length(common)]
    points = shapely.get_coordinates(shapely.point_on_surface(shapes))
    return np.concatenate([shared, overlaps]), overlaps, points, shapely.area(shapes)


def _along_each_other(sides: np.ndarray, dust: float) -> Ints:
    """The pairs of sides that lie on one line, with more than a point in common."""
    lines = shapely.linestrings(np.stack([sides.real, sides.imag], axis=-1))
    near = _near(lines, predicate="dwithin", distance=dust)
    lengths = np.abs(sides[:, 1] - sides[:, 0])
    longer, shorter = np.where((lengths[near[:, :1]] >= lengths[near[:, 1:]]), near, near[:, ::-1]).T
    # Turned so that the longer side runs from 0 along the real axis.
    start, length = sides[longer, :1], lengths[longer, None]
    turned = (sides[shorter] - start) / (sides[longer, 1:] - start) * length
    common = np.ptp(np.clip(turned.real, 0, length), axis=1)
    return near[(np.abs(turned.imag) <= dust).all(axis=1) & (common > 10 * dust)]


def _near(shapes: Any, **test: Any) -> Ints:
    tree, found, count = shapely.STRtree(shapes), [pairs([])], 0
    for start in range(0, len(shapes), _QUERIES_AT_ONCE):
        near = tree.query(shapes[start : start + _QUERIES_AT_ONCE], **test).T + (start, 0)
        found.append(near[near[:, 0] < near[:, 1]])
        limits.check_edges_so_far(count := count + len(found[-1]))
    return np.concatenate(found)
