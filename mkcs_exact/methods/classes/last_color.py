"""The last fresh color takes a heaviest stable set."""

from __future__ import annotations

import numpy as np

from mkcs_exact import proof
from mkcs_exact.bits.rows import prices_of, unpack
from mkcs_exact.graph import Mask
from mkcs_exact.methods.classes.context import Context, divided
from mkcs_exact.methods.classes.state import Heritage, LastColor, heritage_of
from mkcs_exact.node import Node
from mkcs_exact.search.task import Task


def _fix_by_slack(context: Context, node: Node, heritage: Heritage, target: int) -> Mask | None:
    """The vertices that may still be used, or None if the target is out of reach.

    By the cap, the last class costs no more than the parent's, at the parent's prices. A vertex whose
    unpriced weight exceeds the slack that this leaves must be colored, so its neighbors are out.
    """
    if heritage.cap_sets is None or heritage.cap_prices is None or not context.settings.uses("slack"):
        return node.undecided
    prices = heritage.cap_prices[-1]
    cap = int(prices_of(heritage.cap_sets[-1:], prices)[0])
    slack = context.base(node, prices) + cap - context.scale * target
    needed = node.undecided & (context.scale * context.graph.weights - prices > slack)
    excluded = context.pricing_data.matrix[needed].any(axis=0)
    return None if (needed & excluded).any() else node.undecided & ~excluded


def fill_last_color(context: Context, node: Node, task: Task) -> list[Node]:
    prices = context.scale * context.graph.weights
    heritage, stack = heritage_of(node), None
    universe: Mask | None
    if isinstance(heritage, LastColor):
        universe, stack = heritage.universe, heritage.stack
    else:
        universe = _fix_by_slack(context, node, heritage, task.target)
        if task.certify:
            # Whatever the search finds becomes the incumbent, so the final target leaves no set to list.
            task.record(node, [proof.classes(context.scale, prices), proof.end()])
    if universe is None:
        return []
    if node.used == 0:
        # With one color, the bound is exact.
        task.forecast = task.target - 1
    started = task.work
    search = context.start_search(stack, prices, universe)
    base = context.base(node, prices)
    while True:
        search.threshold = context.threshold(node, base, task.target)
        for members in unpack(context.advance(search, task, most=1), context.graph.n):
            task.offer(np.where(members, node.used, node.colors))
        if search.finished:
            context.note_search(0, task.work - started)
            return []
        if task.should_pause():
            states = [
                heritage.into(LastColor, universe=universe, stack=s) for s in divided(search.stack, task)
            ]
            if len(states) == 1:
                node.state = states[0]
                return [node]
            parts = [node.with_state(state) for state in states]
            task.adopt(parts)
            return parts
