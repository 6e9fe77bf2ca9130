"""An answer as a file: JSON, CSV, an Excel workbook, GraphML or GeoJSON."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from mkcs_exact.cli.answer_tables import own_table, shown_colors, vertex_table
from mkcs_exact.cli.answer_text import json_text, move_lines, verdict_lines
from mkcs_exact.cli.table_files import Rows, csv_text, workbook_bytes, xml_text
from mkcs_exact.cli.terminal import warn
from mkcs_exact.model.labels import distinct_names
from mkcs_exact.model.result import Answer
from mkcs_exact.support.atomic import check_writable, write_atomically
from mkcs_exact.support.errors import InputError

TABLE_ENDINGS = (".csv", ".xlsx", ".geojson")
ENDINGS = (*TABLE_ENDINGS, ".graphml", ".json")
EDGES_AT_ONCE = 100_000


def ending(path: str) -> str:
    return Path(path).suffix.lower()


def check_paths(
    graph: str, outputs: Mapping[str, str | None], vertex_table: str | None = None, start: str | None = None
) -> None:
    """Refuse an output that cannot be written, or that would overwrite an input or another output.

    Only the answer may take the place of the start.
    """
    inputs = {"--start": start, "the vertex table": vertex_table, "the graph": graph}
    owners = {_identity(path): name for name, path in inputs.items() if path and os.path.isfile(path)}
    for option, path in outputs.items():
        if path is None:
            continue
        if path in ("", "-"):
            raise InputError(f"{option} needs the name of a file, not {path!r}")
        if option == "-o" and ending(path) in (".xls", ".ods", ".xlsm", ".xlsb"):
            raise InputError(f"cannot write {path}: a workbook's name must end in .xlsx")
        check_writable(path)
        owner = owners.setdefault(_identity(path), option)
        if owner != option and (owner, option) != ("--start", "-o"):
            raise InputError(f"{owner} and {option} are the same file: {path}")
    if (path := outputs.get("-o")) and ending(path) not in ("", *ENDINGS):
        warn(f"{path} will hold JSON: -o knows only the endings {', '.join(ENDINGS)}")


def write_answer(path: str, results: Sequence[Answer], is_range: bool, keep_columns: bool = False) -> None:
    columns = {f"color_k{r.k}" if is_range else "color": r for r in results}
    if not is_range and results[0]._optima:
        columns = {f"color_{number}": r for number, r in enumerate(results[0]._optima, start=1)}
    with write_atomically(path) as file:
        if ending(path) == ".xlsx":
            verdicts = [[line] for result in results for line in verdict_lines(result) + move_lines(result)]
            file.write(workbook_bytes(_tables(columns, keep_columns) | {"summary": verdicts}))
            return
        if ending(path) == ".csv":
            first, *others = _tables(columns, keep_columns).values()
            if others:
                warn(f"{path} has several vertices in a row; to read it back as a plan, write .xlsx")
            pieces = iter([csv_text(first)])
        elif ending(path) == ".graphml":
            pieces = _graphml(columns)
        elif ending(path) == ".geojson":
            from mkcs_exact.cli.answer_geojson import geojson_text

            pieces = iter([geojson_text(columns, results, is_range, keep_columns), "\n"])
        else:
            pieces = iter([json_text(results, is_range), "\n"])
        file.writelines(piece.encode("utf-8", "backslashreplace") for piece in pieces)


def _tables(columns: Mapping[str, Answer], keep_columns: bool) -> dict[str, Rows]:
    """Exactly one of them has the coloring, so that an edit by hand has one place."""
    if not keep_columns:
        return {"coloring": vertex_table(columns)}
    rows, has_coloring = own_table(columns)
    return {"coloring": rows} if has_coloring else {"table": rows, "coloring": vertex_table(columns)}


def _identity(path: str) -> object:
    """Equal for two names of one file, whether it exists yet or not."""
    try:
        status = os.stat(path)
    except OSError:
        return os.path.normcase(os.path.realpath(path))
    return status.st_dev, status.st_ino


def _graphml(columns: Mapping[str, Answer]) -> Iterator[str]:
    """The whole graph. A removed vertex has the color -1. Streamed: NetworkX would hold every edge twice."""
    from xml.sax.saxutils import escape, quoteattr

    instance = next(iter(columns.values()))._instance
    attributes: dict[str, tuple[str, Sequence[object]]] = {}
    for name, result in columns.items():
        attributes[name] = "long", result._colors.tolist()
        if result.color_names is not None:
            attributes[f"{name}_name"] = "string", [color or "" for color in shown_colors(result)]
    if instance.is_weighted:
        is_whole = all(weight.denominator == 1 for weight in instance.weights)
        weights = [int(weight) if is_whole else float(weight) for weight in instance.weights]
        attributes["weight"] = "long" if is_whole else "double", weights
    if instance.display_names is not None:
        attributes["display_name"] = "string", instance.display_names
    ids = [quoteattr(name) for name in distinct_names([*map(xml_text, distinct_names(instance.labels))])]

    yield '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for name, (kind, _) in attributes.items():
        yield f'<key id="{name}" for="node" attr.name="{name}" attr.type="{kind}"/>\n'
    yield '<graph edgedefault="undirected">\n'
    for vertex, vertex_id in enumerate(ids):
        data = "".join(
            f'<data key="{name}">{escape(xml_text(str(values[vertex])))}</data>'
            for name, (_, values) in attributes.items()
        )
        yield f"<node id={vertex_id}>{data}</node>\n"
    edges = instance.graph.edges()
    for first in range(0, len(edges), EDGES_AT_ONCE):
        batch = edges[first : first + EDGES_AT_ONCE].tolist()
        yield "".join(f"<edge source={ids[u]} target={ids[v]}/>\n" for u, v in batch)
    yield "</graph>\n</graphml>\n"
