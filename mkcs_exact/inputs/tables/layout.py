"""A layout: the kind of a table, its header, and a role for each column that is read."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum

from mkcs_exact.inputs.common.numbers import shown
from mkcs_exact.inputs.common.reading import CONSTRAINT_ROLES, IN_ORDER, ROLES, Reading
from mkcs_exact.inputs.tables.cells.times import calendar, meetings
from mkcs_exact.inputs.tables.columns import Columns
from mkcs_exact.model.origin import Layout
from mkcs_exact.support.errors import InputError

Roles = dict[str, tuple[int, ...]]
Split = Callable[[str], list[str]]

# Under these roles each column has items of its own. Under any other, several columns spell one value.
LISTS = ("groups", "members", "marks", "neighbors", "entries")
_REPORTED_AS = {"source": "end", "target": "end", "name": "vertex", "member": "members", "marks": "members"}


class Evidence(IntEnum):
    """What speaks for a layout: only the columns' order, a hint, their cells, or enough to be sure."""

    PLACE = 0
    HINT = 1
    CELLS = 2
    SURE = 3


@dataclass(frozen=True, eq=False)
class Proposal:
    """`why` tells the user what speaks for the layout if it is not taken.

    If it is, `notes` warn of what it assumes, and a `fault` says why the table cannot be read after all.
    `splits` part the cells of a role into names, `nobody` is the word for no neighbor, and `unit` has the
    seconds in a length that is a number, or is None if the starts are numbers too.
    """

    kind: str
    columns: Columns
    roles: Roles
    evidence: Evidence = Evidence.SURE
    why: str = ""
    notes: tuple[str, ...] = ()
    fault: str = ""
    splits: Mapping[str, Split] = field(default_factory=dict)
    unit: int | None = None
    nobody: str = ""

    def of(self, *roles: str) -> tuple[int, ...]:
        """The columns of these roles, or of all."""
        return tuple(column for role in roles or self.roles for column in self.roles.get(role, ()))

    def items(self, role: str) -> tuple[list[int], list[str]]:
        """The place of the row, and the text, of each name that the cells of a role list."""
        places, cells = self.columns.filled(self.of(role))
        parts = {text: self.splits[role](text) for text in set(cells)}
        rows = [place for place, text in zip(places, cells, strict=True) for _ in parts[text]]
        return rows, [name for text in cells for name in parts[text]]

    @property
    def left_out(self) -> list[int]:
        return self.columns.others({*self.of(), *self.columns.tested})

    @property
    def is_dated(self) -> bool:
        """Whether the starts of intervals tell their days."""

        def has_date(cell: str) -> bool:
            return calendar(meetings(cell)[0][1] if "times" in self.roles else cell) not in ("clock", "")

        return bool(self.columns.holding(has_date, self.of("start", "times")))

    def option(self, **changes: tuple[int, ...]) -> str:
        """The option that states this layout, with some roles changed."""
        text = spelled(self.columns, self.roles | changes)
        if self.kind == "edges" and "+" not in text and not changes:
            text = ",".join(map(self.columns.spelling, self.of("source", "target")))
        return f"--columns '{text}'"

    def report(self) -> Layout:
        roles = {role: self.roles[role] for role in ROLES[self.kind] if role in self.roles}
        roles = self.roles if self.kind == "points" else roles  # In one cell, the order counts.
        used = dict.fromkeys(self.columns.tested, "where")
        used |= {column: _REPORTED_AS.get(role, role) for role in roles for column in roles[role]}
        tests = ", ".join(map(self.columns.spelling, self.columns.tested))
        text = spelled(self.columns, roles, ", ") + f"; rows by {tests}" * bool(tests)
        return Layout(dict(sorted(used.items())), self.columns.headings, self.left_out, roles=text)


def spelled(columns: Columns, roles: Roles, between: str = ",") -> str:
    items = []
    for role, chosen in roles.items():
        names = [columns.spelling(column) for column in chosen[:1] + chosen[-1:]]
        if role in LISTS and len(chosen) > 1 and sorted(chosen) == list(range(min(chosen), max(chosen) + 1)):
            items.append(f"{role}={columns.spelling(min(chosen))}..{columns.spelling(max(chosen))}")
        elif names:
            items.append(f"{role}=" + ("," if role in LISTS else "+").join(map(columns.spelling, chosen)))
    return between.join(items)


def stated_roles(columns: Columns, reading: Reading, kind: str) -> Roles:
    """The columns that `--columns` names: A+B spells one value, 2..5 is a range, and 2.. runs to the last."""
    roles: Roles = {}
    for role, items in reading.roles.items():
        found: list[int] = []
        for item in items:
            first, dots, last = (part.strip() for part in item.partition(".."))
            if item in columns.headings or not (dots and first or role and re.search(r"[^+]\+[^+]", item)):
                found.append(_find(columns, item, kind))
            elif dots:
                found += range(columns.find(first), columns.find(last) + 1 if last else columns.width)
            elif len(items) > 1 and role in LISTS:
                raise InputError(f"{role}= takes several columns, or one name in parts, but not both")
            else:
                found += (columns.find(part.strip()) for part in item.split("+"))
        if not found or len(set(found)) < len(found):
            raise InputError("--columns needs two different columns, and names each once")
        is_joined = any("+" in item and item not in columns.headings for item in items)
        role = _in_kind(role, kind, reading, is_list=len(found) > 1 and not is_joined, is_joined=is_joined)
        if role in roles or role not in (IN_ORDER, *ROLES[kind]):
            raise InputError(f"{role}= does not fit this table, whose roles are {', '.join(ROLES[kind])}")
        roles[role] = tuple(found)
    if IN_ORDER in roles and roles.keys() - {IN_ORDER, "day", *CONSTRAINT_ROLES}:
        raise InputError("--columns takes a role for every column, as in name=1,start=2,end=3, or for none")
    return roles


def _find(columns: Columns, item: str, kind: str) -> int:
    try:
        return columns.find(item)
    except InputError:
        if "=" not in item:
            raise
    raise InputError(f"{shown(item.partition('=')[0])} is no role: choose from {', '.join(ROLES[kind])}")


def _in_kind(role: str, kind: str, reading: Reading, is_list: bool, is_joined: bool) -> str:
    """The kind's own word for a role."""
    if kind == "memberships":
        role = {"name": "group" if reading.roles.keys() & {"member", "members"} else "member"}.get(role, role)
        if role.removesuffix("s") in ("group", "member") and (is_list or is_joined):
            return role.removesuffix("s") + "s" * is_list
    synonyms = {
        "groups": {"group": "name", "member": "members"},
        "intervals": {"source": "start", "target": "end"},
    }
    return synonyms.get(kind, {}).get(role, role)
