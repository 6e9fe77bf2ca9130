"""What a long command is doing, on stderr: one line that is redrawn on a terminal, rare lines elsewhere."""

from __future__ import annotations

import contextlib
import os
import shutil
import sys
import time
from typing import Self

from mkcs_exact.cli.terminal import note, printable

# A quick command shows nothing.
SILENT_SECONDS = 1.0
_LONGEST_PAUSE = 30.0


class StatusLine:
    def __init__(self, quiet: bool) -> None:
        self._quiet = quiet
        self._on_terminal = sys.stderr.isatty() and os.environ.get("TERM") not in ("dumb", "unknown")
        self._started = time.monotonic()
        self._due = self._started + SILENT_SECONDS
        self._width = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._draw("")

    def show(self, text: str) -> None:
        """Call it as often as you like. It puts the time so far before `text`."""
        now = time.monotonic()
        if self._quiet or now < self._due:
            return
        seconds = now - self._started
        line = f"{seconds:.0f} s  {text}"
        if self._on_terminal:
            self._due = now + 0.1
            self._draw(printable(line)[: shutil.get_terminal_size().columns - 1])
        else:
            self._due = now + min(seconds, _LONGEST_PAUSE)
            note(line)

    def note(self, text: str) -> None:
        """A line that stays."""
        self._draw("")
        note(text)

    def _draw(self, line: str) -> None:
        if line or self._width:
            with contextlib.suppress(OSError):
                print(f"\r{line.ljust(self._width)}\r", end="", file=sys.stderr, flush=True)
            self._width = len(line)
