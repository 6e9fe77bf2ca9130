"""Processes that compile beside a run, a kernel at a time, the most urgent first."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from mkcs_exact.jit import store
from mkcs_exact.jit.child import Child, ChildFailed
from mkcs_exact.jit.functions import Subroutine
from mkcs_exact.jit.supply import Request, Supplier

# The rank of a kernel that a thread is waiting for, and of one that nobody has given a rank.
URGENT, UNRANKED = 0, 1000
# A run that ends sooner keeps a core to itself.
_SECOND_CHILD_SECONDS = 1.0
_MOST_DEATHS = 3


class Closed(KeyboardInterrupt):
    """The run that a thread wanted a kernel for has ended."""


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

    def __init__(self, children: int) -> None:
        self.started = time.monotonic()
        self.failures: list[str] = []
        self.unwritten: str | None = None
        self._jobs: dict[Request | str, _Job] = {}
        self._changed = threading.Condition()
        self._children: set[Child] = set()
        # Those on a kernel that an earlier run has had to cut off.
        self._retrying: set[Child] = set()
        self._deaths = 0
        self._takes_jobs = True
        self._is_closed = False
        for index in range(children):
            delay = _SECOND_CHILD_SECONDS if index else 0
            threading.Thread(target=self._serve, args=(delay,), name="kernels", daemon=True).start()

    def add(self, subject: Request | str, rank: int) -> None:
        with self._changed:
            job = self._jobs.setdefault(subject, _Job(subject, rank))
            job.rank = min(job.rank, rank)
            if job.blocker is not None:
                job.blocker.rank = min(job.blocker.rank, rank)
            self._changed.notify_all()

    def is_done(self, subject: Request | str) -> bool:
        """Also if it has failed."""
        return self._deaths >= _MOST_DEATHS or (subject in self._jobs and self._jobs[subject].is_done)

    def all_done(self) -> bool:
        with self._changed:
            return all(map(self.is_done, self._jobs))

    def wait(self, condition: Callable[[], bool], seconds: float | None = None) -> bool:
        with self._changed:
            self._changed.wait_for(lambda: self._is_closed or condition(), seconds)
            if self._is_closed:
                raise Closed
            return condition()

    def wind_down(self, seconds: float | None) -> None:
        """Begin no more kernels, and wait for those under way."""
        self._takes_jobs = False
        self.wait(lambda: not any(job.is_taken for job in self._jobs.values()), seconds)

    def close(self, spare_retries: bool = False) -> None:
        """A child that is spared ends by itself after its kernel."""
        with self._changed:
            self._is_closed = True
            doomed = self._children - self._retrying if spare_retries else set(self._children)
            self._changed.notify_all()
        for child in doomed:
            child.kill()

    def _serve(self, delay: float) -> None:
        with self._changed:
            self._changed.wait_for(lambda: self._is_closed, delay)
        child = None
        while job := self._take():
            try:
                child = child or self._start_child()
                self._advance(job, child)
            except (ChildFailed, OSError) as error:
                has_died = child is None or not child.is_alive
                job.is_done = not has_died
                if not self._is_closed:
                    self._deaths += has_died
                    if self.is_done(job.subject):
                        self.failures.append(str(error))
                if has_died and child is not None:
                    child = child.close()
            with self._changed:
                job.is_taken = False
                self._changed.notify_all()
        if child is not None:
            child.close()

    def _take(self) -> _Job | None:
        with self._changed:
            while not self._is_closed and self._deaths < _MOST_DEATHS:
                free = [job for job in self._jobs.values() if not job.is_taken and not job.is_done]
                ready = [job for job in free if job.blocker is None or job.blocker.is_done]
                if ready and self._takes_jobs:
                    job = min(ready, key=lambda job: (job.rank, isinstance(job.subject, str)))
                    job.is_taken = True
                    return job
                self._changed.wait()
        return None

    def _start_child(self) -> Child:
        with self._changed:
            if self._is_closed:
                raise ChildFailed
            child = Child()
            self._children.add(child)
            return child

    def _advance(self, job: _Job, child: Child) -> None:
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

    def _compile(self, request: Request, child: Child) -> None:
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
        if unwritten is not None:
            store.keep_in_memory(request.key, unwritten.code)
            self.unwritten = unwritten.cause


class PoolSupplier(Supplier):
    """Has kernels compiled by the pool that `get_pool` returns. What fails there is compiled here."""

    works_aside = True

    def __init__(self, get_pool: Callable[[], Pool]) -> None:
        super().__init__()
        self._get_pool = get_pool

    def order(self, request: Request, rank: int = UNRANKED) -> bool:
        # A child must not import the user's modules.
        if not request.kernel.startswith("mkcs_exact.") or self._get_pool().is_done(request):
            return False
        self._get_pool().add(request, rank)
        return True

    def supply(self, kernel: Subroutine, request: Request) -> None:
        if self.order(request, URGENT):
            pool = self._get_pool()
            while not pool.wait(lambda: pool.is_done(request), 0.1):  # On Windows, Ctrl-C ends no wait.
                pass
        if store.read_code(request.key) is None:
            super().supply(kernel, request)
