"""A method works on one part, and yields the work of each turn. It ends when it has no more to try."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import NamedTuple

import numpy as np

from mkcs_exact.solver.chromatic.bracket import Part


class Context(NamedTuple):
    """`workers` is for a method that has threads of its own. `cleanup` lasts until the proof is written."""

    random: np.random.Generator
    certify: bool
    workers: int
    stop: Callable[[], bool]
    cleanup: ExitStack


Turns = Iterator[float]
ChromaticMethod = Callable[[Part, Context], Turns]

_SHORTEST_TURN, _LONGEST_TURN = 1000, 50_000


def budgets() -> Iterator[int]:
    """Short turns first, since most questions are easy."""
    budget = _SHORTEST_TURN
    while True:
        yield budget
        budget = min(_LONGEST_TURN, budget * 3 // 2)
