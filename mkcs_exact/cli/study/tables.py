"""The rows of a study as a table: for the terminal, for a program, or for a paper."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Sequence
from pathlib import Path

from mkcs_exact.cli.study.rows import Row
from mkcs_exact.cli.table_files import csv_text, workbook_bytes
from mkcs_exact.model.labels import printable
from mkcs_exact.model.result import FORMAT_VERSION
from mkcs_exact.support.atomic import write_atomically
from mkcs_exact.support.errors import InputError

_TEXT_COLUMNS = ("graph", "status", "error")
_LATEX = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}",
    # After the \\ of the row before, these would be taken for its options.
    "[": "{[}",
    "*": "{*}",
}


def check_ending(path: str) -> None:
    if Path(path).suffix.lower() not in _WRITERS:
        *first, last = _WRITERS
        raise InputError(f"cannot write {path}: a table's name must end in {', '.join(first)} or {last}")


def write_table(path: str, rows: Sequence[Row]) -> None:
    content = _WRITERS[Path(path).suffix.lower()](rows)
    with write_atomically(path) as file:
        file.write(content if isinstance(content, bytes) else content.encode("utf-8", "backslashreplace"))


def json_text(rows: Sequence[Row]) -> str:
    return json.dumps({"format_version": FORMAT_VERSION, "rows": [row._asdict() for row in rows]}) + "\n"


def terminal_text(rows: Sequence[Row]) -> str:
    return "".join("  ".join(cells).rstrip() + "\n" for cells in _aligned(rows, str))


def _markdown(rows: Sequence[Row]) -> str:
    header, *body = _aligned(rows, _markdown_escaped)
    rule = ["-" * max(len(cell) - 1, 2) + ("-" if cell.strip() in _TEXT_COLUMNS else ":") for cell in header]
    return "".join(f"| {' | '.join(cells)} |\n" for cells in (header, rule, *body))


def _markdown_escaped(text: str) -> str:
    """An underscore inside a word starts no emphasis."""
    text = re.sub(r"[\\`*\[\]|~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _latex(rows: Sequence[Row]) -> str:
    """It needs no package."""
    table = _aligned(rows, _latex_escaped)
    layout = "".join("l" if cell.strip() in _TEXT_COLUMNS else "r" for cell in table[0])
    header, *body = (" & ".join(cells) + r" \\" for cells in table)
    lines = [rf"\begin{{tabular}}{{{layout}}}", r"\hline", header, r"\hline", *body, r"\hline"]
    return "\n".join([*lines, r"\end{tabular}", ""])


def _latex_escaped(text: str) -> str:
    return re.sub("-(?=-)", "-{}", "".join(_LATEX.get(character, character) for character in text))


def _aligned(rows: Sequence[Row], escaped: Callable[[str], str]) -> list[list[str]]:
    """A header and the rows, for people to read. The column of errors is there only if needed."""
    columns = []
    for name in Row._fields:
        if name != "error" or any(row.error for row in rows):
            cells = [*map(escaped, [name, *(_shown(name, getattr(row, name)) for row in rows)])]
            width = max(map(len, cells))
            columns.append(
                [cell.ljust(width) if name in _TEXT_COLUMNS else cell.rjust(width) for cell in cells]
            )
    return [list(cells) for cells in zip(*columns, strict=True)]


def _shown(column: str, value: object) -> str:
    if value is None:
        return ""
    if column == "gap":
        # A gap that is left must not look closed.
        return "<0.01%" if isinstance(value, float) and 0 < value < 0.0001 else f"{value:.2%}"
    return f"{value:.2f}" if column == "seconds" else printable(str(value))


_WRITERS: dict[str, Callable[[Sequence[Row]], str | bytes]] = {
    ".csv": lambda rows: csv_text([Row._fields, *rows]),
    ".xlsx": lambda rows: workbook_bytes({"results": [Row._fields, *rows]}),
    ".md": _markdown,
    ".tex": _latex,
    ".json": json_text,
}
