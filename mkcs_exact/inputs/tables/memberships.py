"""Tables with a group, and one of its members, in each row."""

from __future__ import annotations

from mkcs_exact.inputs.common.numbers import shown
from mkcs_exact.inputs.common.parsed import Parsed, pairs
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.tables import headings
from mkcs_exact.inputs.tables.cliques import joined
from mkcs_exact.inputs.tables.columns import Columns, filled_down
from mkcs_exact.inputs.tables.groups import below_header
from mkcs_exact.inputs.tables.labels import look_alikes
from mkcs_exact.inputs.tables.lists import Splitter, holds_lists, means_nobody
from mkcs_exact.inputs.tables.sheet import Sheet
from mkcs_exact.inputs.tables.where import passing, tested_column
from mkcs_exact.inputs.text.cells import line_error
from mkcs_exact.support.errors import InputError


def read(sheet: Sheet, reading: Reading, suffix: str) -> Parsed:
    columns = below_header(sheet, reading)
    group, member = _choose(columns, reading)
    table, rows = sheet.table, columns.sheet.rows
    groups, members = columns.texts(group), columns.texts(member)
    if "" in groups:
        line = rows[groups.index("")]
        if not groups[0]:
            raise line_error(line, f"{table.quote(line)} names no group")
        sheet.warnings.append(f"line {line + 1} names no group: here and below, the one above is taken")
    kept = zip(filled_down(groups), members, passing(columns, reading).tolist(), strict=True)
    listed = [(name, text) for name, text, passes in kept if passes and text]
    blanks = {text for text in set(members) if means_nobody(text)}
    sheet.warnings.extend(f"{shown(text)} is taken to mean no member" for text in sorted(blanks))
    names = {text for text in set(members) if not any(mark in text for mark in ",;|\x1f")}
    split = Splitter(names, members)
    has_one_row_each = len(dict(listed)) == len(listed)
    if (has_one_row_each and split.is_punctuated) or holds_lists(names, listed, is_announced=False):
        listed = [(name, part) for name, text in listed for part in split(text)]
    group_index: dict[str, int] = {}
    index: dict[str, int] = {}
    numbers = [
        (group_index.setdefault(name, len(group_index)), index.setdefault(text, len(index)))
        for name, text in listed
        if text not in blanks
    ]
    parsed = joined(
        pairs(numbers)[:, 0], pairs(numbers)[:, 1], list(index), sheet.verbatim, list(group_index)
    )
    parsed.warnings += look_alikes(list(group_index), "groups")
    if not parsed.edges.size:
        parsed.warnings.append("no group has two members; --columns GROUP,MEMBER picks other columns")
    parsed.warnings += sheet.warnings
    parsed.layout = columns.layout(tested_column(columns, reading) | {group: "group", member: "members"})
    return parsed


def _choose(columns: Columns, reading: Reading) -> tuple[int, int]:
    if reading.columns:
        if len(found := columns.find_all(reading.columns)) != 2:
            raise InputError("--columns takes the column of groups and that of members, as in --columns 1,2")
        return found[0], found[1]
    names = [headings.bare(heading) for heading in columns.headings]
    free = columns.others(tested_column(columns, reading))
    if len(free) > 2 and (columns.sheet.counts_rows(columns.sheet.rows) or names[:1] == [""]):
        free = free[1:]
    if len(free) < 2:
        raise InputError("memberships need two columns, a group and a member; --format groups reads lists")
    if len(set(columns.sheet.table.widths[columns.sheet.rows].tolist()) - {1}) > 1 and not names:
        raise InputError("the rows differ in length: --format groups reads lists, --columns A,B picks two")
    group, member = (
        next((c for c in free if c < len(names) and names[c].startswith(word)), None)
        for word in ("group", "member")
    )
    if group is not None and member is not None:
        return group, member
    groups, members = (
        [c for c in free if c < len(names) and heading.fullmatch(names[c])]
        for heading in (headings.GROUP, headings.MEMBER)
    )
    groups.sort(key=lambda column: names[column] in ("id", "name"))
    first, second = sorted([groups[0], members[0]]) if groups and members else free[:2]
    is_plain = groups[:1] == [first] and members == [second]
    if not is_plain and (len(free) > 2 or second in groups):
        columns.sheet.warnings.append(
            f"column {columns.title(first)} is taken as the groups, and {columns.title(second)} as the"
            " vertices; --columns GROUP,MEMBER picks others"
        )
    return first, second
