"""The last fresh color takes a heaviest stable set."""

from __future__ import annotations

import numpy as np

from mkcs_exact.algorithms.bits.rows import prices_of, unpack
from mkcs_exact.algorithms.stable.dividing import estimate_work
from mkcs_exact.model.graph import Mask
from mkcs_exact.model.node import Node
from mkcs_exact.proof import steps
from mkcs_exact.solver.methods.classes.context import Context
from mkcs_exact.solver.methods.classes.listing import SIZED_FROM, is_due_for_review
from mkcs_exact.solver.methods.classes.sharing import guess_work_left, stacks_for_idle_workers
from mkcs_exact.solver.methods.classes.state import ClassState, LastColor, state_of
from mkcs_exact.solver.search.task import Task


def _fix_by_slack(context: Context, node: Node, inherited: ClassState, task: Task) -> Mask | None:
    """The vertices that may still be used, or None if the target is out of reach.

    By the cap, the last class costs no more than the parent's, at the parent's prices. A vertex whose
    unpriced weight exceeds the slack that this leaves must be colored, as must a required one, so its
    neighbors are out.
    """
    needed = node.undecided & node.required
    if inherited.cap_sets is not None and inherited.cap_prices is not None and context.settings.uses("slack"):
        prices = inherited.cap_prices[-1]
        cap = int(prices_of(inherited.cap_sets[-1:], prices)[0])
        slack = context.base(node, prices) + cap - context.scale * context.target(task)
        needed |= node.undecided & (context.scale * context.weights - prices > slack)
    excluded = context.pricing_data.matrix[needed].any(axis=0)
    return None if (needed & excluded).any() else node.undecided & ~excluded


def fill_last_color(context: Context, node: Node, task: Task) -> list[Node]:
    prices = context.scale * context.weights
    inherited, stack, spent, size = state_of(node), None, 0, 0.0
    universe: Mask | None
    if isinstance(inherited, LastColor):
        universe, stack, spent, size = inherited.universe, inherited.stack, inherited.spent, inherited.size
    else:
        universe = _fix_by_slack(context, node, inherited, task)
        if task.certify:
            # Whatever the search finds becomes the incumbent, so the final target leaves no set to list.
            task.record(node, [steps.classes(context.scale, prices), steps.end()])
    if universe is None:
        return []
    if node.used == 0:
        # With one color, the bound is exact.
        task.forecast = task.target - 1
    started, before = task.work - spent, spent
    search = context.start_search(stack, prices, universe)
    base = context.base(node, prices)
    while True:
        search.threshold = context.threshold(node, base, task)
        for members in unpack(context.advance(search, task, most=1), context.graph.n):
            task.offer(np.where(members, node.used, node.colors))
        if search.finished:
            context.note_search(0, task.work - started)
            return []
        if task.should_pause():
            spent = task.work - started
            # With one color, this search is the whole proof, and the scheduler wants to know its size.
            if node.used == 0 and spent >= SIZED_FROM and (spent >= size or is_due_for_review(before, spent)):
                left, work = estimate_work(search, context.pricing_data.random)
                task.spend(work)
                size = spent + max(left, spent / 4)
            left = size - spent if size > spent else guess_work_left(context, search, task, spent)
            stacks = stacks_for_idle_workers(search, task, left)
            count = len(stacks)
            share = {"spent": spent // count, "size": size / count, "portion": inherited.portion / count}
            states = [inherited.into(LastColor, universe=universe, stack=stack, **share) for stack in stacks]
            if len(states) == 1:
                node.state = states[0]
                return [node]
            parts = [node.with_state(state) for state in states]
            task.adopt(parts)
            return parts
