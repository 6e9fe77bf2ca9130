"""Lists of neighbors as programs write them: SIF, LGL, GAL, TGF and NetworkX's multiline lists."""

from __future__ import annotations

import re

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.numbers import shown
from mkcs_exact.support.errors import InputError

Lists = list[tuple[str, list[str]]]

HEAD = 65536
SEPARATORS = "\t;|,"


def read(text: bytes, suffix: str, first: str, first_content: str) -> Lists | None:
    """The lists, if the text is in such a format. The first line may be a comment, unlike `first_content`."""
    for fits, parse in (
        (suffix == ".sif", _sif),
        (suffix == ".tgf" or b"\n#\n" in text[:HEAD], _tgf),
        (suffix == ".lgl" or re.fullmatch(r"# \S+", first), _lgl),
        (suffix == ".gal" or re.fullmatch(r"\d+|0 \d+ \S+ \S+", first), _gal),
        (
            re.fullmatch(r'\S+[\s,;|]+"?\d+"?', first_content)
            and (suffix == ".adjlist" or b"{" in text[:HEAD]),
            _multiline,
        ),
    ):
        if fits and (lists := parse(text, suffix)):
            return lists
    return None


def lines_of(text: bytes) -> list[str]:
    if text.count(b"\n") > limits.MAX_TYPED_LINES:
        raise InputError(f"more than the limit of {limits.MAX_TYPED_LINES:,} lines for lists of neighbors")
    return [line.strip() for line in text.decode().split("\n")]


def rows_of(text: bytes, separators: str = "") -> list[list[str]]:
    """The filled cells of each line: between the first separator that many lines have, or else spaces."""
    lines = [line for line in lines_of(text) if line]
    head = [re.sub(r'"[^"]*"', "_", line[:1000]) for line in lines[:200]]
    mark = next((mark for mark in separators if 3 * sum(mark in line for line in head) > len(head)), r"\s")
    if mark == r"\s" and b'"' not in text:
        return [line.split() for line in lines]
    cell = re.compile(f'"([^"]*)"(?![^{mark}])|([^{mark}]+)')
    rows = ([(quoted or plain).strip() for quoted, plain in cell.findall(line)] for line in lines)
    return [cells for row in rows if (cells := list(filter(None, row)))]


def _tgf(text: bytes, suffix: str) -> Lists | None:
    """A line `id name` for each vertex, a line `#`, and the edges between the ids."""
    above, _, below = text.partition(b"\n#\n")
    rows = [line.split(maxsplit=1) for line in lines_of(above) if line]
    names = {row[0]: row[-1] for row in rows}
    is_named = not any(name in names or name[:1].isdigit() for name in names.values())
    if not rows or len(names) < len(rows) or "#" in names or not (is_named or suffix == ".tgf"):
        return None
    edges = [line.split()[:2] for line in lines_of(below) if line]
    if not all(len(edge) == 2 and edge[0] in names and edge[1] in names for edge in edges):
        return None
    if len(set(names.values())) < len(names):
        names = {key: key for key in names}
    return [(name, []) for name in names.values()] + [(names[tail], [names[head]]) for tail, head in edges]


def _sif(text: bytes, suffix: str) -> Lists | None:
    """Cytoscape's lines: a vertex, the kind of link, and its neighbors."""
    # Names may hold commas, unless the commas part the lines into three.
    if b"\t" in text[:HEAD]:
        rows = [[cell.strip(' "') for cell in line.split("\t")] for line in lines_of(text) if line]
    else:
        is_csv = re.search(rb"(?m)^[^\s,;|]+([,;|])[^\n,;|]+\1[^\s,;|]+$", text[:HEAD])
        rows = rows_of(text, is_csv[1].decode() if is_csv else "")
    lists = [(row[0], list(filter(None, row[2:]))) for row in rows]
    pairs = [row for row in rows if len(row) == 2]
    if pairs and not any(listed for _, listed in lists):
        return None  # A plain list of edges.
    kinds = {row[1] for row in rows if len(row) > 2}
    for row in pairs:
        if row[1] not in kinds:
            advice = "; --header yes skips it as a title" * (row is rows[0])
            raise InputError(f"{shown(' '.join(row))} is not a vertex, a kind of link and neighbors{advice}")
    return lists


def _lgl(text: bytes, suffix: str) -> Lists | None:
    """`# vertex`, then a line for each neighbor, perhaps with a weight."""
    marked = re.findall(rb"(?m)^# *(.*?) *$", text[:HEAD])
    starts = set(re.findall(rb"(?m)^[^#\s]+", text[:HEAD]))
    if suffix != ".lgl" and (any(b" " in name for name in marked) or len(starts.intersection(marked)) < 1):
        return None
    lists: Lists = []
    is_csv = re.match(rb'\s*"?#"?([,;|])', text)
    spaced = text if is_csv else re.sub(rb"(?m)^ *#", b"# ", text)
    for words in rows_of(spaced, is_csv[1].decode() if is_csv else ""):
        if words[0] == "#" and len(words) == 2:
            lists.append((words[1], []))
        elif not lists or len(words) > 2:
            return None
        else:
            lists[-1][1].append(words[0])
    # In an edge list under such comments, a block's lines would begin with the block's own vertex.
    return lists if suffix == ".lgl" or not any(owner in listed for owner, listed in lists) else None


def _gal(text: bytes, suffix: str) -> Lists | None:
    """GeoDa's: the count of vertices; then for each a line `vertex count`, and one of its neighbors."""
    if suffix != ".gal" and not re.search(rb"(?m)^ *\S+ +\S+ +\S+", text[:HEAD].partition(b"\n")[2]):
        return None
    if text.count(b"\n") > 3 * limits.MAX_VERTICES:
        return None
    rows = iter(rows_of(text, SEPARATORS * (suffix == ".gal")))
    header = next(rows, [""])
    lists: Lists = []
    for words in rows:
        if len(words) != 2 or not words[1].isdecimal():
            return None
        lists.append((words[0], [] if words[1] == "0" else next(rows, [])))
        if str(len(lists[-1][1])) != words[1]:
            return None
    return lists if str(len(lists)) == header[len(header) > 1] else None


def _multiline(text: bytes, suffix: str) -> Lists | None:
    """NetworkX's multiline lists: a line `vertex count`, then a line for each neighbor."""
    if re.match(rb"(?:\s*#.*\n)*\s*\S+\s+\d+\s+\S+[ \t]+[^\s{]", text[:HEAD]) and b"{" not in text[:HEAD]:
        return None
    rows = iter(rows_of(re.sub(rb'(?m)^ *#.*|(?<=[\s,;|])"?\{.*', b"", text), SEPARATORS))
    lists: Lists = []
    for words in rows:
        if len(words) != 2 or not re.fullmatch("[0-9]{1,7}", words[1]):
            return None
        listed = [row[0] for _, row in zip(range(int(words[1])), rows, strict=False) if len(row) == 1]
        if len(listed) != int(words[1]):
            return None
        lists.append((words[0], listed))
    # NetworkX gives every vertex a block, which a plain list fits only by a rare chance.
    owners = {owner for owner, _ in lists}
    neighbors = {name for _, listed in lists for name in listed}
    return lists if neighbors and owners >= neighbors else None
