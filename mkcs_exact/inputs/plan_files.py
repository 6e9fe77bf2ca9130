"""A plan as a user has it: our JSON, a CSV file or workbook that may be edited, a Result or a mapping."""

from __future__ import annotations

import csv
import io
import itertools
import json
import logging
import os
import re
import reprlib
import unicodedata
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mkcs_exact.inputs.files import read_cells
from mkcs_exact.inputs.text.decoding import decode
from mkcs_exact.inputs.text.unpacking import read_path
from mkcs_exact.model.assignment import Assignment
from mkcs_exact.model.constraints import Constraints
from mkcs_exact.model.graph import UNCOLORED
from mkcs_exact.model.instance import Instance
from mkcs_exact.model.labels import distinct_names, listed, printable
from mkcs_exact.model.result import Answer, counted
from mkcs_exact.model.spelling import Finder, spelling
from mkcs_exact.support.errors import InputError

Rows = list[list[str]]
# The better first. `--keep-columns` writes assigned_color beside a user's own column color.
_COLOR_HEADINGS = ("assigned_colou?r", "colou?r", r"color_k(\d{1,18})", "color_1")
_MOST_TITLE_ROWS = 20
# A workbook cuts what is longer.
_LONGEST_COMPARED = 30_000


class _Coloring(NamedTuple):
    """With `k`, it is an answer of ours, whose colors are numbers that stand for `names`, if any."""

    pairs: list[tuple[Any, Any]]
    k: int | None = None
    names: Sequence[Hashable] | None = None
    has_labels: bool = False
    has_loads: bool = False


@dataclass(frozen=True)
class StatedPlan:
    """Colorings by ascending k, or the sheets of a table, whose columns only the graph can tell apart."""

    name: str
    colorings: Sequence[_Coloring] = ()
    sheets: Sequence[Rows] = ()

    @property
    def k(self) -> int | None:
        return self.colorings[-1].k if self.colorings else None

    @property
    def color_names(self) -> Sequence[Hashable] | None:
        return self.colorings[-1].names if self.colorings else None

    def on(self, instance: Instance, constraints: Constraints, renumber: bool = False) -> Assignment:
        """With `renumber`, colors that are all alike need not be called 0 to k − 1."""
        vertices = VertexNames(instance)
        if self.colorings:
            coloring = self.colorings[_best_for(constraints.k, [each.k or 0 for each in self.colorings])]
        else:
            coloring = _Coloring(self._table_pairs(vertices, constraints.k))
        if coloring.has_loads and constraints.capacity is None:
            logging.getLogger("mkcs_exact").warning(
                f"{self.name} was made with a capacity, but none is given"
            )
        stated: dict[int, Hashable] = {}
        lost, doubled = [], {}
        for place, (label, color) in enumerate(coloring.pairs):
            if _is_blank(color):
                continue
            if not isinstance(color, Hashable):
                raise InputError(f"{self.name}: {reprlib.repr(color)} cannot be a color")
            is_text = isinstance(label, str) and not coloring.has_labels
            if (vertex := vertices.find(label, place) if is_text else vertices.find_label(label)) is None:
                lost.append(label)
            elif spelling(stated.setdefault(vertex, color)) != spelling(color):
                doubled[vertex] = label
        uses, notes = Counter(stated.values()), []
        numbers = _color_numbers(list(uses), coloring, constraints, is_table=not self.colorings)
        if renumber and constraints.names is None and constraints.colors_are_interchangeable:
            notes += _renumber(numbers, uses, constraints.k)
        colors = np.full(instance.graph.n, UNCOLORED)
        colors[list(stated)] = [numbers.get(color, UNCOLORED) for color in stated.values()]
        strays = {v: _name(color, coloring) for v, color in stated.items() if color not in numbers}
        if lost := list(dict.fromkeys(map(str, lost))):
            notes.append(f"the graph lacks {counted(len(lost), 'vertex', 'vertices')}: {listed(lost)}")
        if doubled:
            notes.append(f"more than one color is given to {listed(list(doubled.values()))}")
        if strays:
            unknown = listed(list(dict.fromkeys(strays.values())))
            owners = listed([instance.shown_labels[vertex] for vertex in strays])
            notes.append(f"not among the {counted(constraints.k, 'color')}: {unknown}, given to {owners}")
        return Assignment(colors, strays, notes)

    def _table_pairs(self, vertices: VertexNames, k: int) -> list[tuple[str, str]]:
        for rows in self.sheets:
            for top, header in enumerate(rows[:_MOST_TITLE_ROWS]):
                headings = [heading.strip().lower() for heading in header]
                if len(headings) > 1 and (column := _color_column(headings, k)) is not None:
                    body = [row + [""] * (len(headings) - len(row)) for row in rows[top + 1 :]]
                    names = _vertex_column(headings, column, body, vertices)
                    return [(row[names], row[column]) for row in body]
        rows = self.sheets[0] if self.sheets else []
        if {len(row) for row in rows} - {1} != {2}:
            raise InputError(f"{self.name}: a plan needs the columns vertex and color")
        has_header = vertices.find(rows[0][0]) is None
        return [(row[0], "".join(row[1:])) for row in rows[has_header:]]


class VertexNames:
    """Finds a vertex by its label, or by what an answer file and a spreadsheet have made of it."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._names = distinct_names(instance.labels)
        self._by_name = {name: vertex for vertex, name in enumerate(self._names)}

    @cached_property
    def _by_label(self) -> Finder:
        return Finder(self._instance.labels)

    @cached_property
    def _by_look(self) -> dict[str, int]:
        shown = {_look(name): vertex for vertex, name in enumerate(self._instance.display_names or ())}
        return shown | {_look(name): vertex for vertex, name in enumerate(self._names)}

    def find(self, text: str, row: int | None = None) -> int | None:
        """Of vertices that look alike, a `row` means the one that an answer file has there."""
        if row is not None and row < len(self._names):
            name = self._names[row]
            may_be_altered = text not in self._by_name or name != name.strip()
            if text == name or (may_be_altered and _look(text) == _look(name)):
                return row
        if text in self._by_name:
            return self._by_name[text]
        vertex = self._by_look.get(_look(text))
        return self._by_label.find(text) if vertex is None else vertex

    def find_label(self, label: Any) -> int | None:
        """For a Python object, which need not be text."""
        vertex = self._by_label.find(label)
        return self.find(label) if vertex is None and isinstance(label, str) else vertex


def read_plan(source: Any) -> StatedPlan:
    if isinstance(source, Answer):
        return StatedPlan(
            "the plan", [_Coloring([*source.coloring.items()], source.k, source.color_names, has_labels=True)]
        )
    if hasattr(source, "items") and getattr(source, "ndim", 1) == 1:
        return StatedPlan("the plan", _colorings(dict(source.items()), "the plan"))
    if not isinstance(source, str | os.PathLike) or "\0" in (path := os.fsdecode(source)):
        raise InputError(
            f"a plan must be a file, a Result or a mapping from vertices to colors: {reprlib.repr(source)}"
        )
    try:
        content = read_path(os.path.expanduser(path))
        text = "" if content.is_workbook else decode(content.data)[0].decode()
        if text.lstrip().startswith("{"):
            found = json.loads(text)
        elif text.startswith("vertex,color"):
            # Ours needs no guessing, which could take a label for a comment.
            return StatedPlan(path, sheets=[_own_rows(text)])
        else:
            found = None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (ValueError, RecursionError, csv.Error) as error:
        raise InputError(f"{path}: the plan is damaged: {error}") from None
    if found is not None:
        return StatedPlan(path, _colorings(found, path))
    file = io.BytesIO(content.data)
    file.name = path
    return StatedPlan(path, sheets=read_cells(file))


def _own_rows(text: str) -> Rows:
    limit = csv.field_size_limit(max(len(text), csv.field_size_limit()))
    try:
        return [row for row in csv.reader(io.StringIO(text), strict=True) if row]
    finally:
        csv.field_size_limit(limit)


def _colorings(found: dict[Any, Any], name: str) -> list[_Coloring]:
    if "format_version" not in found and not isinstance(found.get("coloring"), Mapping):
        return [_Coloring(list(found.items()), has_labels=True)]
    colorings, results = [], found.get("results", [found])
    for result in results if isinstance(results, list) and results else [None]:
        if not isinstance(result, Mapping) or not isinstance(result.get("coloring"), Mapping):
            raise InputError(f"{name}: it holds no coloring")
        k, names = result.get("k", result.get("colors")), result.get("color_names")
        if not isinstance(k, int | None) or not isinstance(names, list | None):
            raise InputError(f"{name}: its k or its color_names are damaged")
        pairs, has_loads = list(result["coloring"].items()), result.get("loads") is not None
        colorings.append(_Coloring(pairs, k, names and list(map(str, names)), has_loads=has_loads))
    return sorted(colorings, key=lambda coloring: coloring.k or 0)


def _best_for(k: int, ks: list[int]) -> int:
    """The place of the largest of `ks` that is not above k, or else of the smallest."""
    return ks.index(max((each for each in ks if each <= k), default=min(ks)))


def _color_column(headings: list[str], k: int) -> int | None:
    for pattern in _COLOR_HEADINGS:
        found = {c: match for c, heading in enumerate(headings) if (match := re.fullmatch(pattern, heading))}
        if found:
            return list(found)[_best_for(k, [int(m[1]) if m.groups() else 0 for m in found.values()])]
    return None


def _vertex_column(headings: list[str], color_column: int, body: Rows, vertices: VertexNames) -> int:
    """That called vertex, or else the one that names the most vertices."""
    if "vertex" in headings:
        return headings.index("vertex")
    others = [column for column in range(len(headings)) if column != color_column]
    return max(others, key=lambda c: len(set(map(vertices.find, {row[c] for row in body})) - {None}))


def _is_blank(color: Any) -> bool:
    return color is None or str(color).strip() in ("", "nan", "<NA>")


def _name(color: Hashable, coloring: _Coloring) -> Hashable:
    names = coloring.names or ()
    return names[color] if isinstance(color, int) and 0 <= color < len(names) else color


def _color_numbers(
    stated: list[Hashable], coloring: _Coloring, constraints: Constraints, is_table: bool
) -> dict[Hashable, int]:
    """The number of each stated color that is known. Names win over numbers, and -1 is no color."""
    indices, names = Finder(range(constraints.k)), constraints.names
    by_number = {color: number for color in stated if (number := indices.find(color)) is not None}
    blanks = {color: UNCOLORED for color in stated if spelling(color) == UNCOLORED}
    if names is None or (coloring.k is not None and coloring.names is None):
        return blanks | by_number
    palette, by_name = Finder(names), {}
    looks = {_look(str(name)): number for number, name in enumerate(names)}
    for color in stated:
        name = _name(color, coloring)
        if (number := palette.find(name)) is not None or (number := looks.get(_look(str(name)))) is not None:
            by_name[color] = number
    # A Result's `coloring` has numbers, though the colors have names, which may be numbers too.
    is_copied = not is_table and coloring.k is None and len(by_name) < len(by_number) == len(stated)
    return blanks | (by_number if is_copied or not by_name else by_name)


def _renumber(numbers: dict[Hashable, int], uses: Counter[Hashable], k: int) -> list[str]:
    """Give the numbers that are free to the largest classes that have none."""
    taken = set(numbers.values())
    free = itertools.filterfalse(taken.__contains__, range(k))
    given = dict(zip((color for color, _ in uses.most_common() if color not in numbers), free, strict=False))
    numbers.update(given)
    pairs = listed([f"{color} is now {number}" for color, number in given.items()])
    return [f"the colors are numbered from 0, so {pairs}"] if given else []


def _look(text: str) -> str:
    """Without the apostrophe that keeps a formula inert, and with escapes and spaces as in any file."""
    spaced = " ".join(unicodedata.normalize("NFC", text[:_LONGEST_COMPARED]).removeprefix("'").split())
    return printable(spaced)
