"""GEXF, as Gephi and NetworkX write it."""

from __future__ import annotations

from mkcs_exact.inputs.common.parsed import DIRECTED, EDGE_WEIGHTS, Parsed
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.graph_files.markup.elements import Collector
from mkcs_exact.inputs.graph_files.markup.records import Attributes, Records
from mkcs_exact.inputs.text.cells import line_error

_DYNAMIC = "the times of a dynamic graph are ignored: every listed edge counts"


def read(text: bytes, reading: Reading) -> Parsed:
    graphs = _Gexf().collect(text)
    place, warnings = reading.choose_graph(len(graphs))
    records = graphs[place]
    parsed = records.parsed(list(records.index), warnings)
    records.show(parsed, "label")
    return parsed


class _Gexf(Collector):
    def __init__(self) -> None:
        super().__init__()
        self._titles: dict[tuple[bool, str], str] = {}
        self._edge_defaults: Attributes = {}
        self._defaults: Attributes = {}
        self._open_nodes: list[Attributes] = []
        self._declares_nodes = False
        self._title = ""

    def start(self, tag: str, attributes: Attributes) -> None:
        attributes = {name.lower(): value for name, value in attributes.items()}
        if tag == "graph":
            self.graphs.append(Records())
        elif tag in ("node", "edge") and "graph" not in self.path:
            raise line_error(self.line, f"this {tag} is not inside a graph")
        elif tag == "node":
            if self._open_nodes:
                self.graphs[-1].note("nested nodes are flattened, and each group is a vertex too")
            self._open_nodes.append(self.graphs[-1].copied(self._defaults, self.line))
            self._open_nodes[-1]["label"] = attributes.get("label", "")
            self.graphs[-1].add_node(attributes.get("id"), self._open_nodes[-1], self.line)
        elif tag == "edge":
            self.graphs[-1].add_edge(attributes.get("source"), attributes.get("target"), self.line)
            self.graphs[-1].describe_edges(
                self.graphs[-1].copied(self._edge_defaults, self.line) | attributes
            )
        elif tag == "attributes":
            self._declares_nodes = attributes.get("class", "node").lower() == "node"
        elif tag == "attribute":
            identifier = attributes.get("id", "")
            self._title = self._titles[self._declares_nodes, identifier] = attributes.get("title", identifier)
        elif tag == "attvalue" and self.path[-2:-1] in (["node"], ["edge"]):
            key, is_node = attributes.get("for", attributes.get("id", "")), self.path[-2] == "node"
            describe = self._open_nodes[-1].update if is_node else self.graphs[-1].describe_edges
            describe({self._titles.get((is_node, key), key): attributes.get("value", "")})
        elif tag == "position" and self.path[-1:] == ["node"]:
            self._open_nodes[-1].update(x=attributes.get("x", ""), y=attributes.get("y", ""))
        if tag in ("graph", "edge"):
            self._note(attributes)

    def end(self, tag: str, text: str) -> None:
        if tag == "node":
            self._open_nodes.pop()
        elif tag == "default":
            (self._defaults if self._declares_nodes else self._edge_defaults)[self._title] = text

    def _note(self, attributes: Attributes) -> None:
        if attributes.get("defaultedgetype", attributes.get("type", "")).lower() == "directed":
            self.graphs[-1].note(DIRECTED)
        if attributes.get("mode", "").lower() == "dynamic":
            self.graphs[-1].note(_DYNAMIC)
        if attributes.get("weight", "1") not in ("1", "1.0"):
            self.graphs[-1].note(EDGE_WEIGHTS)
