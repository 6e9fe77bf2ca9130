"""DIMACS text and binary, and PACE's variant with bare pairs after the p line."""

from __future__ import annotations

import os
import re
from functools import partial

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.numbers import counted, shown
from mkcs_exact.inputs.common.parsed import DIRECTED, EDGE_WEIGHTS, WEIGHT, Parsed, pairs
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.common.weights import Weights, cell_weights
from mkcs_exact.inputs.text.cells import Table, at_line, line_error
from mkcs_exact.inputs.text.decoding import decode
from mkcs_exact.inputs.text.unpacking import read_path, without_compression_suffix
from mkcs_exact.model.graph import Ints
from mkcs_exact.model.instance import UNNAMED
from mkcs_exact.support.errors import InputError

_BINARY_START = re.compile(rb" *([0-9]{1,9}) *\r?\n")
# Precolorings, geometry, parameters and solutions: parts of the standard that the problem does not have.
_UNMODELED = "fdvxsbl"
_OTHER_PROBLEMS = {"cnf": "a SAT formula", "wcnf": "a MaxSAT formula", "hs": "a hypergraph"}
_BARE_PAIR = ord("0")


def read(text: bytes, reading: Reading) -> Parsed:
    table = Table.split(text)
    lines = table.filled_lines(comments=b"cC#%")
    kinds = _line_kinds(table, lines)

    def of_kind(letters: str) -> Ints:
        return lines[np.isin(kinds, list(letters.encode()))]

    header, lettered, bare, weighted = of_kind("p"), of_kind("ea"), of_kind("0"), of_kind("n")
    n, declared = _read_header(table, header)
    if bare.size and (lettered.size or not header.size):
        raise line_error(bare[0], f"expected a line such as 'e 1 2', found {table.quote(bare[0])}")
    edge_lines, column = (bare, 0) if bare.size else (lettered, 1)
    limits.check_listed_edges(len(edge_lines))
    ends = table.cells(edge_lines, column, column + 1)
    weighted_vertices = table.cells(weighted, 1, 2)[:, 0]
    warnings = []
    if n is not None and reading.vertices not in (None, n):
        raise line_error(header[0], f"the p line declares {n:,} vertices, not {reading.vertices:,}")
    n = reading.vertices if n is None else n
    if n is None:
        named = table.counts(np.concatenate([ends.ravel(), weighted_vertices]), "a vertex number")
        if not named.size:
            raise InputError("the file has no p line and no edges")
        n = int(named.max())
        warnings.append(f"no p line: the vertices are taken to be 1..{n}; --vertices N sets their number")
    limits.check_vertices(n)
    edges = table.vertices(ends, n)
    if has_data := _has_edge_data(table, edge_lines, column + 2):
        is_band = bool(header.size) and table.words(header[0], most=2)[1].lower() == "band"
        warnings.append(EDGE_WEIGHTS + "; --separation reads the distances" * is_band)
    if of_kind("a").size:
        warnings.append(DIRECTED)
    for letter in _UNMODELED:
        if (skipped := of_kind(letter)).size:
            warnings.append(f"ignored {counted(len(skipped), f'{letter} line')}, from line {skipped[0] + 1}")
    parsed = Parsed(range(1, n + 1), edges, warnings, declared_edges=declared)
    if has_data:
        from mkcs_exact.inputs.common.edge_data import in_column

        parsed.edge_data[UNNAMED] = partial(in_column, table, edge_lines, column + 2, edges)
    if weighted.size:
        vertices = table.vertices(weighted_vertices, n)
        if missing := n - len(set(vertices.tolist())):
            warnings.append(
                f"no n line for {counted(missing, 'vertex', 'vertices')}: the default weight is 1"
            )
        parsed.attributes[WEIGHT] = partial(_weights, table, weighted, vertices, n)
    return parsed


def starts_as_binary(data: bytes) -> bool:
    """Enough to go on under the suffix .b, where the file may be cut before its p line."""
    return bool(re.match(_BINARY_START.pattern + rb"[cp]", data))


def is_binary(data: bytes) -> bool:
    start = _BINARY_START.match(data)
    preamble = data[start.end() : start.end() + int(start[1])] if start else b""
    return preamble.startswith((b"c", b"p")) and bool(
        re.search(rb"(?m)^p\s+[a-z]+\s+[0-9]+\s+[0-9]", preamble)
    )


def read_binary(data: bytes) -> Parsed:
    """The preamble's length, a text preamble, then the lower triangle in rows padded to whole bytes."""
    start = _BINARY_START.match(data)
    if start is None:
        raise InputError("line 1: binary DIMACS begins with the length of its preamble")
    body = start.end() + int(start[1])
    if body > len(data):
        raise InputError(f"the file is cut short at byte {len(data):,}, inside its preamble")
    preamble = b"\n" + data[start.end() : body].decode("latin-1").encode()
    if not re.search(rb"\n\s*p\s", preamble):
        raise InputError("the preamble has no p line")
    parsed = read(preamble, Reading())
    n = len(parsed.labels)
    row_starts = np.concatenate([[0], np.cumsum(np.arange(n) // 8 + 1)])
    size = body + int(row_starts[-1])
    if len(data) < size:
        raise InputError(f"the file is cut short at byte {len(data):,}: {n:,} vertices need {size:,} bytes")
    if data[size:].strip() or (len(data) > size and b"\r\n" in data[:body]):
        raise InputError(f"{n:,} vertices need {size:,} bytes, not {len(data):,}: was it copied as text?")
    triangle = np.frombuffer(data, np.uint8, size - body, body)
    limits.check_listed_edges(int(np.bitwise_count(triangle).sum()))
    filled = np.flatnonzero(triangle)
    which, bits = np.nonzero(np.unpackbits(triangle[filled]).reshape(-1, 8))
    rows = np.searchsorted(row_starts, filled, "right") - 1
    tails, heads = rows[which], (filled - row_starts[rows])[which] * 8 + bits
    if (damaged := np.flatnonzero(heads > tails)).size:
        raise InputError(f"byte {body + filled[which[damaged[0]]]:,} is damaged: a bit above the diagonal")
    parsed.edges = np.concatenate([parsed.edges, pairs(np.column_stack([tails, heads]))])
    return parsed


def _line_kinds(table: Table, lines: Ints) -> Ints:
    """Each line's letter in lower case, or _BARE_PAIR."""
    initials = table.initials(lines)
    numeric = (initials >= ord("0")) & (initials <= ord("9"))
    kinds = np.where(numeric, _BARE_PAIR, initials | 0x20)
    lettered = np.isin(kinds, list(f"pean{_UNMODELED}".encode())) & (table.lengths(table.first[lines]) == 1)
    if (unknown := lines[~(numeric | lettered)]).size:
        raise line_error(unknown[0], f"expected a c, p, e or n line, found {table.quote(unknown[0])}")
    return kinds


def _read_header(table: Table, lines: Ints) -> tuple[int | None, int | None]:
    if not lines.size:
        return None, None
    if len(lines) > 1:
        raise line_error(lines[1], "a second p line: a file holds one graph")
    words = table.words(lines[0], most=5)
    problem = words[1].lower() if len(words) > 1 else ""
    if problem in _OTHER_PROBLEMS:
        raise line_error(lines[0], f"'p {problem}' is {_OTHER_PROBLEMS[problem]}, not a graph")
    column = 1 if problem.isdigit() else 2
    if problem == "ocr":
        # PACE 2024 counts the two sides of a bipartite graph separately.
        left, right, declared = table.counts(table.cells(lines, 2, 3, 4), "a count")[0].tolist()
        n = left + right
    else:
        n, declared = table.counts(table.cells(lines, column, column + 1), "a count")[0].tolist()
    with at_line(lines[0]):
        limits.check_declared(n, declared)
    return n, declared


def _has_edge_data(table: Table, lines: Ints, width: int) -> bool:
    """Whether the lines go on after their ends. Two lines run together would lose an edge, so they fail."""
    longer = lines[table.widths[lines] > width]
    for line in longer[table.widths[longer] > width + 1]:
        rest = table.words(line)[width:]
        if not rest[0].startswith(("c", "#", "%", "//")) and (width == 2 or "e" in rest or "E" in rest):
            raise line_error(line, f"expected one edge, found {table.quote(line)}")
    return bool(longer.size)


def _weights(table: Table, lines: Ints, vertices: Ints, n: int) -> Weights:
    values = cell_weights(table, table.cells(lines, 2)[:, 0], vertices + 1)
    given = dict(zip(vertices.tolist(), values, strict=True))
    for vertex, value in zip(vertices.tolist(), values, strict=True):
        if given[vertex] != value:
            line = lines[vertices == vertex][-1]
            raise line_error(line, f"vertex {shown(vertex + 1)} has two different weights")
    return [given.get(vertex, 1) for vertex in range(n)]


def weight_file_of(graph_path: str) -> str | None:
    """NAME.col.w for NAME.col, NAME.col.gz or NAME.col.b, if it exists."""
    plain = without_compression_suffix(graph_path)
    stems = (graph_path, plain, plain.removesuffix(".b"))
    return next((stem + end for stem in stems for end in (".w", ".W") if os.path.isfile(stem + end)), None)


def attach_weight_file(parsed: Parsed, graph_path: str) -> None:
    if (path := weight_file_of(graph_path)) is None:
        return
    if WEIGHT in parsed.attributes:
        parsed.warnings.append(f"{os.path.basename(path)} is ignored, as the graph has n lines")
    else:
        parsed.attributes[WEIGHT] = partial(_read_weight_file, path, len(parsed.labels))


def _read_weight_file(path: str, n: int) -> Weights:
    try:
        table = Table.split(decode(read_path(path).data)[0])
        cells = table.all_cells(table.filled_lines(comments=b"c#%"))
        if len(cells) != n:
            raise InputError(f"{counted(len(cells), 'weight')} for {counted(n, 'vertex', 'vertices')}")
        return cell_weights(table, cells, np.arange(1, n + 1))
    except InputError as error:
        raise InputError(f"{os.path.basename(path)}: {error}") from None
