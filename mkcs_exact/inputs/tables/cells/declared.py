"""What an edge list says about its own size: in SNAP or KONECT comments, or in a first line of counts."""

from __future__ import annotations

import re
from dataclasses import replace

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.tables.cells.sheet import Declared, Sheet
from mkcs_exact.inputs.text.cells import at_line

_COUNT = rb"([0-9]{1,18})"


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


def below_counts(sheet: Sheet, reading: Reading) -> Sheet | None:
    """The other rows, if the first is or may be `n`, `n m` or `n n m`, or the first two are n and m."""
    if not sheet.rows.size or sheet.declared.vertices is not None or reading.header is False:
        return None
    if reading.columns or reading.where:
        return None
    table, first, rest = sheet.table, sheet.rows[0], sheet.rows[1:]
    words = [word for word in table.words(first, most=4) if word]
    if not 1 <= len(words) <= 3 or not all(re.fullmatch("[0-9]{1,18}", word) for word in words):
        return None
    counts = [int(word) for word in words]
    if (len(counts) == 3 and counts[0] != counts[1]) or (sheet.delimited and counts == [0, 1]):
        return None
    n, m = counts[0], counts[-1] if len(counts) > 1 else None
    second = " ".join(table.words(rest[0], most=2)) if rest.size else ""
    if m is None and second.isdecimal():
        m, rest = int(second[:18]), rest[1:]
    if not reading.header:
        if not rest.size or table.widths[rest[0]] < 2:
            return None
        pairs = rest[table.widths[rest] > 1]
        for sample in (pairs[:1000], pairs):
            ends = table.plain_integers(table.cells(sample, 0, 1))
            if ends.min() < 0 or ends.max() > n:
                return None
        if m is None or table.widths[first] != table.widths[rest[0]]:
            if sheet.delimited and m != len(rest):
                return None
        elif m == len(rest) or (n + 1 < m <= n * n and 2 * ends.max() >= n):
            expects_edge = m <= n + 1 and (reading.format is not None or sheet.promises_edges)
            are_counts = not (expects_edge or (sheet.delimited and (m != len(rest) or m <= n + 1)))
            sheet = sheet.noting(
                sheet.two_readings(0, are_counts, "the counts of vertices and edges", "an edge")
            )
            if not are_counts:
                return sheet
        else:
            return None
    with at_line(first):
        limits.check_declared(n, m or 0)
    return replace(sheet, rows=rest, declared=Declared(n, m, numbered_in_range=True))
