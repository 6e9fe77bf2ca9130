"""The names of the formats and of the roles, and the choices that settle a file with two readings."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

from mkcs_exact.support.errors import InputError

# Tables that list no edges: the conflicts follow from their rows.
BUILT_FORMATS = ("groups", "memberships", "intervals", "points")
TABLE_FORMATS = ("edgelist", "csv", "matrix", "adjlist", *BUILT_FORMATS)
FORMATS = (
    *TABLE_FORMATS,
    *("dimacs", "dimacs-binary", "pace", "mtx", "metis", "bipartite", "gml", "graphml", "gexf", "dot"),
    *("json", "geojson", "pajek", "graph6", "hueffner"),
)

CONSTRAINT_ROLES = ("weight", "colors", "required", "size", "together")
# What a column may be read as, in each kind of table. Roles imply the first kind that has them all.
ROLES = {
    "vertices": ("name", *CONSTRAINT_ROLES),
    "edges": ("source", "target"),
    "adjlist": ("name", "neighbors", *CONSTRAINT_ROLES),
    "matrix": ("name", "entries"),
    "groups": ("name", "members", "marks"),
    "memberships": ("group", "groups", "member", "members", *CONSTRAINT_ROLES),
    "intervals": ("name", "day", "start", "end", "length", "times", *CONSTRAINT_ROLES),
    "points": ("name", "x", "y", "latitude", "longitude", *CONSTRAINT_ROLES),
}
# `--columns A,B` gives columns in the order that the kind of table has for them.
IN_ORDER = ""
_SYNONYMS = {
    "vertex": "name",
    "from": "source",
    "to": "target",
    "neighbours": "neighbors",
    "colours": "colors",
    "days": "day",
    "date": "day",
    "begin": "start",
    "duration": "length",
    "time": "times",
    "lat": "latitude",
    "lon": "longitude",
    "lng": "longitude",
}


@dataclass(frozen=True)
class Reading:
    """What the user said about a file. None leaves the question to its content."""

    format: str | None = None
    header: bool | None = None
    columns: tuple[str, ...] | None = None
    vertices: int | None = None
    index: int | None = None
    where: tuple[str, ...] | None = None
    within: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        if self.format is not None and self.format not in FORMATS:
            raise InputError(f"unknown format {self.format!r}: choose from {', '.join(FORMATS)}")
        if self.columns is not None and not (self.columns and all(map(all, self.roles.values()))):
            raise InputError("--columns takes columns or roles with commas between, as in 2,3 or name=2")
        if self.vertices is not None and self.vertices < 0:
            raise InputError(f"--vertices must be 0 or more, not {self.vertices}")
        if self.index is not None and self.index < 1:
            raise InputError(f"--index counts from 1, so it cannot be {self.index}")
        if not all(isinstance(test, str) for test in self.where or ()):
            raise InputError("--where takes comparisons as text, such as 'length>0.2'")

    @cached_property
    def roles(self) -> dict[str, list[str]]:
        """The columns that are named for each role. One without a role has that of the one before it."""
        roles: dict[str, list[str]] = {}
        role = IN_ORDER
        for item in self.columns or ():
            word, sign, rest = (part.strip() for part in item.partition("="))
            word = _SYNONYMS.get(word.lower(), word.lower())
            if sign and any(word in known for known in ROLES.values()):
                role, item = word, rest
            roles.setdefault(role, []).append(item)
        return roles

    @property
    def kind(self) -> str | None:
        """The kind of table, if the format or the roles tell it."""
        if self.format is not None:
            return "edges" if self.format in ("csv", "edgelist") else self.format
        if self.within is not None:
            return "points"
        if self.roles.keys() <= {IN_ORDER, *ROLES["vertices"]}:
            return None
        fitting = [kind for kind, known in ROLES.items() if self.roles.keys() <= {"name", *known}]
        return fitting[0] if fitting else max(ROLES, key=lambda kind: len(self.roles.keys() & ROLES[kind]))

    @property
    def is_explicit(self) -> bool:
        """Whether the user has said how to read the table, so that a doubt is no reason to refuse it."""
        return self.kind is not None or IN_ORDER in self.roles

    def parted(self) -> tuple[Reading, Reading]:
        """The choices for the graph, and those for its vertex table: `vertex=` and the constraints' roles."""
        pattern = rf"(?i)(?:vertex|colours|{'|'.join(CONSTRAINT_ROLES)}) *="
        theirs = tuple(item for item in self.columns or () if re.match(pattern, item))
        own = tuple(item for item in self.columns or () if item not in theirs)
        return replace(self, columns=own or None), Reading(columns=theirs or None)

    def allow_only(self, *names: str, subject: str) -> None:
        """Refuse the choices that mean nothing for `subject`: ignoring one would hide a misread."""
        for field in fields(self):
            if field.name not in names and getattr(self, field.name) is not None:
                raise InputError(f"--{field.name} does not apply to {subject}")

    def choose_graph(self, count: int) -> tuple[int, list[str]]:
        """The place, from 0, of the graph to read among a file's `count`, and the warning that is due."""
        if not count:
            raise InputError("the file holds no graph")
        if self.index is None:
            return 0, [f"read the first of {count:,} graphs; --index I picks another"] * (count > 1)
        if self.index > count:
            raise InputError(f"--index {self.index} is past the file's last graph, number {count:,}")
        return self.index - 1, []


def as_reading(
    format: Any, header: Any, columns: Any, vertices: Any, index: Any, where: Any, within: Any, sheet: Any
) -> Reading:
    """The choices as Python callers and the command line give them."""
    if isinstance(columns, Mapping):
        columns = [f"{role}={each}" for role, chosen in columns.items() for each in _several(chosen)]
    elif columns is not None:
        columns = columns.split(",") if isinstance(columns, str) else _several(columns)
    columns = None if columns is None else tuple(str(column).strip() for column in columns)
    within, sheet = (None if value is None else str(value) for value in (within, sheet))
    where = None if where is None else tuple(_several(where)) or None
    return Reading(format, header, columns, vertices, index, where, within, sheet)


def _several(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
