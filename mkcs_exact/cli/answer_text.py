"""The answer of `mkcs solve` as text: a summary, a table for a range of k, or JSON."""

from __future__ import annotations

import json
from collections.abc import Hashable, Sequence

from mkcs_exact.cli.terminal import printable
from mkcs_exact.result import FORMAT_VERSION, Result, counted

MOST_COLORS_SHOWN = 12
MOST_CHARACTERS_A_CLASS = 300


def json_text(results: Sequence[Result], is_range: bool) -> str:
    if is_range:
        return json.dumps({"format_version": FORMAT_VERSION, "results": [r.to_dict() for r in results]})
    return json.dumps(results[0].to_dict())


def summary(result: Result, whole: bool) -> str:
    """The verdict and the color classes, which are cut short unless `whole`."""
    groups = [(f"color {color}", members) for color, members in enumerate(result.classes)]
    shown = groups if whole else groups[:MOST_COLORS_SHOWN]
    is_cut = len(shown) < len(groups)
    if result.removed:
        shown.append(("removed", result.removed))
    lines = [_graph_line(result), str(result)]
    for title, members in shown:
        text = _listed(members)
        if not whole and len(text) > MOST_CHARACTERS_A_CLASS:
            text = f"{text[:MOST_CHARACTERS_A_CLASS].rpartition(', ')[0]}, ... ({len(members)} in all)"
            is_cut = True
        lines.append(f"{title}: {text}")
    if is_cut:
        lines.append("(--json or -o FILE gives the whole coloring)")
    return "\n".join(lines)


def range_table(results: Sequence[Result]) -> str:
    rows = [("k", "value", "upper bound", "nodes", "seconds", "status")]
    for r in results:
        rows.append((str(r.k), str(r.value), str(r.upper_bound), str(r.nodes), f"{r.seconds:.2f}", r.status))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join([*map(str.rjust, row[:-1], widths), row[-1]]) for row in rows]
    return "\n".join([_graph_line(results[0]), *lines])


def _graph_line(result: Result) -> str:
    graph = result._instance.graph
    line = f"{counted(graph.n, 'vertex', 'vertices')}, {counted(graph.edge_count, 'edge')}"
    if graph.total_weight != graph.n:
        line += f", total weight {graph.total_weight}"
    return f"{printable(result._instance.name) or 'graph'}: {line}"


def _listed(labels: Sequence[Hashable]) -> str:
    return printable(", ".join(map(str, labels)))
