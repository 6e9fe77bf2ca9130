"""The entry point: runs one command, and turns each way that it can end into an exit code."""

import _thread
import argparse
import contextlib
import gc
import io
import logging
import os
import signal
import sys
import threading
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from mkcs_exact.cli.parser import build_parser
from mkcs_exact.cli.terminal import EXIT_BAD_INPUT, EXIT_BROKEN_PIPE, EXIT_INTERRUPTED, note, warn
from mkcs_exact.support.errors import InputError
from mkcs_exact.support.memory import economize, plain_memory_errors

# These may leave compilers at work when their answer is out.
_SEARCHING_COMMANDS = ("solve", "explain", "color")
# The search has threads of its own. A BLAS that is told so before it loads starts none.
_BLAS_VARIABLES = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
# Imports make many objects and no garbage.
_ALLOCATIONS_PER_COLLECTION = 50_000

_was_signaled = False


class _LogLines(logging.Handler):
    """Warnings, and each note once."""

    def __init__(self) -> None:
        super().__init__()
        self._noted: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        text = record.getMessage()
        if record.levelno >= logging.WARNING:
            warn(text)
        elif text not in self._noted:
            self._noted.add(text)
            note(f"mkcs: {text}")


def run(arguments: Sequence[str]) -> int:
    """Run `mkcs` with `arguments` and return its exit code."""
    try:
        with plain_memory_errors():
            code = _dispatch(arguments)
        sys.stdout.flush()
        return code
    except KeyboardInterrupt:
        note("mkcs: interrupted")
        return EXIT_INTERRUPTED
    except BrokenPipeError:
        return EXIT_BROKEN_PIPE
    except (InputError, MemoryError, OSError) as error:
        note(f"mkcs: error: {cause_of(error)}")
        return EXIT_BAD_INPUT


def cause_of(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "out of memory: this command needs more than the machine, or its limit, allows"
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        return f"{place}{error.strerror or error}"
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


def main() -> NoReturn:
    """Run the process's command line, and end the process."""
    code = EXIT_INTERRUPTED
    try:
        prepare_process(sys.argv[1] if len(sys.argv) > 1 else "")
        code = run(sys.argv[1:])
    except BaseException as error:
        # A library that is interrupted while it loads may raise an error of its own.
        if not _was_signaled and not isinstance(error, KeyboardInterrupt):
            raise
        note("mkcs: interrupted")
    try:
        for stream in (sys.stdout, sys.stderr):
            with contextlib.suppress(OSError):
                stream.flush()
    finally:
        # A solver thread may still be inside a library call, which can hang or crash a normal shutdown.
        os._exit(code)


def _dispatch(arguments: Sequence[str]) -> int:
    parser = build_parser(loaded=arguments[:1])
    try:
        args = parser.parse_args(arguments)
    except SystemExit:  # --help and --version
        return 0
    logging.getLogger("mkcs_exact").setLevel(logging.WARNING if vars(args).get("quiet") else logging.INFO)
    if arguments[0] not in _SEARCHING_COMMANDS:
        return args.run_command(args)
    return search(args.run_command, args)


def search(command: Callable[[argparse.Namespace], int], args: argparse.Namespace) -> int:
    from mkcs_exact.cli.log_file import logging_as_asked
    from mkcs_exact.solver.run.background import own_threads
    from mkcs_exact.solver.run.compiling import session

    # The process is about to end, and its threads with it.
    with logging_as_asked(args), own_threads(waits=False), session():
        code = command(args)
        sys.stdout.flush()
    return code


def prepare_process(command: str) -> None:
    economize()
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
    _prepare_streams()
    logging.getLogger("mkcs_exact").addHandler(_LogLines())
    if command in (*_SEARCHING_COMMANDS, "batch", "verify", "bound", "chromatic"):
        os.environ.update(dict.fromkeys(_BLAS_VARIABLES, "1"))
    sys.unraisablehook = _repeat_lost_interrupt
    # SIGINT too: a script's background job inherits it ignored, and `kill -INT` should still get an answer.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, _interrupt)


def _interrupt(*_: object) -> None:
    global _was_signaled
    _was_signaled = True
    raise KeyboardInterrupt


def _repeat_lost_interrupt(unraisable: Any) -> None:
    """Python drops an exception in a finalizer, and every import runs some."""
    if unraisable.exc_type is KeyboardInterrupt:
        threading.Timer(0.01, _thread.interrupt_main).start()
    else:
        sys.__unraisablehook__(unraisable)


def _prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # closed by the caller
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
