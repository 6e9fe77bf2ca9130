"""The names of the formats, and the choices that settle a file with two readings."""

from __future__ import annotations

from dataclasses import dataclass, fields

from mkcs_exact.support.errors import InputError

# Tables that list no edges: the conflicts follow from their rows.
BUILT_FORMATS = ("groups", "memberships", "intervals", "points")
TABLE_FORMATS = ("edgelist", "csv", "matrix", "adjlist", *BUILT_FORMATS)
FORMATS = (
    *TABLE_FORMATS,
    "dimacs",
    "dimacs-binary",
    "pace",
    "mtx",
    "metis",
    "bipartite",
    "gml",
    "graphml",
    "gexf",
    "dot",
    "json",
    "pajek",
    "graph6",
    "hueffner",
)


@dataclass(frozen=True)
class Reading:
    """What the user said about a file. None leaves the question to its content."""

    format: str | None = None
    header: bool | None = None
    columns: tuple[str, ...] | None = None
    vertices: int | None = None
    index: int | None = None
    where: str | None = None
    within: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        if self.format is not None and self.format not in FORMATS:
            raise InputError(f"unknown format {self.format!r}: choose from {', '.join(FORMATS)}")
        if self.columns is not None and not (self.columns and all(self.columns)):
            raise InputError("--columns takes names or numbers with commas between, as in --columns 2,3")
        if self.vertices is not None and self.vertices < 0:
            raise InputError(f"--vertices must be 0 or more, not {self.vertices}")
        if self.index is not None and self.index < 1:
            raise InputError(f"--index counts from 1, so it cannot be {self.index}")
        if self.where is not None and not isinstance(self.where, str):
            raise InputError("where must be one comparison as text, such as 'length>0.2'")

    @property
    def is_explicit(self) -> bool:
        """Whether the user has said how to read the table, so that a doubt is no reason to refuse it."""
        return self.format is not None or self.columns is not None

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
