"""Runs the methods under the scheduler, at the lower bound and just below the best coloring."""

from __future__ import annotations

import logging
import math
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from mkcs_exact.algorithms.heuristics.greedy import color_in_order
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.chromatic.bracket import Bracket, Question, method_at_work
from mkcs_exact.solver.chromatic.cliques import by_cliques, greedy_clique
from mkcs_exact.solver.chromatic.colorings import by_tabu, by_weighting
from mkcs_exact.solver.chromatic.deciding import by_clauses, by_optimum
from mkcs_exact.solver.chromatic.fractional import by_stable_sets
from mkcs_exact.solver.chromatic.method import ChromaticMethod, Context
from mkcs_exact.solver.chromatic.mycielski import by_mycielski
from mkcs_exact.solver.run.background import start_thread
from mkcs_exact.solver.search.ledger import Ledger
from mkcs_exact.solver.search.piece_view import work_to_close
from mkcs_exact.solver.search.scheduling.parameters import PARAMETERS
from mkcs_exact.solver.search.scheduling.scheduler import Facts, Shares, Situation
from mkcs_exact.solver.search.scheduling.turn_log import log_turn
from mkcs_exact.support.jit import NotCompiled, attempt
from mkcs_exact.support.log import log


class Entry(NamedTuple):
    """A method that `colors` is tried at both k, since a planted coloring is easiest to find at its own."""

    method: ChromaticMethod
    colors: bool = False
    refutes: bool = True


# Ties for a turn go to the earlier row.
METHODS = {
    "cliques": Entry(by_cliques),
    "weighting": Entry(by_weighting, colors=True, refutes=False),
    "tabu": Entry(by_tabu, colors=True, refutes=False),
    "mycielski": Entry(by_mycielski),
    "clauses": Entry(by_clauses, colors=True),
    "stable_sets": Entry(by_stable_sets),
    "optimum": Entry(by_optimum),
}
# Further workers go to the search for α_k.
_MOST_THREADS = 4
_POLL_SECONDS = 0.05
# A method that lacks a kernel starts over after this long.
_REST_SECONDS = 0.3


@dataclass
class _Job:
    """One method on the question whether k colors suffice."""

    name: str
    k: int
    start: Callable[[], Iterator[float]]
    work: float
    is_idle: bool = True
    has_ended: bool = False
    rests_until: float = 0

    def __post_init__(self) -> None:
        self.turns = self.start()


class ChromaticSearch:
    """With one worker and compiled kernels, no decision but `stop` depends on the clock."""

    def __init__(
        self,
        bracket: Bracket,
        seed: int,
        certify: bool,
        stop: Callable[[], bool],
        on_turn: Callable[[str, int], None],
        methods: Mapping[str, Entry] = METHODS,
    ) -> None:
        self.ledger = Ledger()
        self._bracket, self._seed, self._certify = bracket, seed, certify
        self._stop, self._on_turn, self._methods = stop, on_turn, methods
        self._jobs: dict[tuple[str, int], _Job] = {}
        self._questions: dict[int, Question] = {}
        # The colors that each heuristic has saved.
        self._gains: Counter[str] = Counter()
        self._turn_ended = threading.Condition()
        self._errors: list[BaseException] = []

    def run(self, workers: int, cleanup: ExitStack) -> None:
        """Until χ is known or the search is stopped. The bracket's proof lasts as long as `cleanup`."""
        bracket, graph = self._bracket, self._bracket.graph
        method_at_work.set("greedy")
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
                self._give_turn(job)
        except BaseException as error:
            self._errors.append(error)

    def _give_turn(self, job: _Job) -> None:
        bracket, entry = self._bracket, self._methods[job.name]
        lower, count, started = bracket.lower, bracket.count, time.thread_time()
        method_at_work.set(job.name)
        work = attempt(next, job.turns, None)
        if isinstance(work, NotCompiled):
            job.turns, job.rests_until, work = job.start(), time.monotonic() + _REST_SECONDS, 0
        with self._turn_ended:
            job.work, job.has_ended, job.is_idle = job.work + (work or 0), work is None, True
            has_colored = entry.colors and bracket.count <= job.k < count
            has_bounded = entry.refutes and lower <= job.k < bracket.lower
            self._gains[job.name] += has_colored
            seconds = time.thread_time() - started
            self.ledger.note_turn(job.name, int(work or 0), seconds, has_colored, has_bounded)
            self._on_turn(job.name, int(work or 0))
            self._turn_ended.notify_all()

    def _next_job(self) -> _Job | None:
        with self._turn_ended:
            while not self._is_over():
                self._follow_the_bracket()
                jobs = {key: job for key, job in self._jobs.items() if not job.has_ended}
                if not jobs:
                    break
                facts = {key: self._facts(job) for key, job in jobs.items()}
                now = time.monotonic()
                idle = [key for key, job in jobs.items() if job.is_idle and job.rests_until <= now]
                if choice := Shares(facts, self._situation(facts)).choose(idle):
                    job = jobs[choice.method]
                    job.is_idle = False
                    if log.isEnabledFor(logging.DEBUG):
                        log_turn(job.name, f"k = {job.k}", choice, facts[choice.method])
                    return job
                self._turn_ended.wait(_POLL_SECONDS)
        return None

    def _facts(self, job: _Job) -> Facts:
        """A coloring is the less likely, the more colors it would save."""
        entry, work = self._methods[job.name], max(PARAMETERS.shortest_turn, job.work)
        if not entry.refutes:
            likely_gain = (PARAMETERS.stalled_gain + self._gains[job.name]) / (self._bracket.count - job.k)
            return Facts(True, job.work, pace=likely_gain / work)
        steps = 1 + (job.k > self._bracket.lower)
        return Facts(False, job.work, work_left=work_to_close(steps, 0, 1, work))

    def _situation(self, facts: Mapping[tuple[str, int], Facts]) -> Situation:
        """The coloring never counts as stale: half of the answer is to find it."""
        work = sum(own.work for own in facts.values())
        return Situation(work, 1 - self._bracket.lower / self._bracket.count, 0.5, math.inf)

    def _follow_the_bracket(self) -> None:
        low, high = self._bracket.lower, self._bracket.count - 1
        self._questions = {k: self._questions.get(k) or Question(self._bracket, k) for k in {low, high}}
        jobs = {}
        for number, (name, entry) in enumerate(self._methods.items()):
            for k in sorted({low, high} if entry.colors else {low}):
                jobs[name, k] = self._jobs.get((name, k)) or self._new_job(name, k, [self._seed, number, k])
        self._jobs = jobs

    def _new_job(self, name: str, k: int, seed: list[int]) -> _Job:
        """It takes over the work of the same method at the nearest k, so it has nothing to catch up on."""
        earlier = [job for job in self._jobs.values() if job.name == name]
        work = min(earlier, key=lambda job: abs(job.k - k)).work if earlier else 0
        return _Job(name, k, partial(self._turns, self._methods[name].method, self._questions[k], seed), work)

    def _turns(self, method: ChromaticMethod, question: Question, seed: list[int]) -> Iterator[float]:
        random = np.random.default_rng(seed)
        for part in question.parts():

            def stop() -> bool:
                return not part.is_open or self._is_over()  # noqa: B023 (the method ends with its part)

            turns = method(part, Context(random, self._certify, self._spare_workers, stop, self._cleanup))
            while part.is_open and (work := next(turns, None)) is not None:
                yield work
