"""GraphML, with the display names and the places that yEd and Cytoscape write."""

from __future__ import annotations

import re

from mkcs_exact.inputs.common.parsed import DIRECTED, EDGE_WEIGHTS, Parsed
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.graph_files.markup.elements import Collector
from mkcs_exact.inputs.graph_files.markup.records import Attributes, Records
from mkcs_exact.inputs.text.cells import line_error

_DRAWN_LABEL = "y:NodeLabel"


def read(text: bytes, reading: Reading) -> Parsed:
    graphs = _GraphML().collect(text)
    place, warnings = reading.choose_graph(len(graphs))
    records = graphs[place]
    # igraph and yEd make up the ids n0, n1, ..., and keep the user's names in an attribute.
    made_up = all(re.fullmatch(r"n\d+", identifier) for identifier in records.index)
    names = (records.unique_values("name") or records.unique_values("label")) if made_up else None
    parsed = records.parsed(names or list(records.index), warnings)
    if not names:
        records.show(parsed, _DRAWN_LABEL, *("name", "label", "shared name") * records.has_made_up_ids)
    return parsed


class _GraphML(Collector):
    def __init__(self) -> None:
        super().__init__()
        self._key_names: dict[str, str] = {}
        self._node_defaults: Attributes = {}
        self._edge_defaults: Attributes = {}
        self._open_nodes: list[Attributes] = []
        self._key: Attributes = {}
        self._data_name = ""
        self._data_depth: int | None = None

    def start(self, tag: str, attributes: Attributes) -> None:
        if self._data_depth is not None:
            if tag == "geometry" and self._in_data_of("node"):  # yEd's y points down.
                height = attributes.get("y", "")
                self._open_nodes[-1].setdefault("x", attributes.get("x", ""))
                self._open_nodes[-1].setdefault("y", height[1:] if height[:1] == "-" else f"-{height}")
        elif tag == "key":
            self._key = attributes
            identifier = attributes.get("id", "")
            self._key_names[identifier] = attributes.get("attr.name", identifier)
        elif tag == "graph":
            self._start_graph(attributes)
        elif tag == "hyperedge":
            raise line_error(self.line, "hyperedges are not supported")
        elif tag == "data":
            key = attributes.get("key", "")
            self._data_name, self._data_depth = self._key_names.get(key, key), len(self.path)
        elif tag in ("node", "edge"):
            if self.path[-1:] != ["graph"]:
                raise line_error(self.line, f"this {tag} is not directly inside a graph")
            self._add(tag, attributes)

    def end(self, tag: str, text: str) -> None:
        if self._data_depth == len(self.path):
            if self._in_data_of("node"):
                self._open_nodes[-1][self._data_name] = text
            elif self._in_data_of("edge"):
                self.graphs[-1].describe_edges({self._data_name: text})
                if self._data_name.lower() in ("weight", "value"):
                    self.graphs[-1].note(EDGE_WEIGHTS)
            self._data_depth = None
        elif self._data_depth is not None:
            if tag in ("nodelabel", "label.text") and text and self._in_data_of("node"):
                self._open_nodes[-1].setdefault(_DRAWN_LABEL, text)
        elif tag == "node":
            self._open_nodes.pop()
        elif (tag, self.path[-1:]) == ("default", ["key"]):
            for kind, defaults in (("node", self._node_defaults), ("edge", self._edge_defaults)):
                if self._key.get("for", "all") in (kind, "all"):
                    defaults[self._key_names[self._key.get("id", "")]] = text

    def _in_data_of(self, tag: str) -> bool:
        return self.path[: self._data_depth][-1:] == [tag]

    def _start_graph(self, attributes: Attributes) -> None:
        if "graph" in self.path:
            self.graphs[-1].note("nested graphs are flattened, and each group is a vertex too")
        else:
            self.graphs.append(Records())
        if attributes.get("edgedefault", "").lower() == "directed":
            self.graphs[-1].note(DIRECTED)

    def _add(self, tag: str, attributes: Attributes) -> None:
        records = self.graphs[-1]
        if tag == "node":
            self._open_nodes.append(records.copied(self._node_defaults, self.line))
            records.add_node(attributes.get("id"), self._open_nodes[-1], self.line)
        else:
            records.add_edge(attributes.get("source"), attributes.get("target"), self.line)
            if self._edge_defaults:
                records.describe_edges(records.copied(self._edge_defaults, self.line))
            if attributes.get("directed") == "true":
                records.note(DIRECTED)
