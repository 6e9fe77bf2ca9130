"""What a certificate or a result claims, and the whole check of that claim on a given graph."""

from __future__ import annotations

import gzip
import io
from collections.abc import Sequence
from typing import IO, Any, NamedTuple, cast

import numpy as np

from mkcs_exact.checker.graph_proofs import graph_proof
from mkcs_exact.checker.steps import (
    MAX_LINE_BYTES,
    Refusal,
    Steps,
    follow,
    integer,
    integer_array,
    listed,
    parse,
    require,
)
from mkcs_exact.errors import InputError
from mkcs_exact.graph import UNCOLORED, Graph, Ints
from mkcs_exact.problem import Problem

FORMAT = "mkcs-certificate"
FORMAT_VERSION = 1
GZIP_MAGIC = b"\x1f\x8b"
# Colors are held in 64 bits, however large k is.
LAST_COLOR = 2**62


class Proved(NamedTuple):
    """`value` ≤ α_k ≤ `upper_bound`. A result proves no upper bound."""

    k: int
    value: int
    upper_bound: int | None


class Certificate:
    def __init__(self, header: dict[str, Any], steps: Steps) -> None:
        self._header, self._steps = header, steps
        self.weighted = header.get("weighted") is True

    def check(self, graph: Graph, names: Sequence[str]) -> Proved:
        """Raises Refusal unless the claim holds for `graph`, whose vertex v is called `names[v]`."""
        header = self._header
        require(type(header.get("weighted")) is bool, "weighted must be true or false")
        k = integer(header.get("k"), "k", 0)
        labels = listed(header.get("labels"), "labels")
        require(len(labels) == graph.n, f"it is about {len(labels):,} vertices; the graph has {graph.n:,}")
        order = _vertices_called(labels, names)
        colors = np.empty(graph.n, dtype=np.int64)
        colors[order] = integer_array(header.get("colors"), "colors", UNCOLORED, LAST_COLOR, graph.n)
        value = _confirmed_value(graph, names, k, colors, header.get("value"))
        upper_bound = integer(header.get("upper_bound"), "upper_bound", value)
        try:
            bound = follow(graph_proof(Problem(_reordered(graph, order), k), self._steps))
            self._steps.finish()
        except Refusal as refusal:
            raise Refusal(f"line {self._steps.line_number}: {refusal}") from None
        require(bound <= upper_bound, f"the proof gives the bound {bound}, not the claimed {upper_bound}")
        return Proved(k, value, upper_bound)


class Results:
    """The JSON of one result, or of a range of k. Its colorings can be checked, but not its bounds."""

    def __init__(self, results: list[dict[str, Any]]) -> None:
        self._results = results
        self.weighted = any(result.get("value") != len(result["coloring"]) for result in results)

    def check(self, graph: Graph, names: Sequence[str]) -> Proved:
        """Checks every coloring, and returns what the last one proves."""
        for result in self._results:
            k, coloring = integer(result.get("k"), "k", 0), result["coloring"]
            colors = np.full(graph.n, UNCOLORED, dtype=np.int64)
            given = integer_array(list(coloring.values()), "coloring", 0, LAST_COLOR)
            colors[_vertices_called(list(coloring), names)] = given
            value = _confirmed_value(graph, names, k, colors, result.get("value"))
        return Proved(k, value, None)


def read_claim(file: io.BufferedReader) -> Certificate | Results:
    """Read as far as the end of the header. Raises InputError for a file of another kind."""
    stream = cast(IO[bytes], file)
    if file.peek(2)[:2] == GZIP_MAGIC:
        stream = cast(IO[bytes], gzip.GzipFile(fileobj=file))
    steps = Steps(stream)
    first_line = steps.next_line()
    header = parse(first_line)
    if isinstance(header, dict) and header.get("format") == FORMAT:
        _check_version(header)
        return Certificate(header, steps)
    text = bytearray(first_line)
    while len(text) < MAX_LINE_BYTES and (line := steps.next_line()):
        text += line
    whole = parse(bytes(text))
    results = whole.get("results", [whole]) if isinstance(whole, dict) else None
    if isinstance(results, list) and results and all(map(_is_result, results)):
        _check_version(whole)
        return Results(results)
    require(header is not None or FORMAT.encode() not in first_line, "the header is damaged or cut short")
    raise InputError("it is neither a certificate nor the JSON of a result")


def _is_result(result: Any) -> bool:
    return isinstance(result, dict) and isinstance(result.get("coloring"), dict)


def _check_version(header: dict[str, Any]) -> None:
    version = header.get("format_version")
    if type(version) is not int or version != FORMAT_VERSION:
        raise InputError(f"its format_version is not {FORMAT_VERSION}, the only one that this release reads")


def _vertices_called(labels: list[Any], names: Sequence[str]) -> Ints:
    vertices = {name: vertex for vertex, name in enumerate(names)}
    require(set(map(type, labels)) <= {str}, "labels must be text")
    require(len(set(labels)) == len(labels), "two vertices have the same label")
    for label in labels:
        if label not in vertices:
            raise Refusal(f"the graph has no vertex {label[:60]!r}")
    return np.array([vertices[label] for label in labels], dtype=np.int64)


def _confirmed_value(graph: Graph, names: Sequence[str], k: int, colors: Ints, claimed: Any) -> int:
    require(int(colors.max(initial=UNCOLORED)) < k, f"the coloring uses a color outside 0..k-1, with k = {k}")
    own = np.repeat(colors, graph.degrees)
    clashes = np.flatnonzero((own == colors[graph.adjacent]) & (own != UNCOLORED))
    if len(clashes):
        tail, head = int(np.searchsorted(graph.start, clashes[0], "right")) - 1, graph.adjacent[clashes[0]]
        raise Refusal(f"the adjacent vertices {names[tail]!r} and {names[head]!r} have the same color")
    value = int(graph.weights[colors != UNCOLORED].sum())
    require(integer(claimed, "value", 0) == value, f"the coloring has the value {value}, not {claimed}")
    return value


def _reordered(graph: Graph, order: Ints) -> Graph:
    """The graph in which vertex v is `order[v]`."""
    if (order == np.arange(graph.n)).all():
        return graph
    return Graph.from_edges(graph.n, np.argsort(order)[graph.edges()], graph.weights[order])
