"""What the node manager asks of its workers, be they threads or a cluster."""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

from mkcs_exact.solver.search.explore import Assignment, Outcome
from mkcs_exact.solver.search.piece import Piece

# An assignment's serial number, and its outcome, its error, or None if it was lost.
Report = tuple[int, Outcome | BaseException | None]


class Workers(Protocol):
    """Every assignment gets exactly one report."""

    def capacity(self) -> int:
        """How many assignments should be under way at once."""
        ...

    def shortest_turn(self) -> int:
        """The least work that is worth handing over."""
        ...

    def submit(self, piece: Piece, assignment: Assignment, stop: Callable[[], bool]) -> None: ...

    def recall(self, piece: Piece) -> None:
        """The piece is solved, so its assignments may end as lost."""
        ...

    def next_report(self, seconds: float) -> Report | None: ...

    def close(self) -> None: ...
