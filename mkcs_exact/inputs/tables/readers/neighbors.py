"""Lists of neighbors."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.numbers import shown, whole_number
from mkcs_exact.inputs.common.parsed import EDGE_WEIGHTS, Parsed, pairs
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.tables.cells.lists import is_torn, means_nobody
from mkcs_exact.inputs.tables.columns import filled_down
from mkcs_exact.inputs.tables.layout import Proposal
from mkcs_exact.inputs.tables.readers.labels import labeled, numbers_if_whole, read_names
from mkcs_exact.inputs.tables.readers.vertices import with_rows
from mkcs_exact.support.errors import InputError

_WITH_WEIGHT = re.compile(r"(.+?) ?(?:[:=] ?[-\d.]+|\([-\d.]+\)|\[[-\d.]+\])")


def read(layout: Proposal, reading: Reading) -> Parsed:
    columns, sheet = layout.columns, layout.columns.sheet
    if not layout.splits:  # Every cell is a word, and needs no look of its own.
        cells = sheet.table.all_cells(sheet.rows)
        firsts = np.repeat(sheet.table.first[sheet.rows], sheet.table.widths[sheet.rows])
        codes, names = read_names(sheet, np.column_stack([firsts, cells]), trusted=True)
        return labeled(codes[firsts != cells], names, reading.vertices)
    owners = filled_down(columns.texts(*layout.of("name")))
    if owners and not owners[0]:
        raise columns.complaint(0, "{} names no vertex")
    is_padded = len(layout.of("neighbors")) > 1 and "0" not in owners and all(map(str.isdigit, owners))
    lists: list[list[str]] = [[] for _ in owners]
    for place, name in zip(*layout.items("neighbors"), strict=True):
        lists[place] += [name] * (name != "0" or not is_padded)
    places = np.flatnonzero(columns.kept)
    parsed = from_lists([(owners[place], lists[place]) for place in places], reading, sheet.verbatim)
    index = {str(label): vertex for vertex, label in enumerate(parsed.labels)}
    vertices = [
        index.get(owners[p]) if owners[p] in index else index[str(whole_number(owners[p]))] for p in places
    ]
    return with_rows(layout, parsed, places, np.array(vertices, dtype=np.int64))


def from_lists(rows: Iterable[tuple[str, list[str]]], reading: Reading, verbatim: bool = False) -> Parsed:
    """The graph of these vertices, each with the names of its neighbors."""
    rows = list(rows)
    if not rows:
        raise InputError("the file lists no edges")
    limits.check_listed_edges(sum(len(listed) for _, listed in rows))
    owners = {owner for owner, _ in rows}
    meant = {name: _meant(name, owners) for _, listed in rows for name in listed if name not in owners}
    index: dict[str, int] = {}
    ends: list[int] = []
    for owner, listed in rows:
        vertex = index.setdefault(owner, len(index))
        for name in listed:
            if name := meant.get(name, name):
                ends += vertex, index.setdefault(name, len(index))
    codes, names = pairs(ends), list(index)
    parsed = labeled(*((codes, names) if verbatim else numbers_if_whole(codes, names)), reading.vertices)
    uses = Counter(name for _, listed in rows for name in listed)
    if len(owners) > 2 and owners.isdisjoint(uses) and uses.total() > len(uses) and not reading.is_explicit:
        parsed.warnings.append("no neighbor has a row of its own; --format groups joins all in a list")
    if blank := [name for name, vertex in meant.items() if not vertex]:
        parsed.warnings.append(f"{shown(blank[0])} is taken to mean no neighbor")
    parsed.warnings += [EDGE_WEIGHTS] * any(_WITH_WEIGHT.fullmatch(n) for n in meant if meant[n] != n)
    return parsed


def _meant(name: str, owners: set[str]) -> str:
    """The vertex that is meant by a neighbor without a row of its own, or "" for none."""
    if name.isalnum() and not means_nobody(name):
        return name
    if means_nobody(name) or (name == "-1" and not any(owner.startswith("-") for owner in owners)):
        return ""
    if name[:-1] in owners and name[-1] in ".;":
        return name[:-1]
    if (weighted := _WITH_WEIGHT.fullmatch(name)) and not any(map(_WITH_WEIGHT.fullmatch, owners)):
        return weighted[1]
    if (number := whole_number(name)) is not None and str(number) in owners:
        return str(number)
    if is_torn(name) or (name[0] == '"' and name.count('"') == 1):
        raise InputError(
            f"{shown(name)} is only part of a name or of a list: list the neighbors' names alone"
        )
    return name
