"""Where each case's outcome goes: the journal, the tables, the log and the terminal."""

from __future__ import annotations

import argparse
import contextlib
import os
import time
from collections.abc import Sequence

from mkcs_exact.cli.status_line import StatusLine
from mkcs_exact.cli.study.cases import Case
from mkcs_exact.cli.study.journal import Journal
from mkcs_exact.cli.study.rows import Outcome, Row
from mkcs_exact.cli.study.tables import write_table
from mkcs_exact.support.errors import InputError

# Between two writes of the tables, this many times as long passes as the first one took.
_PAUSE_FACTOR = 20


class Ledger:
    def __init__(
        self, cases: Sequence[Case], journal: Journal, status: StatusLine, args: argparse.Namespace
    ) -> None:
        self._cases, self._journal, self._status, self._args = cases, journal, status, args
        self.unsettled = [case for case in cases if not journal.settles(case)]
        self.done = len(cases) - len(self.unsettled)
        self._rows = {case: row for case in cases if (row := journal.row_of(case)) is not None}
        self._resumed = {case for case in self.unsettled if os.path.isfile(case.files.get("checkpoint", ""))}
        self._said: set[str] = set()
        self._is_behind, self._next_write = True, 0.0

    @property
    def rows(self) -> list[Row]:
        """In the order of the command, whatever order they ended in."""
        return [self._rows[case] for case in self._cases if case in self._rows]

    def enter(self, case: Case, outcome: Outcome) -> None:
        if outcome.result is None:
            row = Row(case.title, k=case.arguments["k"], error=outcome.error)
        else:
            row = Row.of_result(case.title, outcome.result)
            if case in self._resumed and case in self._rows:
                row = row._replace(seconds=round((row.seconds or 0) + (self._rows[case].seconds or 0), 3))
            self._journal.add(case, row)
        self._rows[case], self._is_behind = row, True
        self.done += 1
        self._pass_on(case, outcome)
        if not self._args.quiet:
            self._status.note(f"[{self.done}/{len(self._cases)}] {case.name}: {_verdict(row)}")

    def keep_up(self) -> None:
        """Write the tables, unless that would take a good part of the time. The journal is never behind."""
        if self._is_behind and (started := time.monotonic()) >= self._next_write:
            # A table that is open in a spreadsheet may refuse, which the last write will tell.
            with contextlib.suppress(InputError):
                self.write_tables()
            self._next_write = started + _PAUSE_FACTOR * (time.monotonic() - started)

    def write_tables(self) -> None:
        for path in self._args.output:
            write_table(path, self.rows)
        self._is_behind = False

    def _pass_on(self, case: Case, outcome: Outcome) -> None:
        log = [outcome.log] if outcome.log else []
        for line in outcome.messages.splitlines():
            if not line.startswith("mkcs: "):
                log.append(line + "\n")
                continue
            # A graph's warnings come again with each k.
            text = line if case.title in line else f"{line} ({case.title})"
            if text not in self._said:
                self._said.add(text)
                self._status.note(text)
        if log and self._args.log not in (None, "-"):
            with open(self._args.log, "a", encoding="utf-8", errors="backslashreplace") as file:
                file.write("".join([f"== {case.name}\n", *log]))
        elif log:
            for line in "".join([f"== {case.name}\n", *log]).splitlines():
                self._status.note(line)


def _verdict(row: Row) -> str:
    if row.error is not None:
        return f"error: {row.error}"
    value = "" if row.value is None else f", {row.value}"
    bound = "" if row.upper_bound in (None, row.value) else f", bound {row.upper_bound}"
    return f"{row.status.replace('_', ' ')}{value}{bound}, {row.seconds:.2f} s"
