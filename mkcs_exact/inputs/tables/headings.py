"""What the headings of columns say."""

from __future__ import annotations

import re
from collections.abc import Sequence

_END_NAMES = (
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "nbr"),
    ("source", "destination"),
    ("origin", "destination"),
    ("tail", "head"),
    ("start", "end"),
    ("u", "v"),
    ("i", "j"),
)
ROW_NUMBERS = ("", "unnamed0", "index")
IDENTIFIERS = ("id", "edge", "edgeid", "no", "nr", "row")
_NEIGHBORS = re.compile(
    r"(?:listof)?(?:neighbou?r(?:s|ing)?|nbrs?|adj(?:acent|acency|acencies)?|conflict(?:s|ing)?|clash(?:es)?"
    r"|border(?:s|ing)?|interferes?|incompatible|connect(?:ed|ions|s)|nachbarn?|konflikte?|voisins?|conflits?|vecinos?|conflictos?)"
    r"(?:with|to|list|ids?|names?|nodes?|vertices|states|countries|regions|courses|exams|zips)?"
)
NAMES = ("vertex", "vertices", "vertexid", "vertexname", "node", "nodeid", "name", "id", "label")
ONE_NEIGHBOR = ("neighbor", "neighbour", "neighborid", "neighbourid", "adjacent", "adjacentto", "nachbar")
THINGS = ("meeting", "event", "task", "job", "booking", "title", "subject", "station", "site", "point")
_ENDING = r"(?:id|name|no|nr|number|code|list|taken)?"
GROUP = re.compile(
    rf"(?:group|student|pupil|candidate|person|employee|teacher|user|customer|clique|set|team){_ENDING}|id|name"
)
MEMBER = re.compile(rf"(?:member|exam|course|subject|module|class(?:es)?|paper|item|session)s?{_ENDING}")
_SIDES = (
    "starts?|begins?|beginn|from|checkin|arrival|arrives?|von|anfang|d[eé]but|inicio",
    "ends?|ende|finish|stop|to|until|checkout|departure|departs?|bis|fin",
)
_IN_DEGREES = "(?:deg|degrees|dd|wgs84)?"
_AXES = (
    r"(?:pos|coord|point|utm)?x(?:pos|coord|coordinate|m|km)?|easting|east|rechtswert",
    r"(?:pos|coord|point|utm)?y(?:pos|coord|coordinate|m|km)?|northing|north|hochwert",
    r"(?:\w*latitud(?:e|ine)?|(?:gps|geo|site|stop)?lat|breite(?:ngrad)?|[纬緯]度)" + _IN_DEGREES,
    r"(?:\w*longitud(?:e|ine)?|(?:gps|geo|site|stop)?(?:lon|long|lng)|länge(?:ngrad)?|[经経經]度)"
    + _IN_DEGREES,
)
_ORDINAL = re.compile(r"(?i)^(?:first|second|third|fourth|fifth|sixth|\d+(?:st|nd|rd|th|\.))[ _]+(?=\w)")
_NUMBERED = re.compile(r"(?i)(.*?)[\W_]*(?:\d+|(?<=[\W_])[a-z])\W*")


def simple(heading: str) -> str:
    """A heading without its case, spacing and punctuation."""
    return re.sub(r"[\W_]", "", heading.lower())


def bare(heading: str) -> str:
    """A simple heading without its unit or remark in brackets."""
    return simple(re.sub(r"(?<=.)[(\[].*", "", heading[:100]))


def stem(heading: str) -> str:
    """What Exam 1 and Exam 2, Course A and Course B, or First choice and Second choice have in common."""
    numbered = _NUMBERED.fullmatch(heading[:100])
    return simple(numbered[1] if numbered else _ORDINAL.sub("", heading))


def matching(headings: Sequence[str], pattern: str) -> list[int]:
    """The columns whose heading fits the pattern, or else those where one of its words does."""
    whole = [column for column, heading in enumerate(headings) if re.fullmatch(pattern, bare(heading))]
    return whole or [
        column
        for column, heading in enumerate(headings)
        if any(
            re.fullmatch(pattern, word.lower())
            for word in re.split(r"[\W_]|(?<=[a-z])(?=[A-Z])", heading[:100])
        )
    ]


def starts_and_ends(headings: Sequence[str]) -> list[list[int]]:
    """The columns of the start, and those of the end. Each may have one for the date and one for the time."""
    form = "(?:dt|time|date)?(?:{})(?:ing|ed)?(?:date|day|time|datetime|at|s)?"
    return [matching(headings, form.format(side)) for side in _SIDES]


def coordinates(headings: Sequence[str], has_unit: bool = True) -> tuple[int, int, bool] | None:
    """The two columns, and whether they are latitude and longitude. Given both, a distance's unit decides."""
    x, y, latitude, longitude = (next(iter(matching(headings, axis)), None) for axis in _AXES)
    choices = [(x, y, False), (latitude, longitude, True)]
    for first, second, is_geographic in choices[::-1] if has_unit else choices:
        if first is not None and second is not None and first != second:
            return first, second, is_geographic
    return None


def lists_neighbors(heading: str) -> bool:
    return bool(_NEIGHBORS.fullmatch(stem(heading)))


def named_ends(headings: Sequence[str]) -> tuple[int, int] | None:
    """The columns with headings such as Source and Target, or FromNodeId and ToNodeId."""
    names = [re.sub(r"(?<=.)(?:node|vertex)?(?:id)?$", "", simple(heading)) for heading in headings]
    names = [re.sub("^(src|nbr).*", r"\1", name) for name in names] if "nbr" in "".join(names) else names
    for tail, head in _END_NAMES:
        if tail in names and head in names:
            return names.index(tail), names.index(head)
    return None


def twins(headings: Sequence[str]) -> list[tuple[int, int]]:
    """The pairs of columns with headings such as node1 and node2, or Course A and Course B."""
    names = [simple(heading) for heading in headings]
    pairs = []
    for column, name in enumerate(names):
        twin = name[:-1] + {"1": "2", "a": "b", "x": "y"}.get(name[-1:], "?")
        if len(name) > 1 and not name.isdigit() and twin in names:
            pairs.append((column, names.index(twin)))
    return pairs


def series(headings: Sequence[str]) -> list[int]:
    """The most columns that share a stem, if two or more do."""
    columns: dict[str, list[int]] = {}
    for column, heading in enumerate(headings):
        if stem(heading) not in ("", "unnamed"):
            columns.setdefault(stem(heading), []).append(column)
    longest = max(columns.values(), key=len, default=[])
    return longest if len(longest) > 1 else []


def is_blank(heading: str) -> bool:
    """pandas and R make up a heading for a column that has none."""
    return bool(re.fullmatch(r"|Unnamed: \d+|\.\.\.\d+", heading))
