"""Tables with a group and a member in each row. Either may be a list."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from dataclasses import replace

from mkcs_exact.inputs.common.reading import CONSTRAINT_ROLES, IN_ORDER, Reading
from mkcs_exact.inputs.tables import headings
from mkcs_exact.inputs.tables.cells.lists import LIST_MARK, Splitter, have_free_places, holds_lists, splitter
from mkcs_exact.inputs.tables.columns import Columns, filled_down
from mkcs_exact.inputs.tables.layout import Proposal, Roles, Split
from mkcs_exact.support.errors import InputError

_MOST_COLUMNS_TRIED, _MOST_ROWS_TRIED = 16, 5000


def propose(columns: Columns, stated: Roles, reading: Reading) -> Iterator[Proposal]:
    told = [stated.get(side) or stated.get(f"{side}s") or () for side in ("group", "member")]
    notes: list[str] = []
    if len(given := stated.get(IN_ORDER, ())) not in (0, 2):
        raise InputError("--columns takes the column of groups and that of members, as in --columns 1,2")
    if not (given or all(told)):
        given, notes = _choose(columns, told, columns.others(sum(stated.values(), columns.tested)))
    sides = {"group": told[0] or given[:1], "member": told[1] or given[1:]}
    in_series = () if stated else tuple(headings.series(columns.headings))
    for side, other in itertools.permutations(sides):
        if side not in stated:
            is_series = sides[side][0] in in_series and sides[other][0] not in in_series
            wide = in_series if is_series else sides[side]
            # Where a name has several rows, a cell without a heading is more likely a remark.
            wide = columns.running_on(wide) if columns.is_key(*sides[other]) else wide
            sides[side] = tuple(column for column in wide if column not in sides[other])
    names = tuple(sorted(columns.headed(headings.PART_OF_A_NAME)))
    if not stated and sides["group"][0] in names and sides["member"][0] not in names:
        sides["group"], stated, notes = names, {"group": names}, []  # Two students may have one given name.
    roles = {role: chosen for role, chosen in stated.items() if role in CONSTRAINT_ROLES}
    lists = {a: _lists(columns, sides[a], sides[b], a) for a, b in itertools.permutations(sides)}
    splits: dict[str, Split] = {}
    for side, own in sides.items():
        # Spaces part names only if no side has lists that are plainer to see.
        is_list = lists[side] > 1 or (lists[side] == max(lists.values()) == 1 and not splits)
        if is_list and side not in stated:
            places, cells = columns.filled(own)
            splits[f"{side}s"], note = splitter(cells, len(set(places)) < len(places))
            notes += note
        elif is_list and len(own) == 1:
            notes.append(f"column {columns.title(own[0])} may hold lists: --columns '{side}s=...' reads them")
        roles[f"{side}s" if f"{side}s" in splits else side] = own
    yield Proposal("memberships", columns, roles, notes=tuple(notes), splits=splits)


def _choose(
    columns: Columns, told: list[tuple[int, ...]], free: list[int]
) -> tuple[tuple[int, ...], list[str]]:
    """The two columns that tell the rows apart, though neither follows from the other."""
    sheet = columns.sheet
    if len(free) > 2 and (sheet.counts_rows(sheet.rows) or columns.headings[:1] == [""]):
        free = free[1:]
    if len(free) + any(told) < 2:
        raise InputError("memberships need two columns, a group and a member; --format groups reads lists")
    if not columns.headings and len(set(sheet.table.widths[sheet.rows].tolist()) - {1}) > 1:
        raise InputError("the rows differ in length: --format groups reads lists, --columns A,B picks two")
    is_alone = [not any(row) for row in zip(*map(columns.sample, columns.others([0])), strict=True)]
    if len(is_alone) > 3 and all(columns.sample(0)) and (all(is_alone[::2]) or all(is_alone[1::2])):
        raise InputError("every other row has only a name: put it before its list, and pass --format groups")
    named = (*columns.headed("group.*", free)[:1], *columns.headed("member.*", free)[:1])
    if len(named) == 2 and not any(told):
        return named, []
    groups, members = columns.headed(f"{headings.GROUP}s?", free), columns.headed(headings.MEMBER, free)
    tried = sorted(sorted(free, key=lambda column: column not in groups + members)[:_MOST_COLUMNS_TRIED])
    head = Columns(replace(sheet, rows=sheet.rows[:_MOST_ROWS_TRIED]))
    texts = {column: filled_down(head.texts(column)) for column in (*tried, *told[0], *told[1])}
    pairs = [(a, b) for a in told[0][:1] or tried for b in told[1][:1] or tried if a < b or any(told)]
    counts = {(a, b): len(set(zip(texts[a], texts[b], strict=True))) for a, b in pairs}

    def merit(pair: tuple[int, int]) -> tuple[bool, float, int]:
        headed = sum(not set(pair).isdisjoint(each) for each in (groups, members))
        are_free = all(len(set(texts[column])) < counts[pair] for column in pair)
        return counts[pair] > 0.6 * max(counts.values()), headed + 1.5 * are_free, counts[pair] * (headed < 2)

    group, member = max(counts, key=merit)
    first, second = columns.spelling(group), columns.spelling(member)
    turned = f"--columns '{second},{first}'"
    if len(free) > 2 and not any(told) and columns.headed(headings.EXAM, [group]) and member not in members:
        both = f"{turned} or --columns '{first},{second}'"
        raise InputError(f"the vertices may be in either column: pass {both}, with the groups first")
    is_plain = (group in groups and members == [member]) or (len(free) == 2 and member not in groups)
    note = f"column {columns.title(group)} is taken as the groups, and {columns.title(member)} as vertices"
    return (group, member), [f"{note}; --columns GROUP,MEMBER picks others"] * (not is_plain)


def _lists(columns: Columns, own: tuple[int, ...], other: tuple[int, ...], side: str) -> int:
    """2 if the cells of a side are plainly lists, 1 if they are words that seem to be, and else 0."""
    if len(own) > 1:
        return 2
    owners = filled_down(columns.texts(*other))
    rows = [(owners[place], text) for place, text in zip(*columns.filled(own), strict=True)]
    texts = list(dict.fromkeys(text for _, text in rows))
    names = {text for text in texts if not re.search(rf"{LIST_MARK}|^\[.*\]$", text)}
    if holds_lists(names, rows, is_announced=False):
        return 2
    is_punctuated = Splitter(names, texts).is_punctuated
    lists = list(map(splitter(texts, is_across=False)[0], texts))
    items = [item for each in lists for item in each]
    # Unlike "Oak, Ann", lists have items that recur: in any place, or as codes.
    recur = len(lists) < len(items) > len(set(items))
    if len(dict(rows)) < len(rows):  # Lists would seldom need a second row.
        return 2 * (is_punctuated and have_free_places(lists, mostly=True))
    if is_punctuated and (side == "member" or texts[0].startswith("[")):
        return 2
    are_codes = all(re.search(r"\d", item) for item in items) or (is_punctuated and max(map(len, lists)) > 2)
    return (1 + is_punctuated) * (recur and (are_codes or have_free_places(lists, mostly=not is_punctuated)))
