"""The nodes and edges that a reader collects, in whatever order the file has them."""

from __future__ import annotations

import re
from array import array
from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.edge_data import in_attributes
from mkcs_exact.inputs.common.numbers import is_number, shown
from mkcs_exact.inputs.common.parsed import Parsed, coordinates, display_names, pairs
from mkcs_exact.inputs.common.weights import Weights, vertex_weight
from mkcs_exact.inputs.text.cells import at_line, line_error

Attributes = dict[str, str]
Value = TypeVar("Value")

_NO_DATA = ("id", "source", "target")


@dataclass
class Records:
    """Vertices are numbered as they are first mentioned. Lines count from 0."""

    index: dict[str, int] = field(default_factory=dict)
    attributes: list[Attributes | None] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    ends: array[int] = field(default_factory=lambda: array("q"))
    notes: dict[str, None] = field(default_factory=dict)
    edge_attributes: dict[int, Attributes] = field(default_factory=dict)
    copies: int = 0

    def copied(self, items: dict[str, Value], line: int) -> dict[str, Value]:
        """Defaults and subgraphs are stated once and used often, so a small file may ask for many copies."""
        self.copies += len(items)
        if self.copies > limits.MAX_ATTRIBUTES:
            raise line_error(
                line, f"defaults and subgraphs repeat past the limit of {limits.MAX_ATTRIBUTES:,} items"
            )
        return dict(items)

    def add_node(self, identifier: str | None, attributes: Attributes, line: int) -> None:
        if identifier is None:
            raise line_error(line, "a node has no id")
        vertex = self._vertex(identifier, line)
        if self.attributes[vertex] is not None:
            raise line_error(line, f"a second node has the id {shown(identifier)}")
        self.attributes[vertex], self.lines[vertex] = attributes, line

    def add_edge(self, source: str | None, target: str | None, line: int) -> None:
        if source is None or target is None:
            raise line_error(line, "an edge needs a source and a target")
        self.ends.extend((self._vertex(source, line), self._vertex(target, line)))
        limits.check_listed_edges(len(self.ends) // 2)

    def node(self, identifier: str, defaults: Attributes, line: int) -> Attributes:
        """The attributes of a node that is declared by being named."""
        vertex = self._vertex(identifier, line)
        if (attributes := self.attributes[vertex]) is None:
            attributes = self.attributes[vertex] = self.copied(defaults, line)
        return attributes

    def add_edges(self, sources: Collection[str], targets: Collection[str]) -> None:
        """An edge from each source to each target. All are nodes already."""
        heads = [self.index[target] for target in targets]
        ends = array("q", [end for head in heads for end in (0, head)])
        for source in sources:
            ends[::2] = array("q", [self.index[source]]) * len(heads)
            self.ends.extend(ends)

    def describe_edges(self, attributes: Attributes, count: int = 1) -> None:
        """Give the last edges those attributes that are numbers."""
        numbers = {k: v for k, v in attributes.items() if k not in _NO_DATA and is_number(v.strip())}
        for edge in range(len(self.ends) // 2 - count, len(self.ends) // 2) if numbers else ():
            known = self.edge_attributes.get(edge)
            self.edge_attributes[edge] = known | numbers if known else numbers

    @property
    def has_made_up_ids(self) -> bool:
        return all(re.fullmatch(r"\d+|n\d+(?:::n\d+)*", identifier) for identifier in self.index)

    def show(self, parsed: Parsed, *names: str) -> None:
        """Give each vertex, as its display name, the first of these attributes that it has."""
        nodes = [node or {} for node in self.attributes]
        present = sorted(set().union(*nodes))
        keys = [key for name in names for key in present if key.lower() == name.lower()]
        found = [next(filter(None, map(node.get, keys)), None) for node in nodes]
        parsed.display_names = display_names(parsed.labels, found)

    def note(self, warning: str) -> None:
        self.notes[warning] = None

    def unique_values(self, name: str) -> list[str] | None:
        """Each node's value of this attribute, if it tells all the nodes apart."""
        values = [(attributes or {}).get(name, "") for attributes in self.attributes]
        return values if all(values) and len(set(values)) == len(values) else None

    def parsed(self, labels: Sequence[Hashable], warnings: list[str]) -> Parsed:
        nodes = []
        for identifier, attributes, line in zip(self.index, self.attributes, self.lines, strict=True):
            if attributes is None:
                raise line_error(line, f"an edge ends at {shown(identifier)}, which is no node's id")
            nodes.append(attributes)
        parsed = Parsed(labels, pairs(self.ends), [*self.notes, *warnings])
        for name in sorted(set().union(*nodes), reverse=True):
            parsed.attributes[name] = partial(self._weights, labels, nodes, name)
            parsed.attributes.setdefault(name.lower(), parsed.attributes[name])
        parsed.edge_data = in_attributes(parsed.edges, self.edge_attributes)
        parsed.positions = coordinates((node.get("x"), node.get("y")) for node in nodes)
        return parsed

    def _vertex(self, identifier: str, line: int) -> int:
        vertex = self.index.setdefault(identifier, len(self.index))
        if vertex == len(self.lines):
            limits.check_vertices(vertex + 1)
            self.attributes.append(None)
            self.lines.append(line)
        return vertex

    def _weights(self, labels: Sequence[Hashable], nodes: list[Attributes], name: str) -> Weights:
        weights = []
        for label, attributes, line in zip(labels, nodes, self.lines, strict=True):
            with at_line(line):
                weights.append(vertex_weight(label, attributes.get(name)))
        return weights
