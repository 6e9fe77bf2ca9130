"""A case: a graph, a number of colors, and what to add to the graph."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path

from mkcs_exact.support.errors import InputError

CHROMATIC = "chi"
WEIGHTINGS = ("weighted", "random", "heavy")
_NAME = re.compile(
    rf"([^*?\[]+):([1-9][0-9]*|{CHROMATIC})(?::({'|'.join(WEIGHTINGS)}))?(:lists)?"
    r"(?::(capacity=[0-9]+|separation=[1-9][0-9]*|separation))?"
)


@dataclass(frozen=True)
class Case:
    """With no `k`, the question is the chromatic number. The answer is known to lie in `known`, if given."""

    graph: str
    k: int | None
    weighting: str = ""
    has_lists: bool = False
    known: tuple[int, int] | None = field(default=None, compare=False)
    planning: str = ""

    @classmethod
    def named(cls, name: str, known: tuple[int, int] | None = None) -> Case:
        """From `GRAPH:K[:WEIGHTING][:lists][:capacity=C|:separation[=D]]`, or `GRAPH:chi`."""
        if not (match := _NAME.fullmatch(name)):
            raise InputError(f"no case matches {name}; a case is GRAPH:K, such as C125.9^c:3")
        k = None if match[2] == CHROMATIC else int(match[2])
        return cls(match[1], k, match[3] or "", bool(match[4]), known, match[5] or "")

    @property
    def name(self) -> str:
        parts = (
            self.graph,
            str(self.k or CHROMATIC),
            self.weighting,
            "lists" * self.has_lists,
            self.planning,
        )
        return ":".join(filter(None, parts))


def listed_cases(name: str) -> list[Case]:
    """The cases in cases/NAME.txt. A line has a case, and perhaps the interval that holds its answer."""
    text = (Path(__file__).with_name("cases") / f"{name}.txt").read_text(encoding="utf-8")
    cases = []
    for line in text.splitlines():
        if words := line.partition("#")[0].split():
            ends = [int(end) for word in words[1:] for end in word.split("..")]
            cases.append(Case.named(words[0], (ends[0], ends[-1]) if ends else None))
    return cases
