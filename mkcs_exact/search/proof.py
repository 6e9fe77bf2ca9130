"""What the search records for a certificate: for each node, steps with holes for its children."""

from __future__ import annotations

from typing import Any, NamedTuple

Step = dict[str, Any]


class Hole(NamedTuple):
    """The place of a child's proof, after `intro`. Both are left out if `bound` is below the target."""

    node: int
    bound: int | None = None
    intro: Step | None = None


class Record(NamedTuple):
    """With a `bound`, the lines prove that bound for the node. Without one, they branch."""

    node: int
    bound: int | None
    lines: list[Step | Hole]
