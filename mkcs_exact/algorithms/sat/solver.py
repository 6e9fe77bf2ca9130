"""The SAT solver, run in slices so that it can be stopped and its work is counted.

It is MiniSat, from PySAT, or Glucose where a proof is needed. Glucose looks at its budget only when it
restarts, which it may not do for seconds. CaDiCaL would hold the interpreter lock, and stall other workers.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from mkcs_exact.model.graph import Ints

_WORK_PER_CONFLICT, _PROPAGATIONS_PER_WORK = 20, 4
_CALL_WORK = 30
# Between two looks at the stop flag.
_SLICE_WORK = 50_000
_CLAUSES_AT_ONCE = 50_000


@functools.cache
def _engine_type(name: str) -> Any:
    from pysat import solvers

    def delete(engine: Any) -> None:
        # At exit, PySAT's own functions may be gone before its last solver is.
        try:  # noqa: SIM105 (so may contextlib's)
            engine.delete()
        except (AttributeError, TypeError):
            pass

    return type(name, (getattr(solvers, name),), {"__del__": delete})


class Solver:
    """`work` counts all that it has done, in the units of the search."""

    def __init__(self, with_proof: bool = False) -> None:
        self._engine = _engine_type("Glucose4" if with_proof else "Minisat22")(with_proof=with_proof)
        self._other_work = 0

    @property
    def work(self) -> int:
        counts = self._engine.accum_stats()
        searching = (
            _WORK_PER_CONFLICT * counts["conflicts"] + counts["propagations"] // _PROPAGATIONS_PER_WORK
        )
        return int(self._other_work + searching)

    def add(self, clauses: Iterable[Sequence[int]]) -> None:
        add_clause = self._engine.add_clause
        for clause in clauses:
            add_clause(clause)
            self._other_work += 1

    def exclude(self, first: Ints, second: Ints) -> None:
        """No variable of `first` is true together with its partner in `second`. 0 is no variable."""
        present = (first > 0) & (second > 0)
        pairs = -np.column_stack([first[present], second[present]])
        for at in range(0, len(pairs), _CLAUSES_AT_ONCE):
            self.add(zip(*pairs[at : at + _CLAUSES_AT_ONCE].T.tolist(), strict=True))

    def prefer(self, literals: Ints) -> None:
        self._engine.set_phases(literals.tolist())

    def solve(self, work: float, stop: Callable[[], bool], assumptions: Sequence[int] = ()) -> bool | None:
        """Whether the clauses can be satisfied, or None if about `work` does not tell."""
        end = self.work + work
        while True:
            allowance = int(max(_CALL_WORK, min(_SLICE_WORK, end - self.work)))
            self._engine.conf_budget(allowance // _WORK_PER_CONFLICT)
            self._engine.prop_budget(allowance * _PROPAGATIONS_PER_WORK)
            # Only with this flag does PySAT release the interpreter lock, and leave Ctrl-C alone.
            answer = self._engine.solve_limited(assumptions, expect_interrupt=True)
            self._other_work += _CALL_WORK + len(assumptions) // 8
            if answer is not None or self.work >= end or stop():
                return answer

    def model(self, variable_count: int) -> Ints:
        """At index v, whether the variable v is true."""
        literals = np.array(self._engine.get_model() or [], dtype=np.int64)
        truth = np.zeros(max(variable_count, len(literals)) + 1, dtype=np.int64)
        truth[literals[literals > 0]] = 1
        self._other_work += len(literals) // 10
        return truth

    def failed_assumptions(self) -> list[int]:
        return self._engine.get_core() or []

    def lemmas(self) -> tuple[Ints, list[int]]:
        """The learned clauses, each ended by 0, and for each the first that no longer needs it."""
        learned: list[list[int]] = []
        expiries: dict[int, int] = {}
        alive: dict[tuple[int, ...], list[int]] = {}
        for line in self._engine.get_proof():
            literals = list(map(int, line.removeprefix("d").split()))
            key = tuple(sorted(literals))
            if not line.startswith("d"):
                alive.setdefault(key, []).append(len(learned))
                learned.append(literals)
            elif alive.get(key):
                expiries[alive[key].pop()] = len(learned)
        flat = np.fromiter(itertools.chain.from_iterable(learned), dtype=np.int64)
        return flat, [expiries.get(number, len(learned)) for number in range(len(learned))]
