"""What the shell sees: exit codes, and text on its way to a terminal."""

import contextlib
import sys

from mkcs_exact.model.labels import printable as printable

EXIT_BAD_INPUT = 2
EXIT_INTERRUPTED = 130
# What a shell reports for a program that SIGPIPE ended.
EXIT_BROKEN_PIPE = 141


def note(text: str) -> None:
    """Write one line to stderr. A stderr that has gone away must not cost the user the answer."""
    with contextlib.suppress(OSError):
        print(printable(text), file=sys.stderr, flush=True)


def warn(text: str) -> None:
    note(f"mkcs: warning: {text}")
