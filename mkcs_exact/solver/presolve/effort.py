"""How long a kernel may go on rewriting a draft."""

from __future__ import annotations

from collections.abc import Callable

from mkcs_exact.solver.presolve.draft import ALIVE, STEPS, Draft, check_room

_STEPS_BETWEEN_PAUSES = 4_000_000


class Effort:
    """A credit of steps. Each removed vertex refills it a little, so the whole takes linear time."""

    def __init__(self, draft: Draft, credit: int, per_removal: int, stop: Callable[[], bool]) -> None:
        self._draft, self._per_removal, self._stop = draft, per_removal, stop
        self._credit = self._full_credit = credit

    def finishes(self, advance: Callable[[int], bool]) -> bool:
        """`advance` works until the draft's steps reach its argument, and says whether it is done."""
        counts = self._draft.counts
        while self._credit > 0 and not self._stop():
            steps, alive = int(counts[STEPS]), int(counts[ALIVE])
            is_done = advance(steps + min(self._credit, _STEPS_BETWEEN_PAUSES))
            check_room(self._draft)
            balance = self._per_removal * (alive - int(counts[ALIVE])) - (int(counts[STEPS]) - steps)
            self._credit = min(self._credit + balance, self._full_credit)
            if is_done:
                return True
        return False
