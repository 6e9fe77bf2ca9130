"""The answer of a solve, in the user's own labels."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from mkcs_exact.labels import distinct_names

# NumPy and NetworkX load on first use: `mkcs --help` imports this module.
if TYPE_CHECKING:
    import networkx as nx

    from mkcs_exact.graph import Ints
    from mkcs_exact.instance import Instance
    from mkcs_exact.progress import Progress

FORMAT_VERSION = 1
OPTIMAL = "optimal"
TIME_LIMIT = "time_limit"
INTERRUPTED = "interrupted"


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The best coloring found and the best bound proved: `value` ≤ α_k ≤ `upper_bound`.

    `status` is "optimal" when the two meet, else "time_limit" or "interrupted". `nodes` counts the nodes
    of the search, and `stats` tells which parts of the solver did the work.
    """

    status: str
    k: int
    value: int
    upper_bound: int
    seconds: float
    nodes: int
    stats: dict[str, int | float | str]
    _instance: Instance
    _colors: Ints
    _history: tuple[Progress, ...]

    @classmethod
    def from_colors(
        cls,
        instance: Instance,
        k: int,
        colors: Ints,
        *,
        status: str,
        upper_bound: int,
        seconds: float,
        nodes: int,
        stats: Mapping[str, int | float | str],
        history: Sequence[Progress] = (),
    ) -> Result:
        """Internal. Wrap the solver's array of colors, renumbered so that the colors in use have no gaps."""
        import numpy as np

        own_colors = np.array(colors, dtype=np.int64)
        colored = own_colors >= 0
        own_colors[colored] = np.unique(own_colors[colored], return_inverse=True)[1]
        return cls(
            status=status,
            k=int(k),
            value=instance.graph.value(own_colors),
            upper_bound=int(upper_bound),
            seconds=float(seconds),
            nodes=int(nodes),
            stats={name: x.item() if isinstance(x, np.generic) else x for name, x in stats.items()},
            _instance=instance,
            _colors=own_colors,
            _history=tuple(history),
        )

    @cached_property
    def coloring(self) -> dict[Hashable, int]:
        """The color, from 0 to k − 1, of each colored vertex."""
        return self._by_label(self._instance.labels)

    @cached_property
    def classes(self) -> list[list[Hashable]]:
        """The vertices of each color in use: `classes[c]` is the stable set of color c."""
        classes: list[list[Hashable]] = [[] for _ in range(self._colors_used)]
        for label, color in self._labeled_colors(self._instance.labels):
            if color >= 0:
                classes[color].append(label)
        return classes

    @cached_property
    def removed(self) -> list[Hashable]:
        """The vertices that are left uncolored."""
        return [label for label, color in self._labeled_colors(self._instance.labels) if color < 0]

    @cached_property
    def subgraph(self) -> nx.Graph:
        """A new graph induced by the colored vertices, each with the attribute "color"."""
        import networkx as nx

        labels = self._instance.labels
        edges = self._instance.graph.edges()
        kept_edges = edges[(self._colors[edges] >= 0).all(axis=1)]
        subgraph = nx.Graph()
        subgraph.add_nodes_from((label, {"color": color}) for label, color in self._by_label(labels).items())
        subgraph.add_edges_from((labels[u], labels[v]) for u, v in kept_edges.tolist())
        return subgraph

    def to_dict(self) -> dict[str, Any]:
        """The object that `mkcs solve --json` prints. Its labels are strings."""
        graph = self._instance.graph
        return {
            "format_version": FORMAT_VERSION,
            "status": self.status,
            "k": self.k,
            "value": self.value,
            "upper_bound": self.upper_bound,
            "seconds": round(self.seconds, 3),
            "nodes": self.nodes,
            "graph": {"vertices": graph.n, "edges": graph.edge_count},
            "stats": dict(self.stats),
            "coloring": self._by_label(distinct_names(self._instance.labels)),
        }

    def __str__(self) -> str:
        graph = self._instance.graph
        if self.status == OPTIMAL:
            verdict = f"optimal: alpha_{self.k} = {self.value}"
        else:
            reason = self.status.replace("_", " ")
            verdict = f"{reason}: alpha_{self.k} is between {self.value} and {self.upper_bound}"
        colored = int((self._colors >= 0).sum())
        return (
            f"{verdict}\n"
            f"colored: {colored} of {counted(graph.n, 'vertex', 'vertices')}"
            f" with {counted(self._colors_used, 'color')}\n"
            f"search:  {counted(self.nodes, 'node')} in {self.seconds:.2f} s"
        )

    def __repr__(self) -> str:
        return (
            f"Result(status={self.status!r}, k={self.k}, value={self.value}, upper_bound={self.upper_bound})"
        )

    @property
    def _colors_used(self) -> int:
        return int(self._colors.max(initial=-1)) + 1

    def _labeled_colors(self, labels: Sequence[Hashable]) -> zip[tuple[Hashable, int]]:
        return zip(labels, self._colors.tolist(), strict=True)

    def _by_label(self, labels: Sequence[Hashable]) -> dict[Hashable, int]:
        return {label: color for label, color in self._labeled_colors(labels) if color >= 0}


def counted(number: int, singular: str, plural: str | None = None) -> str:
    return f"{number} {singular if number == 1 else plural or singular + 's'}"
