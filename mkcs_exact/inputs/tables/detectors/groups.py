"""Tables with a group in each row: its members, perhaps after its name, or marks under their names."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from mkcs_exact.inputs.common.numbers import is_number, truth
from mkcs_exact.inputs.common.reading import IN_ORDER, Reading
from mkcs_exact.inputs.tables import headings
from mkcs_exact.inputs.tables.cells.lists import ITEM_MARK, Splitter, punctuated_parts
from mkcs_exact.inputs.tables.columns import Columns
from mkcs_exact.inputs.tables.layout import Evidence, Proposal, Roles, Split

_FEWEST_NAMES = 8
_RARE_SEPARATOR = r"(?<!\b[nN])/|\+(?= ?\w)"
_NAMES_A_GROUP = f"({headings.GROUP})|(id|name)"


def propose(columns: Columns, stated: Roles, reading: Reading) -> Iterator[Proposal]:
    if reading.kind != "groups":
        yield from _unasked(columns)
        return
    notes: list[str] = []
    listed = list(stated.get(IN_ORDER) or stated.get("members") or stated.get("marks") or ())
    if listed and IN_ORDER in stated:
        listed = running_on(columns, listed)
    elif not listed:
        listed, notes = _members(columns)
        listed = [c for c in listed if c not in (*columns.tested, *stated.get("name", ()))] or listed
    places, cells = columns.passing.filled(listed)
    texts = list(dict.fromkeys(cells))
    are_marks = len(listed) > 1 and columns.headings and texts and None not in map(truth, texts)
    role = "marks" if "marks" in stated or (are_marks and "members" not in stated) else "members"
    others = columns.others((*listed, *columns.tested))
    name = stated.get("name") or tuple((columns.headed(_NAMES_A_GROUP, others) or others)[:1])
    split, note = splitter(texts, is_across=len(set(places)) < len(places))
    roles = {"name": name, role: tuple(listed)}
    yield Proposal(
        "groups", columns, roles, notes=(*notes, *note * (role == "members")), splits={role: split}
    )


def running_on(columns: Columns, listed: list[int]) -> list[int]:
    """The columns, and those without a heading that follow them."""
    listed = list(listed)
    for column in range(columns.width) if columns.headings else ():
        if column - 1 in listed and column not in listed and headings.is_blank(columns.heading(column)):
            listed.append(column)
    return listed


def splitter(texts: list[str], is_across: bool) -> tuple[Split, tuple[str, ...]]:
    """What parts cells that may hold lists, and the warning that is due."""
    if is_across:  # Then a cell is one name unless its parts are names too.
        known = set(texts)
        return lambda text: found if known.issuperset(found := punctuated_parts(text)) else [text], ()
    if any(re.search(f"[,;|\n{ITEM_MARK}]", text) for text in texts):
        return Splitter({" "}, texts), ()
    if mark := next((found[0] for text in texts if (found := re.search(_RARE_SEPARATOR, text))), None):
        split = Splitter({" "}, [text.replace(mark, ",") for text in texts])
        return lambda text: split(text.replace(mark, ",")), (
            f"the names in a cell are parted at {mark!r}; commas leave no doubt",
        )
    are_words = any(" " in text and not text.partition(" ")[0].isdigit() for text in texts)
    note = "the names in a cell are parted at spaces; put commas between longer names"
    return Splitter((), texts), (note,) * are_words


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
        is_named, is_doubtful = (
            (False, False) if columns.sheet.suffix == ".stu" else _begins_with_names(columns)
        )
        taken, other = ("the groups' names", "1..") if is_named else ("members", "2..")
        return list(range(is_named, width)), [
            f"column 1 is taken as {taken}; --columns {other} changes that"
        ] * is_doubtful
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
    listed = sorted(
        running_on(columns, sorted({*listed, *(c for c in filled if not names.isdisjoint(sample(c)))}))
    )
    words = [c for c in columns.others(listed)[1:] if not columns.holds(c, is_number)]
    words = [column for column in words if not re.search("name|mail", columns.heading(column).lower())]
    return listed, [f"column {columns.title(c)} is left out; --columns picks the members" for c in words]


def _begins_with_names(columns: Columns) -> tuple[bool, bool]:
    """Whether it does, and whether that is in doubt. A group's name is no other's, and no member's."""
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


def _unasked(columns: Columns) -> Iterator[Proposal]:
    """Signs of groups in a table that may be taken for edges: numbered headings, or lists in a column."""
    found = []
    if len(in_series := headings.series(columns.headings)) > 2:
        found.append(
            (in_series, Evidence.CELLS, f"{len(in_series)} columns are like {columns.title(in_series[0])}")
        )
    filled = columns.others()
    keys = [
        c
        for c in filled
        if len(set(cells := columns.sample(c))) == len(cells) and not re.search("[,;|]", "".join(cells))
    ]
    for column in filled:
        is_plural = headings.bare(columns.heading(column)).endswith("s") and columns.headed(
            headings.MEMBER, [column]
        )
        is_punctuated = any(re.search("[,;|]", cell) for cell in columns.sample(column))
        lists = [re.split(r"\s*[,;|]\s*" if is_punctuated else " ", x) for x in set(columns.sample(column))]
        if (is_punctuated or is_plural) and set(keys) - {column} and (evidence := are_lists(lists)):
            is_sure = is_plural or (evidence == Evidence.CELLS and max(map(len, lists)) > 2)
            found.append(
                (
                    [column],
                    Evidence.CELLS if is_sure else Evidence.HINT,
                    f"column {columns.title(column)} has lists",
                )
            )
    for listed, evidence, why in found:
        layout = Proposal("groups", columns, {"members": tuple(listed)}, evidence, why)
        yield from (layout, replace(layout, kind="adjlist", evidence=Evidence.HINT))


def are_lists(cells: list[list[str]]) -> Evidence:
    """Items recur, and unlike the parts of "Salem, Oregon" they have no fixed place."""
    items = [item for each in cells for item in each]
    placed = {(item, place if len(each) > 1 else -1) for each in cells for place, item in enumerate(each)}
    if len(set(items)) == len(items) or len(items) == len(cells):
        return Evidence.PLACE
    return Evidence.CELLS if len(placed) > len(set(items)) else Evidence.HINT
