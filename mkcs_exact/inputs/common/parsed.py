"""What a reader found, and the one way from there to an Instance."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.numbers import counted, shown
from mkcs_exact.inputs.common.weights import Weights, weighted
from mkcs_exact.model.graph import Floats, Graph, Ints
from mkcs_exact.model.instance import EdgeValues, Instance
from mkcs_exact.model.origin import Groups, Layout, OwnTable, Places, Timeline
from mkcs_exact.support.errors import InputError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from mkcs_exact.inputs.common.vertex_data import VertexRows

Weight = bool | str | Mapping[Any, object] | np.ndarray | Sequence[object] | Callable[[Any], object] | None

WEIGHT = "weight"
WEIGHTS_IGNORED = "the vertex weights are ignored; --weighted uses them"
NO_WEIGHTS = "found no vertex weights, so every vertex weighs 1"
DIRECTED = "directed edges are taken as undirected"
EDGE_WEIGHTS = "edge weights and other edge data are ignored: every listed edge counts"
ASYMMETRIC = "the matrix is not symmetric: an entry on either side of the diagonal makes an edge"
MATRIX_VALUES = "the values in the matrix are ignored: every nonzero entry makes an edge"


@dataclass(eq=False)
class Parsed:
    """`edges` holds indices into `labels`, as listed: with any repeats and self-loops.

    `attributes` are read only on request, so that bad weights do not stop a run that ignores them.
    `constraints` are the weights and constraints that a table has beside its vertices, and `row_vertices`
    the vertex of each row that is kept.
    """

    labels: Sequence[Hashable]
    edges: Ints
    warnings: list[str] = field(default_factory=list)
    attributes: dict[str, Callable[[], Weights]] = field(default_factory=dict)
    declared_edges: int | None = None
    positions: Floats | None = None
    display_names: Sequence[str] | None = None
    timeline: Timeline | None = None
    layout: Layout | None = None
    constraints: VertexRows | None = None
    groups: Groups | None = None
    places: Places | None = None
    edge_data: dict[str, Callable[[], EdgeValues]] = field(default_factory=dict)
    own_table: Callable[[], OwnTable] | None = None
    row_vertices: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))

    def instance(self, name: str, format: str, weight: Weight) -> Instance:
        limits.check_vertices(len(self.labels))
        limits.check_listed_edges(len(self.edges))
        warnings = list(dict.fromkeys(self.warnings))
        if self.constraints and self.constraints.weights and isinstance(weight, str) and weight == WEIGHT:
            weight = True
        graph = Graph.from_edges(len(self.labels), self.edges)
        weights = self._own_weights(weight, warnings) if isinstance(weight, bool | str | None) else None
        limits.check_edges(graph.edge_count)
        loops = self.edges[self.edges[:, 0] == self.edges[:, 1], 0]
        if loops.size:
            first = shown(self.labels[loops[0]])
            warnings.append(f"dropped {counted(len(loops), 'self-loop')} (the first at vertex {first})")
        if not self._header_agrees(graph, loops):
            warnings.append(
                f"the header declares {counted(self.declared_edges or 0, 'edge')} but the file lists"
                f" {len(self.edges):,}: it may be cut short or altered"
            )
        instance = Instance(graph, self.labels, name, format, tuple(warnings), self.positions)
        instance = replace(
            instance,
            display_names=self.display_names,
            timeline=self.timeline,
            layout=self.layout,
            groups=self.groups,
            sizes=np.bincount(self.groups.members, minlength=graph.n).tolist() if self.groups else None,
            places=self.places,
            # Once the weights are read, a large file need not be held for them.
            vertex_data=self.attributes
            | ({WEIGHT: partial(list, weights)} if weights and weight is True else {}),
            edge_data=self.edge_data,
            own_table=self.own_table,
        )
        if self.constraints is not None:
            from mkcs_exact.inputs.common.vertex_data import with_rows

            instance = with_rows(
                instance, self.constraints, range(graph.n), name, weight is None or weight is True
            )
        if not isinstance(weight, bool | str | None):
            from mkcs_exact.inputs.common.vertex_data import with_given_weights

            return with_given_weights(instance, weight)
        return instance if weights is None else weighted(instance, weights)

    def _header_agrees(self, graph: Graph, loops: Ints) -> bool:
        listed = len(self.edges)
        if self.declared_edges in (None, listed, 2 * listed, 2 * listed - len(loops)):
            return True
        # Each edge listed from both ends, and counted once.
        both_ways = listed - len(loops) == 2 * graph.edge_count
        return both_ways and self.declared_edges in (graph.edge_count, graph.edge_count + len(set(loops)))

    def _own_weights(self, weight: bool | str | None, warnings: list[str]) -> Weights | None:
        if weight is None or weight is False:
            if WEIGHT in self.attributes:
                warnings.append(WEIGHTS_IGNORED)
            return None
        attribute = WEIGHT if weight is True else weight
        if attribute in self.attributes:
            return self.attributes[attribute]()
        if weight is True:
            warnings.append(NO_WEIGHTS)
        elif self.labels:
            raise InputError(f"vertex {shown(self.labels[0])} has no attribute {shown(weight)}")
        return None


def pairs(flat: ArrayLike) -> Ints:
    return np.asarray(flat, dtype=np.int64).reshape(-1, 2)


def runs(later: Ints) -> Ints:
    """The pairs that join each place i to the `later[i]` places after it."""
    tails = np.repeat(np.arange(len(later)), later)
    return np.column_stack([tails, np.arange(len(tails)) - (np.cumsum(later) - later)[tails] + tails + 1])


def is_symmetric(arcs: Ints, n: int) -> bool:
    tails, heads = arcs.T
    return np.array_equal(np.sort(tails * n + heads), np.sort(heads * n + tails))


def lists_every_pair(parsed: Parsed) -> bool:
    n, edges = len(parsed.labels), parsed.edges
    if n < 3 or len(edges) < n * (n - 1) // 2:
        return False
    edges = np.sort(edges[edges[:, 0] != edges[:, 1]], axis=1)
    return len(np.unique(edges[:, 0] * n + edges[:, 1])) == n * (n - 1) // 2


def matrix_entries(labels: Sequence[Hashable], entries: Ints, valued: bool) -> Parsed:
    """The graph of a matrix whose nonzero entries are at these rows and columns."""
    symmetric = is_symmetric(entries, len(labels))
    return Parsed(labels, entries, [ASYMMETRIC] * (not symmetric) + [MATRIX_VALUES] * valued)


def display_names(labels: Sequence[Hashable], names: Iterable[object]) -> list[str] | None:
    """A distinct name for each vertex, if any has one. The label stands in, or tells equal names apart."""
    texts = [" ".join(str("" if name is None else name).split()) for name in names]
    if all(text in ("", str(label)) for text, label in zip(texts, labels, strict=True)):
        return None
    texts = [text or str(label) for text, label in zip(texts, labels, strict=True)]
    uses = Counter(texts)
    return [t if uses[t] == 1 else f"{t} ({label})" for t, label in zip(texts, labels, strict=True)]


def coordinates(points: Iterable[object]) -> Floats | None:
    """An (x, y) for every vertex, or None: a picture is no reason to refuse a graph."""
    try:
        positions = np.array(list(points), dtype=float)
    except (TypeError, ValueError, OverflowError):
        return None
    if positions.shape[1:] != (2,) or not np.isfinite(positions).all():
        return None
    # Writers that have no layout put every vertex at one place.
    return positions if len(positions) < 2 or (positions != positions[0]).any() else None
