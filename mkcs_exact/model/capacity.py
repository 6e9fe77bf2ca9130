"""The most that the sizes in a color may add up to."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from mkcs_exact.model.graph import MAX_TOTAL_WEIGHT, UNCOLORED, Ints, Mask
from mkcs_exact.model.spelling import Finder, UnfitColors, exact_number
from mkcs_exact.support.errors import InputError


@dataclass(frozen=True, eq=False)
class Capacity:
    """`sizes` by vertex and `limits` by color are whole numbers of `unit`. No limit exceeds the first total.

    `stated` are the limits as the user gave them, with None for a color that has none.
    """

    sizes: Ints
    limits: Ints
    unit: Fraction = Fraction(1)
    stated: tuple[Fraction | None, ...] = ()

    @property
    def binds(self) -> bool:
        return bool((self.limits < self.sizes.sum()).any())

    @property
    def is_uniform(self) -> bool:
        return len(set(self.stated or self.limits.tolist())) <= 1

    def loads(self, colors: Ints) -> Ints:
        colored, loads = colors != UNCOLORED, np.zeros(len(self.limits), dtype=np.int64)
        np.add.at(loads, colors[colored], self.sizes[colored])
        return loads

    def fitting(self) -> Mask:
        """For each vertex and color, whether the vertex fits into it alone."""
        return self.sizes[:, None] <= self.limits

    def on(self, vertices: Ints) -> Capacity:
        return replace(self, sizes=self.sizes[vertices])

    def with_first(self, k: int) -> Capacity:
        return replace(self, limits=self.limits[:k], stated=self.stated[:k])


def resolve_capacity(given: Any, sizes: Sequence[int | Fraction] | None, n: int, palette: Finder) -> Capacity:
    """`given` is a number, a list with one for each color, or a mapping from the colors."""
    stated = _stated(given, palette)
    scale, whole = 1, [1] * n
    if sizes is not None:
        for denominator in {size.denominator for size in sizes}:
            scale = min(math.lcm(scale, denominator), 10**400)
        whole = [int(size * scale) for size in sizes]
    if (total := sum(whole)) > MAX_TOTAL_WEIGHT or scale == 10**400:
        raise InputError("the sizes are too large or too fine to be added exactly: round them")
    scaled = {own: total if own is None else min(total, math.floor(own * scale)) for own in set(stated)}
    limits = np.array([scaled[own] for own in stated], dtype=np.int64)
    return Capacity(np.array(whole, dtype=np.int64), limits, Fraction(1, scale), stated)


def _stated(given: Any, palette: Finder) -> tuple[Fraction | None, ...]:
    colors = palette.items
    if hasattr(given, "items"):
        limits: dict[int, Fraction | None] = {}
        for name, limit in given.items():
            if (color := palette.find(name)) is None:
                raise UnfitColors(f"capacity names {reprlib.repr(name)}, which is not a color")
            if color in limits:
                raise UnfitColors(f"capacity names the color {reprlib.repr(name)} twice")
            limits[color] = capacity_limit(limit)
        for color, name in enumerate(colors):
            if color not in limits:
                raise UnfitColors(f"the color {reprlib.repr(name)} has no capacity; for no limit, give inf")
        return tuple(limits[color] for color in range(len(colors)))
    if isinstance(given, str | bytes | set | frozenset) or not isinstance(given, Iterable):
        return (capacity_limit(given),) * len(colors)
    listed = tuple(
        map(capacity_limit, np.atleast_1d(given).tolist() if isinstance(given, np.ndarray) else given)
    )
    if len(listed) != len(colors):
        raise UnfitColors(
            f"capacity must be one number, or one for each color: {len(listed)} for {len(colors)} colors"
        )
    return listed


def capacity_limit(value: object) -> Fraction | None:
    if value is None or str(value).strip().lower() in ("inf", "infinity"):
        return None
    if (limit := exact_number(value)) is None or limit < 0:
        raise InputError(f"a capacity must be a number, 0 or more, not {reprlib.repr(value)}")
    return limit
