"""Whether a column that a layout leaves out could change the graph or its constraints, and what reads it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from mkcs_exact.inputs.common.numbers import is_number, shown, truth
from mkcs_exact.inputs.common.parsed import DIRECTED, EDGE_WEIGHTS, Parsed, lists_every_pair
from mkcs_exact.inputs.common.reading import ROLES, Reading
from mkcs_exact.inputs.tables import headings
from mkcs_exact.inputs.tables.cells.lists import ARROW, means_nobody, punctuated_parts
from mkcs_exact.inputs.tables.layout import Evidence, Proposal

_CALENDAR = "month|monat|mois|mes|dow|wd|giorno|dag|dzie[nń]"
_CLOCK_PARTS = "ampm|meridiem|tz|(?:time)?zone|utcoffset"
_OF_PLACES = "z|floor|level|stor(?:e?y)|height|altitude|elevation|range|radius"
_SEPARATION = "separation|sep|(?:min|channel)(?:separation|gap)"
_GRAPHS = "(?:graph|network|instance)(?:id|name|index)?"
_PARTS = (
    r"(?:academic)?(?:year|term|semester|quarter|trimester)(?:id|code)?|weeks?|\w*status|cancel+ed|dropped"
)
_NAME_PARTS = rf"{headings.SECTION}|\w*name[12ab]?|(?:fid|fam|family|household)(?:id)?[12ab]?"
_VERDICTS = r"(?:is|has|are)?(?:conflicts?|clash(?:es)?|edge|adjacent|connected|overlaps?)"
_AMOUNTS = r"(?:n|no|num|number)?(?:of)?(?:(?:shared|common)\w*|students|count|weight|w|strength)"
_SAYS_NO = r"(?i)not? .*|ok(?:ay)?|none|compatible|unrelated|free"
_FEWEST_IN_A_TABLE_OF_PAIRS = 4


class Doubt(NamedTuple):
    text: str
    is_fatal: bool = False


def doubts(layout: Proposal, parsed: Parsed, reading: Reading) -> Iterator[Doubt]:
    columns, left_out = layout.columns, layout.left_out
    is_complete = layout.kind == "edges" and bool(left_out) and lists_every_pair(parsed)
    index = columns.headed(f"{headings.ROW_NUMBER}|{headings.IDENTIFIER}", left_out)
    index = [column for column in index if columns.headings or column < min(layout.of(), default=0)]
    unread = columns.headed(".+", left_out)
    for column in left_out if layout.kind != "matrix" else ():
        doubt = _more_names(layout, column, parsed, reading) or _name_part(layout, column)
        doubt = doubt or _time_part(layout, column) or _constraint(layout, column) or _parts(layout, column)
        if layout.kind == "edges" and not (doubt or reading.where or column in index):
            doubt = _verdicts(layout, column, is_complete, len(parsed.labels))
        if doubt and not any(f"column {columns.title(column)} is left out" in x for x in layout.notes):
            yield doubt
            unread = [other for other in unread if other != column]
    if layout.kind == "edges" and not (reading.where and reading.columns):
        data = {cell.lower() for c in set(left_out) - ({0} & {*index}) for cell in columns.sample(c) if cell}
        yield from [Doubt(DIRECTED)] * (columns.sheet.declared.directed or "directed" in data)
        yield from [Doubt(EDGE_WEIGHTS)] * any(not re.fullmatch(ARROW, cell) for cell in data)
    if layout.kind in ("intervals", "points") and len(parsed.labels) < len(parsed.row_vertices):
        yield _repeated_names(layout, parsed)
    if layout.kind == "groups" and "members" in layout.roles:
        yield from _repeated_groups(layout)
    if layout.kind == "vertices" and not reading.format and unread:
        titles = ", ".join(map(columns.title, unread[:5]))
        yield Doubt(f"ignored {titles}; --columns gives them roles: {', '.join(ROLES['vertices'][1:])}")


def _more_names(layout: Proposal, column: int, parsed: Parsed, reading: Reading) -> Doubt | None:
    """Whether the column goes on with the names of another."""
    columns = layout.columns
    cells, title = columns.sample(column), columns.title(column)
    for role in ("members", "member", "groups", "group", "neighbors", "target"):
        own = layout.of(role, "source") if role == "target" else layout.of(role)
        if not own or (role == "target" and reading.columns):
            continue
        rows = zip(cells, *map(columns.sample, {*own, *layout.of("name")}), strict=True)
        words = [x for cell, *mine in rows if cell not in mine for x in punctuated_parts(cell)]
        words = [word for word in words if not means_nobody(word)]
        known = parsed.groups.names if role.startswith("group") and parsed.groups else parsed.labels
        # Numbers are data, unless each vertex has one row, as long as it needs.
        is_ragged = len(layout.left_out) > 1 and not all(cells) and layout.evidence < Evidence.HINT
        may_be_names = not all(map(is_number, words)) or (is_ragged and columns.is_key(own[-1]))
        names = set(map(str, known)) if may_be_names else set()
        is_alike = role != "target" and {column, own[0]} <= set(headings.series(columns.headings))
        if not (is_alike or 2 * sum(word in names for word in words) > len(words)):
            continue
        if role == "target":
            return Doubt(
                f"column {title} names vertices too: --format adjlist reads a vertex and its neighbors from"
                " a row, --format groups joins all in a row, --columns A,B reads edges from two",
                layout.evidence < Evidence.HINT,
            )
        plural = role.removesuffix("s") + "s"
        option = layout.option(**{role: ()} | {plural: tuple(sorted((*own, column)))})
        return Doubt(f"column {title} is left out, but may have more {plural}: {option} reads it")
    return None


def _name_part(layout: Proposal, column: int) -> Doubt | None:
    """Whether the column tells apart what the layout takes for one vertex, or for one group."""
    columns = layout.columns.passing
    if not columns.headed(_NAME_PARTS, [column]) or layout.kind not in ("edges", "memberships", "vertices"):
        return None
    if layout.kind == "edges":
        if (twin := dict(headings.twins(columns.headings)).get(column)) is None:
            return None
        changes = {"source": (column, *layout.of("source")), "target": (twin, *layout.of("target"))}
        names = [
            {x for role in each.values() for x in columns.texts(*role)} for each in (layout.roles, changes)
        ]
        if len(names[1]) == len(names[0]):
            return None
    else:
        is_section = bool(columns.headed(headings.SECTION, [column]))
        roles = [role for role in ("member", "name", "group")[: 3 - is_section] if role in layout.roles]
        follows = (columns.count(*own, column) == columns.count(*own) for own in map(layout.of, roles))
        if not roles or any(follows):
            return None
        role = min(roles, key=lambda role: abs(layout.of(role)[-1] - column))
        changes = {role: (*layout.of(role), column)}
    title = columns.title(column)
    return Doubt(f"column {title} may be part of the name: {layout.option(**changes)} reads it")


def _time_part(layout: Proposal, column: int) -> Doubt | None:
    """Whether the column has a part of the day or of the clock, such as the month or the zone."""
    columns = layout.columns.passing
    if layout.kind != "intervals":
        return None
    if columns.headed(_CALENDAR, [column]) and not layout.is_dated:
        changes = {"day": (column, *layout.of("day"))}
    elif columns.headed(_CLOCK_PARTS, [column]):
        changes = {role: (*layout.of(role), column) for role in ("start", "end", "times") if layout.of(role)}
    else:
        return None
    text = f"column {columns.title(column)} may be part of the times: {layout.option(**changes)} reads it"
    return Doubt(text) if columns.count(column) > 1 else None


def _repeated_names(layout: Proposal, parsed: Parsed) -> Doubt:
    columns, name = layout.columns.passing, layout.of("name")
    twice = shown(parsed.labels[Counter(parsed.row_vertices.tolist()).most_common(1)[0][0]])
    counts = {column: columns.count(*name, column) for column in layout.left_out}
    text = f"rows with one name, such as {twice}, are one vertex"
    if max(counts.values(), default=0) <= len(parsed.labels):
        return Doubt(f"{text}; --columns picks other names")
    return Doubt(f"{text}; {layout.option(name=(*name, max(counts, key=counts.__getitem__)))} parts them")


def _repeated_groups(layout: Proposal) -> Iterator[Doubt]:
    columns = layout.columns.passing
    names = Counter(filter(None, columns.texts(*layout.of("name"))))
    for name, count in names.most_common(1):
        if count > 1 and columns.headed(f"{headings.GROUP}|id|name", layout.of("name")):
            option = "--format memberships " + layout.option(name=(), group=layout.of("name"))
            yield Doubt(f"the {count} rows of {shown(name)} are groups of their own: {option} makes them one")


def _constraint(layout: Proposal, column: int) -> Doubt | None:
    columns, title = layout.columns, layout.columns.title(column)
    if layout.kind == "edges" and columns.headed(_SEPARATION, [column]):
        return Doubt(f"column {title} is left out: --separation '{columns.spelling(column)}' reads it")
    if layout.kind == "points" and columns.headed(_OF_PLACES, [column]) and columns.count(column) > 1:
        return Doubt(f"column {title} is left out: all points lie in one plane, and --within holds for all")
    for role, pattern in headings.LIKE_CONSTRAINTS.items():
        if role not in layout.roles and columns.headed(pattern, [column]):
            if role in ROLES[layout.kind]:
                option = layout.option(**{role: (column,)})
                return Doubt(f"column {title} is left out: {option} reads it")
            if role == "colors":
                return Doubt(f"column {title} is left out: --vertex-table reads each vertex's {role}")
    return None


def _parts(layout: Proposal, column: int) -> Doubt | None:
    """Whether the rows belong to several graphs, or to several terms."""
    columns = layout.columns.passing
    are_graphs = layout.kind == "edges" and bool(columns.headed(_GRAPHS, [column]))
    may_differ = layout.kind in ("memberships", "intervals") and columns.headed(_PARTS, [column])
    if not (are_graphs or may_differ) or columns.count(column) < 2:
        return None
    first = shown(f"{columns.spelling(column)}={next(filter(None, columns.texts(column)))}")
    what = "tells several graphs apart" if are_graphs else "is left out, so all its rows count alike"
    text = f"column {columns.title(column)} {what}: --where {first} keeps only those"
    return Doubt(text, are_graphs and not columns.tested)


def _verdicts(layout: Proposal, column: int, is_complete: bool, vertices: int) -> Doubt | None:
    """Whether the column says that some pairs are no edges.

    A zero may as well mark the closest pairs, so a test is offered only if the heading says what it means.
    """
    columns, name = layout.columns, layout.columns.spelling(column)
    is_verdict = bool(columns.headed(_VERDICTS, [column]))
    cells = columns.texts(column) if is_complete else columns.sample(column)
    is_large = is_complete and vertices >= _FEWEST_IN_A_TABLE_OF_PAIRS
    if denial := _denial(cells, may_be_blank=is_complete or is_verdict):
        is_plain = is_verdict or columns.headed(_AMOUNTS, [column])
        if is_number(denial) and not (is_plain or len(layout.left_out) == 1 or is_complete):
            return None
        test = f"{shown(f'{name}!={denial}')} leaves them out" if is_plain else "keeps only some rows"
        text = "every pair is listed, and " * is_complete + f"column {columns.title(column)} has"
        text += f" {shown(denial)} beside some pairs: --where {test}, --columns A,B takes all as edges"
        return Doubt(text, is_verdict or is_large or (is_complete and not is_number(denial)))
    if is_large and column == layout.left_out[-1]:
        # Two words are a yes and a no, in whatever language.
        answers = [] if len(set(cells)) != 2 or all(map(is_number, cells)) else list(dict.fromkeys(cells))
        tests = " or ".join(f"--where {shown(f'{name}={answer}')}" for answer in answers) or "--where"
        text = f"every pair is listed, so all conflict; {tests} keeps only some rows"
        return Doubt(text, bool(answers) and vertices > _FEWEST_IN_A_TABLE_OF_PAIRS)
    return None


def _denial(cells: list[str], may_be_blank: bool) -> str | None:
    """The cell that says no, or zero, in a column where others say yes."""
    texts = list(dict.fromkeys(cells))
    if len(texts) < 2 or (len(texts) == len(cells) > 2 and texts == [str(i) for i in range(len(texts))]):
        return None
    if may_be_blank and len(texts) == 2 and (denials := [x for x in texts if re.fullmatch(_SAYS_NO, x)]):
        return denials[0]
    if not all(not text or is_number(text) or truth(text) is not None for text in texts):
        return None
    denials = [t for t in texts if truth(t) is False or (is_number(t) and not float(t.replace(",", ".")))]
    if may_be_blank and "" in texts and not denials:
        return "no" if all(truth(text) for text in texts if text) else "0"
    return denials[0] if denials and len(denials) < len(texts) else None
