"""graph6 and sparse6: one graph a line, six bits a character."""

from __future__ import annotations

import io
import itertools
import re

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.parsed import Parsed, pairs
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.text.cells import at_line
from mkcs_exact.model.graph import Ints
from mkcs_exact.support.errors import InputError

_BANNER = re.compile(rb">>(?:graph6|sparse6)<<")
_OFFSET = 63


def looks_like(text: bytes) -> bool:
    if _BANNER.match(text):
        return True
    first = re.match(rb"\s*+(:?)([?-~]++)[ \t]*+(?:\n|\Z)", text)
    if first is None or re.search(rb"[^?-~:\s]", text[:4096]):
        return False
    try:
        n, body = _split_size(first[2])
    except InputError:
        return False
    return bool(first[1]) or len(body) == _dense_length(n)


def read(text: bytes, reading: Reading) -> Parsed:
    limits.check_lines(text)
    text = _BANNER.sub(b"", text)
    characters = np.frombuffer(b"\n" + text.translate(None, b" \t\f\v"), dtype=np.uint8)
    is_filled = (characters[1:] != ord("\n"))[characters[:-1] == ord("\n")]
    place, warnings = reading.choose_graph(int(is_filled.sum()))
    line = int(np.flatnonzero(is_filled)[place])
    code = next(itertools.islice(io.BytesIO(text), line, None)).strip()
    with at_line(line):
        if stray := re.search(rb"[^?-~]", code.removeprefix(b":")):
            raise InputError(f"{chr(stray[0][0])!r} is not a graph6 character")
        n, body = _split_size(code.removeprefix(b":"))
        limits.check_vertices(n)
        edges = _sparse_edges(n, body) if code.startswith(b":") else _dense_edges(n, body)
    return Parsed(range(n), edges, warnings)


def _split_size(code: bytes) -> tuple[int, bytes]:
    begin, end = (2, 8) if code.startswith(b"~~") else (1, 4) if code.startswith(b"~") else (0, 1)
    if len(code) < end:
        raise InputError("the line is cut short inside its vertex count")
    return sum((byte - _OFFSET) << 6 * i for i, byte in enumerate(reversed(code[begin:end]))), code[end:]


def _dense_length(n: int) -> int:
    return (n * (n - 1) // 2 + 5) // 6


def _dense_edges(n: int, body: bytes) -> Ints:
    """The bits are the upper triangle, column by column. NetworkX would visit every pair in Python."""
    if len(body) != _dense_length(n):
        problem = "cut short" if len(body) < _dense_length(n) else "too long"
        raise InputError(
            f"the line is {problem}: {n:,} vertices need {_dense_length(n):,} characters of edges"
        )
    groups = np.frombuffer(body, dtype=np.uint8) - _OFFSET
    limits.check_edges(int(np.bitwise_count(groups).sum()))
    filled = np.flatnonzero(groups)
    which, bit = np.nonzero(np.unpackbits(groups[filled]).reshape(-1, 8)[:, 2:])
    places = filled[which] * 6 + bit
    if places.size and places[-1] >= n * (n - 1) // 2:
        raise InputError("the line's last character is damaged")
    column_starts = np.cumsum(np.arange(n)) - np.arange(n)
    columns = np.searchsorted(column_starts, places, "right") - 1
    return pairs(np.column_stack([places - column_starts[columns], columns]))


def _sparse_edges(n: int, body: bytes) -> Ints:
    """Each item is a bit that steps to the next vertex, and a number: a neighbor, or a vertex to jump to."""
    width = max((n - 1).bit_length(), 1)
    count = 6 * len(body) // (width + 1)
    # At most n items jump, and a few pad the last character.
    limits.check_edges(count - n - 6)
    groups = np.frombuffer(body, dtype=np.uint8) - _OFFSET
    bits = np.unpackbits(groups[:, None] << np.uint8(2), axis=1, count=6).ravel()[: count * (width + 1)]
    bits = bits.reshape(count, width + 1)
    numbers = np.zeros(count, dtype=np.int32)
    for column in range(1, width + 1):
        numbers = 2 * numbers + bits[:, column]
    steps = np.cumsum(bits[:, 0], dtype=np.int32)
    jumped = np.maximum.accumulate(np.concatenate([[0], numbers - steps], dtype=np.int32))
    current = steps + jumped[:-1]
    is_edge = (numbers <= current) & (current < n)
    return pairs(np.column_stack([numbers[is_edge], current[is_edge]]))
