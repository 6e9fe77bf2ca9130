"""Processes that compile beside a run, a kernel at a time, the most urgent first."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from mkcs_exact.support.jit import store
from mkcs_exact.support.jit.compiler_process import ChildFailed, Compiler
from mkcs_exact.support.jit.supply import Request
from mkcs_exact.support.memory import THREAD_MEGABYTES, need_room

# A run that ends sooner keeps a core to itself.
_SECOND_CHILD_SECONDS = 1.0
_MOST_DEATHS = 3
_POLL_SECONDS, _IDLE_SECONDS = 0.05, 2.0


@dataclass(eq=False)
class _Job:
    """A kernel, or a function whose kernels are all to be compiled."""

    subject: Request | str
    rank: int
    is_taken: bool = False
    is_done: bool = False
    # The job for the kernel at which the function stopped last.
    blocker: _Job | None = field(default=None, repr=False)


class Pool:
    """Lower ranks go first, and equal ranks in the order of their arrival."""

    def __init__(self, children: int, is_in_a_hurry: bool = False) -> None:
        self.started = time.monotonic()
        self.compiled = 0
        self.failures: list[str] = []
        self.unwritten: str | None = None
        self._jobs: dict[Request | str, _Job] = {}
        self._changed = threading.Condition()
        self._children: set[Compiler] = set()
        # Those on a kernel that an earlier run has had to cut off.
        self._retrying: set[Compiler] = set()
        self._deaths = 0
        self._takes_jobs = True
        self.is_closed = False
        self.is_in_a_hurry = is_in_a_hurry
        delays = [0 if index == 0 else _SECOND_CHILD_SECONDS for index in range(children)]
        self._threads = [threading.Thread(target=self._serve, args=(delay,), daemon=True) for delay in delays]
        need_room(THREAD_MEGABYTES * children)
        for thread in self._threads:
            thread.start()

    def add(self, subject: Request | str, rank: int) -> None:
        with self._changed:
            job = self._jobs.setdefault(subject, _Job(subject, rank))
            job.rank = min(job.rank, rank)
            if job.blocker is not None:
                job.blocker.rank = min(job.blocker.rank, rank)
            self._changed.notify_all()

    @property
    def is_retrying(self) -> bool:
        return bool(self._retrying)

    def is_done(self, subject: Request | str) -> bool:
        """Also if it has failed."""
        return self._deaths >= _MOST_DEATHS or (subject in self._jobs and self._jobs[subject].is_done)

    def all_done(self) -> bool:
        with self._changed:
            return all(map(self.is_done, self._jobs))

    def wait(self, condition: Callable[[], bool], deadline: float) -> bool:
        """Return whether `condition` has come true. The wait is in slices, for Ctrl-C on Windows."""
        with self._changed:
            while not condition() and not self.is_closed and (left := deadline - time.monotonic()) > 0:
                self._changed.wait(min(left, _POLL_SECONDS))
            return condition()

    def wind_down(self, deadline: float) -> None:
        """Begin no more kernels, and wait for those under way."""
        self._takes_jobs = False
        self.wait(lambda: not any(job.is_taken for job in self._jobs.values()), deadline)

    def close(self, spare_retries: bool = False) -> None:
        """A child that is spared ends by itself after its kernel."""
        with self._changed:
            self.is_closed = True
            spared = set(self._retrying) if spare_retries else set()
            self._changed.notify_all()
        for child in self._children - spared:
            child.kill()
        for thread in () if spared else self._threads:
            thread.join()

    def _serve(self, delay: float) -> None:
        self.wait(lambda: self.is_in_a_hurry, self.started + delay)
        child = None
        while not self.is_closed and self._deaths < _MOST_DEATHS:
            job = self._take()
            try:
                if job is not None:
                    child = child or self._start_child()
                    self._advance(job, child)
            except (ChildFailed, OSError) as error:
                self._note_failure(job, str(error), has_died=child is None or not child.is_alive)
            # An idle child would hold its memory for the rest of the run.
            if child is not None and (not child.is_alive or (job is None and self.all_done())):
                child.close()
                child = None
            with self._changed:
                if job is not None:
                    job.is_taken = False
                    self._changed.notify_all()
        if child is not None:
            child.close()

    def _note_failure(self, job: Any, cause: str, has_died: bool) -> None:
        if not self.is_closed:
            job.is_done = not has_died
            self._deaths += has_died
            if self.is_done(job.subject):
                self.failures.append(cause)

    def _take(self) -> _Job | None:
        def ready() -> list[_Job]:
            free = [job for job in self._jobs.values() if not job.is_taken and not job.is_done]
            return [job for job in free if self._takes_jobs and (job.blocker is None or job.blocker.is_done)]

        with self._changed:
            if not self._changed.wait_for(lambda: self.is_closed or ready(), _IDLE_SECONDS) or self.is_closed:
                return None
            job = min(ready(), key=lambda job: (job.rank, isinstance(job.subject, str)))
            job.is_taken = True
            return job

    def _start_child(self) -> Compiler:
        with self._changed:
            if self.is_closed:
                raise ChildFailed
            child = Compiler()
            self._children.add(child)
            return child

    def _advance(self, job: _Job, child: Compiler) -> None:
        if isinstance(job.subject, Request):
            self._compile(job.subject, child)
            job.is_done = True
            return
        missing = child.first_missing(job.subject)
        if missing is None:
            job.is_done = True
        elif job.blocker is not None and job.blocker.subject == missing:
            # The kernel has failed, or only another child's memory holds it.
            job.is_done = True
        else:
            self.add(missing, job.rank)
            job.blocker = self._jobs[missing]

    def _compile(self, request: Request, child: Compiler) -> None:
        note = f"{request.key}.begun"
        is_retry = store.read(note) is not None
        if is_retry:
            self._retrying.add(child)
        else:
            store.write(note, b"")
        try:
            unwritten = child.compile(request, outlives_parent=is_retry)
        finally:
            self._retrying.discard(child)
        store.remove(note)
        self.compiled += 1
        if unwritten is not None:
            store.keep_in_memory(request.key, unwritten.code)
            self.unwritten = unwritten.cause
