"""The entry point: runs one command, and turns each way that it can end into an exit code."""

import contextlib
import io
import logging
import os
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

from mkcs_exact.cli.parser import build_parser
from mkcs_exact.cli.terminal import EXIT_BAD_INPUT, EXIT_BROKEN_PIPE, EXIT_INTERRUPTED, note, warn
from mkcs_exact.errors import InputError


class _WarningLines(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        warn(record.getMessage())


def run(arguments: Sequence[str]) -> int:
    """Run `mkcs` with `arguments` and return its exit code."""
    try:
        code = _dispatch(arguments)
        sys.stdout.flush()
        return code
    except InputError as error:
        return _refuse(str(error))
    except MemoryError:
        return _refuse("out of memory: the graph is too large for this command on this machine")
    except KeyboardInterrupt:
        note("mkcs: interrupted")
        return EXIT_INTERRUPTED
    except BrokenPipeError:
        return EXIT_BROKEN_PIPE
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return _refuse(f"{place}{error.strerror or error}")


def main() -> NoReturn:
    """The console script."""
    _prepare_streams()
    logging.getLogger("mkcs_exact").addHandler(_WarningLines())
    # SIGINT too: a script's background job inherits it ignored, and `kill -INT` should still get an answer.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    code = run(sys.argv[1:])
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(OSError, KeyboardInterrupt):
            stream.flush()
    # A solver thread may still be inside a library call, which can hang or crash a normal shutdown.
    os._exit(code)


def _dispatch(arguments: Sequence[str]) -> int:
    parser = build_parser(loaded=arguments[:1])
    try:
        args = parser.parse_args(arguments)
    except SystemExit:  # --help and --version
        return 0
    return args.run_command(args)


def _refuse(cause: str) -> int:
    note(f"mkcs: error: {cause}")
    return EXIT_BAD_INPUT


def _prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # closed by the caller
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
