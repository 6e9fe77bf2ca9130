"""GraphML, streamed through Expat. NetworkX's reader expands entities and holds the whole tree."""

from __future__ import annotations

import re
from xml.parsers import expat

from mkcs_exact.formats.parsed import DIRECTED, EDGE_WEIGHTS, Parsed
from mkcs_exact.formats.reading import Reading
from mkcs_exact.formats.records import Attributes, Records
from mkcs_exact.formats.table import line_error

_CUT_SHORT = (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN)


def read(text: bytes, reading: Reading) -> Parsed:
    graphs = _Collector().collect(text)
    place, warnings = reading.choose_graph(len(graphs))
    records = graphs[place]
    # igraph and yEd make up the ids n0, n1, ..., and keep the user's names in an attribute.
    made_up = all(re.fullmatch(r"n\d+", identifier) for identifier in records.index)
    names = (records.unique_values("name") or records.unique_values("label")) if made_up else None
    parsed = records.parsed(names or list(records.index))
    parsed.warnings += warnings
    return parsed


class _Collector:
    def __init__(self) -> None:
        self._parser = expat.ParserCreate("utf-8")
        self._graphs: list[Records] = []
        self._path: list[str] = []
        self._key_names: dict[str, str] = {}
        self._node_defaults: Attributes = {}
        self._open_nodes: list[Attributes] = []
        self._key: Attributes = {}
        self._data_name = ""
        self._text: list[str] = []
        self._skipped_lines = 0

    def collect(self, text: bytes) -> list[Records]:
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text.append
        self._parser.EntityDeclHandler = self._refuse_entity
        # XML allows nothing before its declaration, but pasted files often have an empty line there.
        trimmed = text.lstrip()
        self._skipped_lines = text.count(b"\n", 0, len(text) - len(trimmed))
        try:
            self._parser.Parse(trimmed, True)
        except expat.ExpatError as error:
            reason = expat.ErrorString(error.code)
            problem = "the file is cut short" if reason in _CUT_SHORT else f"bad XML: {reason}"
            raise line_error(self._skipped_lines + error.lineno - 1, problem) from None
        return self._graphs

    @property
    def _line(self) -> int:
        return self._skipped_lines + self._parser.CurrentLineNumber - 1

    def _refuse_entity(self, *declaration: object) -> None:
        raise line_error(self._line, "XML entity declarations are refused: they can expand without limit")

    def _start(self, qualified: str, attributes: Attributes) -> None:
        tag = qualified.rpartition(":")[2].lower()
        inside_data = "data" in self._path[:16]
        self._path.append("" if inside_data else tag)
        self._text.clear()
        if inside_data:
            return
        if tag == "key":
            self._key = attributes
            identifier = attributes.get("id", "")
            self._key_names[identifier] = attributes.get("attr.name", identifier)
        elif tag == "graph":
            self._start_graph(attributes)
        elif tag == "hyperedge":
            raise line_error(self._line, "hyperedges are not supported")
        elif tag == "data":
            key = attributes.get("key", "")
            self._data_name = self._key_names.get(key, key)
        elif tag in ("node", "edge"):
            if self._path[-2:-1] != ["graph"]:
                raise line_error(self._line, f"this {tag} is not directly inside a graph")
            self._add(tag, attributes)

    def _start_graph(self, attributes: Attributes) -> None:
        if "graph" in self._path[:-1]:
            self._graphs[-1].note("nested graphs are flattened, and each group is a vertex too")
        else:
            self._graphs.append(Records())
        if attributes.get("edgedefault", "").lower() == "directed":
            self._graphs[-1].note(DIRECTED)

    def _add(self, tag: str, attributes: Attributes) -> None:
        records = self._graphs[-1]
        if tag == "node":
            self._open_nodes.append(dict(self._node_defaults))
            records.add_node(attributes.get("id"), self._open_nodes[-1], self._line)
        else:
            records.add_edge(attributes.get("source"), attributes.get("target"), self._line)
            if attributes.get("directed") == "true":
                records.note(DIRECTED)

    def _end(self, qualified: str) -> None:
        tag = self._path.pop()
        parent = self._path[-1] if self._path else ""
        if tag == "node":
            self._open_nodes.pop()
        elif (tag, parent) == ("data", "node"):
            self._open_nodes[-1][self._data_name] = "".join(self._text).strip()
        elif (tag, parent) == ("data", "edge") and self._data_name.lower() in ("weight", "value"):
            self._graphs[-1].note(EDGE_WEIGHTS)
        elif (tag, parent) == ("default", "key") and self._key.get("for", "all") in ("node", "all"):
            self._node_defaults[self._key_names[self._key.get("id", "")]] = "".join(self._text).strip()
