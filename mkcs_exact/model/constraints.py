"""The colors and the rules as a user states them, checked and turned into masks."""

from __future__ import annotations

import numbers
import reprlib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mkcs_exact.model.graph import Mask
from mkcs_exact.model.instance import Instance
from mkcs_exact.model.options import whole_number
from mkcs_exact.support.errors import InputError

MAX_VERTEX_COLORS = 500_000_000
_COLORS_SHOWN = 8


class UnfitColors(InputError):
    """A rule names a color that is not among the k, or the colors themselves are at fault."""


@dataclass(frozen=True, eq=False)
class Constraints:
    """There are k colors, perhaps with `names`. The masks are as in a Problem."""

    k: int
    names: tuple[Hashable, ...] | None = None
    allowed: Mask | None = None
    required: Mask | None = None

    def with_first(self, k: int) -> Constraints:
        """The same rules with only the first k colors."""
        allowed = None if self.allowed is None else self.allowed[:, :k]
        return replace(self, k=k, names=self.names and self.names[:k], allowed=allowed)


def resolve_constraints(
    instance: Instance, colors: Any, allowed: Any = None, required: Any = None
) -> Constraints:
    """`colors` is k, or the names, or None for those in the instance's table, whose rules hold too."""
    names = None if isinstance(colors, numbers.Number | str) else _color_names(instance, colors)
    k = whole_number("k", colors, 0) if names is None else len(names)
    n, constraints = instance.graph.n, Constraints(k, names)
    if allowed is None and required is None and not instance.allowed and not instance.required:
        return constraints
    lists: list[tuple[int, Iterable[Any], str]]
    lists = [(vertex, entry.names, entry.place) for vertex, entry in instance.allowed.items()]
    vertices, palette = _Finder(instance.labels), _Finder(range(k) if names is None else names)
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


class _Finder:
    """The place of a vertex or a color. Tables and JSON spell numbers as text, so 6, "6" and "06" are one."""

    def __init__(self, items: Sequence[Hashable]) -> None:
        self.items = items
        self._places: dict[Hashable, int] = {}
        if not isinstance(items, range):
            self._places = {_spelling(item): place for place, item in enumerate(items)}
            self._places |= {item: place for place, item in enumerate(items)}

    def __contains__(self, item: Any) -> bool:
        return isinstance(item, tuple) and self.find(item) is not None

    def find(self, item: Any) -> int | None:
        if isinstance(item, bool | np.bool_):
            return None
        if isinstance(self.items, range):
            number = _spelling(item)
            return self.items.index(number) if isinstance(number, int) and number in self.items else None
        try:
            return self._places[item] if item in self._places else self._places.get(_spelling(item))
        except TypeError:  # It cannot be hashed.
            return None


def _spelling(item: object) -> int | str:
    text = str(item).strip()
    digits = text.removesuffix(".0")
    return int(digits) if digits.removeprefix("-").isdecimal() and len(digits) < 20 else text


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
        if not isinstance(name, Hashable) or _spelling(name) == "":
            raise UnfitColors(f"{reprlib.repr(name)} cannot be the name of a color")
        if _spelling(name) in seen:
            raise UnfitColors(f"the color {reprlib.repr(name)} is named twice")
        seen.add(_spelling(name))
    return tuple(names)


def _names_in_table(instance: Instance) -> tuple[Hashable, ...]:
    """Numbers in ascending order, and other names as they first appear."""
    if not instance.allowed:
        raise InputError(
            "give k or the names of the colors (-k or --colors), or a table with a column colors"
        )
    first: dict[int | str, str] = {}
    for name in dict.fromkeys(name for entry in instance.allowed.values() for name in entry.names):
        first.setdefault(_spelling(name), name)
    are_numbers = all(isinstance(key, int) for key in first)
    return tuple(sorted(first.values(), key=_natural_order) if are_numbers else first.values())


def _natural_order(name: object) -> tuple[bool, int | str]:
    return isinstance(_spelling(name), str), _spelling(name)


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


def _vertex(vertices: _Finder, label: object, rule: str) -> int:
    if (vertex := vertices.find(label)) is None:
        raise InputError(f"{rule} names {reprlib.repr(label)}, which is not a vertex of the graph")
    return vertex


def _mask(lists: Sequence[tuple[int, Iterable[Any], str]], n: int, k: int, palette: _Finder) -> Mask | None:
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
