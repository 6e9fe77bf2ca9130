"""Graphviz's DOT. pydot reads under a thousand edges a second, and doubles its time with each brace."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.numbers import shown
from mkcs_exact.inputs.common.parsed import DIRECTED, EDGE_WEIGHTS, Parsed
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.graph_files.markup.records import Attributes, Records
from mkcs_exact.inputs.tables.readers.labels import numbers_if_plain
from mkcs_exact.inputs.text.cells import line_error
from mkcs_exact.support.errors import InputError

_QUOTED = r'"(?:[^"\\]++|\\.)*+"'
_TOKEN = re.compile(
    rf"""(?:[\s;]++|//[^\n]*|\#[^\n]*|/\*.*?\*/)*+
    (?: (?P<link>--|->) | (?P<word>-?[\w.\x80-\U0010ffff]++) | (?P<quoted>{_QUOTED}(?:\s*+\+\s*+{_QUOTED})*+)
      | (?P<html><(?:[^<>]++|<[^<>]*+>)*+>) | (?P<mark>.) | (?P<end>\Z) )""",
    re.VERBOSE | re.DOTALL,
)
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_TOKENS_A_RECORD, _TOKENS_BESIDES = 1000, 200_000


def read(text: bytes, reading: Reading) -> Parsed:
    graphs = list(_Parser(text.decode()).graphs())
    place, warnings = reading.choose_graph(len(graphs))
    records = graphs[place]
    parsed = records.parsed(numbers_if_plain(list(records.index)), warnings)
    records.show(parsed, "label")
    return parsed


@dataclass
class _Scope:
    """A graph or a subgraph: the defaults that it sets itself, its nodes, and its subgraphs by name."""

    defaults: dict[str, Attributes] = field(default_factory=lambda: {"node": {}, "edge": {}})
    nodes: dict[str, None] = field(default_factory=dict)
    subgraphs: dict[str, _Scope] = field(default_factory=dict)


class _Parser:
    """`_kind` is that of the next token: "name", "link", "end", a keyword, or the mark itself."""

    def __init__(self, text: str) -> None:
        self._source, self._tokens = text, enumerate(_TOKEN.finditer(text), start=1)
        self._kind = self._text = ""
        self._line = self._counted_to = self._records_seen = 0
        self._records = Records()
        self._advance()

    def graphs(self) -> Iterator[Records]:
        while self._kind != "end":
            self._records = Records()
            self._accept("strict")
            if self._accept("digraph"):
                self._records.note(DIRECTED)
            else:
                self._expect("graph")
            self._accept("name")
            self._block(_Scope(), _Scope().defaults, depth=1)
            yield self._records

    def _block(self, scope: _Scope, outer: dict[str, Attributes], depth: int) -> None:
        """The statements in braces. A subgraph that is opened again still has its own defaults."""
        limits.check_depth(depth, self._line)
        self._expect("{")
        defaults = {k: self._records.copied(outer[k] | own, self._line) for k, own in scope.defaults.items()}
        while not self._accept("}"):
            if (kind := self._kind) in ("node", "edge", "graph"):
                self._advance()
                attributes = self._attributes()
                for each in (defaults, scope.defaults) if kind != "graph" else ():
                    each[kind] |= attributes
            elif not self._accept(","):
                self._statement(scope, defaults, depth)

    def _statement(self, scope: _Scope, defaults: dict[str, Attributes], depth: int) -> None:
        is_subgraph = self._kind != "name"
        chain = [self._end_of_edge(scope, defaults, depth)]
        while self._accept("link"):
            chain.append(self._end_of_edge(scope, defaults, depth))
            self._records_seen += 1
        count = 0
        for tails, heads in zip(chain, chain[1:], strict=False):
            limits.check_edges(len(self._records.ends) // 4 + len(tails) * len(heads))
            self._records.add_edges(tails, heads)
            count += len(tails) * len(heads)
        attributes = self._attributes()
        if count and (attributes or defaults["edge"]):
            attributes = self._records.copied(defaults["edge"], self._line) | attributes
            self._records.describe_edges(attributes, count)
            if "weight" in attributes:
                self._records.note(EDGE_WEIGHTS)
        if len(chain) == 1 and attributes and not is_subgraph:
            for name in chain[0]:
                self._records.node(name, {}, self._line).update(attributes)
        for names in chain:
            scope.nodes |= names

    def _end_of_edge(self, scope: _Scope, defaults: dict[str, Attributes], depth: int) -> dict[str, None]:
        if self._kind in ("subgraph", "{"):
            title = self._take("name") if self._accept("subgraph") and self._kind == "name" else None
            inner = _Scope() if title is None else scope.subgraphs.setdefault(title, _Scope())
            if self._kind == "{" or title is None:
                self._block(inner, defaults, depth + 1)
            return self._records.copied(inner.nodes, self._line)
        nodes: dict[str, None] = {}
        while not nodes or (self._accept(",") and self._kind == "name"):
            name = self._take("name")
            if self._accept("="):  # An attribute of the graph.
                self._take("name")
                return {}
            while self._accept(":"):  # A port, which is a place on the node.
                self._take("name")
            self._records_seen += name not in self._records.index
            self._records.node(name, defaults["node"], self._line)
            nodes[name] = None
        return nodes

    def _attributes(self) -> Attributes:
        attributes = {}
        while self._accept("["):
            while not self._accept("]"):
                name = self._take("name").lower()
                attributes[name] = self._take("name") if self._accept("=") else "true"
                self._accept(",")
        if "pos" in attributes:
            attributes["x"], _, attributes["y"] = attributes.pop("pos").rstrip("!").partition(",")
        if "label" in attributes:
            attributes["label"] = re.sub(r"\\[Nnlr]|<[^<>]*>", " ", attributes["label"])
        return attributes

    def _accept(self, kind: str) -> bool:
        if found := self._kind == kind:
            self._advance()
        return found

    def _take(self, kind: str) -> str:
        text = self._text
        self._expect(kind)
        return text

    def _expect(self, kind: str) -> None:
        if not self._accept(kind):
            raise self._unexpected("a name" if kind == "name" else repr(kind))

    def _unexpected(self, wanted: str) -> InputError:
        if self._kind == "end":
            return line_error(self._line, "the file is cut short")
        return line_error(self._line, f"expected {wanted}, found {shown(self._text)}")

    def _advance(self) -> None:
        count, token = next(self._tokens)
        kind = token.lastgroup or "end"
        self._text = text = token[kind]
        self._line += self._source.count("\n", self._counted_to, token.start(kind))
        self._counted_to = token.start(kind)
        if count > _TOKENS_BESIDES + _TOKENS_A_RECORD * self._records_seen:
            raise line_error(self._line, "the limit is reached on statements that add no node or edge")
        if kind == "word":
            self._kind = text.lower() if text.lower() in _KEYWORDS else "name"
        elif kind == "quoted":
            joined = "".join(part[1:-1] for part in re.findall(_QUOTED, text, re.DOTALL))
            self._kind, self._text = "name", joined.replace("\\\n", "").replace('\\"', '"')
        elif kind == "html":
            self._kind, self._text = "name", text[1:-1]
        else:
            self._kind = text if kind == "mark" else kind
