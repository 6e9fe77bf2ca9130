"""Groups and memberships: the members of each group all conflict."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.numbers import shown, truth
from mkcs_exact.inputs.common.parsed import Parsed, pairs, runs
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.tables.cells.lists import is_torn, means_nobody
from mkcs_exact.inputs.tables.columns import filled_down
from mkcs_exact.inputs.tables.layout import Proposal
from mkcs_exact.inputs.tables.readers.labels import look_alikes, numbers_if_whole, odd_names
from mkcs_exact.inputs.tables.readers.vertices import with_rows
from mkcs_exact.model.graph import Ints
from mkcs_exact.model.origin import Groups
from mkcs_exact.support.errors import InputError

_PAIRS_AT_ONCE = 1 << 22
_JOINING_MARK = r"[-+&/|=<>–—→]+"


def read(layout: Proposal, reading: Reading) -> Parsed:
    columns, warnings = layout.columns, list[str]()
    places, listed, names = _members(layout, warnings)
    if not names:
        raise InputError("the table lists no members")
    members, labels = (listed, names) if columns.sheet.verbatim else numbers_if_whole(listed, names)
    limits.check_vertices(n := len(labels))
    if layout.kind == "groups":
        titles = columns.texts(*layout.of("name"))
        titles = [title or f"row {line + 1}" for title, line in zip(titles, columns.sheet.rows, strict=True)]
        codes = places * n + members
    else:
        of_row, titles = _groups(layout, warnings)
        rows = zip(places.tolist(), members.tolist(), strict=True)
        codes = np.fromiter((group * n + member for row, member in rows for group in of_row[row]), np.int64)
    groups = Groups(titles, *np.divmod(np.unique(codes), n))
    vertices = labels if isinstance(labels, list) else labels.tolist()
    warnings += odd_names(labels) if isinstance(labels, list) else []
    parsed = Parsed(vertices, _cliques(groups, n), warnings, groups=groups)
    if not parsed.edges.size:
        other = (
            "--format memberships reads a group and a member" if layout.kind == "groups" else "see --columns"
        )
        warnings.append(f"no group has two members; {other}")
    return with_rows(layout, parsed, places, members)


def _members(layout: Proposal, warnings: list[str]) -> tuple[Ints, Ints, list[str]]:
    """For each member of a kept row, the row's place and its own among the names; and those names."""
    columns, index = layout.columns, dict[str, int]()
    if marks := layout.of("marks"):
        names = list(map(columns.heading, marks))
        if len(set(names) - {""}) < len(names):
            raise InputError("the cells are marks, so each column needs a heading of its own; see --columns")
        is_marked = np.array([[bool(text and truth(text)) for text in columns.texts(c)] for c in marks])
        members, rows = np.nonzero(is_marked & columns.kept)
        return rows, members, names
    texts = columns.texts(*layout.of("member"))
    places, texts = layout.items("members") if "members" in layout.roles else (list(range(len(texts))), texts)
    blanks, kept = _blanks(texts, "member", warnings), columns.kept.tolist()
    listed = zip(places, texts, strict=True)
    found = pairs([(p, index.setdefault(x, len(index))) for p, x in listed if kept[p] and x not in blanks])
    return found[:, 0], found[:, 1], list(index)


def _groups(layout: Proposal, warnings: list[str]) -> tuple[list[list[int]], list[str]]:
    """The groups of each row, and their names."""
    columns, index = layout.columns, dict[str, int]()
    if "groups" in layout.roles:
        places, texts = layout.items("groups")
    else:
        texts = columns.texts(*layout.of("group"))
        for gap in [texts.index("")] if "" in texts else ():
            if not gap:
                raise columns.complaint(gap, "{} names no group")
            warnings.append(
                f"line {columns.sheet.rows[gap] + 1} names no group: here and below, the one above is taken"
            )
        places, texts = list(range(len(texts))), filled_down(texts)
    blanks = _blanks(texts, "group", warnings)
    of_row: list[list[int]] = [[] for _ in columns.sheet.rows]
    for place, text in zip(places, texts, strict=True):
        if text not in blanks:
            of_row[place].append(index.setdefault(text, len(index)))
    warnings += look_alikes(list(index), "groups")
    return of_row, list(index)


def _blanks(texts: list[str], what: str, warnings: list[str]) -> set[str]:
    names = set(texts)
    if torn := min(filter(is_torn, names), default=None):
        raise InputError(f"{shown(torn)} is only part of a list: put the list in one cell, beside its name")
    blanks = {x for x in names if means_nobody(x, surely=what == "group") or re.fullmatch(_JOINING_MARK, x)}
    warnings += [f"{shown(name)} is taken to mean no {what}" for name in sorted(blanks)[:3]]
    return blanks | {""}


def _cliques(listed: Groups, n: int) -> Ints:
    groups, members, sizes = listed.groups, listed.members, np.bincount(listed.groups, minlength=1)
    limits.check_edges(int(sizes.max()) * (int(sizes.max()) - 1) // 2)
    later = np.cumsum(sizes)[groups] - np.arange(len(members)) - 1
    if later.sum() <= _PAIRS_AT_ONCE:
        return members[runs(later)]
    return pairs(np.concatenate(list(_edges_once(groups, members, n))))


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
