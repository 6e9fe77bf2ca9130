"""The colors and the constraints as a user states them, checked and turned into arrays."""

from __future__ import annotations

import numbers
import reprlib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mkcs_exact.model.capacity import Capacity, resolve_capacity
from mkcs_exact.model.graph import Graph, Ints, Mask
from mkcs_exact.model.instance import Instance
from mkcs_exact.model.options import whole_number
from mkcs_exact.model.problem import Problem
from mkcs_exact.model.separation import Separation, resolve_separation
from mkcs_exact.model.spelling import Finder, UnfitColors, spelling
from mkcs_exact.support.errors import InputError

MAX_VERTEX_COLORS = 500_000_000
_MOST_COLORS, _MOST_PLAN_CELLS = 100_000, 50_000_000
_COLORS_SHOWN = 8


@dataclass(frozen=True, eq=False)
class Constraints:
    """There are k colors, perhaps with `names`. The other fields are as in a Problem, but for `together`.

    `together[v]` is the lowest vertex of v's group, which may be v alone.
    """

    k: int
    names: tuple[Hashable, ...] | None = None
    allowed: Mask | None = None
    required: Mask | None = None
    capacity: Capacity | None = None
    separation: Separation | None = None
    together: Ints | None = None

    @property
    def colors_are_interchangeable(self) -> bool:
        is_uniform = self.capacity is None or self.capacity.is_uniform
        return self.allowed is None and self.separation is None and is_uniform

    def with_first(self, k: int) -> Constraints:
        """The same constraints with only the first k colors."""
        return replace(
            self,
            k=k,
            names=self.names and self.names[:k],
            allowed=None if self.allowed is None else self.allowed[:, :k],
            capacity=self.capacity and self.capacity.with_first(k),
            separation=self.separation and self.separation.with_first(k),
        )

    def without_groups(self, graph: Graph) -> Problem:
        """The problem on the instance's graph, with any weights. It knows all constraints but `together`."""
        return Problem(graph, self.k, self.allowed, self.required, self.capacity, self.separation)


def resolve_constraints(
    instance: Instance,
    colors: Any,
    allowed: Any = None,
    required: Any = None,
    capacity: Any = None,
    separation: Any = None,
    together: Any = None,
) -> Constraints:
    """`colors` is k, or the names, or None for those in the instance's table, whose constraints hold too."""
    names = None if isinstance(colors, numbers.Number | str) else _color_names(instance, colors)
    k = whole_number("k", colors, 0) if names is None else len(names)
    n, constraints = instance.graph.n, Constraints(k, names)
    palette = Finder(range(k) if names is None else names)
    if allowed is not None or required is not None or instance.allowed or instance.required:
        constraints = _with_lists(constraints, instance, palette, colors is not None, allowed, required)
    if together is not None or instance.together:
        constraints = replace(constraints, together=_leaders(instance, together))
    has_separation = separation is not None and separation is not False
    if (capacity is not None or has_separation) and (k > _MOST_COLORS or n * k > _MOST_PLAN_CELLS):
        raise UnfitColors(
            f"with a capacity or a separation, there may be {_MOST_COLORS:,} colors at most,"
            f" and vertices times colors may be {_MOST_PLAN_CELLS:,}"
        )
    if capacity is not None:
        constraints = replace(constraints, capacity=resolve_capacity(capacity, instance.sizes, n, palette))
    if has_separation and (apart := resolve_separation(separation, instance, palette.items)).binds:
        constraints = replace(constraints, separation=apart)
    return constraints


def _with_lists(
    constraints: Constraints,
    instance: Instance,
    palette: Finder,
    are_given: bool,
    allowed: Any,
    required: Any,
) -> Constraints:
    n, k, vertices = instance.graph.n, constraints.k, Finder(instance.labels)
    lists: list[tuple[int, Iterable[Any], str]]
    read: dict[tuple[str, tuple[str, ...]], tuple[str, ...]] = {}
    for entry in instance.allowed.values():
        if (key := (entry.text, entry.names)) not in read:
            read[key] = entry.among(lambda name: palette.find(name) is not None) if are_given else entry.names
    lists = [(v, read[entry.text, entry.names], entry.place) for v, entry in instance.allowed.items()]
    if allowed is not None and not hasattr(allowed, "items"):
        raise InputError(f"allowed must map vertices to their colors, not be a {type(allowed).__name__}")
    for label, own in () if allowed is None else allowed.items():
        vertex = _vertex(vertices, label, "allowed")
        if own is not None:
            is_one = isinstance(own, str) or not isinstance(own, Iterable) or own in palette
            lists.append((vertex, [own] if is_one else own, f"allowed[{reprlib.repr(label)}]"))
    must = np.zeros(n, dtype=bool)
    named = [_vertex(vertices, label, "required") for label in _required(required)]
    must[[*instance.required, *named]] = True
    return replace(constraints, allowed=_mask(lists, n, k, palette), required=must if must.any() else None)


def _color_names(instance: Instance, colors: Any) -> tuple[Hashable, ...]:
    if colors is None:
        return _names_in_table(instance)
    if (
        isinstance(colors, bytes | Mapping)
        or not isinstance(colors, Iterable)
        or getattr(colors, "ndim", 1) != 1
    ):
        raise InputError(f"k must be a whole number or a list of color names, not {reprlib.repr(colors)}")
    names = [name.item() if isinstance(name, np.generic) else name for name in colors]
    if isinstance(colors, set | frozenset):
        names.sort(key=_natural_order)
    seen: set[int | str] = set()
    for name in names:
        if not isinstance(name, Hashable) or spelling(name) == "":
            raise UnfitColors(f"{reprlib.repr(name)} cannot be the name of a color")
        if spelling(name) in seen:
            raise UnfitColors(f"the color {reprlib.repr(name)} is named twice")
        seen.add(spelling(name))
    return tuple(names)


def _names_in_table(instance: Instance) -> tuple[Hashable, ...]:
    """Numbers in ascending order, and other names as they first appear."""
    if not instance.allowed:
        raise InputError(
            "give k or the names of the colors (-k or --colors), or a table with a column colors"
        )
    first: dict[int | str, str] = {}
    for name in dict.fromkeys(name for entry in instance.allowed.values() for name in entry.names):
        first.setdefault(spelling(name), name)
    are_numbers = all(isinstance(key, int) for key in first)
    return tuple(sorted(first.values(), key=_natural_order) if are_numbers else first.values())


def _natural_order(name: object) -> tuple[bool, int | str]:
    return isinstance(spelling(name), str), spelling(name)


def _required(required: Any) -> list[Any]:
    if required is None:
        return []
    if hasattr(required, "items"):
        flags = list(required.items())
        if all(isinstance(flag, bool | np.bool_) for _, flag in flags):
            return [label for label, flag in flags if flag]
    if isinstance(required, str | bytes) or not isinstance(required, Iterable):
        raise InputError(f"required must be a list of vertices, not {reprlib.repr(required)}")
    return list(required)


def _leaders(instance: Instance, together: Any) -> Ints | None:
    """Groups that overlap are one."""
    groups, vertices = list(instance.together), Finder(instance.labels)
    for group in () if together is None else _listed(together):
        groups.append(tuple(_vertex(vertices, label, "together") for label in _listed(group)))
    leaders = list(range(instance.graph.n))

    def leader(vertex: int) -> int:
        while leaders[vertex] != vertex:
            leaders[vertex] = leaders[leaders[vertex]]
            vertex = leaders[vertex]
        return vertex

    for group in groups:
        joined = {leader(vertex) for vertex in group}
        lowest = min(joined, default=0)
        for vertex in joined:
            leaders[vertex] = lowest
    found = np.array([leader(vertex) for vertex in range(len(leaders))], dtype=np.int64)
    return None if (found == np.arange(len(found))).all() else found


def _listed(items: Any) -> Iterable[Any]:
    if isinstance(items, str | bytes | Mapping) or not isinstance(items, Iterable):
        raise InputError(
            f'together must hold lists of vertices, as [["a", "b"]] does, not {reprlib.repr(items)}'
        )
    return items


def _vertex(vertices: Finder, label: object, argument: str) -> int:
    if (vertex := vertices.find(label)) is None:
        raise InputError(f"{argument} names {reprlib.repr(label)}, which is not a vertex of the graph")
    return vertex


def _mask(lists: Sequence[tuple[int, Iterable[Any], str]], n: int, k: int, palette: Finder) -> Mask | None:
    """A vertex with two lists may take what is in both."""
    if not lists:
        return None
    if n * k > MAX_VERTEX_COLORS:
        raise UnfitColors(f"with allowed colors, vertices times colors may be {MAX_VERTEX_COLORS:,} at most")
    mask, known = np.ones((n, k), dtype=bool), dict[str, int]()
    for vertex, names, place in lists:
        row = np.zeros(k, dtype=bool)
        for name in names:
            color = known[name] if isinstance(name, str) and name in known else palette.find(name)
            if color is None:
                raise UnfitColors(
                    f"{place}: {reprlib.repr(name)} is not a color; {_described(palette.items)}"
                )
            if isinstance(name, str):
                known[name] = color
            row[color] = True
        mask[vertex] &= row
    return None if mask.all() else mask


def _described(colors: Sequence[Hashable]) -> str:
    if not colors:
        return "there are none"
    if isinstance(colors, range):
        return f"the colors are 0 to {len(colors) - 1}, unless you name them (--colors, or a list as k)"
    shown = ", ".join(map(reprlib.repr, colors[:_COLORS_SHOWN]))
    return f"the colors are {shown}{', ...' if len(colors) > _COLORS_SHOWN else ''}"
