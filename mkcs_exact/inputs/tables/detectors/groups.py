"""Tables with a group in each row: its members, perhaps after its name, or marks under their names."""

from __future__ import annotations

import re
from collections.abc import Iterator

from mkcs_exact.inputs.common.numbers import is_number, truth
from mkcs_exact.inputs.common.reading import IN_ORDER, Reading
from mkcs_exact.inputs.tables import headings
from mkcs_exact.inputs.tables.cells.lists import punctuated_parts, splitter
from mkcs_exact.inputs.tables.columns import Columns
from mkcs_exact.inputs.tables.layout import Proposal, Roles

_FEWEST_NAMES = 8
_NAMES_A_GROUP = f"({headings.GROUP})|(id|name)"


def propose(columns: Columns, stated: Roles, reading: Reading) -> Iterator[Proposal]:
    listed = stated.get("members") or stated.get("marks") or stated.get(IN_ORDER, ())
    notes: list[str] = []
    if not listed:
        found, notes = _members(columns)
        listed = tuple([c for c in found if c not in (*columns.tested, *stated.get("name", ()))] or found)
    places, cells = columns.passing.filled(listed)
    are_marks = len(listed) > 1 and columns.headings and cells and None not in map(truth, set(cells))
    role = "marks" if "marks" in stated or (are_marks and "members" not in stated) else "members"
    others = columns.others((*listed, *columns.tested))
    in_parts = sorted(columns.headed(headings.PART_OF_A_NAME, others))
    name = stated.get("name") or tuple(columns.headed(_NAMES_A_GROUP, others)[:1] or in_parts or others[:1])
    split, note = splitter(cells, is_across=len(set(places)) < len(places))
    roles = {"name": name, role: listed}
    yield Proposal("groups", columns, roles, notes=(*notes, *note), splits={role: split})


def _members(columns: Columns) -> tuple[list[int], list[str]]:
    """The columns that the headings or the cells mark as members, and what is assumed."""
    width, sample, filled = columns.width, columns.sample, columns.others()
    in_series = headings.series(columns.headings)
    # A form's export has one column of lists, the last, and no other names their items.
    parts = {column: [punctuated_parts(cell) for cell in set(sample(column)) if cell] for column in filled}
    ragged = [column for column in filled if len(set(map(len, parts[column]))) > 1]
    if ragged and ragged == filled[-1:] != [0] and ragged[0] not in in_series:
        items = [item for each in parts[ragged[0]] for item in each]
        if len(set(items)) < len(items) and all(set(items).isdisjoint(sample(c)) for c in filled[:-1]):
            return ragged, []
    if not columns.headings:
        is_named, is_doubtful = _begins_with_names(columns)
        taken, other = ("the groups' names", "1..") if is_named else ("members", "2..")
        note = f"column 1 is taken as {taken}; --columns {other} changes that"
        return list(range(is_named, width)), [note] * is_doubtful
    listed = in_series or sorted(columns.headed(headings.MEMBER))
    marked = [c for c in range(len(columns.headings)) if None not in map(truth, filter(None, sample(c)))]
    if len(marked) > max(1, width - 3, len(listed)):
        return [column for column in marked if columns.heading(column)], []
    if not listed:
        named = sorted(columns.headed(_NAMES_A_GROUP)) or [0] * _begins_with_names(columns)[0]
        # What stands before a group's name says more of the group, unless it has members' names.
        later = {cell for column in filled if column > max(named, default=0) for cell in sample(column)}
        named += [c for c in range(max(named, default=0)) if later and later.isdisjoint(sample(c))]
        return [column for column in range(width) if column not in named] or [0], []
    names = {cell for c in filled if c in listed for cell in sample(c) if cell and not is_number(cell)}
    listed = sorted(columns.running_on({*listed, *(c for c in filled if not names.isdisjoint(sample(c)))}))
    words = columns.holding(lambda cell: not is_number(cell), columns.others(listed)[1:])
    words = [column for column in words if not re.search("name|mail|^last$", columns.heading(column).lower())]
    return listed, [f"column {columns.title(c)} is left out; --columns picks the members" for c in words]


def _begins_with_names(columns: Columns) -> tuple[bool, bool]:
    """Whether it does, and whether that is in doubt. A group's name is no other's, and no member's."""
    if columns.sheet.suffix == ".stu":
        return False, False
    first, others = columns.texts(0), set(columns.filled(range(1, columns.width))[1])
    listed = {part for text in others for part in (text, *punctuated_parts(text))}
    if not others or (columns.headings and listed.isdisjoint(first)):
        return bool(others), False
    if len(set(first)) < len(first) or not listed.isdisjoint(first):
        return False, len(first) > 2 and columns.sheet.counts_rows(columns.sheet.rows)
    is_alike = set(map(headings.shape, first)) <= set(map(headings.shape, listed))
    is_wider = all(map(str.isdigit, first)) and set(map(len, first)).isdisjoint(map(len, listed))
    is_named = is_wider or len(first) >= _FEWEST_NAMES or (len(first) > 1 and not is_alike)
    return is_named, len(first) < _FEWEST_NAMES or (is_alike and not is_wider)
