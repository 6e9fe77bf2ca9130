"""The largest inputs that are read. Each is checked before the memory for it is taken."""

from mkcs_exact.support.errors import InputError

MAX_VERTICES = 2**20
MAX_EDGES = 20_000_000
MAX_COMPLEMENT_VERTICES = 20_000
MAX_BYTES = 2**30
# Every edge in both directions, a weight for every vertex, and room for comments.
MAX_LINES = 2 * MAX_EDGES + 2 * MAX_VERTICES
MAX_CELLS = 4 * MAX_LINES
MAX_CELLS_IN_A_LINE = 8 * MAX_VERTICES
MAX_TYPED_LINES = 4 * MAX_VERTICES
MAX_SHEET_CELLS = 2**24
MAX_ATTRIBUTES = 2**24
MAX_DEPTH = 200
# Graphs seldom shrink more than twentyfold. A matrix of mostly zeros does, so there is an allowance.
# It is small for the formats that go through a loop in Python, none of which is a matrix.
MAX_INFLATION = 100
ALWAYS_INFLATED, ALWAYS_INFLATED_IF_SLOW = 2**26, 2**20


def check_bytes(size: int, packed: int | None = None, allowance: int = ALWAYS_INFLATED) -> None:
    """For content that may have been inflated from `packed` bytes."""
    if size > MAX_BYTES:
        raise InputError(f"the content is larger than the limit of {MAX_BYTES:,} bytes")
    if packed is not None and size > allowance + MAX_INFLATION * packed:
        raise InputError(
            f"the archive inflates past the limit of {MAX_INFLATION} times its size:"
            " if it does hold a graph, unpack it first"
        )


def check_lines(text: bytes) -> None:
    if len(text) > MAX_LINES:
        check_line_count(text.count(b"\n"))


def check_line_count(count: int) -> None:
    if count > MAX_LINES:
        raise InputError(f"too many lines for the limit of {MAX_EDGES:,} edges")


def check_depth(depth: int, line: int) -> None:
    if depth > MAX_DEPTH:
        raise InputError(f"line {line + 1}: the content is nested deeper than the limit of {MAX_DEPTH}")


def check_vertices(count: int) -> None:
    if count > MAX_VERTICES:
        raise InputError(f"{count:,} vertices are more than the limit of {MAX_VERTICES:,}")


def check_edges(count: int) -> None:
    if count > MAX_EDGES:
        raise InputError(f"{count:,} edges are more than the limit of {MAX_EDGES:,}")


def check_edges_so_far(count: int) -> None:
    if count > MAX_EDGES:
        raise InputError(f"the rows give more edges than the limit of {MAX_EDGES:,}")


def check_listed_edges(count: int) -> None:
    """For a list that may hold each edge in both directions."""
    if count > 2 * MAX_EDGES:
        check_edges(count)


def check_declared(vertices: int, edges: int) -> None:
    """For a header, whose count may be twice the edges."""
    check_vertices(vertices)
    check_listed_edges(edges)


def check_complement(vertices: int) -> None:
    if vertices > MAX_COMPLEMENT_VERTICES:
        raise InputError(
            f"the complement is limited to {MAX_COMPLEMENT_VERTICES:,} vertices; this graph has {vertices:,}"
        )
