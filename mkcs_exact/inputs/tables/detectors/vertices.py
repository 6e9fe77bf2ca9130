"""Tables with a vertex in each row: which columns name it, and which hold its weight and constraints."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.tables import headings
from mkcs_exact.inputs.tables.columns import Columns
from mkcs_exact.inputs.tables.layout import Proposal, Roles


def propose(columns: Columns, stated: Roles, reading: Reading) -> Iterator[Proposal]:
    """For a vertex table, and for the properties of GeoJSON features."""
    layout = _with_constraints(Proposal("vertices", columns, stated))
    if reading.format == "geojson":
        # Two towns of one name are two places, so only a column that tells all features apart names them.
        free = [c for c in layout.left_out if all(columns.passing.texts(c)) and columns.passing.is_key(c)]
        words = [c for c in free if re.search("name|title|label", columns.heading(c).lower())]
        names = [c for c in free if not columns.holds(c, lambda cell: re.fullmatch(r"[-\d.e]+", cell))]
        ranked = columns.headed("(vertex)|(name)", free) + words + columns.headed(headings.NAME, free) + names
        yield replace(layout, roles={"name": tuple([*ranked, columns.width - 1][:1])} | layout.roles)
        return
    # Beside coordinates or times, a column of this name is more likely ink than a constraint.
    colors = (
        {"colors": tuple(singular[:1])} if (singular := columns.headed("colou?r", layout.left_out)) else {}
    )
    roles = colors | layout.roles
    others = columns.headed(".+", (c for c in range(columns.width) if c not in sum(roles.values(), ())))
    name = stated.get("name") or tuple(columns.headed(headings.NAME, others)[:1])
    notes = [
        f"no column is called vertex, so column {columns.title(c)} names them" for c in (others or [0])[:1]
    ]
    fault = "a vertex table needs the column vertex" * (not (name or others) and 0 in sum(roles.values(), ()))
    if not (columns.headings or stated):
        fault = "a vertex table needs a header, with vertex and any of weight, colors and required"
    roles["name"] = name or tuple((others or [0])[:1])
    yield Proposal("vertices", columns, roles, notes=() if name else tuple(notes), fault=fault)


def with_names(layout: Proposal) -> Proposal:
    """The layout of intervals or points, with the columns that name the rows and those of constraints."""
    layout = _with_constraints(layout)
    columns = layout.columns.passing
    if "name" in layout.roles:
        return layout
    free = [column for column in layout.left_out if all(columns.sample(column))] or layout.left_out
    known = columns.headed(f"{headings.NAME}|{headings.THING}", free)
    index = columns.headed(headings.ROW_NUMBER, free) if columns.headings else []
    ranked = known or [column for column in free if column not in index] or free
    keys = [column for column in ranked if columns.is_key(column)]
    name = whole = tuple((keys or columns.headed(headings.MEMBER, ranked) or ranked)[:1])
    if not (known and keys):
        sections = columns.headed(headings.SECTION, layout.left_out)
        whole = first = tuple((known + columns.headed(headings.MEMBER, free) + ranked)[:1])
        for column in sorted(columns.headed(headings.EXAM, free) + sections) if sections else ():
            whole += (column,) * (columns.count(*whole, column) > columns.count(*whole))
        name = tuple(sorted(whole)) if whole != first else name
    notes = layout.notes
    if not name and not columns.sheet.verbatim:
        notes += ("no column names the vertices, so they are the rows' numbers, from 1",)
    if len(name) == 1 and not known and name[0] != ranked[0]:
        notes += (
            f"column {columns.title(name[0])} is taken as the vertices' names; --columns picks another",
        )
    return replace(layout, roles=({"name": name} if name else {}) | layout.roles, notes=notes)


def _with_constraints(layout: Proposal) -> Proposal:
    columns = layout.columns
    free = [column for column in range(len(columns.headings)) if column not in layout.of()]
    found = {role: tuple(columns.headed(pattern, free)[:1]) for role, pattern in headings.CONSTRAINTS.items()}
    if found["size"] and not columns.holds(found["size"][0], lambda cell: re.fullmatch(r"[\d.,' ]+", cell)):
        found["size"] = ()  # Such as small and large.
    found = {role: chosen for role, chosen in found.items() if chosen and role not in layout.roles}
    return replace(layout, roles=layout.roles | found)
