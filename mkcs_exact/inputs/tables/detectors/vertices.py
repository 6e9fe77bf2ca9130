"""Tables with a vertex in each row: which columns name it, and which hold its weight and constraints."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.tables import headings
from mkcs_exact.inputs.tables.cells.places import is_measure
from mkcs_exact.inputs.tables.columns import Columns
from mkcs_exact.inputs.tables.layout import Proposal, Roles


def propose(columns: Columns, stated: Roles, reading: Reading) -> Iterator[Proposal]:
    """For a vertex table, and for the properties of GeoJSON features."""
    layout = _with_constraints(Proposal("vertices", columns, stated))
    if reading.format == "geojson":
        yield replace(layout, roles={"name": (_name_of_features(layout),)} | layout.roles)
        return
    roles = layout.roles
    # Beside coordinates or times, a column of this name is more likely ink than a constraint.
    for column in columns.headed("colou?r", layout.left_out)[:1]:
        roles = {"colors": (column,)} | roles
    used = sum(roles.values(), ())
    others = columns.headed(".+", set(range(columns.width)) - set(used))
    name = stated.get("name") or tuple(columns.headed(headings.NAME, others)[:1])
    notes, fault = list[str](), ""
    if not (columns.headings or stated):
        fault = "a vertex table needs a header, with vertex and any of weight, colors and required"
    elif not name:
        name = (min(others, default=0),)
        fault = "a vertex table needs the column vertex" * (name[0] in used)
        notes.append(f"no column is called vertex, so column {columns.title(name[0])} names them")
    yield Proposal("vertices", columns, roles | {"name": name}, notes=tuple(notes), fault=fault)


def _name_of_features(layout: Proposal) -> int:
    """Two towns of one name are two places, so only a column that tells all features apart names them."""
    columns = layout.columns.passing
    keys = [column for column in layout.left_out if all(columns.texts(column)) and columns.is_key(column)]
    words = columns.holding(lambda cell: not is_measure(cell), keys)
    names = columns.headed("(vertex)|(name)|(.*(?:name|title|label).*)", keys) + columns.headed("id", keys)
    return [*names, *words, columns.width - 1][0]


def with_names(layout: Proposal) -> Proposal:
    """The layout of intervals or points, with the columns that name the rows and those of constraints."""
    layout = _with_constraints(layout)
    columns = layout.columns.passing
    free = [column for column in layout.left_out if all(columns.sample(column))] or layout.left_out
    if "name" not in layout.roles and (parts := _in_parts(layout)):
        return replace(layout, roles={"name": tuple(parts)} | layout.roles)
    if "name" in layout.roles or (not free and columns.sheet.verbatim):
        return layout
    if not free:
        note = "no column names the vertices, so they are the rows' numbers, from 1"
        return replace(layout, notes=(*layout.notes, note))
    known = columns.headed(f"{headings.NAME}|{headings.THING}", free)
    # A first column may number the rows. Other values, and a frame's index, name them if nothing else does.
    values = set(columns.holding(is_measure, free)) - set(columns.holding(str.isdigit, [0]))
    values.update(columns.headed(headings.ROW_NUMBER, free) if columns.headings else ())
    ranked = known or sorted(free, key=values.__contains__)
    keys = [column for column in ranked if columns.is_key(column)]
    name = keys[:1] or (known + columns.headed(headings.MEMBER, free) + ranked)[:1]
    note = f"column {columns.title(name[0])} is taken as the vertices' names; --columns picks another"
    notes = layout.notes + (note,) * (not known and name != ranked[:1])
    return replace(layout, roles={"name": tuple(name)} | layout.roles, notes=notes)


def _in_parts(layout: Proposal) -> list[int]:
    """A course's column, and those of its sections. All rows count, so that `--where` renames no vertex."""
    columns = layout.columns
    free = columns.others(layout.of())
    known = columns.headed(f"{headings.NAME}|{headings.THING}", free)
    sections = columns.headed(headings.SECTION, free)
    if not sections or any(map(columns.is_key, known)):
        return []
    words = columns.holding(lambda cell: not is_measure(cell), layout.left_out)
    name = (known + columns.headed(headings.MEMBER, free) + words + free)[:1]
    for column in sorted(columns.headed(headings.EXAM, free) + sections):
        name += [column] * (columns.count(*name, column) > columns.count(*name))
    return name if len(name) > 1 else []


def _with_constraints(layout: Proposal) -> Proposal:
    columns, roles = layout.columns, dict(layout.roles)
    for role, pattern in headings.CONSTRAINTS.items():
        found = [column for column in columns.headed(pattern) if column not in layout.of()]
        # Sizes such as small and large are not meant to be added up.
        for column in columns.holding(re.compile(r"[\d.,' ]+").fullmatch, found) if role == "size" else found:
            roles.setdefault(role, (column,))
    return replace(layout, roles=roles)
