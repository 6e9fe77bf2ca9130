"""Run the search in a thread of its own. The caller's thread only waits, so Ctrl-C cannot tear its state."""

from __future__ import annotations

import signal
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from mkcs_exact.model.options import Options
from mkcs_exact.model.problem import Problem
from mkcs_exact.model.progress import COMPILING, Progress
from mkcs_exact.solver.run.background import own_threads, start_thread
from mkcs_exact.solver.run.compiling import Session, session
from mkcs_exact.solver.run.dask.connection import connect
from mkcs_exact.solver.run.last_resort import hasty_bound, hasty_coloring
from mkcs_exact.solver.run.status import Status
from mkcs_exact.support.jit.supply import NoLongerWanted, log
from mkcs_exact.support.memory import economize, plain_memory_errors

if TYPE_CHECKING:
    from mkcs_exact.solver.run.certificate import Heading

_POLL_SECONDS = 0.1
_RECLAIMS_PER_POLL = 10
# After this long, a stopped run that has no file to write is answered from its status.
_GRACE_SECONDS = 0.8
# So long after its time limit, it returns even if a thread is still on its way out.
_LATEST_SECONDS = 1.0
# By now, a run has asked for the kernels that it needs first.
_TEND_FROM_SECONDS = 1.0


def supervise(
    heading: Heading,
    problem: Problem,
    options: Options,
    status: Status,
    progress: Callable[[Progress], None] | None,
) -> bool:
    """Run to the end or until stopped. Return whether the user interrupted it."""
    # Here, so that a short time limit cannot hide a wrong address.
    connection = None if options.scheduler is None else connect(options.scheduler)

    def job(kernels: Session) -> None:
        try:
            from mkcs_exact.solver.run.driver import run

            run(heading, problem, options, status, connection, kernels)
        finally:
            if connection is not None:
                connection.close()

    def ensure_an_answer() -> None:
        # An answer must agree with its files.
        has_files = options.certificate is not None or options.checkpoint is not None
        was_starting = time.monotonic() >= status.deadline and not status.has_plan and not has_files
        if options.heuristics and (was_starting or status.value == 0) and status.value < status.upper_bound:
            status.improve(hasty_coloring(problem))
        if was_starting and status.value < status.upper_bound:
            status.improve(None, hasty_bound(problem))

    return supervise_job(job, options, status, progress, ensure_an_answer)


def supervise_job(
    job: Callable[[Session], None],
    options: Options,
    status: Status,
    progress: Callable[[Progress], None] | None,
    finish: Callable[[], None] = lambda: None,
) -> bool:
    """As `supervise`, for any search that heeds `status`. `finish` runs last, while the clock still counts.

    A kernel that is not compiled makes the job wait, unless the job calls it through `jit.attempt`.
    """
    has_files = options.certificate is not None or options.checkpoint is not None

    def carry_out() -> None:
        kernels.serve(status, options.workers, lambda: status.abandoned if has_files else status.halted)
        job(kernels)

    economize()
    with own_threads(deadline=status.deadline + _LATEST_SECONDS), session() as kernels:
        kernels.was_interrupted = _watch(carry_out, status, has_files, progress, kernels)
        finish()
        answered = time.monotonic()
    status.discount(time.monotonic() - answered)
    return kernels.was_interrupted


def _watch(
    carry_out: Callable[[], None],
    status: Status,
    has_files: bool,
    progress: Callable[[Progress], None] | None,
    kernels: Session,
) -> bool:
    finished = threading.Event()
    errors: list[BaseException] = []

    def work() -> None:
        try:
            with plain_memory_errors():
                carry_out()
        except NoLongerWanted:
            pass
        except BaseException as error:
            errors.append(error)
        finally:
            finished.set()

    interrupted = has_told = False
    try:
        start_thread("run", work)
        while not _wait_a_moment(finished) and not status.should_stop():
            if status.seconds > _TEND_FROM_SECONDS:
                kernels.tend()
            if progress is not None:
                is_news, has_told = kernels.has_started and not has_told, kernels.has_started
                progress(replace(status.progress(), method=COMPILING) if is_news else status.progress())
    except KeyboardInterrupt:
        interrupted = True
    finally:
        status.halted = True
        interrupted |= _await_end(finished, status, has_files, interrupted)
    if errors and isinstance(errors[0], MemoryError) and status.value > 0 and not has_files:
        errors.clear()
        log.warning("the search ran out of memory, and ended early")
    if errors and not isinstance(errors[0], KeyboardInterrupt):
        raise errors[0]
    return interrupted or bool(errors)


def _wait_a_moment(finished: threading.Event) -> bool:
    """Keep taking Ctrl-C back from SCS, which on a large graph would sit on it for a minute or lose it."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    if "scs" not in sys.modules or not in_main_thread or signal.getsignal(signal.SIGINT) is None:
        return finished.wait(_POLL_SECONDS)
    for _ in range(_RECLAIMS_PER_POLL):
        signal.signal(signal.SIGINT, signal.getsignal(signal.SIGINT))
        if finished.wait(_POLL_SECONDS / _RECLAIMS_PER_POLL):
            return True
    return False


def _await_end(finished: threading.Event, status: Status, has_files: bool, interrupted: bool) -> bool:
    """Wait for a halted run, and return whether it was interrupted. A later Ctrl-C gives up its files."""
    deadline = time.monotonic() + _GRACE_SECONDS
    while True:
        try:
            if _wait_a_moment(finished):
                return interrupted
            if (interrupted and status.is_compiling) or (not has_files and time.monotonic() > deadline):
                break
        except KeyboardInterrupt:
            # `timeout` and batch systems send their signal twice in a row.
            if interrupted and time.monotonic() > deadline:
                break
            if not interrupted:
                interrupted, deadline = True, time.monotonic() + _GRACE_SECONDS
    status.abandoned = True
    if has_files:
        status.note_unwritten("interrupted before the checkpoint or the certificate was written")
    return interrupted
