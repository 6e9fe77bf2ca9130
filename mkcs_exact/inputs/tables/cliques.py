"""The graph in which the members of each group all conflict."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.parsed import Parsed, pairs, runs
from mkcs_exact.inputs.tables.labels import numbers_if_whole, odd_names
from mkcs_exact.model.graph import Ints
from mkcs_exact.model.origin import Groups
from mkcs_exact.support.errors import InputError

_PAIRS_AT_ONCE = 1 << 22


def joined(groups: Ints, members: Ints, names: list[str], verbatim: bool, titles: list[str]) -> Parsed:
    """`members[i]`, a place in `names`, is in the group called `titles[groups[i]]`."""
    if not members.size:
        raise InputError("the table lists no members")
    members, vertices = (members, names) if verbatim else numbers_if_whole(members, names)
    n = len(vertices)
    limits.check_vertices(n)
    groups, members = np.divmod(np.unique(groups * n + members), n)
    sizes = np.bincount(groups)
    limits.check_edges(int(sizes.max()) * (int(sizes.max()) - 1) // 2)
    later = np.cumsum(sizes)[groups] - np.arange(len(members)) - 1
    if later.sum() <= _PAIRS_AT_ONCE:
        edges = members[runs(later)]
    else:
        edges = pairs(np.concatenate(list(_edges_once(groups, members, n))))
    if isinstance(vertices, list):
        return Parsed(vertices, edges, odd_names(vertices), groups=Groups(titles, groups, members))
    return Parsed(vertices.tolist(), edges, groups=Groups(titles, groups, members))


def _edges_once(groups: Ints, members: Ints, n: int) -> Iterator[np.ndarray]:
    """Large groups share many pairs. A sparse product, a few rows at a time, lists each only once."""
    from scipy.sparse import csr_array

    by_group = csr_array((np.ones(len(members), dtype=bool), (groups, members)))
    spans = zip(by_group.indptr[:-1].tolist(), by_group.indptr[1:].tolist(), strict=True)
    distinct = {by_group.indices[start:end].tobytes(): group for group, (start, end) in enumerate(spans)}
    by_group = by_group[list(distinct.values())]
    by_member = by_group.T.tocsr()
    most_neighbors = np.minimum(by_member @ np.diff(by_group.indptr).astype(np.int64), n)
    batches = np.cumsum(most_neighbors) // _PAIRS_AT_ONCE
    starts = np.flatnonzero(np.diff(batches, prepend=-1)).tolist()
    arcs = 0
    for start, end in zip(starts, [*starts[1:], n], strict=True):
        product = (by_member[start:end] @ by_group).tocoo()
        arcs += product.nnz - (end - start)
        limits.check_edges_so_far(arcs // 2)
        forward = product.row + start < product.col
        yield np.column_stack([product.row[forward] + start, product.col[forward]])
