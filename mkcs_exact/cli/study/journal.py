"""The rows of a study so far, one JSON object a line. A line is appended as each case ends."""

from __future__ import annotations

import contextlib
import json
import math
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

from mkcs_exact.cli.study.cases import Case
from mkcs_exact.cli.study.rows import Row
from mkcs_exact.support.errors import InputError

_HEADER = b'{"format": "mkcs-journal", "format_version": 1}\n'


def journal_beside(table: str) -> str:
    """results.csv and results.tex share a journal, so a table in another form costs no second study."""
    return os.fspath(Path(table).with_suffix(".journal"))


class Journal:
    """Without a file, it keeps nothing."""

    def __init__(self, file: BinaryIO | None) -> None:
        self._file = file
        self._entries: dict[str, tuple[Row, float, dict[str, Any]]] = {}
        for line in file or ():
            # A kill can cut the last line short.
            with contextlib.suppress(ValueError, TypeError, KeyError, RecursionError):
                entry = json.loads(line)
                row, limit = Row(**entry["row"]), _seconds(entry["time_limit"])
                self._entries[entry["case"]] = row, limit, dict(entry["files"])

    def row_of(self, case: Case) -> Row | None:
        """The last row of this very case, even if it is to be solved again."""
        return self._entries[case.identity][0] if case.identity in self._entries else None

    def settles(self, case: Case) -> bool:
        """Whether solving the case again would bring nothing, not even a file that has been lost."""
        if case.identity not in self._entries:
            return False
        row, limit, files = self._entries[case.identity]
        if row.is_open and _seconds(case.arguments["time_limit"]) > limit:
            return False
        return all(digest and files.get(name) == digest for name, digest in case.written().items())

    def add(self, case: Case, row: Row) -> None:
        if self._file is None or case.has_changed:
            return
        limit = case.arguments["time_limit"]
        entry = {"case": case.identity, "time_limit": limit, "files": case.written(), "row": row._asdict()}
        _append(self._file, json.dumps(entry).encode() + b"\n")


@contextlib.contextmanager
def open_journal(path: str | None) -> Iterator[Journal]:
    if path is None:
        yield Journal(None)
        return
    from mkcs_exact.solver.run.checkpoint.lock import claim

    with claim(path, "journal"), open(path, "a+b") as file:
        file.seek(0)
        if not _HEADER.startswith(start := file.read(len(_HEADER))):
            raise InputError(f"{path} is not a journal that this release reads: choose another -o")
        _append(file, _HEADER[len(start) :])
        file.seek(-1, os.SEEK_END)
        if file.read(1) != b"\n":
            _append(file, b"\n")
        file.seek(len(_HEADER))
        yield Journal(file)


def _append(file: BinaryIO, data: bytes) -> None:
    file.seek(0, os.SEEK_END)
    file.write(data)
    file.flush()
    os.fsync(file.fileno())


def _seconds(limit: float | None) -> float:
    return math.inf if limit is None else float(limit)
