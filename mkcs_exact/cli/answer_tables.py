"""Answers as the columns of a table: ours with a row for each vertex, or the user's own."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from mkcs_exact.cli.table_files import Cell, Rows
from mkcs_exact.model.labels import distinct_names
from mkcs_exact.model.result import Answer

if TYPE_CHECKING:
    from mkcs_exact.model.origin import OwnTable

# A spreadsheet shows these as they are written, which it does not do for 007, 1e5 or 2.50.
_PLAIN_NUMBER = r"0|-?[1-9][0-9]{0,14}|-?(0|[1-9][0-9]{0,7})\.(?!0000)[0-9]{0,6}[1-9]"


def vertex_table(columns: Mapping[str, Answer]) -> Rows:
    """A header, and a row for each vertex. A removed vertex has no color."""
    instance = next(iter(columns.values()))._instance
    cells = {"vertex": vertex_names(columns), **answer_columns(columns)}
    if instance.display_names is not None:
        clash = {"clash": cells.pop("clash")} if "clash" in cells else {}
        cells |= {"name": instance.display_names, **clash}
    return [list(cells), *zip(*cells.values(), strict=True)]


def own_table(columns: Mapping[str, Answer]) -> tuple[Rows, bool]:
    """The user's table with the colors added, and whether it can be read back as a plan.

    It can if each row is about one vertex. A vertex that it lacks then gets a row at the end.
    """
    instance = next(iter(columns.values()))._instance
    assert instance.own_table is not None
    table, names, added = instance.own_table(), vertex_names(columns), answer_columns(columns)
    width = max(map(len, [table.headings, *table.rows]))
    headings = own_headings(table)
    rows: list[list[Cell]] = [[*map(as_number, row), *[None] * (width - len(row))] for row in table.rows]
    header: list[Cell] = [*headings, *[None] * (width - len(headings))]
    if any(len(members) > 1 for members in table.vertices):
        for heading, values in added.items():
            header.append(f"{heading}_of_each")
            for row, members in zip(rows, table.vertices, strict=True):
                row.append("; ".join(f"{names[v]}: {_or_dash(values[v])}" for v in members))
        return [header, *rows], False
    owners = [members[0] if members else None for members in table.vertices]
    missing = sorted(set(range(instance.graph.n)).difference(owners))
    rows += [[None] * width for _ in missing]
    if (column := _naming_column(table.rows, owners, names)) is None:
        added = {"vertex": names, **added}
    else:
        for row, vertex in zip(rows[len(owners) :], missing, strict=True):
            row[column] = names[vertex]
    taken = [heading.strip().lower().replace("colour", "color") for heading in headings]
    for heading, values in added.items():
        # The user's column of that name stays, but ours from an earlier run is renewed.
        title = f"assigned_{heading}" if heading in taken or f"assigned_{heading}" in taken else heading
        place = taken.index(title) if title in taken else len(header)
        header[place : place + 1] = [title]
        for row, owner in zip(rows, [*owners, *missing], strict=True):
            row[place : place + 1] = [None if owner is None else values[owner]]
    return [header, *rows], True


def own_headings(table: OwnTable) -> list[str]:
    width = max(map(len, table.rows), default=0)
    return table.headings or [f"column_{number}" for number in range(1, width + 1)]


def vertex_names(columns: Mapping[str, Answer]) -> Sequence[Cell]:
    labels = next(iter(columns.values()))._instance.labels
    names = zip(labels, distinct_names(labels), strict=True)
    return [label if type(label) is int and name == str(label) else name for label, name in names]


def answer_columns(columns: Mapping[str, Answer]) -> dict[str, Sequence[Cell]]:
    """What the answers say of each vertex."""
    first = next(iter(columns.values()))
    cells: dict[str, Sequence[Cell]] = {heading: shown_colors(result) for heading, result in columns.items()}
    if len(columns) == 1 and first.clash is not None:
        clash = set(first.clash)
        cells["clash"] = ["yes" if label in clash else None for label in first._instance.labels]
    return cells


def shown_colors(result: Answer) -> list[Cell]:
    names = result.color_names
    return [None if c < 0 else c if names is None else str(names[c]) for c in result._colors.tolist()]


def _naming_column(rows: list[list[str]], owners: list[int | None], names: Sequence[Cell]) -> int | None:
    named = [(row, str(names[owner])) for row, owner in zip(rows, owners, strict=True) if owner is not None]
    columns = range(min((len(row) for row, _ in named), default=0))
    found = [column for column in columns if all(row[column] == name for row, name in named)]
    return found[0] if found else None


def as_number(text: str) -> Cell:
    if not re.fullmatch(_PLAIN_NUMBER, text):
        return text
    return float(text) if "." in text else int(text)


def _or_dash(cell: Cell) -> Cell:
    return "-" if cell is None else cell
