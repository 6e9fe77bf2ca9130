"""Tables with a group in each row: its members, perhaps after its name."""

from __future__ import annotations

import re

import numpy as np

from mkcs_exact.inputs.common.numbers import is_number, truth
from mkcs_exact.inputs.common.parsed import Parsed
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.tables import headings
from mkcs_exact.inputs.tables.cliques import joined
from mkcs_exact.inputs.tables.columns import MOST_COLUMNS, MOST_TITLES, Columns
from mkcs_exact.inputs.tables.header import shape
from mkcs_exact.inputs.tables.lists import ITEM_MARK, Splitter, means_nobody, punctuated_parts
from mkcs_exact.inputs.tables.sheet import Sheet
from mkcs_exact.inputs.tables.where import has_named_columns, passing, tested_column
from mkcs_exact.model.graph import Ints
from mkcs_exact.support.errors import InputError

_FEWEST_NAMES = 8
_JOINING_MARK = re.compile(r"[-+&/|=<>–—→]+")
_RARE_SEPARATOR = re.compile(r"(?<!\b[nN])/|\+(?= ?\w)")


def read(sheet: Sheet, reading: Reading, suffix: str) -> Parsed:
    whole = below_header(sheet, reading)
    tested = tested_column(whole, reading)
    if reading.columns:
        listed = whole.find_all(reading.columns)
    elif (column := _column_of_lists(whole)) is not None:
        listed = [column]
    elif whole.headings:
        listed = _headed_members(whole)
    else:
        listed = list(range(suffix != ".stu" and _begins_with_names(whole), whole.width))
    listed = [column for column in listed if column not in tested] or listed
    columns = whole.only(passing(whole, reading))
    places, codes, texts = columns.filled(listed)
    if len(listed) > 1 and columns.headings and texts and all(truth(text) is not None for text in texts):
        parsed = _read_marks(columns, listed)
    else:
        parsed = _read_members(columns, places, codes, texts)
    if not parsed.edges.size:
        parsed.warnings.append("no row has two members; --format memberships reads a group and a member")
    parsed.warnings += sheet.warnings
    parsed.layout = whole.layout(tested | dict.fromkeys(listed, "members"))
    return parsed


def below_header(sheet: Sheet, reading: Reading) -> Columns:
    """Headings are words that no later row has, and that look like headings."""
    table, rows = sheet.table, sheet.rows
    if sheet.verbatim or reading.header is False:
        return Columns.under(sheet, 0) if reading.header else Columns(sheet, [])
    top = [[word for word in table.words(row, most=MOST_COLUMNS) if word] for row in rows[: MOST_TITLES + 10]]
    header = None
    for place, words in enumerate(top[: MOST_TITLES + 1]):
        if has_named_columns(words, reading):
            return Columns.under(sheet, place)
        if any(map(is_number, words[:1])) or _is_data(sheet, place, words):
            break
        if _looks_like_header(words, top[place + 1 :], is_second=header is not None):
            header = place
            # Details of the export, above the header, may have words such as Name too.
            if len(words) > 1 and (headings.series(words) or all(map(_is_heading, words))):
                break
    if header is not None or reading.header:
        return Columns.under(sheet, header or 0)
    is_strange = [not _is_data(sheet, place, words) for place, words in enumerate(top)]
    if len(top) > 2 and is_strange[0] and not all(map(is_number, top[0])):
        shapes = {shape(word) for words in top[1:] for word in words}
        is_header = not any(is_strange[1:]) and not any(shape(word) in shapes for word in top[0])
        if sheet.note_first_row(is_header, as_data="data"):
            return Columns.under(sheet, 0)
    return Columns(sheet, [])


def _is_data(sheet: Sheet, place: int, words: list[str]) -> bool:
    """Whether a name in this row is in another one too, alone or in a list."""
    row = sheet.rows[place]
    others = [sheet.table.words(other, most=50) for other in sheet.rows[:200] if other != row]
    own = sheet.table.words(row, most=50)
    parts = {part for cells in others if cells != own for cell in cells for part in punctuated_parts(cell)}
    return any(part in parts for word in words[:50] for part in punctuated_parts(word)) or sheet.recurs(
        row, words
    )


def _is_heading(word: str) -> bool:
    name = headings.bare(word)
    return bool(headings.GROUP.fullmatch(name) or headings.MEMBER.fullmatch(name))


def _looks_like_header(words: list[str], below: list[list[str]], is_second: bool) -> bool:
    if any(map(_is_heading, words)):
        return True
    if is_second:
        return False
    stems = {headings.stem(word) for row in below for word in row}
    if (in_series := headings.series(words)) and headings.stem(words[in_series[0]]) not in stems:
        return bool(below)
    is_numeric = bool(below) and len(below[0]) > 1 and all(is_number(row[-1]) for row in below)
    return is_numeric and len(words) > 1 and not any(map(is_number, words))


def _column_of_lists(columns: Columns) -> int | None:
    """The one column that has lists, as a form's export does, if no other names their items."""
    parts = [[punctuated_parts(cell) for cell in set(cells)] for cells in columns.sample]
    found = [c for c, lists in enumerate(parts) if len({len(each) for each in lists if each}) > 1]
    if len(found) != 1 or found[0] in headings.series(columns.headings) or not found[0]:
        return None
    items = [item for each in parts[found[0]] for item in each]
    elsewhere = {cell for column in columns.others(found) for cell in columns.sample[column]}
    is_last = found[0] == columns.others(())[-1]
    return found[0] if is_last and len(set(items)) < len(items) and elsewhere.isdisjoint(items) else None


def _headed_members(columns: Columns) -> list[int]:
    """The columns that the headings mark as members, and those that share their names."""
    width, sample = columns.width, columns.sample
    listed = headings.series(columns.headings)
    listed = listed or [
        c for c, h in enumerate(columns.headings) if headings.MEMBER.fullmatch(headings.bare(h))
    ]
    is_marks = [all(not cell or truth(cell) is not None for cell in cells) for cells in sample]
    if sum(is_marks) > 1 and sum(is_marks) >= len(sample) - 2 and len(listed) < sum(is_marks):
        return [column for column, marked in enumerate(is_marks) if marked and columns.heading(column)]
    if not listed:
        named = [c for c, h in enumerate(columns.headings) if headings.GROUP.fullmatch(headings.bare(h))]
        named = named or [0] * (width > 1 and _begins_with_names(columns, is_headed=True))
        # What stands before a group's name says more of the group, unless it has members' names.
        later = {cell for cells in sample[max(named, default=0) + 1 :] for cell in cells}
        named += [c for c in range(max(named, default=0)) if later and later.isdisjoint(sample[c])]
        return [column for column in range(width) if column not in named] or [0]
    names = {
        cell for column in listed if column < len(sample) for cell in sample[column] if not is_number(cell)
    }
    for column in range(width):
        runs_on = listed[-1] == column - 1 and headings.is_blank(columns.heading(column))
        if runs_on or (
            column not in listed and column < len(sample) and (names - {""}) & set(sample[column])
        ):
            listed.append(column)
    for column in columns.others(listed)[1:]:
        is_text = not all(is_number(cell) for cell in sample[column] if cell)
        if is_text and not re.search("name|mail", columns.heading(column).lower()):
            columns.sheet.warnings.append(
                f"column {columns.title(column)} is left out; --columns picks the members"
            )
    return sorted(listed)


def _begins_with_names(columns: Columns, is_headed: bool = False) -> bool:
    """A group's name is no other group's, and nobody's among the members."""
    first, others = columns.texts(0), set(columns.filled(range(1, columns.width))[2])
    listed = {part for text in others for part in (text, *punctuated_parts(text))}
    if not others:
        return False
    if len(set(first)) < len(first) or not listed.isdisjoint(first):
        is_named = is_headed and listed.isdisjoint(first)
        is_doubtful = is_named or (len(first) > 2 and columns.sheet.counts_rows(columns.sheet.rows))
    else:
        is_alike = {shape(name) for name in first} <= {shape(name) for name in listed}
        is_wider = all(map(str.isdigit, first)) and {len(n) for n in first}.isdisjoint(map(len, listed))
        is_named = is_headed or is_wider or len(first) >= _FEWEST_NAMES or (len(first) > 1 and not is_alike)
        is_doubtful = not is_headed and (len(first) < _FEWEST_NAMES or (is_alike and not is_wider))
    if is_doubtful:
        taken, other = ("the groups' names", "1..") if is_named else ("members", "2..")
        columns.sheet.warnings.append(f"column 1 is taken as {taken}; --columns {other} changes that")
    return is_named


def _read_members(columns: Columns, places: Ints, codes: Ints, texts: list[str]) -> Parsed:
    sheet = columns.sheet
    if (np.diff(places) == 0).any():
        # Across columns, a cell is one name unless its parts are names too.
        known = set(texts)
        parts = [found if known.issuperset(found := punctuated_parts(text)) else [text] for text in texts]
    else:
        # Spaces part the names only if nothing else does.
        is_punctuated = any(re.search(f"[,;|\n{ITEM_MARK}]", text) for text in texts)
        if not is_punctuated and (mark := next(filter(None, map(_RARE_SEPARATOR.search, texts)), None)):
            sheet.warnings.append(f"the members in a cell are parted at {mark[0]!r}; commas leave no doubt")
            texts, is_punctuated = [text.replace(mark[0], ",") for text in texts], True
        split = Splitter({" "} if is_punctuated else (), texts)
        parts = [split(text) for text in texts]
        if not is_punctuated and any(len(each) > 1 and not each[0].isdigit() for each in parts):
            sheet.warnings.append(
                "the members in a cell are parted at spaces; put commas between longer names"
            )
    if blank := next((name for each in parts for name in each if _is_no_member(name)), None):
        sheet.warnings.append(f"{blank!r} is taken to mean no member")
    index: dict[str, int] = {}
    numbers = [[index.setdefault(n, len(index)) for n in each if not _is_no_member(n)] for each in parts]
    counts = np.array([len(each) for each in numbers], dtype=np.int64)[codes]
    members = np.array([member for code in codes.tolist() for member in numbers[code]], dtype=np.int64)
    return joined(np.repeat(places, counts), members, list(index), sheet.verbatim, columns.texts(0))


def _is_no_member(name: str) -> bool:
    return means_nobody(name) or bool(_JOINING_MARK.fullmatch(name))


def _read_marks(columns: Columns, listed: list[int]) -> Parsed:
    """The headings are the members, and a mark says who is in the row's group."""
    names = [columns.heading(column) for column in listed]
    if len(set(names) - {""}) < len(names):
        raise InputError("the cells are marks, so each column needs a heading of its own; see --columns")
    marks = np.array([[bool(text and truth(text)) for text in columns.texts(c)] for c in listed])
    members, groups = np.nonzero(marks)
    # A group of its own keeps each member that has no mark.
    own = np.arange(len(names))
    groups, members = np.concatenate([own, groups + len(names)]), np.concatenate([own, members])
    return joined(groups, members, names, columns.sheet.verbatim, names + columns.texts(0))
