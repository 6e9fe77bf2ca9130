"""The last fresh color takes a heaviest stable set."""

from __future__ import annotations

import numpy as np

from mkcs_exact.graph import Mask
from mkcs_exact.node import Node
from mkcs_exact.search.classes.state import END, Context, divide_search, inherited
from mkcs_exact.search.task import Task
from mkcs_exact.stable.rows import prices_of, unpack


def _fix_by_slack(context: Context, node: Node, target: int) -> Mask | None:
    """The vertices that may still be used, or None if the target is out of reach.

    By the cap, the last class costs no more than the parent's, at the parent's prices. A vertex whose
    unpriced weight exceeds the slack that this leaves must be colored, so its neighbors are out.
    """
    if "cap_sets" not in node.notes or "slack" not in context.problem.rules:
        return node.undecided
    prices = node.notes["cap_prices"][-1]
    cap = int(prices_of(node.notes["cap_sets"][-1:], prices)[0])
    slack = context.base(node, prices) + cap - context.scale * target
    needed = node.undecided & (context.scale * context.graph.weights - prices > slack)
    excluded = context.market.matrix[needed].any(axis=0)
    return None if (needed & excluded).any() else node.undecided & ~excluded


def fill_last_color(context: Context, node: Node, task: Task) -> list[Node]:
    prices = context.scale * context.graph.weights
    universe = node.notes["universe"] if "stack" in node.notes else _fix_by_slack(context, node, task.target)
    if "stack" not in node.notes and task.certify:
        # Whatever the search finds becomes the incumbent, so the final target leaves no set to list.
        task.record(node, [context.classes_step(prices), END])
    if universe is None:
        return []
    if node.used == 0:
        # With one color, the bound is exact.
        task.forecast = task.target - 1
    started = task.work
    search = context.start_search(node, prices, universe)
    base = context.base(node, prices)
    while True:
        search.threshold = context.threshold(node, base, task.target)
        for members in unpack(context.advance(search, task, most=1), context.graph.n):
            task.offer(np.where(members, node.used, node.colors))
        if search.finished:
            context.note_search(0, task.work - started)
            return []
        if task.should_pause():
            node.notes = inherited(node, universe=universe, stack=search.stack)
            return divide_search(node, task) or [node]
