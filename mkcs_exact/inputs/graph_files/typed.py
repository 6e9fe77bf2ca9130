"""Lists of neighbors as people type them: `a: b, c`, `a -> b, c` and `a-b`."""

from __future__ import annotations

import re

from mkcs_exact.inputs.common.numbers import shown
from mkcs_exact.inputs.common.parsed import Parsed
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.graph_files import blocks
from mkcs_exact.inputs.graph_files.blocks import HEAD, Lists, lines_of
from mkcs_exact.inputs.tables import headings
from mkcs_exact.inputs.tables.cells.lists import Splitter
from mkcs_exact.inputs.tables.readers.neighbors import from_lists
from mkcs_exact.inputs.text.cells import line_error

_COLON = re.compile(r"\s*+[^\s:,;]+[ \t]?:(?:\s|$|\d+(?:[ ,]|$))")
_NAUTY_TITLE = rb"Graph \d+, order \d+\."
_ARROW = re.compile(r"<?(?:->|=>)|[→↔]| (?:--?|–|—) ")
_BULLET = re.compile(rb"(?m)^ *+(?:[-*]|\xe2\x80\xa2|\d+[.)]) +(?=\w)")
_CUT_AT_SPACES = re.compile(rb'(?="|\S*[\t,;|])"?[^\s,;|:"]+(?:"?[\t,;| ]"?)?:"?([\t,;|]|(?<=") )')
_AROUND_A_NAME = (re.compile(r"(?i)^(?:.{1,40} )?(?:vertex|node|of) (?=\S)"), re.compile(r" \(\d+\)$"))
_SPACE = re.compile(" ")
_LIST_AFTER_A_SPACE = re.compile(r"[^\s,;]+(?: +[^\s,;]+(?:[,;] ?[^\s,;]+)*)?")
_CLOCK = re.compile(r"\b\d\d?:\d\d\b.*\b\d\d?:\d\d\b")
_PAIR = re.compile(r'\(?([^-–—:,;()"]+?) ?(?:<?-+>?|[–—→↔]) ?([^-–—:,;()"]+)\)?')
_DASH = " (?:-{1,2}>?|=>?|–|—|→)(?= |$)".encode()
# A dash after the name is the line's only one: with more, dashes part the members.
_MARKS_AFTER_A_NAME = (
    (re.compile(rb'[^:,;\t"]+:(?:\s|$|[^:]*$)'), b":"),
    (re.compile(rb'(?!.*?%s.*%s)[^,;\t"]+?%s' % (_DASH, _DASH, _DASH)), _DASH),
)

# A vertex, the text of its neighbors, and whether a colon parts them.
Row = tuple[str, str, bool]


def read(text: bytes, reading: Reading, suffix: str) -> Parsed | None:
    """The graph, if the text has one of these forms."""
    text = _with_a_list_a_line(text)
    head = [line.strip() for line in text[:HEAD].decode(errors="ignore").split("\n")]
    head = [line for line in head if line]
    content = [line for line in head if not line.startswith(("#", "%", "//"))][:20]
    if not content:
        return None
    if _has_colons(content, suffix):
        return _read_colons(lines_of(text), reading)
    if mark := _other_mark(content, suffix):
        return _read_colons([mark.sub(": ", line, count=1) for line in lines_of(text)], reading)
    lists = blocks.read(text, suffix, head[0], content[0])
    if not lists and all(_PAIR.fullmatch(pair.strip()) for line in content for pair in _items(line[:200])):
        lists = _pairs(text)
    if not lists:
        return None
    reading.allow_only("format", "vertices", subject="an adjacency list")
    return from_lists(lists, reading)


def without_bullets(text: bytes) -> bytes:
    """Typed lines may each have a bullet or a number, as in `- a: b, c` or `1. a - b`."""
    lines = [line for line in text[:HEAD].split(b"\n", 20)[:20] if line.strip()]
    items = [line for line in lines if _BULLET.match(line)]
    is_typed = 2 * sum(bool(re.search(rb":| - |-[->]|\w-[A-Za-z]|\xe2", line[3:])) for line in items) > len(
        lines
    )
    return _BULLET.sub(b"", text) if is_typed and len(items) >= len(lines) - 1 else text


def _with_a_list_a_line(text: bytes) -> bytes:
    if re.search(rb":[ \t]*\n[ \t]*- ", text[:HEAD]):  # YAML has a line for each neighbor.
        return re.sub(rb"\n[ \t]*- ", b" ,", text.removeprefix(b"---"))
    if cut := _CUT_AT_SPACES.match(text):  # A spreadsheet has saved each word as a cell.
        space = " " if re.search(rb',"?[\t;| ]|,",', text[:HEAD]) else "\t"
        return "\n".join(map(space.join, blocks.rows_of(text, cut[1].decode().strip(" ")))).encode()
    if "：".encode() in text[:HEAD].partition(b"\n")[0] and b"," not in text[:HEAD]:
        return text.replace("：".encode(), b": ")
    if re.match(rb"\s*+" + _NAUTY_TITLE, text):
        return re.sub(_NAUTY_TITLE, b"", text)
    return text


def _has_colons(lines: list[str], suffix: str) -> bool:
    if any(_CLOCK.search(line[:200]) for line in lines) and suffix != ".adjlist":
        return False
    rows = [line.partition(":") for line in lines if ":" in re.sub(r"\s\{['\"][^{}]*:.*", "", line[:200])]
    if 2 * sum(": " in rest for _, _, rest in rows) > len(rows):
        return False  # The colons are part of the names.
    if all(_COLON.match(line) for line in lines[:-1] or lines):
        return True
    if 2 * len(rows) <= len(lines) or any(re.search("[,;\t]", line.partition(":")[0]) for line in lines):
        return False
    if any(":" in rest for _, _, rest in rows):
        return not any(re.search(r"[\s,;|]", line) for line in lines)
    # With a space in a name or none after the colon, it takes a vertex that comes back as a neighbor.
    owners = {owner.strip() for owner, _, _ in rows}
    split = Splitter(owners, [rest for _, _, rest in rows])
    is_spaced = all(rest[:1] in " \t" for _, _, rest in rows) and suffix not in (".csv", ".tsv")
    return is_spaced or any(name in owners for _, _, rest in rows for name in split(rest.strip()))


def _other_mark(lines: list[str], suffix: str) -> re.Pattern[str] | None:
    """What stands for the colon in `a -> b, c`, `a - b c` or `a b,c`. Lines such as `a -> b` are a table."""
    if any(":" in line or "\t" in line or len(line) > HEAD // 20 for line in lines):
        return None
    has_commas = any(
        re.search(r",\s*\w", line) and not re.search(r"\w\s+\w+\s+\d+,\d", line) for line in lines
    )
    arrows = [_ARROW.split(line) for line in lines]
    if all(len(row) == 2 and not re.search("[,;(]", row[0]) for row in arrows):
        is_ragged = len({len(line.split()) for line in lines}) > 1 and not re.search(
            r"[\[{#]", "".join(lines)
        )
        mark, rows, least = _ARROW, arrows, 0.0
        if any(re.search(r"\S\s+[-\d.,]+$", rest) and not owner.strip().isdigit() for owner, rest in rows):
            return None  # Edges with weights.
        if not (has_commas or is_ragged):
            return None
    elif has_commas and suffix != ".csv" and all(map(_LIST_AFTER_A_SPACE.fullmatch, lines)):
        mark, rows, least = _SPACE, [list(line.partition(" ")[::2]) for line in lines], 0.5
        if any(not rest and "," in owner for owner, rest in rows) or len({row[0] for row in rows}) < len(
            rows
        ):
            return None
    else:
        return None
    owners = {owner.strip() for owner, _ in rows}
    split = Splitter(owners, [rest for _, rest in rows])
    listed = [name for _, rest in rows for name in split(rest.strip())]
    is_evident = all(">" in line for line in lines) or all(name.isdigit() for name in [*owners, *listed])
    return mark if is_evident or sum(name in owners for name in listed) > least * len(listed) else None


def _read_colons(lines: list[str], reading: Reading) -> Parsed:
    reading.allow_only("format", "header", "vertices", "index", subject="an adjacency list")
    rows: list[Row] = []
    gaps = set()
    for number, line in enumerate(lines):
        if not line or line.startswith(("#", "%", "//")):
            gaps.add(len(rows))
            continue
        line = re.sub(r"\s#\s.*", "", line)
        owner, _, rest = line.partition(":")
        if not re.search(r"[\s,]", line):
            rest = rest.replace(":", " ")
        if not (owner := owner.strip().strip("\"'")):
            raise line_error(number, "there is no vertex before the colon")
        rows.append((owner, rest.strip().rstrip(",;"), ":" in line))
    rows = _with_bare_names(rows)
    names = {owner for owner, _, has_colon in rows if has_colon}
    # Where vertices have several lines, the lines are edges, and a space parts no names.
    are_edges = not gaps - {0, len(rows)} and len(names) < sum(has_colon for _, _, has_colon in rows)
    split = Splitter(names | ({" "} if are_edges else set()), [rest for _, rest, _ in rows])
    lists = []
    for owner, rest, has_colon in rows:
        # A line without a colon is a lone vertex, or has spaces for one.
        first, *others = [owner] if has_colon else split(owner) or [owner]
        lists.append((first, others + split(rest)))
    owner, rest, has_colon = rows[0]
    is_title = (headings.lists_neighbors(rest) or not has_colon) and reading.header is None
    is_title = is_title and not any(owner in listed for _, listed in lists)
    graphs = _graphs(lists, gaps, first=int(bool(reading.header) or is_title))
    place, warnings = reading.choose_graph(len(graphs))
    warnings += [f"skipped {shown(owner)} as a title; --header no reads it as a vertex"] * is_title
    parsed = from_lists(graphs[place], reading)
    parsed.warnings += warnings
    return parsed


def _with_bare_names(rows: list[Row]) -> list[Row]:
    """`Node 1: 2, 3` and `1 (2): 2, 3` are lines of vertex 1, if that is what the lists call it."""
    listed = " ".join(rest for _, rest, _ in rows[:200])
    for pattern in _AROUND_A_NAME:
        marks = [pattern.search(owner) for owner, _, has_colon in rows if has_colon]
        if all(marks) and not any(mark and mark[0].strip() in listed for mark in marks[:200]):
            bare = [(pattern.sub("", owner), rest, has_colon) for owner, rest, has_colon in rows]
            split = Splitter(names := {owner for owner, _, _ in bare}, [listed])
            if len(names) == len(bare) and any(n in names for _, rest, _ in bare[:200] for n in split(rest)):
                return bare
    return rows


def _graphs(lists: Lists, gaps: set[int], first: int) -> list[Lists]:
    """Where the first vertex starts over, another graph begins."""
    starts = [place for place in range(first, len(lists)) if lists[place][0] == lists[first][0]]
    graphs = [lists[start:end] for start, end in zip(starts, [*starts[1:], len(lists)], strict=False)]
    are_whole = all(1 < len(graph) == len({owner for owner, _ in graph}) for graph in graphs)
    repeat = len({tuple(owner for owner, _ in graph) for graph in graphs}) == 1 and len(graphs[0]) > 2
    return graphs if graphs and are_whole and (gaps.issuperset(starts[1:]) or repeat) else [lists[first:]]


def _items(line: str) -> list[str]:
    return [item for item in re.split("[,;]", line) if item.strip()]


def _pairs(text: bytes) -> Lists | None:
    """`A-B`, one or several to a line. With two to a line they are names, as in a line graph."""
    rows = [
        _items(line) for line in lines_of(text[:HEAD].decode(errors="ignore").encode()) if line[:1] != "#"
    ]
    if {len(row) for row in rows if row} == {2} or any("\t" in item for row in rows for item in row):
        return None
    has_spaces = any(" " in item.strip() for row in rows for item in row)
    if has_spaces and not all(re.search(r"\w(?:<?-+>?|[–—→↔])\w", item) for row in rows for item in row):
        return None
    found = [_PAIR.fullmatch(i.strip()) for line in lines_of(text) if line[:1] != "#" for i in _items(line)]
    lists = [(pair[1], [pair[2]]) for pair in found if pair]
    are_codes = all(not tail.isdigit() and head.isdigit() for tail, (head,) in lists)  # Such as CS-101.
    # With spaces, `Jean-Luc Ann` is an edge as it stands, unless many such halves recur on both sides.
    recurring = {tail for tail, _ in lists} & {head for _, (head,) in lists}
    is_table = has_spaces and (len(recurring) < 2 or not any(" " in name for name in recurring))
    return lists if all(found) and not (are_codes or is_table) else None


def named_lists_as_columns(text: bytes) -> bytes:
    """Lines such as `student: exam, exam` or `student - exam, exam` as two columns, under a header."""
    lines = [line for line in text[:HEAD].split(b"\n")[:20] if line.strip() and not line.startswith(b"#")]
    for has_name, mark in _MARKS_AFTER_A_NAME:
        if lines and all(has_name.match(line[:1000]) for line in lines):
            columns = re.sub(rb"(?m)^(.*?)" + mark, rb"\1\t", text.replace(b"\t", b" "))
            return b"sep=\t\ngroup\tmembers\n" + columns
    return text
