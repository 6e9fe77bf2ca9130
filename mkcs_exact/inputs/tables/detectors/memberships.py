"""Tables with a group and a member in each row. Either may be a list."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from dataclasses import replace

from mkcs_exact.inputs.common.reading import IN_ORDER, Reading
from mkcs_exact.inputs.tables import headings
from mkcs_exact.inputs.tables.cells.lists import ITEM_MARK, Splitter, holds_lists
from mkcs_exact.inputs.tables.columns import Columns, filled_down
from mkcs_exact.inputs.tables.detectors.groups import are_lists, running_on, splitter
from mkcs_exact.inputs.tables.layout import Evidence, Proposal, Roles, Split
from mkcs_exact.support.errors import InputError

_SIDES = ("group", "member")
_MOST_COLUMNS_TRIED, _MOST_ROWS_TRIED = 16, 5000


def propose(columns: Columns, stated: Roles, reading: Reading) -> Iterator[Proposal]:
    if reading.kind != "memberships":
        yield from _unasked(columns)
        return
    if len(stated.get(IN_ORDER, _SIDES)) != 2:
        raise InputError("--columns takes the column of groups and that of members, as in --columns 1,2")
    told = [stated.get(side) or stated.get(f"{side}s") for side in _SIDES]
    pair, notes = stated.get(IN_ORDER), list[str]()
    if pair is None and not all(told):
        pair, notes = _choose(columns, told, stated)
    roles = {
        role: chosen for role, chosen in stated.items() if role.removesuffix("s") not in (IN_ORDER, *_SIDES)
    }
    sides = [chosen or (pair or ())[place : place + 1] for place, chosen in enumerate(told)]
    splits: dict[str, Split] = {}
    for side, own, other in zip(_SIDES, sides, sides[::-1], strict=True):
        if side not in stated:
            in_series = headings.series(columns.headings) if not stated else []
            is_series = own[0] in in_series and other[0] not in in_series
            wide = running_on(columns, in_series if is_series else list(own))
            own = tuple(c for c in wide if c not in other and (c in own or c in columns.others()))
        split, note = _lists(columns, own, other, side) if side not in stated or len(own) == 1 else (None, ())
        if side in stated and split:
            split, note = None, (f"column {columns.title(own[0])} may hold lists: {side}s= reads them",)
        if split is None and side == "group" and not stated:
            own = _with_rest_of_name(columns, own, other)
        roles[side + "s" * bool(split)] = own
        splits |= {f"{side}s": split} if split else {}
        notes += note
    yield Proposal("memberships", columns, roles, notes=tuple(notes), splits=splits)


def _choose(
    columns: Columns, told: list[tuple[int, ...] | None], stated: Roles
) -> tuple[tuple[int, ...], list[str]]:
    """The two columns that tell the rows apart, though neither follows from the other."""
    sheet, free = columns.sheet, columns.others(sum(stated.values(), columns.tested))
    if len(free) > 2 and (sheet.counts_rows(sheet.rows) or columns.headings[:1] == [""]):
        free = free[1:]
    if len(free) + any(told) < 2:
        raise InputError("memberships need two columns, a group and a member; --format groups reads lists")
    lengths = [sum(map(bool, row)) for row in zip(*map(columns.sample, columns.others()), strict=True)]
    if not columns.headings and len(set(sheet.table.widths[sheet.rows].tolist()) - {1}) > 1:
        raise InputError("the rows differ in length: --format groups reads lists, --columns A,B picks two")
    if (
        max(lengths, default=0) > 1
        and len(lengths) > 3
        and any({*lengths[i::2]} == {1} != {*lengths} and all(columns.sample(0)) for i in (0, 1))
    ):
        raise InputError("every other row has only a name: put it before its list, and pass --format groups")
    named = [columns.headed(f"{side}.*", free)[:1] for side in _SIDES]
    if all(named) and not any(told):
        return (*named[0], *named[1]), []
    groups, members = (
        columns.headed(pattern, free) for pattern in (f"(?:{headings.GROUP})s?", headings.MEMBER)
    )
    head = Columns(replace(sheet, rows=sheet.rows[:_MOST_ROWS_TRIED]))
    free = sorted(sorted(free, key=lambda c: c not in groups + members)[:_MOST_COLUMNS_TRIED])
    texts = {c: filled_down(head.texts(c)) for c in {*free, *(each[0] for each in told if each)}}
    candidates = itertools.product(*(each[:1] if each else free for each in told))
    counts = {
        (a, b): len(set(zip(texts[a], texts[b], strict=True))) for a, b in candidates if a < b or any(told)
    }

    def merit(pair: tuple[int, int]) -> tuple[bool, float, int]:
        is_headed = any(c in groups for c in pair) + any(c in members for c in pair)
        are_free = all(len(set(texts[column])) < counts[pair] for column in pair)
        return 5 * counts[pair] > 3 * max(counts.values()), is_headed + 1.5 * are_free, counts[pair]

    first, second = max(counts, key=merit)
    how = f"--columns '{columns.spelling(first)},{columns.spelling(second)}'"
    turned = f"--columns '{columns.spelling(second)},{columns.spelling(first)}'"
    if len(free) > 2 and not any(told) and columns.headed(headings.EXAM, [first]) and second not in members:
        raise InputError(
            f"cannot tell which column has the vertices: {how} takes the second, {turned} the first"
        )
    is_plain = first in groups and members == [second] or len(free) == 2 and second not in groups
    note = (
        f"column {columns.title(first)} is taken as the groups, and {columns.title(second)} as the vertices"
    )
    return (first, second), [f"{note}; --columns GROUP,MEMBER picks others"] * (not is_plain)


def _with_rest_of_name(columns: Columns, own: tuple[int, ...], other: tuple[int, ...]) -> tuple[int, ...]:
    """Two students may have one given name."""
    parts = columns.headed("(?:first|last|given|family|sur|fore)name", columns.others(other))
    return tuple(sorted(parts)) if own[0] in parts else own


def _lists(
    columns: Columns, own: tuple[int, ...], other: tuple[int, ...], side: str
) -> tuple[Split | None, tuple[str, ...]]:
    """What parts the cells of one side if they are lists, and the warning that is due."""
    places, cells = columns.filled(own)
    texts, owners = list(dict.fromkeys(cells)), filled_down(columns.texts(*other))
    if len(own) > 1:
        return splitter(texts, is_across=len(set(places)) < len(places))
    names = {text for text in texts if not re.search(f"[,;|\n{ITEM_MARK}]", text)}
    split, rows = Splitter(names, texts), [(owners[place], x) for place, x in zip(places, cells, strict=True)]
    if holds_lists(names, rows, is_announced=False):
        return split, ()
    if len(dict(rows)) < len(rows):
        return None, ()
    # With one row for each name of the other side, only lists can make a graph that is more than cliques.
    loose, note = splitter(texts, is_across=False)
    lists = list(map(split if split.is_punctuated else loose, texts))
    items = [item for each in lists if len(each) > 1 for item in each]
    are_codes = all(re.search(r"\d", item) for item in items) and are_lists(lists) >= Evidence.HINT
    if split.is_punctuated:
        is_long = max(map(len, lists)) > 2 and are_lists(lists)
        if side == "member" or are_codes or is_long or are_lists(lists) == Evidence.CELLS or "[" in texts[0]:
            return split, ()
        return None, (f"column {columns.title(own[0])} may hold lists: groups= reads them",) * bool(
            are_lists(lists)
        )
    are_known = 2 * sum(item in names for item in items) > len(items)
    is_shifting = are_lists(lists) == Evidence.CELLS and (
        side == "member" or "/" in note[0] if note else True
    )
    return (loose, note) if are_codes or are_known or is_shifting else (None, ())


def _unasked(columns: Columns) -> Iterator[Proposal]:
    tails, heads = columns.sample(0), columns.sample(1)
    are_named = headings.named_ends(columns.headings) or headings.twins(columns.headings)
    repeat = all(1 < len(set(cells)) < len(cells) for cells in (tails, heads))
    if columns.headings and not are_named and repeat and set(tails).isdisjoint(heads):
        roles: Roles = {"group": (0,), "member": (1,)}
        yield Proposal("memberships", columns, roles, Evidence.HINT, "no name is in both columns")
