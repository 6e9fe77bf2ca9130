"""The answer of `mkcs solve` as a file: JSON, CSV or GraphML."""

from __future__ import annotations

import csv
import io
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from mkcs_exact.atomic import check_writable, write_atomically
from mkcs_exact.cli.answer_text import json_text
from mkcs_exact.errors import InputError
from mkcs_exact.labels import distinct_names, printable
from mkcs_exact.result import Result

FORMULA = re.compile(r"[\t\r]|\s*[=+\-@]")
NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")
NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
EDGES_AT_ONCE = 100_000


def check_paths(graph: str, outputs: Mapping[str, str | None]) -> None:
    """Refuse an output that cannot be written, or that would overwrite the graph or another output."""
    owners = {_identity(graph): "the graph"} if os.path.isfile(graph) else {}
    for option, path in outputs.items():
        if path is None:
            continue
        if path in ("", "-"):
            raise InputError(f"{option} needs the name of a file, not {path!r}")
        check_writable(path)
        owner = owners.setdefault(_identity(path), option)
        if owner != option:
            raise InputError(f"{owner} and {option} are the same file: {path}")


def write_answer(path: str, results: Sequence[Result], is_range: bool) -> None:
    columns = {f"color_k{r.k}" if is_range else "color": r for r in results}
    suffix = Path(path).suffix.lower()
    if suffix == ".csv":
        pieces = iter([_csv(columns)])
    elif suffix == ".graphml":
        pieces = _graphml(columns)
    else:
        pieces = iter([json_text(results, is_range), "\n"])
    with write_atomically(path) as file:
        file.writelines(piece.encode("utf-8", "backslashreplace") for piece in pieces)


def _identity(path: str) -> object:
    """Equal for two names of one file, whether it exists yet or not."""
    try:
        status = os.stat(path)
    except OSError:
        return os.path.normcase(os.path.realpath(path))
    return status.st_dev, status.st_ino


def _csv(columns: Mapping[str, Result]) -> str:
    """One row for each vertex. A removed vertex has an empty color."""
    names = distinct_names(next(iter(columns.values()))._instance.labels)
    colors = [["" if color < 0 else color for color in r._colors.tolist()] for r in columns.values()]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["vertex", *columns])
    writer.writerows(zip(map(_inert_in_spreadsheets, names), *colors, strict=True))
    return text.getvalue()


def _inert_in_spreadsheets(name: str) -> str:
    return f"'{name}" if FORMULA.match(name) and not NEGATIVE_NUMBER.fullmatch(name) else name


def _graphml(columns: Mapping[str, Result]) -> Iterator[str]:
    """The whole graph. A removed vertex has the color -1. Streamed: NetworkX would hold every edge twice."""
    from xml.sax.saxutils import quoteattr

    instance = next(iter(columns.values()))._instance
    graph = instance.graph
    attributes = {name: result._colors.tolist() for name, result in columns.items()}
    if graph.total_weight != graph.n:
        attributes["weight"] = graph.weights.tolist()
    names = [NOT_XML.sub(lambda match: printable(match[0]), name) for name in distinct_names(instance.labels)]
    ids = [quoteattr(name) for name in distinct_names(names)]

    yield '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for name in attributes:
        yield f'<key id="{name}" for="node" attr.name="{name}" attr.type="long"/>\n'
    yield '<graph edgedefault="undirected">\n'
    for vertex, vertex_id in enumerate(ids):
        data = "".join(f'<data key="{name}">{values[vertex]}</data>' for name, values in attributes.items())
        yield f"<node id={vertex_id}>{data}</node>\n"
    edges = graph.edges()
    for first in range(0, len(edges), EDGES_AT_ONCE):
        batch = edges[first : first + EDGES_AT_ONCE].tolist()
        yield "".join(f"<edge source={ids[u]} target={ids[v]}/>\n" for u, v in batch)
    yield "</graph>\n</graphml>\n"
