"""A running solve on stderr: one live line on a terminal, plain lines anywhere else."""

from __future__ import annotations

import contextlib
import os
import sys
from typing import TYPE_CHECKING, Self

from mkcs_exact.cli.terminal import note, printable
from mkcs_exact.model.progress import COMPILING, Progress

if TYPE_CHECKING:
    from rich.live import Live

# A quick solve shows nothing, and does not pay for importing Rich.
SILENT_SECONDS = 0.5
LINE_SECONDS_AFTER_CHANGE = 1.0
LINE_SECONDS_WITHOUT_CHANGE = 30.0


class ProgressDisplay:
    """`update` is the solver's callback. Set `k` before each solve."""

    def __init__(self, show_k: bool, words: tuple[str, str] = ("best", "bound")) -> None:
        self._words = words
        self.k = 0
        self._show_k = show_k
        self._on_terminal = sys.stderr.isatty() and os.environ.get("TERM") not in ("dumb", "unknown")
        self._live: Live | None = None
        self._said_compiling = False
        self._last_line: tuple[int, Progress] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._clear()

    def update(self, progress: Progress) -> None:
        if progress.method == COMPILING:
            self._say_compiling()
        if progress.seconds < SILENT_SECONDS:
            return
        if self._on_terminal:
            # A terminal that has gone away must not end the search.
            with contextlib.suppress(OSError):
                self._redraw(progress)
        elif self._line_is_due(progress):
            self._last_line = self.k, progress
            note("".join(text for text, _ in self._styled_parts(progress)))

    def _say_compiling(self) -> None:
        if not self._said_compiling:
            self._said_compiling = True
            self._clear()
            note("mkcs: compiling kernels beside the search, which is weaker until they are done")

    def _line_is_due(self, progress: Progress) -> bool:
        if self._last_line is None or self._last_line[0] != self.k:
            return True
        last = self._last_line[1]
        changed = (last.value, last.upper_bound) != (progress.value, progress.upper_bound)
        pause = LINE_SECONDS_AFTER_CHANGE if changed else LINE_SECONDS_WITHOUT_CHANGE
        return progress.seconds - last.seconds >= pause

    def _styled_parts(self, progress: Progress) -> list[tuple[str, str]]:
        gap = (progress.upper_bound - progress.value) / (progress.upper_bound or 1)
        return [
            (f"k={self.k}  " if self._show_k else "", "bold"),
            (f"{progress.seconds:.1f} s  nodes {progress.nodes}  ", ""),
            (f"{self._words[0]} {progress.value}  ", "green"),
            (f"{self._words[1]} {progress.upper_bound}  ", "cyan"),
            (f"gap {gap:.1%}  ", ""),
            (printable(progress.method), "dim"),
        ]

    def _redraw(self, progress: Progress) -> None:
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        if self._live is None:
            self._live = Live(
                console=Console(stderr=True),
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._live.start()
        line = Text.assemble(*self._styled_parts(progress), no_wrap=True, overflow="crop")
        self._live.update(line, refresh=True)

    def _clear(self) -> None:
        if self._live is not None:
            with contextlib.suppress(OSError):
                self._live.stop()
            self._live = None
