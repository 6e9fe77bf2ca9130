"""Run the search in a thread of its own. The caller's thread only waits, so Ctrl-C cannot tear its state."""

from __future__ import annotations

import signal
import sys
import threading
import time
from collections.abc import Callable

from mkcs_exact.instance import Instance
from mkcs_exact.options import Options
from mkcs_exact.problem import Problem
from mkcs_exact.progress import Progress
from mkcs_exact.run.background import start_thread
from mkcs_exact.run.dask.connection import connect
from mkcs_exact.run.status import Status

_POLL_SECONDS = 0.1
_RECLAIMS_PER_POLL = 10
# After this long, a stopped run that has no file to write is answered from its status.
_GRACE_SECONDS = 1.2


def supervise(
    instance: Instance,
    problem: Problem,
    options: Options,
    status: Status,
    progress: Callable[[Progress], None] | None,
) -> bool:
    """Run to the end or until stopped. Return whether the user interrupted it."""
    # Here, so that a short time limit cannot hide a wrong address.
    connection = None if options.scheduler is None else connect(options.scheduler)
    finished = threading.Event()
    errors: list[BaseException] = []

    def work() -> None:
        try:
            from mkcs_exact.run.driver import run

            run(instance, problem, options, status, connection)
        except BaseException as error:
            errors.append(error)
        finally:
            finished.set()
            if connection is not None:
                connection.close()

    interrupted = False
    try:
        start_thread("run", work)
        while not _wait_a_moment(finished) and not status.should_stop():
            if progress is not None:
                progress(status.progress())
    except KeyboardInterrupt:
        interrupted = True
    finally:
        status.halted = True
        has_files = options.certificate is not None or options.checkpoint is not None
        interrupted |= _await_end(finished, status, has_files, interrupted)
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
