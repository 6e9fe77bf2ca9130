"""Text on its way to a terminal."""

import contextlib
import sys

from mkcs_exact.labels import printable

__all__ = ["note", "printable", "warn"]


def note(text: str) -> None:
    """Write one line to stderr. A stderr that has gone away must not cost the user the answer."""
    with contextlib.suppress(OSError):
        print(printable(text), file=sys.stderr, flush=True)


def warn(text: str) -> None:
    note(f"mkcs: warning: {text}")
