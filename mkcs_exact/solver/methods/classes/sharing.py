"""Share a long stable-set search out among idle workers. Its node waits, and gets back what they find."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from mkcs_exact.algorithms.bits.rows import Rows, unpack
from mkcs_exact.algorithms.stable.dividing import divide, estimate_work
from mkcs_exact.algorithms.stable.search import StableSearch
from mkcs_exact.model.node import Node
from mkcs_exact.solver.methods.classes.context import Context
from mkcs_exact.solver.methods.classes.state import Group, Listing, Share
from mkcs_exact.solver.search.task import Task

# No share is to be much smaller than this.
LEAST_SHARE = 80_000
# Shares are handed out one by one, this many in the time of the least one. Past a point, more end later.
_HANDOVERS_PER_SHARE = 12
_MANY_WORKERS = 4


def guess_work_left(context: Context, search: StableSearch, task: Task, spent: int) -> float:
    """For a search that has taken `spent`. Only many idle workers repay a sample."""
    if task.idle_workers < _MANY_WORKERS or spent < LEAST_SHARE:
        return spent
    estimate, work = estimate_work(search, context.pricing_data.random)
    task.spend(work)
    return estimate


def stacks_for_idle_workers(search: StableSearch, task: Task, work_left: float) -> list[Rows]:
    """The paused search in one stack or several."""
    most = max(0, work_left / LEAST_SHARE)
    count = int(min(task.idle_workers + 1, most, math.sqrt(most * _HANDOVERS_PER_SHARE)))
    if count < 2:
        return [search.stack]
    task.spend(100 * count)
    return divide(search, count)


def share_out(
    node: Node, search: StableSearch, task: Task, work_left: float, most: int, colors: int = 0
) -> list[Node]:
    """The node alone, or parked beside its shares. Each of them ends once it has found `most` sets.

    With `colors`, the threshold is that of a listing for so many, and rises with the target.
    """
    stacks = stacks_for_idle_workers(search, task, work_left)
    if len(stacks) == 1:
        return [node]
    share = Share(
        whole=node.id,
        prices=search.prices,
        universe=search.universe,
        threshold=search.threshold,
        target=task.target,
        colors=colors,
        most=most,
        sets=search.stack[:0, 0],
        stack=search.stack,
        work_left=work_left / len(stacks),
    )
    shares = [node.with_state(replace(share, stack=stack)) for stack in stacks]
    task.adopt(shares)
    assert isinstance(node.state, Listing | Group)
    spawned = np.array([share.id for share in shares])
    node.state = replace(node.state, parked=True, whole=node.id, spawned=spawned)
    return [node, *shares]


def do_share(context: Context, node: Node, share: Share, task: Task) -> list[Node]:
    search = context.start_search(share.stack, share.prices, unpack(share.universe, context.graph.n))
    rise = context.scale * (task.target - share.target) // share.colors if share.colors else 0
    search.threshold = share.threshold + rise
    started = task.work
    found = context.advance(search, task, most=min(share.most, 2048 + len(share.sets) // 4))
    work = task.work - started
    context.pricing_data.pool.remember(found[:1])
    sets = np.concatenate([share.sets, found])
    node.state = share = replace(
        share,
        sets=sets,
        stack=search.stack,
        spent=share.spent + work,
        # A search that outlasts its estimate may well last as long again.
        work_left=max(share.work_left - work, share.spent + work),
        parked=search.finished or len(sets) >= share.most,
    )
    if share.parked or not task.should_pause():
        return [node]
    kept, *stacks = stacks_for_idle_workers(search, task, share.work_left)
    share = replace(share, work_left=share.work_left / (1 + len(stacks)))
    others = [node.with_state(replace(share, stack=s, sets=sets[:0], spent=0, spawned=None)) for s in stacks]
    task.adopt(others)
    earlier = [] if share.spawned is None else share.spawned.tolist()
    spawned = np.array(earlier + [other.id for other in others], dtype=np.int64)
    node.state = replace(share, stack=kept, spawned=spawned)
    return [*others, node]
