"""Shares the work among the attacks, at the lower bound and just below the best coloring."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from mkcs_exact.algorithms.heuristics.greedy import color_in_order
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.chromatic.attack import Attack, Context
from mkcs_exact.solver.chromatic.bracket import Bracket, Question
from mkcs_exact.solver.chromatic.cliques import by_cliques, greedy_clique
from mkcs_exact.solver.chromatic.colorings import by_tabu, by_weighting
from mkcs_exact.solver.chromatic.deciding import by_clauses, by_optimum
from mkcs_exact.solver.chromatic.fractional import by_stable_sets
from mkcs_exact.solver.chromatic.mycielski import by_mycielski
from mkcs_exact.solver.run.background import start_thread
from mkcs_exact.support.jit import NotCompiled, attempt


class Entry(NamedTuple):
    """An attack, with its shares of the work at k = the lower bound and at k = the best count − 1."""

    attack: Attack
    low: float
    high: float


# Ties for a turn go to the earlier row. A coloring that was planted is easiest to find at its own k.
ATTACKS = {
    "cliques": Entry(by_cliques, 1, 0),
    "weighting": Entry(by_weighting, 0.3, 2),
    "tabu": Entry(by_tabu, 0.3, 1),
    "mycielski": Entry(by_mycielski, 0.5, 0),
    "clauses": Entry(by_clauses, 2, 0.5),
    "stable_sets": Entry(by_stable_sets, 0.5, 0),
    "optimum": Entry(by_optimum, 2, 0),
}
# Further workers go to the search for α_k.
_MOST_THREADS = 4
_POLL_SECONDS = 0.05
# An attack that lacks a kernel starts over after this long.
_REST_SECONDS = 0.3


@dataclass
class _Job:
    """`due` is the moment of its next turn, on a clock that runs with the work."""

    name: str
    start: Callable[[], Iterator[float]]
    due: float
    share: float = 1
    is_idle: bool = True
    rests_until: float = 0

    def __post_init__(self) -> None:
        self.turns = self.start()


class Race:
    """With one worker and compiled kernels, no decision but `stop` depends on the clock."""

    def __init__(
        self,
        bracket: Bracket,
        seed: int,
        certify: bool,
        stop: Callable[[], bool],
        on_turn: Callable[[str, int], None],
        attacks: Mapping[str, Entry] = ATTACKS,
    ) -> None:
        self._on_turn = on_turn
        self._bracket, self._seed, self._certify, self._stop, self._attacks = (
            bracket,
            seed,
            certify,
            stop,
            attacks,
        )
        self._jobs: dict[tuple[str, int], _Job] = {}
        self._questions: dict[int, Question] = {}
        self._now = 0.0
        self._turn_ended = threading.Condition()
        self._errors: list[BaseException] = []

    def run(self, workers: int, cleanup: ExitStack) -> None:
        """Until χ is known or the race is stopped. The bracket's proof lasts as long as `cleanup`."""
        bracket, graph = self._bracket, self._bracket.graph
        bracket.offer_clique(greedy_clique(graph))
        colors = np.full(graph.n, -1)
        color_in_order(Problem(graph, graph.n), np.argsort(-graph.degrees, kind="stable"), colors)
        bracket.offer(colors)
        self._cleanup, self._spare_workers = cleanup, max(1, workers - _MOST_THREADS + 1)
        others = [start_thread("color", self._serve) for _ in range(min(workers, _MOST_THREADS) - 1)]
        self._serve()
        for thread in others:
            thread.join()
        self._jobs.clear()
        if self._errors:
            raise self._errors[0]

    def _is_over(self) -> bool:
        return self._bracket.lower == self._bracket.count or bool(self._errors) or self._stop()

    def _serve(self) -> None:
        try:
            while job := self._next_job():
                work = attempt(next, job.turns, None)
                if isinstance(work, NotCompiled):
                    job.turns, job.rests_until, work = job.start(), time.monotonic() + _REST_SECONDS, 0
                with self._turn_ended:
                    job.due += np.inf if work is None else work / job.share
                    job.is_idle = True
                    self._on_turn(job.name, int(work or 0))
                    self._turn_ended.notify_all()
        except BaseException as error:
            self._errors.append(error)

    def _next_job(self) -> _Job | None:
        with self._turn_ended:
            while not self._is_over():
                self._follow_the_bracket()
                waiting = [job for job in self._jobs.values() if job.due < np.inf]
                if not waiting:
                    break
                if idle := [job for job in waiting if job.is_idle and job.rests_until <= time.monotonic()]:
                    job = min(idle, key=lambda job: job.due)
                    job.is_idle = False
                    self._now = min(job.due for job in waiting)
                    return job
                self._turn_ended.wait(_POLL_SECONDS)
        return None

    def _follow_the_bracket(self) -> None:
        low, high = self._bracket.lower, self._bracket.count - 1
        self._questions = {k: self._questions.get(k) or Question(self._bracket, k) for k in {low, high}}
        jobs = {}
        for number, (name, entry) in enumerate(self._attacks.items()):
            for k, share in sorted([(low, entry.low), (high, entry.high)], key=lambda pair: pair[1]):
                if share:
                    start = partial(self._turns, entry.attack, self._questions[k], [self._seed, number, k])
                    jobs[name, k] = self._jobs.get((name, k)) or _Job(name, start, self._now)
                    jobs[name, k].share = share
        self._jobs = jobs

    def _turns(self, attack: Attack, question: Question, seed: list[int]) -> Iterator[float]:
        random = np.random.default_rng(seed)
        for part in question.parts():

            def stop() -> bool:
                return not part.is_open or self._is_over()  # noqa: B023 (a part's attack ends with it)

            turns = attack(part, Context(random, self._certify, self._spare_workers, stop, self._cleanup))
            while part.is_open and (work := next(turns, None)) is not None:
                yield work
