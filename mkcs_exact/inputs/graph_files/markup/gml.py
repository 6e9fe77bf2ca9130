"""GML. NetworkX's reader refuses repeated edges, repeated labels and all text that is not ASCII."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.numbers import shown, whole_number
from mkcs_exact.inputs.common.parsed import DIRECTED, EDGE_WEIGHTS, Parsed
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.graph_files.markup.records import Attributes, Records
from mkcs_exact.inputs.text.cells import line_error

_ITEM = re.compile(
    r"""(?:\s+|\#[^\n]*)*+
    (?: (?P<close>\])
      | (?P<key>[A-Za-z_][\w.]*+) \s*+
        (?: (?P<open>\[)
          | "(?P<string>(?:\\"(?![ \t]*(?:\n|\]|\w+[ ]["\d]))|[^"])*+)"  # Gephi escapes quotes.
          | (?P<word>[^\s\[\]"]+) )
      | (?P<stray>\S+)
      | \Z )""",
    re.VERBOSE,
)
_NO_ID = "unnamed node"
_ENTITY = re.compile(r"&(?:#[0-9]{1,7}|#x[0-9A-Fa-f]{1,6}|\w{1,31});")


def read(text: bytes, reading: Reading) -> Parsed:
    graphs = list(_graphs(text.decode()))
    place, warnings = reading.choose_graph(len(graphs))
    records = graphs[place]
    numbers = {text: whole_number(text) for text in records.index if not text.startswith(_NO_ID)}
    identifiers = (
        list(records.index) if None in numbers.values() else [numbers.get(x, x) for x in records.index]
    )
    names = records.unique_values("label") or records.unique_values("name")
    parsed = records.parsed(names or identifiers, warnings)
    if not names:
        records.show(parsed, "label", "name")
    return parsed


def _graphs(text: str) -> Iterator[Records]:
    records = Records()
    path: list[str] = []
    fields: Attributes = {}
    line = opened = counted_to = 0
    for item in _ITEM.finditer(text):
        kind, key = item.lastgroup, item["key"]
        if kind is None:
            break
        line += text.count("\n", counted_to, item.start(kind))
        counted_to = item.start(kind)
        if kind == "stray" or (kind == "close" and not path):
            raise line_error(line, f"expected a key and its value, found {shown(item[kind])}")
        if kind == "open":
            path.append(key.lower())
            limits.check_depth(len(path), line)
            if len(path) == 2:
                fields, opened = {}, line
            elif path[-1] in ("node", "edge") and (len(path) == 1 or path[-2] == "graph"):
                raise line_error(line, f"this {path[-1]} is not directly inside the graph")
        elif kind == "close":
            if path == ["graph"]:
                yield records
                records = Records()
            elif len(path) == 2 and path[0] == "graph":
                _add(records, path[1], fields, opened)
            path.pop()
        elif len(path) == 2 or (len(path) == 3 and key in ("x", "y")):
            name = key.lower() if key.isupper() else key
            if name in fields and name in ("id", "source", "target"):
                raise line_error(line, f"a second {name} in one {path[1]}")
            fields.setdefault(name, _unescaped(item[kind]))
        elif path == ["graph"] and key.lower() == "directed" and item[kind] != "0":
            records.note(DIRECTED)
        elif path == ["graph"] and key.lower() in ("node", "edge"):
            raise line_error(line, f"expected [ after {key}")
    if path:
        raise line_error(line, f"the file is cut short inside '{path[-1]} ['")


def _add(records: Records, kind: str, fields: Attributes, line: int) -> None:
    if kind == "node":  # No edge can name a node without an id.
        records.add_node(_identifier(fields.get("id", f"{_NO_ID} {len(records.index) + 1}")), fields, line)
    elif kind == "edge":
        records.add_edge(_identifier(fields.get("source")), _identifier(fields.get("target")), line)
        if len(fields) > 2:
            records.describe_edges(fields)
        if "weight" in fields or "value" in fields:
            records.note(EDGE_WEIGHTS)
    elif "id" in fields or "source" in fields:
        records.note(f"ignored the lists called {shown(kind)}, which are neither nodes nor edges")


def _identifier(text: str | None) -> str | None:
    """1, 01 and 1.0 are one number."""
    is_plain = text is None or (text.isdigit() and text[0] != "0")
    return text if is_plain or (number := whole_number(text or "")) is None else str(number)


def _unescaped(value: str) -> str:
    def character(entity: re.Match[str]) -> str:
        # html.unescape drops control characters, which would make different labels equal.
        digits = entity[0][2:-1]
        return chr(int(digits)) if digits.isdecimal() and int(digits) < 0xD800 else html.unescape(entity[0])

    return _ENTITY.sub(character, value) if "&" in value else value
