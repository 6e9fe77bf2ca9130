"""The one rule for doubt: a list of edges must account for the table's cells.

Where the edges may be meant, they are kept, with a warning that names the option for the other reading.
Where they cannot be, the table is refused, unless the user has said how to read it.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mkcs_exact.inputs.common.numbers import is_number, shown, truth
from mkcs_exact.inputs.common.parsed import Parsed
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.tables import headings
from mkcs_exact.inputs.tables.columns import Columns
from mkcs_exact.inputs.tables.lists import means_nobody
from mkcs_exact.inputs.tables.places import are_places, is_angle
from mkcs_exact.inputs.tables.times import are_times, is_range
from mkcs_exact.support.errors import InputError

_SAYS_NO = re.compile(r"(?i)not? .*|ok(?:ay)?|none|compatible|unrelated|free")
_GRAPH_NAMES = ("graph", "graphid", "graphname", "graphindex", "network", "networkid", "instance")
_VERDICTS = re.compile(r"(?:is|has|are)?(?:conflicts?|clash(?:es)?|edge|adjacent|connected|overlaps?)")
_FEWEST_IN_A_TABLE_OF_PAIRS = 4
_FEWEST_THINGS = 5

Ends = tuple[int, int]


class Doubt(NamedTuple):
    cause: str
    is_fatal: bool


def settle(doubts: Iterator[Doubt], reading: Reading) -> list[str]:
    """The warnings that are due. Raises for a fatal doubt."""
    found = list(doubts)
    for doubt in found:
        if doubt.is_fatal and not reading.is_explicit:
            raise InputError(doubt.cause)
    return [doubt.cause for doubt in found]


def about_the_ends(columns: Columns, ends: Ends) -> Iterator[Doubt]:
    """Whether the two columns that were guessed hold vertices at all, and are the only ones that do."""
    sample = columns.sample
    if max(ends) >= len(sample):
        return
    pick = f"--columns {ends[0] + 1},{ends[1] + 1} reads them as edges"
    both = f"columns {columns.title(ends[0])} and {columns.title(ends[1])}"
    # The first column of a table of things names each once, and the second says something else of it.
    tails, heads = (sample[column] for column in ends)
    are_things = len(set(tails)) == len(tails) and set(tails).isdisjoint(heads)
    are_things = are_things and not (
        headings.named_ends(columns.headings) or headings.twins(columns.headings)
    )
    times = [c for c, cells in enumerate(sample) if are_times(cells)]
    times += [c for c in times if is_range(sample[c][0])]
    if len(times) > 1 and (set(times) & set(ends) or are_things):
        cause = f"the rows have start and end times: --format intervals builds the conflicts, {pick}"
        yield Doubt(cause, bool(set(times) & set(ends)) or all(headings.starts_and_ends(columns.headings)))
    elif (is_sure := _are_numeric_intervals(columns, ends)) is not None:
        yield Doubt(f"the rows look like intervals: --format intervals builds the conflicts, {pick}", is_sure)
    told = headings.coordinates(columns.headings)
    if told and all(any(map(_is_measure, sample[column][:5])) for column in told[:2]):
        meet = not set(told[:2]).isdisjoint(ends)
        are_names = are_things and len(headings.matching([columns.heading(c) for c in ends], "id|name")) > 1
        if meet or are_things:
            cause = f"the rows have coordinates: --format points --within D builds the conflicts, {pick}"
            yield Doubt(cause, are_names or (meet and (told[2] or set(told[:2]) != set(ends))))
    elif are_things and any(_are_measures(columns, each) for each in (ends, ends[::-1])):
        cause = f"{both} are names and values: --format intervals or points builds the conflicts, {pick}"
        yield Doubt(cause, True)
    for column, other in (ends, ends[::-1]):
        if (is_sure := _are_groups(columns, column, other)) is not None:
            cause = f"column {columns.title(column)} has lists: --format groups joins all in a list"
            yield Doubt(f"{cause}, --format adjlist joins them to the row's vertex, {pick}", is_sure)
    in_series = headings.series(columns.headings)
    if len(in_series) > 2 and set(in_series) & set(ends):
        yield Doubt(
            f"{len(in_series)} columns are like {columns.title(in_series[0])}: --format groups joins all in a"
            " row, --format adjlist joins the first to the others, --columns A,B reads edges from two",
            True,
        )
    elif ends in (twins := headings.twins(columns.headings)):
        for rival in twins:
            if _distinct_pairs(columns, rival) > _distinct_pairs(columns, ends):
                choice = ",".join(columns.headings[column] for column in rival)
                loops = sum(a == b for a, b in zip(sample[ends[0]], sample[ends[1]], strict=True))
                cause = f"{both} do not tell the rows apart: --columns {shown(choice)} does, {pick}"
                yield Doubt(cause, loops > 0)
                break


def _are_measures(columns: Columns, ends: Ends) -> bool:
    """Whether the rows are things, each with a name and then values, of which the edge would take one."""
    names, values = (columns.sample[column] for column in ends)
    if len(names) < _FEWEST_THINGS or any(map(is_number, names)) or 2 * len(set(values)) <= len(values):
        return False
    if are_places(values):
        return all(re.search(r"[.°]", cell) for cell in values)
    measured = [c for c, cells in enumerate(columns.sample) if all(map(_is_measure, cells))]
    return ends[1] in measured and (len(measured) > 1 or are_times(values))


def _is_measure(cell: str) -> bool:
    return is_number(cell) or is_angle(cell) or are_times([cell])


def _are_numeric_intervals(columns: Columns, ends: Ends) -> bool | None:
    """None if they are not. Numbered vertices come without gaps, and most of them more than once."""
    sides = [column for side in headings.starts_and_ends(columns.headings) for column in side[:1]]
    if len(sides) < 2 or set(sides).isdisjoint(ends):
        return None
    starts, stops = (columns.sample[column] for column in sides)
    if not starts or not all(map(is_number, starts + stops)):
        return None
    values = np.array([[float(x.replace(",", ".")) for x in cells] for cells in (starts, stops)])
    if (values[0] > values[1]).any():
        return None
    others = [columns.sample[column] for column in columns.others(sides)]
    is_named = any(len(set(cells)) == len(cells) and not is_number(cells[0]) for cells in others)
    if is_named and (set(sides) != set(ends) or columns.headed(headings.THINGS) is not None):
        return True
    if "from" in columns.heading(sides[0]).lower():
        return None
    return is_named and bool(len(np.unique(values)) - 1 < values.max() - values.min())


def _are_groups(columns: Columns, column: int, other: int) -> bool | None:
    """None if they are not. Unlike the parts of "Salem, Oregon", a list's items have no fixed place."""
    heading, owners = headings.bare(columns.heading(column)), columns.sample[other]
    is_plural = heading.endswith("s") and bool(headings.MEMBER.fullmatch(heading))
    is_punctuated = any(re.search("[,;|]", cell) for cell in columns.sample[column])
    if len(set(owners)) < len(owners) or not (is_punctuated or is_plural):
        return None
    lists = [re.split(r"\s*[,;|]\s*" if is_punctuated else " ", cell) for cell in set(columns.sample[column])]
    if max(map(len, lists), default=0) < 2 or any(re.search("[,;|]", owner) for owner in owners):
        return None
    items = [item for each in lists for item in each]
    if len(set(items)) == len(items):
        return None
    placed = {(item, place if len(each) > 1 else -1) for each in lists for place, item in enumerate(each)}
    return is_plural or (len(placed) > len(set(items)) and max(map(len, lists)) > 2)


def _distinct_pairs(columns: Columns, ends: Ends) -> int:
    rows = zip(*(columns.sample[column] for column in ends), strict=True)
    return len({frozenset(row) for row in rows if row[0] != row[1] and "." not in row[0]})


def about_the_rest(columns: Columns, ends: Ends, parsed: Parsed, reading: Reading) -> Iterator[Doubt]:
    """Whether the columns that were left out say something of the graph."""
    if max(ends) >= len(columns.sample):
        return
    tails, heads = (columns.sample[column] for column in ends)
    are_named = headings.named_ends(columns.headings) == ends or ends in headings.twins(columns.headings)
    others = columns.others(ends)
    is_complete = bool(others) and lists_every_pair(parsed)
    # Numbers are an edge's data, unless each vertex has one row, as long as it needs.
    is_ragged = len(others) > 1 and len(set(tails)) == len(tails) and not are_named
    for column in others:
        cells, title = columns.sample[column], columns.title(column)
        name = columns.heading(column) or str(column + 1)
        words = [x for x, *own in zip(cells, tails, heads, strict=True) if x and x not in own]
        if reading.columns is None and _name_vertices(words, parsed, is_ragged and not all(cells)):
            yield Doubt(
                f"column {title} names vertices too: --format adjlist reads a vertex and its neighbors from"
                " a row, --format groups joins all in a row, --columns A,B reads edges from two",
                not are_named,
            )
        is_index = headings.simple(columns.heading(column)) in headings.ROW_NUMBERS + headings.IDENTIFIERS
        if reading.where is not None or (is_index and (columns.headings or column < min(ends))):
            continue
        if headings.simple(name) in _GRAPH_NAMES and len(set(columns.texts(column))) > 1:
            choice = shown(f"{name}={cells[0]}")
            yield Doubt(f"column {title} tells several graphs apart: --where {choice} picks one", True)
        is_verdict = bool(_VERDICTS.fullmatch(headings.simple(name)))
        if denial := _denial(columns.texts(column) if is_complete else cells, is_complete or is_verdict):
            is_listed = "every pair is listed, and " * is_complete
            yield Doubt(
                f"{is_listed}column {title} has {shown(denial)} beside some pairs: --where"
                f" {shown(f'{name}!={denial}')} leaves them out, --columns A,B takes every pair as an edge",
                (is_complete and (len(parsed.labels) >= _FEWEST_IN_A_TABLE_OF_PAIRS or not is_number(denial)))
                or is_verdict,
            )
        elif is_complete and len(parsed.labels) >= _FEWEST_IN_A_TABLE_OF_PAIRS and column == others[-1]:
            # Two words are a yes and a no, in whatever language.
            answers = set(columns.texts(column))
            are_answers = len(answers) == 2 and not all(map(is_number, answers))
            choice = f", as in {shown(f'{name}={cells[0]}')}" * are_answers
            cause = f"every pair is listed, so all conflict; --where keeps only some rows{choice}"
            yield Doubt(cause, are_answers and len(parsed.labels) >= _FEWEST_THINGS)
    if columns.headings and not are_named and reading.columns is None and _are_two_sided(tails, heads):
        cause = "no name is in both columns; --format memberships joins the members of each group instead"
        yield Doubt(cause, False)


def about_zero(parsed: Parsed) -> Iterator[Doubt]:
    """Whether 0 marks the vertices without neighbors: it comes second, beside vertices of no other edge."""
    if 0 not in parsed.labels[:1]:
        return
    tails, heads = parsed.edges.T
    is_marked = heads == 0
    comes_second = tails.all() and 0 < is_marked.sum() < len(heads)
    if comes_second and not np.isin(parsed.edges[~is_marked], tails[is_marked]).any():
        yield Doubt("0 is read as a vertex; if it means no neighbor, leave those cells empty", False)


def about_a_title(text: bytes, parsed: Parsed) -> Iterator[Doubt]:
    """Whether the first of several lists of neighbors is a title: words that come up nowhere else."""
    first, _, rest = text.lstrip().partition(b"\n")
    line = first[:200].decode(errors="ignore").strip()
    if not re.match(r"[^\W\d]{2}", line) or ":" in line or rest.count(b"\n") < 2:
        return
    names = set(map(str, parsed.labels))
    taken = [name for name in {line, *re.split(r"[\s,;|]+", line)} if name in names]
    if taken and not any(re.search(rb"(?<!\w)%s(?!\w)" % re.escape(name.encode()), rest) for name in taken):
        yield Doubt(f"the first line, {shown(line)}, is taken as vertices; --header yes skips it", False)


def lists_every_pair(parsed: Parsed) -> bool:
    n, edges = len(parsed.labels), parsed.edges
    if n < 3 or len(edges) < n * (n - 1) // 2:
        return False
    edges = np.sort(edges[edges[:, 0] != edges[:, 1]], axis=1)
    return len(np.unique(edges[:, 0] * n + edges[:, 1])) == n * (n - 1) // 2


def _name_vertices(words: list[str], parsed: Parsed, numbers_count: bool) -> bool:
    words = [word for word in words if not means_nobody(word)]
    if not words or (all(map(is_number, words)) and not numbers_count):
        return False
    names = set(map(str, parsed.labels))
    return 2 * sum(word in names for word in words) > len(words)


def _denial(cells: list[str], may_be_blank: bool) -> str | None:
    """The cell that says no, or zero, in a column where others say yes."""
    texts = list(dict.fromkeys(cells))
    if len(texts) < 2 or (len(texts) == len(cells) > 2 and texts == [str(i) for i in range(len(texts))]):
        return None
    if may_be_blank and len(texts) == 2 and (denial := next(filter(_SAYS_NO.fullmatch, texts), None)):
        return denial
    if not all(not text or is_number(text) or truth(text) is not None for text in texts):
        return None
    denials = [t for t in texts if truth(t) is False or (is_number(t) and not float(t.replace(",", ".")))]
    if may_be_blank and "" in texts and not denials:
        return "no" if all(truth(text) for text in texts if text) else "0"
    return denials[0] if denials and len(denials) < len(texts) else None


def _are_two_sided(tails: list[str], heads: list[str]) -> bool:
    left, right = set(tails), set(heads)
    return left.isdisjoint(right) and 1 < len(left) < len(tails) and 1 < len(right) < len(heads)
