"""The largest inputs that are read. Each is checked before the memory for it is taken."""

from mkcs_exact.errors import InputError

MAX_VERTICES = 2**20
MAX_EDGES = 20_000_000
MAX_COMPLEMENT_VERTICES = 20_000
MAX_BYTES = 2**30
# Every edge in both directions, a weight for every vertex, and room for comments.
MAX_LINES = 2 * MAX_EDGES + 2 * MAX_VERTICES
MAX_CELLS = 4 * MAX_LINES


def check_vertices(count: int) -> None:
    if count > MAX_VERTICES:
        raise InputError(f"{count:,} vertices are more than the limit of {MAX_VERTICES:,}")


def check_edges(count: int) -> None:
    if count > MAX_EDGES:
        raise InputError(f"{count:,} edges are more than the limit of {MAX_EDGES:,}")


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
