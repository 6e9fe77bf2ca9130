"""Graphs built from their names: queen, Mycielski, Petersen, Johnson and Hamming."""

from __future__ import annotations

import itertools
import math
import re

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.parsed import Parsed, pairs
from mkcs_exact.model.graph import Ints
from mkcs_exact.support.errors import InputError

PATTERNS = {
    "queenR_C": "queen moves on a board of R rows and C columns",
    "mycielK": "the Mycielski graph with chromatic number K + 1",
    "petersen": "the Petersen graph",
    "johnson:v,d,q": "d-subsets of a v-set, adjacent when they share q elements",
    "hamming:d,q,j": "words of length d over q letters, adjacent at distance j",
    "hamming-upto:d,q,j": "words of length d over q letters, adjacent at distance j or less",
}
_SCHEME_PARAMETERS = {"johnson": "v,d,q", "hamming": "d,q,j", "hamming-upto": "d,q,j"}
_QUEEN = re.compile(r"queen([0-9]{1,9})_([0-9]{1,9})")
_MYCIELSKI = re.compile(r"myciel([0-9]{1,9})")
_CHUNK_ARCS = 1 << 18
# 2 ** _TOO_MANY_BITS is above the vertex limit, so larger exponents need not be worked out.
_TOO_MANY_BITS = limits.MAX_VERTICES.bit_length()


def parse_scheme(name: str) -> tuple[str, int, int, int] | None:
    """The family and the valid parameters of a Johnson or Hamming name; None for any other name."""
    family, colon, rest = name.strip().lower().partition(":")
    if not colon or family not in _SCHEME_PARAMETERS:
        return None
    numbers = re.fullmatch(",".join([r"\s*([0-9]{1,9})\s*"] * 3), rest)
    if numbers is None:
        raise InputError(f"{name}: expected {family}:{_SCHEME_PARAMETERS[family]}, three whole numbers")
    first, second, third = map(int, numbers.groups())
    if family == "johnson":
        v, d, q = first, second, third
        if not 1 <= d < v:
            raise InputError(f"{name}: johnson:v,d,q needs 1 <= d < v")
        if not (least := max(0, 2 * d - v)) <= q < d:
            raise InputError(
                f"{name}: two {d}-subsets of a {v}-set share {least} to {d - 1} elements, not {q}"
            )
    elif second < 2 or not 1 <= third <= first:
        raise InputError(f"{name}: {family}:d,q,j needs q >= 2 and 1 <= j <= d")
    return family, first, second, third


def is_generated(benchmark_name: str) -> bool:
    """Whether `generate` builds this published graph, so that its file is never needed."""
    return bool(_QUEEN.fullmatch(benchmark_name) or _MYCIELSKI.fullmatch(benchmark_name))


def generate(name: str) -> Parsed | None:
    """The graph of that name on the vertices 1..n, or None if it is not a generated name."""
    scheme = parse_scheme(name)
    lower = name.strip().lower()
    try:
        if scheme is not None:
            family, first, second, third = scheme
            if family == "johnson":
                return _johnson(first, second, third)
            return _hamming(first, second, 1 if family == "hamming-upto" else third, third)
        if board := _QUEEN.fullmatch(lower):
            return _queen(int(board[1]), int(board[2]))
        if order := _MYCIELSKI.fullmatch(lower):
            return _mycielski(int(order[1]))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return _petersen() if lower == "petersen" else None


def _numbered(n: int, edges: Ints) -> Parsed:
    return Parsed(range(1, n + 1), edges)


def _too_large() -> InputError:
    return InputError(f"it has more than the limit of {limits.MAX_VERTICES:,} vertices")


def _petersen() -> Parsed:
    """Numbered as in NetworkX, plus one: the outer cycle, then the inner star."""
    rings = [[(i, (i + 1) % 5), (i, i + 5), (i + 5, (i + 2) % 5 + 5)] for i in range(5)]
    return _numbered(10, pairs(rings))


def _queen(rows: int, columns: int) -> Parsed:
    if min(rows, columns) < 1:
        raise InputError("a board needs at least one row and one column")
    n, short, long = rows * columns, min(rows, columns), max(rows, columns)
    limits.check_vertices(n)
    diagonal_edges = 2 * (2 * math.comb(short, 3) + (long - short + 1) * math.comb(short, 2))
    limits.check_edges(n * (rows + columns - 2) // 2 + diagonal_edges)
    board = np.arange(n).reshape(rows, columns)
    diagonals = [side.diagonal(i) for side in (board, board[::-1]) for i in range(1 - rows, columns)]
    cliques = [
        line[np.column_stack(np.triu_indices(len(line), 1))] for line in (*board, *board.T, *diagonals)
    ]
    parsed = _numbered(n, np.concatenate(cliques))
    parsed.positions = np.column_stack([board.ravel() % columns, board.ravel() // columns]).astype(float)
    return parsed


def _mycielski(order: int) -> Parsed:
    """myciel1 is an edge. Each step appends a shadow of every vertex, then a hub joined to the shadows."""
    if order < 1:
        raise InputError("the smallest Mycielski graph is myciel1")
    if order > _TOO_MANY_BITS:
        raise _too_large()
    limits.check_edges((7 * 3 ** (order - 1) + 1) // 2 - 3 * 2 ** (order - 1))
    n, edges = 2, pairs([0, 1])
    for _ in range(order - 1):
        spokes = np.column_stack([np.arange(n, 2 * n), np.full(n, 2 * n)])
        edges = np.concatenate([edges, edges + [0, n], edges + [n, 0], spokes])
        n = 2 * n + 1
    return _numbered(n, edges)


def _hamming(length: int, letters: int, nearest: int, farthest: int) -> Parsed:
    """Words in lexicographic order. A word's neighbors are its sums with the words of the right weight."""
    if length > _TOO_MANY_BITS or (n := letters**length) > limits.MAX_VERTICES:
        raise _too_large()
    degree = sum(math.comb(length, j) * (letters - 1) ** j for j in range(nearest, farthest + 1))
    limits.check_edges(n * degree // 2)
    places = [letters**position for position in range(length)]
    words = np.arange(n, dtype=np.int32)
    weights = np.sum([words // place % letters > 0 for place in places], axis=0)
    steps = words[(weights >= nearest) & (weights <= farthest)]
    edges = []
    for tails in np.array_split(words[:, None], 1 + n * degree // _CHUNK_ARCS):
        if letters == 2:
            heads = tails ^ steps
        else:
            heads = np.sum([(tails // place + steps // place) % letters * place for place in places], axis=0)
        edges.append(_forward_edges(tails, heads))
    return _numbered(n, np.concatenate(edges))


def _johnson(v: int, d: int, q: int) -> Parsed:
    """Subsets in lexicographic order. A subset's neighbors swap d - q of its elements for others."""
    size, swapped = min(d, v - d), d - q
    if size > _TOO_MANY_BITS or (n := math.comb(v, size)) > limits.MAX_VERTICES:
        raise _too_large()
    degree = math.comb(size, swapped) * math.comb(v - size, swapped)
    limits.check_edges(n * degree // 2)
    subsets, kept, added = _subsets(v, size), _subsets(size, size - swapped), _subsets(v - size, swapped)
    # A subset's rank is n - 1 less the sum of these, one for each of its sorted elements.
    later = np.array([[math.comb(v - 1 - element, size - i) for element in range(v)] for i in range(size)])
    edges = []
    for tails in np.array_split(np.arange(n), 1 + n * degree // _CHUNK_ARCS):
        inside = subsets[tails]
        absent = np.ones((len(tails), v), dtype=bool)
        np.put_along_axis(absent, inside, False, axis=1)
        outside = np.nonzero(absent)[1].reshape(len(tails), v - size)
        neighbors = np.empty((len(tails), len(kept), len(added), size), dtype=np.int32)
        neighbors[..., : size - swapped] = inside[:, kept][:, :, None]
        neighbors[..., size - swapped :] = outside[:, added][:, None]
        neighbors.sort(axis=-1)
        heads = n - 1 - later[np.arange(size), neighbors].sum(axis=-1).reshape(len(tails), degree)
        edges.append(_forward_edges(tails[:, None], heads))
    # For d > v/2 these were the subsets' complements, which come in the opposite order.
    return _numbered(n, np.concatenate(edges) if size == d else n - 1 - np.concatenate(edges))


def _subsets(count: int, size: int) -> Ints:
    elements = itertools.chain.from_iterable(itertools.combinations(range(count), size))
    return np.fromiter(elements, dtype=np.int64).reshape(math.comb(count, size), size)


def _forward_edges(tails: np.ndarray, heads: np.ndarray) -> Ints:
    forward = tails < heads
    return pairs(np.column_stack([np.broadcast_to(tails, heads.shape)[forward], heads[forward]]))
