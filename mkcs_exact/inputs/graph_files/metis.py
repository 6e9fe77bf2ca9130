"""METIS: a header `n m [fmt [ncon]]`, then a line of neighbors for each vertex."""

from __future__ import annotations

from functools import partial

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.parsed import EDGE_WEIGHTS, WEIGHT, Parsed, is_symmetric
from mkcs_exact.inputs.common.weights import cell_weights
from mkcs_exact.inputs.text.cells import Table, at_line, line_error
from mkcs_exact.model.graph import Ints
from mkcs_exact.support.errors import InputError

_ONE_SIDED = "some edges are listed from one end only: the file may be cut short or altered"


def read(table: Table) -> Parsed:
    filled = table.filled_lines(comments=b"%#")
    if not filled.size:
        raise InputError("the file is cut short before its header")
    n, declared, sizes, weight_count, edge_weights = _read_header(table, filled[0])
    lines = _vertex_lines(table, filled, n)
    leading, stride = sizes + weight_count, 1 + edge_weights
    spare = table.widths[lines] - leading
    if (short := lines[(spare < 0) | (spare % stride != 0)]).size:
        raise table.cut_short(short[0])
    cells = table.all_cells(lines)
    tails = np.repeat(np.arange(len(lines)), table.widths[lines])
    columns = cells - table.first[lines][tails] - leading
    neighbors = (columns >= 0) & (columns % stride == 0)
    edges = np.column_stack([tails[neighbors], table.vertices(cells[neighbors], n)])
    consistent = is_symmetric(edges, n)
    # An editor may have trimmed the empty lines of the last vertices, but then nothing is missing.
    if len(lines) < n and (leading or not consistent or len(edges) != 2 * declared):
        raise line_error(filled[-1], f"the file is cut short: it has {len(lines):,} of {n:,} vertex lines")
    warnings = [EDGE_WEIGHTS] * edge_weights + [_ONE_SIDED] * (not consistent)
    parsed = Parsed(range(1, n + 1), edges, warnings, declared_edges=declared)
    if weight_count:
        weight_cells = table.first[lines] + sizes
        parsed.attributes[WEIGHT] = partial(cell_weights, table, weight_cells, np.arange(1, n + 1))
    if weight_count > 1:
        warnings.append(f"of the {weight_count} weights of each vertex, only the first is read")
    return parsed


def recognize(table: Table, rows: Ints, suffix: str, promises_edges: bool) -> tuple[Parsed | None, bool]:
    """The graph if the lines are METIS, and whether that is more likely meant than a list of edges."""
    header = table.words(rows[0], most=5)
    if suffix == ".metis" or not (2 <= len(header) <= 4 and all(x.isascii() and x.isdigit() for x in header)):
        return read(table) if suffix == ".metis" else None, True
    n, widths = int(header[0][:18]), table.widths[rows]
    like_edges = bool((widths == widths[0]).all())
    if len(rows) <= n + 1 and (parsed := _read_if_consistent(table)):
        if like_edges and suffix != ".graph":
            parsed.warnings.append("read as METIS; --format edgelist reads each line as an edge")
        return parsed, not (like_edges and promises_edges)
    if suffix != ".graph":
        return None, False
    # Under this suffix a damaged file gets the METIS reader's complaint, and is never an edge list.
    too_few = len(rows) <= n + 1 and len(rows) - 1 != int(header[1][:18])
    fits = too_few and table.plain_integers(table.all_cells(rows[1:])).max(initial=0) <= n
    is_damaged = fits or (widths[1:] != widths[-1]).any() or (len(header) > 2 and not like_edges)
    return read(table) if is_damaged else None, True


def _read_if_consistent(table: Table) -> Parsed | None:
    """The graph, if the lines agree with the header and with each other, which is rare by chance."""
    try:
        parsed = read(table)
    except InputError:
        return None
    agrees = _ONE_SIDED not in parsed.warnings and len(parsed.edges) == 2 * (parsed.declared_edges or 0)
    # A lone pair such as "5 0" is more likely an edge than a header whose empty lines were all trimmed.
    return parsed if agrees and (len(parsed.edges) or len(table.widths) > len(parsed.labels)) else None


def _read_header(table: Table, line: int) -> tuple[int, int, int, int, bool]:
    """Vertices, edges, sizes and weights before each vertex's neighbors, and whether edges have weights."""
    width = int(table.widths[line])
    if not 2 <= width <= 4:
        raise line_error(line, f"expected a METIS header 'vertices edges [fmt]', found {table.quote(line)}")
    numbers = table.counts(table.all_cells(np.array([line])), "a count").tolist()
    n, declared, code, weight_count = numbers + [0, 1][width - 2 :]
    with at_line(line):
        limits.check_declared(n, declared)
        if code not in (0, 1, 10, 11, 100, 101, 110, 111) or weight_count > limits.MAX_VERTICES:
            raise InputError(f"{table.quote(line)} is not a METIS header: its fmt is three digits, 0 or 1")
    return n, declared, code // 100, code // 10 % 10 * max(weight_count, 1), code % 10 == 1


def _vertex_lines(table: Table, filled: Ints, n: int) -> Ints:
    """An empty line is a vertex without neighbors."""
    counts = table.widths == 0
    counts[filled] = True
    lines = np.flatnonzero(counts[filled[0] + 1 :]) + filled[0] + 1
    if (extra := np.flatnonzero(table.widths[lines[n:]])).size:
        raise line_error(lines[n + extra[0]], f"more vertex lines than the {n:,} that the header declares")
    return lines[:n]
