"""What the headings of columns say. The patterns are for headings without case, spacing and punctuation."""

from __future__ import annotations

import re
from collections.abc import Sequence

_ENDING = r"(?:id|name|no|nr|num|number|code|list|taken)?"
_IN_DEGREES = "(?:deg|degrees|dd|wgs84)?"
_SIDE = "(?:dt|time|date)?(?:{})(?:ing|ed)?(?:date|day|time|datetime|at|s)?"

NAME = "(vertex|vertices)|(vertexid|vertexname)|(node)|(nodeid)|(name)|(id)|(label)"
THING = "(meeting)|(event)|(task)|(job)|(booking)|(title)|(subject)|(station)|(site)|(point)"
ROW_NUMBER = "|unnamed0|index"
IDENTIFIER = "id|edge|edgeid|no|nr|row"
SECTION = (
    rf"(?:course|class)?(?:sect?|section|sektion|secci[oó]n|sezione|turma|grp|group|gruppe|groupe|grupo|part"
    rf"|stream|division){_ENDING}|(?:course|catalog)?(?:number|nbr|num)|courseno|catalog"
)
PART_OF_A_NAME = "(?:first|last|given|family)(?:name)?|surname|forename"
GROUP = (
    rf"(?:group|student|pupil|candidate|person|employee|teacher|user|customer|clique|set|team|roll){_ENDING}"
)
EXAM = rf"(?:exam|course|subject|module|paper)s?{_ENDING}"
MEMBER = rf"{EXAM}|(?:member|class(?:es)?|item|session)s?{_ENDING}"
ONE_NEIGHBOR = "neighbou?r(?:id)?|adjacent(?:to)?|nachbar"
NEIGHBORS = (
    r"(?:listof)?(?:neighbou?r(?:s|ing)?|nbrs?|adj(?:acent|acency|acencies)?|conflict(?:s|ing)?|clash(?:es)?"
    r"|border(?:s|ing)?|interferes?|incompatible|connect(?:ed|ions|s)|nachbarn?|konflikte?|voisins?|conflits?"
    r"|vecinos?|conflictos?)(?:with|to|list|ids?|names?|nodes?|vertices|states|countries|regions|courses|exams"
    r"|zips)?"
)
START = _SIDE.format(
    "starts?|st(?=time)|begins?|beginn|from|checkin|arr(?:ival|ives?)?|von|anfang|d[eé]but|inicio"
)
END = _SIDE.format("ends?|en(?=time)|ende|finish|stop|to|until|checkout|dep(?:arture|arts?)?|bis|fin")
LENGTH = r"\w*(?:duration|length|dauer|dur[eé]e|duraci[oó]n)\w*|minutes|mins|hours|days|nights"
DAY = "(date|datum|fecha)|((?:meeting|week)?days?(?:ofweek)?|(?:wochen)?tage?|jours?|d[ií]as?)"
AXES = {
    "x": r"(?:pos|coord|point|utm)?x(?:pos|coord|coordinate|m|km)?|easting|east|rechtswert",
    "y": r"(?:pos|coord|point|utm)?y(?:pos|coord|coordinate|m|km)?|northing|north|hochwert",
    "latitude": rf"(?:\w*latitud(?:e|ine)?|(?:gps|geo|site|stop)?lat|breite(?:ngrad)?|[纬緯]度){_IN_DEGREES}",
    "longitude": r"(?:\w*longitud(?:e|ine)?|(?:gps|geo|site|stop)?(?:lon|long|lng)|länge(?:ngrad)?"
    f"|[经経經]度){_IN_DEGREES}",
}
CONSTRAINTS = {
    "weight": "(weights?)|((?:vertex|node)weight)",
    "colors": "(colou?rs)|(allowed(?:colou?rs)?)",
    "required": "required",
    "size": "sizes?",
    "together": "together",
}
OF_A_VERTEX = "|".join((NAME, *CONSTRAINTS.values()))
# Headings that are not read unasked, but warned of.
LIKE_CONSTRAINTS = CONSTRAINTS | {
    "colors": r"\w*(?:channels?|slots?|freq(?:s|uency|uencies)?|colou?rs|periods|rooms|registers)(?:list)?"
    r"|(?:allowed|available|permitted|possible|eligible)\w*|domain",
    "required": r"(?:is)?(?:required|mandatory|compulsory|must\w*)",
}
_END_NAMES = (
    *(("source", "target"), ("from", "to"), ("src", "dst"), ("src", "dest"), ("src", "tgt"), ("src", "nbr")),
    *(("source", "destination"), ("origin", "destination"), ("tail", "head"), ("start", "end")),
    *(("u", "v"), ("i", "j")),
)
_ORDINAL = r"(?i)^(?:first|second|third|fourth|fifth|sixth|\d+(?:st|nd|rd|th|\.))[ _]+(?=\w)"
_NUMBERED = r"(?i)(.*?)[\W_]*(?:\d+|(?<=[\W_])[a-z])\W*"


def simple(heading: str) -> str:
    """A heading without its case, spacing and punctuation."""
    return re.sub(r"[\W_]", "", heading.lower())


def bare(heading: str) -> str:
    """A simple heading without its unit or remark in brackets."""
    return simple(re.sub(r"(?<=.)[(\[].*", "", heading[:100]))


def stem(heading: str) -> str:
    """What Exam 1 and Exam 2, Course A and Course B, or First choice and Second choice have in common."""
    numbered = re.fullmatch(_NUMBERED, heading[:100])
    return simple(numbered[1] if numbered else re.sub(_ORDINAL, "", heading))


def shape(name: str) -> str:
    """Equal for names of one series, such as v7 and v12, or Room A and Room B."""
    return re.sub(r"\d+|\b\w\b", "#", name)


def matching(headings: Sequence[str], pattern: str) -> list[int]:
    """The columns whose heading fits the pattern, or else those where one of its words does."""
    whole = [column for column, heading in enumerate(headings) if re.fullmatch(pattern, bare(heading))]
    words = (re.split(r"[\W_]|(?<=[a-z])(?=[A-Z])", heading[:100]) for heading in headings)
    return whole or [c for c, each in enumerate(words) if any(re.fullmatch(pattern, x.lower()) for x in each)]


def coordinates(headings: Sequence[str], has_unit: bool = True) -> dict[str, tuple[int, ...]]:
    """The columns of x and y, or of latitude and longitude. Given both, a distance's unit decides."""
    found = {axis: tuple(matching(headings, pattern)[:1]) for axis, pattern in AXES.items()}
    for first, second in (("x", "y"), ("latitude", "longitude"))[:: -1 if has_unit else 1]:
        if found[first] and found[second] and found[first] != found[second]:
            return {first: found[first], second: found[second]}
    return {}


def lists_neighbors(heading: str) -> bool:
    return bool(re.fullmatch(NEIGHBORS, stem(heading)))


def named_ends(headings: Sequence[str]) -> tuple[int, int] | None:
    """The columns with headings such as Source and Target, or FromNodeId and ToNodeId."""
    names = [re.sub(r"(?<=.)(?:node|vertex)?(?:id)?$", "", simple(heading)) for heading in headings]
    names = [re.sub("^(src|nbr).*", r"\1", name) for name in names] if "nbr" in "".join(names) else names
    return next(((names.index(a), names.index(b)) for a, b in _END_NAMES if a in names and b in names), None)


def twins(headings: Sequence[str]) -> list[tuple[int, int]]:
    """The pairs of columns with headings such as node1 and node2, or Course A and Course B."""
    names = [simple(heading) for heading in headings]
    others = [name[:-1] + {"1": "2", "a": "b", "x": "y"}.get(name[-1:], "?") for name in names]
    found = [(column, twin) for column, twin in enumerate(others) if len(twin) > 1 and not twin.isdigit()]
    return [(column, names.index(twin)) for column, twin in found if twin in names]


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
