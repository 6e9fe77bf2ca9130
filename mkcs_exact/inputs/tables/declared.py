"""What an edge list says about its own size: in SNAP or KONECT comments, or in a first line of counts."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.tables.sheet import Sheet
from mkcs_exact.inputs.text.cells import at_line

_COUNT = rb"([0-9]{1,18})"


@dataclass(frozen=True)
class Declared:
    """`right` is the size of the second side of a bipartite graph."""

    vertices: int | None = None
    edges: int | None = None
    right: int | None = None
    directed: bool = False
    numbered_in_range: bool = False


def from_comments(text: bytes) -> Declared:
    comments = re.match(rb"(?:\s*[#%][^\n]*)*+", text[:65536])
    head = comments[0] if comments else b""
    directed = bool(re.search(rb"(?im)^\s*(?:# *Directed graph|% *asym\b)", head))
    if snap := re.search(rb"(?i)\b(?:Nodes|Vertices): *%s[\s,]+Edges: *%s" % (_COUNT, _COUNT), head):
        declared = Declared(int(snap[1]), int(snap[2]), directed=directed)
    elif konect := re.match(rb"(?i)\s*%% *(?:a?sym|bip)\b.*\s+%%\s*%s\s+%s\s+%s" % ((_COUNT,) * 3), head):
        declared = Declared(int(konect[2]), int(konect[1]), int(konect[3]), directed)
    else:
        return Declared(directed=directed)
    limits.check_declared(declared.vertices or 0, declared.edges or 0)
    return declared


def from_first_row(sheet: Sheet, header: bool | None, expect_edges: bool) -> tuple[Sheet, Declared] | None:
    """The other rows and the counts, if the first row is `n`, `n m` or `n n m`."""
    table, first, rest = sheet.table, sheet.rows[0], sheet.rows[1:]
    words = [word for word in table.words(first, most=4) if word]
    if (
        header is False
        or not 1 <= len(words) <= 3
        or not all(re.fullmatch("[0-9]{1,18}", word) for word in words)
    ):
        return None
    counts = [int(word) for word in words]
    if (len(counts) == 3 and counts[0] != counts[1]) or (sheet.delimited and counts == [0, 1]):
        return None
    n, m = counts[0], counts[-1] if len(counts) > 1 else None
    if (
        m is None
        and rest.size
        and table.widths[rest[0]] == 1
        and table.text(table.first[rest[0]]).isdecimal()
    ):
        m, rest = int(table.text(table.first[rest[0]])[:18]), rest[1:]
    if not header and not _are_counts(sheet, len(sheet.rows) - len(rest), n, m, expect_edges):
        return None
    with at_line(first):
        limits.check_declared(n, m or 0)
    return replace(sheet, rows=rest), Declared(n, m, numbered_in_range=True)


def _are_counts(sheet: Sheet, lines: int, n: int, m: int | None, expect_edges: bool) -> bool:
    table, first, rest = sheet.table, sheet.rows[0], sheet.rows[lines:]
    if not rest.size or table.widths[rest[0]] < 2:
        return False
    pairs = rest[table.widths[rest] > 1]
    for sample in (pairs[:1000], pairs):
        ends = table.plain_integers(table.cells(sample, 0, 1))
        if ends.min() < 0 or ends.max() > n:
            return False
    if m is None or table.widths[first] != table.widths[rest[0]]:
        return not sheet.delimited or m == len(rest)
    could_be_vertex = m <= n + 1
    if m == len(rest):
        chosen = not (could_be_vertex and (expect_edges or sheet.delimited))
    elif not could_be_vertex and m <= n * n and 2 * ends.max() >= n:
        chosen = not sheet.delimited
    else:
        return False
    return sheet.note_first_row(chosen, "the counts of vertices and edges")
