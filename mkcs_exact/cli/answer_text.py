"""An answer as text: a summary, a table for a range of k, or JSON."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any

from mkcs_exact.model.labels import listed, printable
from mkcs_exact.model.result import FORMAT_VERSION, Answer, Result, counted, user_number

MOST_COLORS_SHOWN = 12
MOST_LOADS_SHOWN = MOST_MOVES_SHOWN = 100
MOST_CHARACTERS_A_CLASS = 300


def json_object(results: Sequence[Answer], is_range: bool) -> dict[str, Any]:
    if not is_range:
        return results[0].to_dict()
    run = {} if results[0].run is None else {"run": results[0].run}
    return {"format_version": FORMAT_VERSION, **run, "results": [r.to_dict() for r in results]}


def json_text(results: Sequence[Answer], is_range: bool) -> str:
    return json.dumps(json_object(results, is_range))


def verdict_lines(result: Answer) -> list[str]:
    """All that is said of an answer before its classes."""
    lines = str(result).splitlines()
    if result.feasible and (loads := result._shown_loads()):
        shown = [f"{result._color_name(color)}: {load}" for color, load in loads.items()]
        lines.append(f"loads:   {listed(shown, MOST_LOADS_SHOWN)}")
    return lines


def move_lines(result: Answer) -> list[str]:
    moves = result._moves(result._instance.shown_labels) if isinstance(result, Result) else []
    return [
        printable(
            f"drop:    {vertex} from {old}" if new is None else f"move:    {vertex} from {old} to {new}"
        )
        for vertex, old, new in moves
    ]


def summary(result: Answer, whole: bool) -> str:
    """The verdict and the color classes, which are cut short unless `whole`."""
    lines = [*_input_lines(result), *verdict_lines(result)]
    if not result.feasible:
        return "\n".join(lines)
    moves = move_lines(result)
    lines += moves if whole else moves[:MOST_MOVES_SHOWN]
    if not whole and len(moves) > MOST_MOVES_SHOWN:
        lines.append(f"... and {len(moves) - MOST_MOVES_SHOWN} more moves, which --json lists")
    classes = result._shown_classes()
    removed = classes.pop(-1, [])
    groups = [(printable(f"color {result._color_name(c)}"), members) for c, members in classes.items()]
    shown = groups if whole else groups[:MOST_COLORS_SHOWN]
    unlisted = len(groups) - len(shown)
    is_cut = unlisted > 0
    for title, members in shown + [("removed", removed)] * bool(removed):
        text = listed(members, len(members))
        if not whole and len(text) > MOST_CHARACTERS_A_CLASS:
            text = f"{text[:MOST_CHARACTERS_A_CLASS].rpartition(', ')[0]}, ... ({len(members)} in all)"
            is_cut = True
        lines.append(f"{title}: {text}")
    if is_cut:
        more = f"{counted(unlisted, 'more color is', 'more colors are')} not listed; " * (unlisted > 0)
        lines.append(f"({more}--json or -o FILE gives the whole coloring)")
    return "\n".join(lines)


def range_table(results: Sequence[Result]) -> str:
    rows: list[tuple[str, ...]] = [("k", "value", "upper bound", "nodes", "seconds", "status")]
    for r in results:
        value, bound = r.value if r.feasible else "-", "-" if r.feasible is False else r.upper_bound
        rows.append((str(r.k), str(value), str(bound), str(r.nodes), f"{r.seconds:.2f}", r.status))
    if any(r.changes is not None for r in results):
        changes = ["changes", *("-" if r.changes is None else str(r.changes) for r in results)]
        rows = [(*row[:3], count, *row[3:]) for row, count in zip(rows, changes, strict=True)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join([*map(str.rjust, row[:-1], widths), row[-1]]) for row in rows]
    return "\n".join([*_input_lines(results[0]), *lines])


def _input_lines(result: Answer) -> list[str]:
    instance, graph = result._instance, result._instance.graph
    line = f"{counted(graph.n, 'vertex', 'vertices')}, {counted(graph.edge_count, 'edge')}"
    if instance.is_weighted:
        line += f", total weight {user_number(instance.total_weight, instance.has_whole_weights)}"
    lines = [f"{printable(instance.name) or 'graph'}: {line}"]
    for title, layout in (
        ("columns", instance.layout),
        ("vertex table", instance.vertex_layout),
    ):
        if layout is not None and layout.used:
            lines.append(f"{title}: {printable(str(layout))}")
    return lines
