"""An answer as a file: JSON, CSV, an Excel workbook or GraphML."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from mkcs_exact.cli.answer_text import json_text
from mkcs_exact.model.labels import distinct_names, printable
from mkcs_exact.model.result import Answer
from mkcs_exact.support.atomic import check_writable, write_atomically
from mkcs_exact.support.errors import InputError

FORMULA = r"[\t\r]|\s*[=+\-@]"
NEGATIVE_NUMBER = r"-[0-9]+(\.[0-9]+)?"
NOT_XML = "[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]"
EDGES_AT_ONCE = 100_000
MOST_SHEET_ROWS = 2**20
LARGEST_SHEET_NUMBER = 10**15

Cell = str | int | None


def check_paths(graph: str, outputs: Mapping[str, str | None], vertex_table: str | None = None) -> None:
    """Refuse an output that cannot be written, or that would overwrite an input or another output."""
    inputs = {"the vertex table": vertex_table, "the graph": graph}
    owners = {_identity(path): name for name, path in inputs.items() if path and os.path.isfile(path)}
    for option, path in outputs.items():
        if path is None:
            continue
        if path in ("", "-"):
            raise InputError(f"{option} needs the name of a file, not {path!r}")
        if option == "-o" and Path(path).suffix.lower() in (".xls", ".ods", ".xlsm", ".xlsb"):
            raise InputError(f"cannot write {path}: a workbook's name must end in .xlsx")
        check_writable(path)
        owner = owners.setdefault(_identity(path), option)
        if owner != option:
            raise InputError(f"{owner} and {option} are the same file: {path}")


def write_answer(path: str, results: Sequence[Answer], is_range: bool) -> None:
    columns = {f"color_k{r.k}" if is_range else "color": r for r in results}
    if not is_range and results[0]._optima:
        columns = {f"color_{number}": r for number, r in enumerate(results[0]._optima, start=1)}
    suffix = Path(path).suffix.lower()
    with write_atomically(path) as file:
        if suffix == ".xlsx":
            file.write(_workbook(_table(columns), results))
            return
        if suffix == ".csv":
            pieces = iter([_csv(_table(columns))])
        elif suffix == ".graphml":
            pieces = _graphml(columns)
        else:
            pieces = iter([json_text(results, is_range), "\n"])
        file.writelines(piece.encode("utf-8", "backslashreplace") for piece in pieces)


def _identity(path: str) -> object:
    """Equal for two names of one file, whether it exists yet or not."""
    try:
        status = os.stat(path)
    except OSError:
        return os.path.normcase(os.path.realpath(path))
    return status.st_dev, status.st_ino


def _table(columns: Mapping[str, Answer]) -> list[Sequence[Cell]]:
    """A header, and a row for each vertex. A removed vertex has no color."""
    first = next(iter(columns.values()))
    instance = first._instance
    names = zip(instance.labels, distinct_names(instance.labels), strict=True)
    cells: dict[str, Sequence[Cell]] = {
        "vertex": [label if type(label) is int and name == str(label) else name for label, name in names]
    }
    cells |= {heading: _shown_colors(result) for heading, result in columns.items()}
    if instance.display_names is not None:
        cells["name"] = instance.display_names
    if len(columns) == 1 and first.clash is not None:
        clash = set(first.clash)
        cells["clash"] = ["yes" if label in clash else None for label in instance.labels]
    return [list(cells), *zip(*cells.values(), strict=True)]


def _shown_colors(result: Answer) -> list[Cell]:
    names = result.color_names
    return [None if c < 0 else c if names is None else str(names[c]) for c in result._colors.tolist()]


def _csv(rows: list[Sequence[Cell]]) -> str:
    import csv

    formula, negative = re.compile(FORMULA), re.compile(NEGATIVE_NUMBER)

    def inert(cell: Cell) -> Cell:
        is_formula = isinstance(cell, str) and formula.match(cell) and not negative.fullmatch(cell)
        return f"'{cell}" if is_formula else cell

    text = io.StringIO()
    csv.writer(text).writerows(map(inert, row) for row in rows)
    return text.getvalue()


def _workbook(rows: list[Sequence[Cell]], results: Sequence[Answer]) -> bytes:
    """The coloring on one sheet, and the verdict on another. Text is never a formula, number or date."""
    import xlsxwriter

    if len(rows) > MOST_SHEET_ROWS:
        raise InputError(f"a sheet has room for {MOST_SHEET_ROWS - 1:,} vertices: write the answer as .csv")
    verdicts: list[Sequence[Cell]] = [[line] for result in results for line in str(result).splitlines()]
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:
        coloring, summary = workbook.add_worksheet("coloring"), workbook.add_worksheet("summary")
        coloring.set_row(0, None, workbook.add_format({"bold": True}))
        coloring.freeze_panes(1, 0)
        coloring.set_column(0, 0, min(max(len(str(row[0])) for row in rows) + 2, 50))
        for sheet, table in ((coloring, rows), (summary, verdicts)):
            for row, cells in enumerate(table):
                for column, cell in enumerate(cells):
                    if isinstance(cell, int) and abs(cell) < LARGEST_SHEET_NUMBER:
                        sheet.write_number(row, column, cell)
                    elif (text := _xml_text(str(cell))).startswith("<r>"):
                        # XlsxWriter would copy such a string into the file as markup.
                        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
                    elif cell is not None:
                        sheet.write_string(row, column, text)
    return buffer.getvalue()


def _xml_text(text: str) -> str:
    return text if text.isprintable() else re.sub(NOT_XML, lambda match: printable(match[0]), text)


def _graphml(columns: Mapping[str, Answer]) -> Iterator[str]:
    """The whole graph. A removed vertex has the color -1. Streamed: NetworkX would hold every edge twice."""
    from xml.sax.saxutils import escape, quoteattr

    instance = next(iter(columns.values()))._instance
    attributes: dict[str, tuple[str, Sequence[object]]] = {}
    for name, result in columns.items():
        attributes[name] = "long", result._colors.tolist()
        if result.color_names is not None:
            attributes[f"{name}_name"] = "string", [color or "" for color in _shown_colors(result)]
    if instance.is_weighted:
        is_whole = all(weight.denominator == 1 for weight in instance.weights)
        weights = [int(weight) if is_whole else float(weight) for weight in instance.weights]
        attributes["weight"] = "long" if is_whole else "double", weights
    if instance.display_names is not None:
        attributes["display_name"] = "string", instance.display_names
    ids = [quoteattr(name) for name in distinct_names([*map(_xml_text, distinct_names(instance.labels))])]

    yield '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for name, (kind, _) in attributes.items():
        yield f'<key id="{name}" for="node" attr.name="{name}" attr.type="{kind}"/>\n'
    yield '<graph edgedefault="undirected">\n'
    for vertex, vertex_id in enumerate(ids):
        data = "".join(
            f'<data key="{name}">{escape(_xml_text(str(values[vertex])))}</data>'
            for name, (_, values) in attributes.items()
        )
        yield f"<node id={vertex_id}>{data}</node>\n"
    edges = instance.graph.edges()
    for first in range(0, len(edges), EDGES_AT_ONCE):
        batch = edges[first : first + EDGES_AT_ONCE].tolist()
        yield "".join(f"<edge source={ids[u]} target={ids[v]}/>\n" for u, v in batch)
    yield "</graph>\n</graphml>\n"
