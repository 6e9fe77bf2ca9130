"""An answer as text: a summary, a table for a range of k, or JSON."""

from __future__ import annotations

import json
from collections.abc import Hashable, Sequence

from mkcs_exact.cli.terminal import printable
from mkcs_exact.model.result import FORMAT_VERSION, Answer, Result, counted, user_number

MOST_COLORS_SHOWN = 12
MOST_CHARACTERS_A_CLASS = 300


def json_text(results: Sequence[Answer], is_range: bool) -> str:
    if is_range:
        return json.dumps({"format_version": FORMAT_VERSION, "results": [r.to_dict() for r in results]})
    return json.dumps(results[0].to_dict())


def summary(result: Answer, whole: bool) -> str:
    """The verdict and the color classes, which are cut short unless `whole`."""
    lines = [_graph_line(result), str(result)]
    if not result.feasible:
        return "\n".join(lines)
    classes: dict[int, list[Hashable]] = {}
    for label, color in zip(result._instance.shown_labels, result._colors.tolist(), strict=True):
        classes.setdefault(color, []).append(label)
    removed, names = classes.pop(-1, []), result.color_names
    groups = [(printable(f"color {c if names is None else names[c]}"), classes[c]) for c in sorted(classes)]
    shown = groups if whole else groups[:MOST_COLORS_SHOWN]
    is_cut = len(shown) < len(groups)
    if removed:
        shown.append(("removed", removed))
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
        value, bound = r.value if r.feasible else "-", "-" if r.feasible is False else r.upper_bound
        rows.append((str(r.k), str(value), str(bound), str(r.nodes), f"{r.seconds:.2f}", r.status))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join([*map(str.rjust, row[:-1], widths), row[-1]]) for row in rows]
    return "\n".join([_graph_line(results[0]), *lines])


def _graph_line(result: Answer) -> str:
    instance, graph = result._instance, result._instance.graph
    line = f"{counted(graph.n, 'vertex', 'vertices')}, {counted(graph.edge_count, 'edge')}"
    if instance.is_weighted:
        line += f", total weight {user_number(instance.total_weight, instance.has_whole_weights)}"
    return f"{printable(instance.name) or 'graph'}: {line}"


def _listed(labels: Sequence[Hashable]) -> str:
    return printable(", ".join(map(str, labels)))
