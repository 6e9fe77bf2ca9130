"""A process that runs `mkcs solve` for one case after another. If it dies, only one case is lost."""

from __future__ import annotations

import _thread
import argparse
import contextlib
import io
import json
import os
import queue
import signal
import tempfile
import threading
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mkcs_exact.cli.study.rows import Outcome
from mkcs_exact.cli.terminal import EXIT_INTERRUPTED, note
from mkcs_exact.support.atomic import remove_leftovers
from mkcs_exact.support.child import Child, ChildEnded, Parent
from mkcs_exact.support.errors import InputError
from mkcs_exact.support.memory import plain_memory_errors

# How long the threads of a stopped search may take to end.
_GRACE_SECONDS = 0.5


class CaseProcess:
    """The parent's end. The child starts when needed, and ends with its input, so also with the parent."""

    def __init__(self) -> None:
        self._child: Child | None = None
        self._is_closed = False
        self._lock = threading.Lock()

    def solve(self, arguments: Mapping[str, Any]) -> Outcome:
        child = None
        try:
            child = self._started()
            with self._lock:
                child.send(dict(arguments))
            outcome, is_fit = child.receive()
        except OSError as error:
            outcome, is_fit = (
                Outcome(error=f"cannot start the case's process: {error.strerror or error}"),
                False,
            )
        except (ChildEnded, ValueError):  # The second, if another thread has closed the pipes.
            outcome, is_fit = Outcome(error=_cause_of_death(child)), False
        if not is_fit:
            self._discard()
        return outcome

    def interrupt(self) -> None:
        """As Ctrl-C would: the case saves its checkpoint."""
        with self._lock, contextlib.suppress(ChildEnded):
            self._is_closed = True
            if self._child is not None:
                self._child.send(None)

    def close(self) -> None:
        """From any thread. A `solve` that is under way returns an error."""
        self._is_closed = True
        self._discard()

    def _started(self) -> Child:
        with self._lock:
            if self._is_closed:
                raise OSError("the batch has ended")
            if self._child is None or not self._child.is_alive:
                self._child = Child(serve)
            return self._child

    def _discard(self) -> None:
        with self._lock:
            child, self._child = self._child, None
        if child is not None:
            child.close()


def _cause_of_death(child: Child | None) -> str:
    code = None if child is None else child.exit_code(_GRACE_SECONDS)
    if code is None or code >= 0:
        return f"the case's process crashed with the exit code {code}"
    if code == -signal.SIGKILL:
        return "the case's process was killed, perhaps because it ran out of memory"
    return f"the case's process crashed: {signal.strsignal(-code)}"


def serve(parent: Parent) -> None:
    """The child's end."""
    from mkcs_exact.cli.main import prepare_process

    cases: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()
    parent.listen(lambda arguments: _thread.interrupt_main() if arguments is None else cases.put(arguments))
    prepare_process("solve")
    # Here, so that the first case's seconds do not count it.
    import mkcs_exact.solver.run.driver  # noqa: F401
    from mkcs_exact.solver.run.background import join_all
    from mkcs_exact.solver.run.compiling import session

    try:
        # One session, so that a kernel is compiled across cases.
        with session() as kernels:
            while True:
                arguments, was_compiling = cases.get(), kernels.has_started
                with contextlib.redirect_stderr(io.StringIO()) as stderr:
                    outcome, is_fit = _solve(arguments)
                    if kernels.has_started and not was_compiling:
                        note("mkcs: warning: kernels are being compiled; for fair times, run `mkcs compile`")
                # A thread that is stuck in a library would take a core from the next case.
                threads = [thread for thread in threading.enumerate() if thread.name.startswith("mkcs-")]
                join_all(threads, _GRACE_SECONDS)
                is_fit &= not any(thread.is_alive() for thread in threads)
                parent.send((outcome._replace(messages=stderr.getvalue()), is_fit))
    finally:
        os._exit(1)


def _solve(arguments: dict[str, Any]) -> tuple[Outcome, bool]:
    """Also whether this process is fit for another case."""
    from mkcs_exact.cli import main, solve

    with contextlib.ExitStack() as held:
        log = None
        if arguments.get("log") not in (None, "-"):
            # The parent joins the logs, so that cases side by side do not mix their lines.
            log = Path(held.enter_context(tempfile.TemporaryDirectory(prefix="mkcs-")), "log")
            log.touch()
            arguments["log"] = os.fspath(log)
        for name in ("output", "certificate"):
            if arguments[name] is not None:
                remove_leftovers(arguments[name])
        stdout = held.enter_context(contextlib.redirect_stdout(io.StringIO()))
        try:
            with plain_memory_errors():
                code = main.search(solve.run, argparse.Namespace(**arguments | {"json": True, "quiet": True}))
            outcome, is_fit = _outcome(code, stdout.getvalue()), True
        except Exception as error:
            outcome, is_fit = Outcome(error=main.cause_of(error)), isinstance(error, InputError)
        return outcome._replace(log="" if log is None else log.read_text("utf-8", "replace")), is_fit


def _outcome(code: int, stdout: str) -> Outcome:
    if code == EXIT_INTERRUPTED:
        return Outcome(error="the case was interrupted")
    result = json.loads(stdout)
    if "unwritten_files" in result["stats"]:
        return Outcome(error="the certificate or the checkpoint could not be written")
    return Outcome({name: value for name, value in result.items() if name not in ("coloring", "optima")})
