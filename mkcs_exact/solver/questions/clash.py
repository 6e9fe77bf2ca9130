"""Why a problem with a capacity or a separation is infeasible. The solver itself tries its smaller parts."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from mkcs_exact.algorithms.heuristics.fitting import seating
from mkcs_exact.model.graph import Ints
from mkcs_exact.model.options import Options
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.questions.formulation import Formulation
from mkcs_exact.solver.questions.run import Run

_RUN_WORK = 3000
# No one part gets more than this share of the work.
_TRIAL_SHARE = 0.1


class _Trial(Run):
    def __init__(self, problem: Problem, most_work: float, stop: Callable[[], bool]) -> None:
        super().__init__(Formulation.of(problem), Options(workers=1))
        self._most_work, self._stop = most_work, stop

    @property
    def work(self) -> int:
        return sum(count for name, count in self.stats.items() if name.startswith("work_"))

    def should_stop(self) -> bool:
        return super().should_stop() or self.work > self._most_work or self._stop()


def planning_clash(problem: Problem, work: float, stop: Callable[[], bool]) -> Ints:
    """The problem must be infeasible. If about `work` suffices, the clash needs each of its vertices."""
    clash, left = np.flatnonzero(problem.required_mask), work
    # The harmless vertices first, in runs that get shorter.
    clash = clash[np.lexsort((problem.graph.degrees[clash], seating(problem)[0][clash]))]
    length = len(clash)
    while length > 1:
        length, place = (length + 1) // 2, 0
        while place < len(clash) and left > 0 and not stop():
            rest = np.delete(clash, slice(place, place + length))
            trial = _Trial(problem.on(np.sort(rest)), _TRIAL_SHARE * work, stop)
            trial.carry_out(None)
            if trial.interrupted:
                raise KeyboardInterrupt
            left -= _RUN_WORK + trial.work
            if trial.upper_bound < trial.form.problem.required_weight:
                clash = rest
            else:
                place += length
    return np.sort(clash)
