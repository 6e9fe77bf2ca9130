"""Telling a format from the start of the text. Tables of plain cells are told apart in `tables`."""

from __future__ import annotations

import re

from mkcs_exact.support.errors import InputError

_HEAD = 1 << 18
_CONVERT = "convert it to GraphML, GML or an edge list"
_COMMENTS = rb"(?:\s*+(?:(?:#|%|//)[^\n]*\n|/\*.*?\*/))*+\s*+"
_MARKED = {
    "mtx": rb"\s*%+ *MatrixMarket",
    "graphml": rb"\s*+(?=<).*?<(?:\w+:)?graphml[\s>]",
    "gml": _COMMENTS + rb'(?:\w+\s+(?:"[^"]*"|[\d.]+)\s+){0,9}graph\s*\[',
    "hueffner": rb"\s*(?=#).*?^# *Vertex names\s*$|\s*# *Graph Name *$",
    "gexf": rb"\s*+(?=<).*?<(?:\w+:)?gexf[\s>]",
    "dot": _COMMENTS + rb'(?:strict\s+)?(?:di)?graph\b\s*(?:"[^"]*"|[\w.\x80-\xff]+)?' + _COMMENTS + rb"\{",
    "pajek": _COMMENTS + rb"\*(?:vertices|network)\b|(?:[^\n]*+\n){1,20}?[ \t]*\*vertices[ \t]+\d",
    "json": _COMMENTS + rb'(?:\w+ *= *)?(?:\{\s*(?:["\'{}(]|\d+\s*:|\Z)|\[\s*[\[{(\]"])',
    "bipartite": rb"\s*% *bip\b",
}
_NOT_READ = {
    rb"\s*+(?=<).*?<(?:!doctype\s+html|html|head|body|title|h1)\b": (
        "an HTML page, not a graph: download the raw file instead"
    ),
    rb"\s*(?:[45]\d\d:? +)?(?:Not Found|Forbidden|Access Denied|Unauthorized|Too Many Requests)\s*\Z": (
        "a web server's error message, not a graph"
    ),
    rb"version \S*git-lfs": "a Git LFS pointer, not a graph: run git lfs pull",
    rb"\s*<(?:\?xml|!|svg\b|Error>)": "XML, but neither GraphML nor GEXF",
    rb"\s*(?:NAME|TYPE) *:.*?^DIMENSION *:": f"a TSPLIB file: {_CONVERT}",
    rb"\s*LEDA\.GRAPH|\s*dl\s+n *=": f"a LEDA or UCINET file: {_CONVERT}",
}
_BY_SUFFIX = {".mtx": "mtx", ".gml": "gml", ".graphml": "graphml", ".g6": "graph6", ".s6": "graph6"}
_DIMACS_SUFFIXES = (".col", ".clq", ".dimacs", ".mis", ".gr")
_PACE_LINE = rb"^[ \t]*+p[ \t]+(?:td|tw|tdp|tww|cep|ds|vc|ocr)[ \t]+\d+[ \t]+\d"
_DIMACS_LINE = rb"^[ \t]*+(?:p[ \t]+(?:edges?\b|(?:[a-z]\S*[ \t]+)?\d+[ \t]+\d)|e[ \t]+\d+[ \t]+\d)"


def detect(text: bytes, suffix: str) -> str | None:
    """The format that the content marks or the suffix hints at. None stands for a table of some kind."""
    head = text[:_HEAD]
    flags = re.IGNORECASE | re.DOTALL | re.MULTILINE
    if re.match(rb"(?:c[^\n]*\n|\n)*+p (?:edge|col) ", head):  # The usual case spares compiling the rest.
        return "dimacs"
    for name, pattern in _MARKED.items():
        if re.match(pattern, head, flags):
            return name
    for pattern, what in _NOT_READ.items():
        if re.match(pattern, head, flags):
            raise InputError(f"line 1: this is {what}")
    if re.search(_PACE_LINE, head, flags):
        return "pace"
    if re.search(_DIMACS_LINE, head, flags) or _starts_like_dimacs(head, suffix):
        return "dimacs"
    from mkcs_exact.inputs.graph_files import graph6

    if graph6.looks_like(text):
        return "graph6"
    hinted = _BY_SUFFIX.get(suffix)
    # Some collections give plain edge lists these suffixes.
    return None if re.match(_COMMENTS + rb"\d+[\s,]+\d", head) else hinted


def refuse_calendar(text: bytes) -> None:
    """Whatever format is named: its lines would pass for lists of neighbors, or for groups."""
    if re.match(rb'(?i)[\s"]*BEGIN:V(?:CALENDAR|EVENT)', text):
        raise InputError("this is a calendar file (iCalendar): export it as CSV, and pass --format intervals")


def is_json(text: bytes) -> bool:
    return bool(re.match(_MARKED["json"], text[:_HEAD]))


def _starts_like_dimacs(head: bytes, suffix: str) -> bool:
    """Comments that outlast the head, or a file cut off before its first edge."""
    lines = [line.split() for line in head.lower().split(b"\n", 50)[:50] if line.strip()]
    if not lines or not all(words[0] in (b"c", b"p", b"e", b"n") for words in lines):
        return False
    all_comments = all(words[0] == b"c" for words in lines)
    return suffix in _DIMACS_SUFFIXES or (all_comments and len({len(words) for words in lines}) > 1)
