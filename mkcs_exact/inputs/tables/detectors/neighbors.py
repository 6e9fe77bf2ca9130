"""Tables with a vertex in each row, and its neighbors in one cell or across columns."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.numbers import is_number
from mkcs_exact.inputs.common.reading import IN_ORDER, Reading
from mkcs_exact.inputs.tables import headings
from mkcs_exact.inputs.tables.cells.lists import Splitter, holds_lists, means_nobody
from mkcs_exact.inputs.tables.columns import Columns, filled_down
from mkcs_exact.inputs.tables.detectors.edges import choose_ends
from mkcs_exact.inputs.tables.layout import Evidence, Proposal, Roles

_MOST_OWNERS_TRIED = 3
_LONG_LIST = 20_000


def propose(columns: Columns, stated: Roles, reading: Reading) -> Iterator[Proposal]:
    sheet, is_told, given = columns.sheet, reading.kind == "adjlist", stated.get(IN_ORDER, ())
    stated = {role: chosen for role, chosen in stated.items() if role != IN_ORDER}
    if not (sheet.verbatim or len(sheet.rows) > limits.MAX_VERTICES or b".0" not in sheet.table.data):
        # pandas writes 7 as 7.0 in a column that has gaps.
        columns = replace(columns, sheet=replace(sheet, table=sheet.table.without_zero_decimals()))
    if len(given) > 2 or (given and is_told):
        yield _layout(columns, {"name": given[:1], "neighbors": given[1:]} | stated, reading)
    elif "neighbors" in stated:
        owner = (columns.headed(headings.NAME) or columns.others(stated["neighbors"]) or [0])[0]
        yield _layout(columns, {"name": (owner,)} | stated, reading)
    elif not given and (columns.headings or not is_told) and (roles := _across(columns, stated)):
        yield _layout(columns, roles | stated, reading)
    elif is_told:
        name = stated.get("name", (0,))
        listed = tuple(c for c in range(columns.width) if c not in sum(stated.values(), name))
        yield _layout(columns, {"name": name, "neighbors": listed} | stated, reading)
    elif sheet.rows.size:
        yield from _among_ends(columns, given or choose_ends(columns).of(), stated, reading)


def _layout(columns: Columns, roles: Roles, reading: Reading, *notes: str) -> Proposal:
    table = columns.sheet.table
    is_plain = reading.kind and not (
        columns.sheet.delimited or reading.columns or reading.where or columns.headings
    )
    if is_plain and b"," not in table.data and b";" not in table.data:
        return Proposal("adjlist", columns, roles)  # NetworkX's lists may be long, and have only words.
    owners = filled_down(columns.texts(*roles["name"]))
    names, (places, cells) = set(owners), columns.filled(roles["neighbors"])
    is_one_cell = len(set(places)) == len(places)
    rows = zip((owners[place] for place in places), cells, strict=True)
    has_lists = holds_lists(names, rows, is_announced=is_one_cell and len(names) == len(owners))
    is_announced = any(headings.lists_neighbors(columns.heading(column)) for column in roles["neighbors"])
    if (has_lists or not is_one_cell) and not (reading.is_explicit or is_announced):
        other = "--format csv reads a cell as one name" if is_one_cell else "--format groups joins them all"
        notes += (f"each row is read as a vertex and its neighbors; {other}",)
    split = Splitter(names, set(cells)) if has_lists else lambda text: [text]
    return Proposal("adjlist", columns, roles, notes=notes, splits={"neighbors": split})


def _across(columns: Columns, stated: Roles) -> Roles | None:
    """The column of vertices and those of their neighbors, unless the table may as well list edges."""
    if columns.width <= 2 or not 0 < len(columns.sheet.rows) <= limits.MAX_VERTICES:
        return None
    if headings.named_ends(columns.headings):
        return None
    in_series = headings.series(columns.headings)
    owners = [
        column
        for column in stated.get("name", columns.others() if columns.headings else [0])
        if len(set(columns.sample(column)) - {""}) == len(columns.sample(column))
        if column not in in_series and not headings.lists_neighbors(columns.heading(column))
    ]
    owners.sort(key=lambda column: bool(columns.headed(headings.ROW_NUMBER, [column])))
    found = [(*_listed_beside(columns, owner), owner) for owner in owners[:_MOST_OWNERS_TRIED]]
    _, listed, owner = max((each for each in found if each[1]), key=lambda each: each[0], default=(0, [], 0))
    return {"name": (owner,), "neighbors": tuple(listed)} if listed else None


def _listed_beside(columns: Columns, owner: int) -> tuple[float, list[int]]:
    """The share of their names that are vertices of column `owner`, and the columns that name those."""
    others = [column for column in range(columns.width) if column != owner]
    if not columns.headings:
        return 1, others * _point_back(columns, owner, others)
    names, own = set(columns.texts(owner)), columns.sample(owner)
    numeric, seen = all(map(is_number, own)), others[: max(columns.others()) + 1]
    split = Splitter(names, [cell for column in seen for cell in columns.sample(column)])
    shares, has_lists = dict[int, float](), False
    for column in others:
        heading = columns.heading(column)
        cells = columns.sample(column) if column in seen else [""] * len(own)
        announced = headings.lists_neighbors(heading)
        found = [n for name, cell in zip(own, cells, strict=True) for n in split(cell) if n != name]
        share = sum(name in names for name in found) / max(len(found), 1)
        is_decimal = not announced and all(is_number(cell) for cell in cells if cell)
        is_list = not is_decimal and share > 0 and holds_lists(names, zip(own, cells, strict=True), announced)
        runs_on = column - 1 in shares and headings.is_blank(heading)
        if is_list or announced or runs_on or (share > 0.5 and not numeric):
            shares[column] = share
            has_lists |= is_list
    listed, in_series = list(shares), headings.series(columns.headings)
    if set(in_series) & set(listed):
        listed = sorted({*listed, *in_series})
    elif numeric and not has_lists and len(listed) < 2:
        return 1, (in_series or others) * _point_back(columns, owner, in_series or others)
    # An index may run over the numbers of the vertices in Conflict A and Conflict B.
    is_index = columns.headed(f"{headings.ROW_NUMBER}|{headings.IDENTIFIER}", [owner])
    if numeric and is_index and len(listed) == 2 and not has_lists:
        has_gaps = not all(all(columns.sample(column)) for column in listed)
        return 1, listed * (has_gaps or _point_back(columns, owner, listed))
    return max(shares.values(), default=0), listed * (any(shares.values()) and (has_lists or len(listed) > 1))


def _point_back(columns: Columns, owner: int, listed: list[int]) -> bool:
    """Whether every vertex is among the neighbors of its neighbors, which is rare by chance."""
    own = columns.texts(owner)
    names, first = set(own), {columns.sample(column)[0] for column in listed[:10]}
    if len(names) < len(own) or not all(not text or text in names or means_nobody(text) for text in first):
        return False
    arcs = {(own[place], head) for place, head in zip(*columns.filled(listed), strict=True)}
    arcs = {(tail, head) for tail, head in arcs if tail != head and not means_nobody(head)}
    return len(arcs) > len(own) and all((head, tail) in arcs for tail, head in arcs)


def _among_ends(
    columns: Columns, ends: tuple[int, ...], stated: Roles, reading: Reading
) -> Iterator[Proposal]:
    """Of what looks like the two columns of an edge, one may hold lists, or skip repeats."""
    if len(ends) != 2:
        return
    marks = [set(re.findall(r"\W", "".join(columns.sample(column)))) for column in ends]
    # In a long list of edges, a sample without lists or gaps is enough. Later lists are refused as names.
    if len(columns.sheet.rows) > _LONG_LIST and marks[0] == marks[1] and all(columns.sample(ends[0])):
        return
    texts = {column: columns.texts(column) for column in ends}
    announced = {column: headings.lists_neighbors(columns.heading(column)) for column in ends}
    for owner, listed in (ends, ends[::-1]):
        rows = zip(texts[owner], texts[listed], strict=True)
        if holds_lists(set(texts[owner]) - {""}, rows, announced[listed]):
            yield _layout(columns, {"name": (owner,), "neighbors": (listed,)} | stated, reading)
            return
    owner, listed = sorted(ends, key=announced.__getitem__)
    tails, heads = texts[owner], texts[listed]
    gaps = [place for place, (tail, head) in enumerate(zip(tails, heads, strict=True)) if head and not tail]
    if gaps and gaps[0]:
        roles = {"name": (owner,), "neighbors": (listed,)} | stated
        why, uses = f"line {columns.sheet.rows[gaps[0]] + 1} has no first vertex", Counter(tails + heads)
        layout = _layout(columns, roles, reading, f"{why}: here and below, the one above is taken")
        # A name alone in the second column may be a vertex without edges, but not if it has some.
        if all(uses[heads[place]] == 1 for place in gaps):
            yield replace(layout, evidence=Evidence.HINT, why=why)
        else:
            yield replace(layout, fault=f"{why}; --format adjlist takes the one above" * (len(gaps) == 1))
