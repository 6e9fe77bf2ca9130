"""Run the search in a thread of its own. The caller's thread only waits, so Ctrl-C cannot tear its state."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable

from mkcs_exact.instance import Instance
from mkcs_exact.options import Options
from mkcs_exact.progress import Progress
from mkcs_exact.search.status import Status

_POLL_SECONDS = 0.1
# After this long, a stopped run that has no file to write is answered from its status.
_GRACE_SECONDS = 1.2


def supervise(
    instance: Instance, k: int, options: Options, status: Status, progress: Callable[[Progress], None] | None
) -> bool:
    """Run to the end or until stopped. Return whether the user interrupted it."""
    finished = threading.Event()
    errors: list[BaseException] = []

    def work() -> None:
        try:
            from mkcs_exact.search.run import run

            run(instance, k, options, status)
        except BaseException as error:
            errors.append(error)
        finally:
            finished.set()

    interrupted = False
    try:
        threading.Thread(target=work, name="mkcs-run", daemon=True).start()
        while not finished.wait(_POLL_SECONDS) and not status.should_stop():
            if progress is not None:
                progress(status.snapshot())
    except KeyboardInterrupt:
        interrupted = True
    finally:
        status.halted = True
        has_files = options.certificate is not None or options.checkpoint is not None
        deadline = time.monotonic() + _GRACE_SECONDS
        while not finished.wait(_POLL_SECONDS) and not status.is_compiling:
            if not has_files and time.monotonic() > deadline:
                break
    if errors and not isinstance(errors[0], KeyboardInterrupt):
        raise errors[0]
    return interrupted or bool(errors)
