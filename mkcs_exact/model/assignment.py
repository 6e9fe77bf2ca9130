"""A user's plan, once it is read."""

from __future__ import annotations

from collections.abc import Hashable
from typing import NamedTuple

from mkcs_exact.model.graph import Ints


class Assignment(NamedTuple):
    """A plan on the vertices and colors of a problem. It may still clash or break a constraint.

    `strays` are the vertices whose color is none of the k, with that color. They are UNCOLORED in `colors`.
    `notes` say what did not fit, a line for each kind.
    """

    colors: Ints
    strays: dict[int, Hashable]
    notes: list[str]
