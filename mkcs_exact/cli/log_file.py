"""`--log`: the solver's log, in a file or on standard error."""

from __future__ import annotations

import argparse
import contextlib
import logging
import sys
from collections.abc import Iterator
from typing import Any

from mkcs_exact.support.errors import InputError
from mkcs_exact.support.log import log

STANDARD_ERROR = "-"


def add_log_arguments(group: Any) -> None:
    group.add_argument(
        "--log", metavar="FILE", help="add the solver's log to FILE, or with - to standard error"
    )
    group.add_argument(
        "--log-level",
        choices=("info", "debug"),
        help="debug also says why each turn was given (default: info)",
    )


@contextlib.contextmanager
def logging_as_asked(args: argparse.Namespace) -> Iterator[None]:
    """The command's notes and warnings go through the logger above, which is not to print the log."""
    path, level = vars(args).get("log"), vars(args).get("log_level")
    if path is None and level is not None:
        raise InputError("--log-level needs --log")
    with contextlib.ExitStack() as cleanup:
        cleanup.callback(log.setLevel, log.level)
        log.setLevel(logging.WARNING if path is None else (level or "info").upper())
        if path is not None:
            # A line of progress would tear the log's.
            args.quiet = args.quiet or path == STANDARD_ERROR
            handler = _handler(path)
            log.addHandler(handler)
            log.propagate = False
            cleanup.callback(setattr, log, "propagate", True)
            cleanup.callback(log.removeHandler, handler)
            cleanup.callback(handler.close)
        yield


def _handler(path: str) -> logging.Handler:
    if path == STANDARD_ERROR:
        return logging.StreamHandler(sys.stderr)
    try:
        return _File(path, encoding="utf-8")
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


class _File(logging.FileHandler):
    """A full disk costs the log, but not the run."""

    def handleError(self, record: logging.LogRecord) -> None:
        log.removeHandler(self)
        logging.getLogger("mkcs_exact").warning(f"cannot write the log {self.baseFilename}; the run goes on")

    def close(self) -> None:
        with contextlib.suppress(OSError):
            super().close()
