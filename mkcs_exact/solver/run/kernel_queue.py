"""On a first run, presolve and each method wait until their kernels are compiled, and the others work."""

from __future__ import annotations

from collections.abc import Sequence

from mkcs_exact.solver.run.compiling import PRESOLVE, Session, warm_up_of
from mkcs_exact.solver.search.method import Method
from mkcs_exact.support.jit.supply import Request

_PRESOLVE_RANK, _EARLY_RANK, _EXACT_RANK, _LATE_RANK = 2, 100, 200, 300
# Up to here a proof is likely, and one heuristic is enough for a start.
_MOST_VERTICES_FOR_PROOFS_FIRST = 1000


class KernelQueue:
    """`resting` is the node manager's: the methods that get no turn, each with the kernel that it lacks.

    The `stand_ins` need no kernel, and work only while others wait.
    """

    def __init__(
        self,
        session: Session,
        resting: dict[type[Method], Request | None],
        n: int,
        stand_ins: Sequence[type[Method]] = (),
    ) -> None:
        self.misses = 0
        self._stand_ins = stand_ins
        self._heuristics_rank = _EARLY_RANK
        self._proofs_come_first = n <= _MOST_VERTICES_FOR_PROOFS_FIRST
        self._session = session
        self._resting = resting
        self._ranks: dict[type[Method], int] = {}
        self._for_presolve: set[Request | str] = set()
        self._for_methods: set[Request | str] = set()
        self.review()

    @property
    def awaits_presolve(self) -> bool:
        return bool(self._for_presolve)

    @property
    def awaits_methods(self) -> bool:
        return bool(self._for_methods)

    def order_for_presolve(self, request: Request) -> None:
        self._order(self._for_presolve, request, PRESOLVE, _PRESOLVE_RANK)
        self.review()

    def review(self) -> None:
        """Order the kernels that methods have missed, and wake those whose kernels have come."""
        for method, request in list(self._resting.items()):
            if request is None:
                continue
            if request not in self._for_methods or method not in self._ranks:
                self._order(self._for_methods, request, warm_up_of(method), self._rank(method))
            if self._session.pool().is_done(request):
                del self._resting[method]
        for awaited in (self._for_presolve, self._for_methods):
            awaited -= {subject for subject in awaited if self._session.pool().is_done(subject)}
        for method in self._stand_ins:
            if self.awaits_presolve or self.awaits_methods:
                self._resting.pop(method, None)
            else:
                self._resting[method] = None

    def _rank(self, method: type[Method]) -> int:
        """One method after another: a part of each one's kernels would be of no use."""
        if method not in self._ranks:
            first = self._heuristics_rank if method.is_heuristic else _EXACT_RANK
            self._ranks[method] = first + len(self._ranks)
            if method.is_heuristic and self._proofs_come_first:
                self._heuristics_rank = _LATE_RANK
        return self._ranks[method]

    def _order(self, awaited: set[Request | str], request: Request, warm_up: str, rank: int) -> None:
        self.misses += 1
        for subject in (request, warm_up):
            self._session.pool().add(subject, rank)
            awaited.add(subject)
