"""Graphs whose nodes have attributes: those of NetworkX, igraph and rustworkx, and node-link dicts."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.edge_data import in_attributes, in_list
from mkcs_exact.inputs.common.numbers import shown
from mkcs_exact.inputs.common.parsed import (
    DIRECTED,
    EDGE_WEIGHTS,
    WEIGHT,
    Parsed,
    coordinates,
    display_names,
    pairs,
)
from mkcs_exact.inputs.common.weights import vertex_weights
from mkcs_exact.model.graph import Ints
from mkcs_exact.support.errors import InputError

_PARALLEL = "parallel edges count once"
_EDGE_KEYS = ("links", "edges", "adjacency")
_END_KEYS = (("source", "target"), ("from", "to"), ("v", "w"), ("u", "v"))
_ID_KEYS = ("id", "key", "name", "v")


def from_networkx(network: Any) -> Parsed:
    limits.check_vertices(len(network))
    labels = list(network)
    index = {label: vertex for vertex, label in enumerate(labels)}
    ends = np.fromiter((index[end] for edge in network.edges() for end in edge), dtype=np.int64)
    warnings = [DIRECTED] * network.is_directed() + [_PARALLEL] * network.is_multigraph()
    parsed = _with_attributes(labels, pairs(ends), warnings, [network.nodes[label] for label in labels])
    return _with_edge_data(parsed, (data for _, _, data in network.edges(data=True)))


def from_igraph(network: Any) -> Parsed:
    """The labels are igraph's numbers, unless the graph came from NetworkX. Names serve as keys too."""
    limits.check_vertices(network.vcount())
    data = [vertex.attributes() for vertex in network.vs]
    labels = [node.get("_nx_name", vertex) for vertex, node in enumerate(data)]
    warnings = [DIRECTED] * network.is_directed() + [_PARALLEL] * network.has_multiple()
    parsed = _with_attributes(labels, pairs(network.get_edgelist()), warnings, data)
    parsed.display_names = display_names(labels, [node.get("name") for node in data])
    for name in network.es.attributes():
        parsed.edge_data[name] = partial(in_list, parsed.edges, network.es[name])
    return parsed


def from_rustworkx(network: Any, is_directed: bool) -> Parsed:
    """The labels are the nodes' indices, as in rustworkx's own answers. Payloads serve as names."""
    labels, payloads = list(network.node_indices()), network.nodes()
    limits.check_vertices(len(labels))
    edges = np.searchsorted(labels, pairs(list(network.edge_list())))
    data = [payload if isinstance(payload, Mapping) else {"name": payload} for payload in payloads]
    parsed = _with_attributes(labels, edges, [DIRECTED] * is_directed, data)
    names = [node.get("name", node.get("__networkx_node__")) for node in data]
    parsed.display_names = display_names(labels, [name if isinstance(name, str) else None for name in names])
    return _with_edge_data(parsed, network.edges())


def as_node_link(source: Mapping[Any, Any]) -> dict[str, Any] | None:
    """The dict that has the nodes and the links, which some programs wrap in another."""
    for _ in range(3):
        if len(source) > 20:
            return None
        fields = {str(key).lower(): value for key, value in source.items()}
        if isinstance(elements := fields.get("elements"), list) and all(
            isinstance(e, Mapping) for e in elements
        ):
            nodes = [element for element in elements if "source" not in _fields(element)]
            return {"nodes": nodes, "edges": [e for e in elements if "source" in _fields(e)]}
        fields.setdefault("nodes", fields.get("vertices"))
        links = next((fields[key] for key in _EDGE_KEYS if key in fields), None)
        listed = fields["nodes"] if links is None else links
        # Among the neighbors of vertices that happen to have these names, no item is a dict or a pair.
        if isinstance(listed, list | tuple) and (
            any(isinstance(item, Mapping | list | tuple) for item in listed[:1])
            or (not listed and fields["nodes"] is not None and links is not None)
        ):
            return fields
        source = next(
            (fields[key] for key in ("elements", "graph") if isinstance(fields.get(key), Mapping)), {}
        )
    return None


def from_node_link(fields: dict[str, Any]) -> Parsed:
    """As NetworkX, D3, Cytoscape and vis.js write them."""
    key = next((key for key in _EDGE_KEYS if key in fields), None)
    if key is None or not isinstance(fields[key], list | tuple):
        raise InputError("the nodes come without a list called links or edges")
    if not isinstance(listed := fields["nodes"] or [], list | tuple | Mapping):
        raise InputError(f"expected a list of nodes, found {shown(listed)}")
    limits.check_vertices(len(listed))
    if isinstance(listed, Mapping):
        data = [{**_fields(node), "id": label} for label, node in listed.items()]
    else:
        data = [_fields(node) if isinstance(node, Mapping) else {"id": node} for node in listed]
    name = next((name for name in _ID_KEYS if any(name in node for node in data)), None)
    index: dict[Hashable, int] = {}
    for place, node in enumerate(data):
        if index.setdefault(_label(node.get(name) if name else place, f"node {place}"), place) != place:
            raise InputError(f"a second node has the id {shown(node[name or ''])}")
    links = _adjacent(list(index), fields[key]) if key == "adjacency" else fields[key]
    limits.check_listed_edges(len(links))
    ends = [end for place, link in enumerate(links) for end in _ends(link, place)]
    vertices = _vertices(index, ends)
    warnings = [DIRECTED] * (fields.get("directed") is True)
    warnings += [EDGE_WEIGHTS] * any(isinstance(x, Mapping) and WEIGHT in _fields(x) for x in links[:1000])
    parsed = _with_attributes(list(index), pairs(vertices), warnings, data or [{}] * len(index))
    names = [node.get("label", node.get("name")) for node in data or [{}] * len(index)]
    parsed.display_names = display_names(parsed.labels, [n if isinstance(n, str) else None for n in names])
    return _with_edge_data(parsed, (x.get("data", x) if isinstance(x, Mapping) else None for x in links))


def _fields(item: object) -> dict[Any, Any]:
    """Cytoscape and graphology keep them one level down."""
    if not isinstance(item, Mapping):
        return {}
    fields = {**{str(key).lower(): value for key, value in item.items()}, **item}
    inner = [
        fields[key] for key in ("attributes", "position", "data") if isinstance(fields.get(key), Mapping)
    ]
    return {key: value for part in (*inner, fields) for key, value in part.items()}


def _label(value: Any, place: str, depth: int = 0) -> Hashable:
    """JSON turns a tuple into a list."""
    if isinstance(value, list | tuple) and depth < limits.MAX_DEPTH:
        return tuple(_label(item, place, depth + 1) for item in value)
    if value is None or value == "" or value != value or not isinstance(value, Hashable):
        raise InputError(f"{place} lacks a vertex's id")
    return value


def _adjacent(labels: list[Hashable], lists: Sequence[Any]) -> list[Any]:
    if len(lists) != len(labels) or not all(isinstance(listed, list) for listed in lists):
        raise InputError("adjacency needs a list for each node")
    return [(u, _fields(v).get("id")) for u, listed in zip(labels, lists, strict=True) for v in listed]


def _ends(link: Any, place: int) -> list[Hashable]:
    if isinstance(link, Mapping):
        fields = link if "source" in link and "target" in link else _fields(link)
        link = next(([fields[a], fields[b]] for a, b in _END_KEYS if a in fields and b in fields), None)
    if not isinstance(link, list | tuple) or len(link) not in (2, 3):
        raise InputError(f"link {place} needs a source and a target")
    return [_label(end.get("id") if isinstance(end, Mapping) else end, f"link {place}") for end in link[:2]]


def _vertices(index: dict[Hashable, int], ends: list[Hashable]) -> list[int]:
    """Links name the nodes by id, by its text, or by place. Without a list of nodes they bring their own."""
    if not index:
        return [index.setdefault(end, len(index)) for end in ends]
    by_text = {str(label): vertex for label, vertex in index.items()}
    if all(type(end) is int and str(end) not in by_text for end in ends) and all(
        isinstance(x, str) for x in index
    ):
        index = {place: place for place in range(len(index))}
    for end in ends:
        if end not in index and str(end) not in by_text:
            raise InputError(f"a link ends at {shown(end)}, which is no node's id")
    return [index[end] if end in index else by_text[str(end)] for end in ends]


def _with_attributes(
    labels: Sequence[Hashable], edges: Ints, warnings: list[str], data: Sequence[Mapping[Any, Any]]
) -> Parsed:
    parsed = Parsed(labels, edges, warnings)
    for name in {name for node in data for name in node if isinstance(name, str)}:
        parsed.attributes[name] = partial(_weights, labels, data, name)
    parsed.positions = coordinates(node.get("pos", (node.get("x"), node.get("y"))) for node in data)
    return parsed


def _with_edge_data(parsed: Parsed, data: Iterable[object]) -> Parsed:
    filled = {edge: each for edge, each in enumerate(data) if isinstance(each, dict) and each}
    parsed.edge_data = in_attributes(parsed.edges, filled)
    return parsed


def _weights(labels: Sequence[Hashable], data: Sequence[Mapping[Any, Any]], name: str) -> Any:
    return vertex_weights(labels, [node.get(name) for node in data])
