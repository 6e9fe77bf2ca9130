"""Settle listed classes by completing them from the catalog. Those that resist go on as a group."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mkcs_exact import proof
from mkcs_exact.bits.rows import Rows, pack, prices_of, unpack
from mkcs_exact.methods.classes.context import Context
from mkcs_exact.methods.classes.state import Completing, Group
from mkcs_exact.node import Node
from mkcs_exact.proof import Hole
from mkcs_exact.search.task import Task
from mkcs_exact.stable.catalog import Demand, Limits, find_partners
from mkcs_exact.stable.search import StableSearch
from mkcs_exact.stable.subproblems import CANDIDATES, CHOSEN

_STEPS_PER_WORK = 1000
_SLICE = 20_000
_LEAVES = 512
# About what a set costs if it is left to the groups: with one color after it, and with more.
_WORK_BEFORE_LAST, _WORK_EARLIER = 300, 1500
_LEAST_PART = 100_000
_UNCOLORABLE = 1 << 62


def group_of(context: Context, node: Node, state: Completing, sets: Rows) -> Node:
    """`sets` are heaviest first."""
    group = node.with_state(state.into(Group, prices=state.prices, sets=sets, portion=state.portion))
    heaviest = int(prices_of(sets[:1], state.prices)[0])
    group.bound = min(node.bound, context.bound(node, context.base(node, state.prices), heaviest))
    return group


def _demand(context: Context, node: Node, state: Completing, task: Task) -> Demand:
    margins = np.where(node.required, _UNCOLORABLE, context.scale * context.weights - state.prices)
    need = context.scale * context.target(task) - context.base(node, state.prices)
    return Demand(
        pack(node.undecided), context.fresh(node), need, context.missing(node, task), margins, context.weights
    )


def _search_leaves(context: Context, node: Node, task: Task, leaves: Rows, allowance: float) -> bool:
    """Look for the last class of all leaves in one search. Return whether it ended within `allowance`."""
    stack = np.zeros((len(leaves), 3, leaves.shape[2]), dtype=np.int64)
    stack[:, CHOSEN], stack[:, CANDIDATES] = np.bitwise_or.reduce(leaves[:, :-1], axis=1), leaves[:, -1]
    earlier = stack[:, CHOSEN].copy()
    search = StableSearch(context.pricing_data.rows, context.weights, np.zeros_like(earlier[0]), 0, stack)
    work = 0
    while not search.finished and work < allowance and not task.stop():
        search.threshold = context.missing(node, task)
        found, done = search.advance(_SLICE, most=1)
        work += done
        for colored in found:
            fits = ~((earlier & ~colored) | (colored & ~earlier & ~leaves[:, -1])).any(axis=1)
            for leaf in np.flatnonzero(fits).tolist():
                classes = unpack(np.vstack([leaves[leaf, :-1], colored & ~earlier[leaf]]), context.graph.n)
                colors = np.where(classes.any(axis=0), node.used + classes.argmax(axis=0), node.colors)
                if context.problem.is_proper(colors):
                    task.offer(colors)
                    break
    task.spend(work)
    task.stats["stable_set_work"] += work
    context.note_search(0, work // len(leaves))
    return search.finished


def complete_sets(context: Context, node: Node, state: Completing, task: Task) -> list[Node]:
    started, fresh = task.work, context.fresh(node)
    catalog = context.catalog(state, task)
    alternative = _WORK_BEFORE_LAST if fresh == 2 else _WORK_EARLIER + context.search_work(fresh - 1) / 50
    most_leaves = min(_LEAVES // 2, int(alternative / (1 + context.search_work(0))))
    # A batch that is given up is lost, so the first ones are small.
    room = most_leaves + min(_LEAVES // 2, 4 + state.tried)
    leaves = np.empty((room, fresh, catalog.sets.shape[1]), dtype=np.int64)
    is_open, owners, steps = find_partners(
        context.pricing_data.rows,
        catalog,
        _demand(context, node, state, task),
        state.sets,
        Limits(most_leaves, int(alternative * _STEPS_PER_WORK / 2)),
        _STEPS_PER_WORK * _SLICE,
        leaves,
    )
    task.spend(50 + steps / _STEPS_PER_WORK)
    if len(owners):
        allowance = 3 * alternative * (len(np.unique(owners)) + 3)
        if not _search_leaves(context, node, task, leaves[: len(owners)], allowance):
            is_open[owners] = 1
    tried = len(is_open)
    task.stats["classes_completed"] += tried - int(is_open.sum())
    node.state = state = replace(
        state,
        sets=state.sets[tried:],
        resisting=np.concatenate([state.resisting, state.sets[:tried][is_open > 0]]),
        tried=state.tried + tried,
        spent=state.spent + task.work - started,
    )
    if len(state.sets):
        return _shared_out(node, state, task) if task.should_pause() else [node]
    groups = [group_of(context, node, state, state.resisting)] if len(state.resisting) else []
    task.adopt(groups)
    task.record(
        node, [proof.complete(max(0, state.floor)), *(Hole(group.id, group.bound) for group in groups)]
    )
    return groups


def _shared_out(node: Node, state: Completing, task: Task) -> list[Node]:
    left = state.spent * len(state.sets) // state.tried
    count = min(task.idle_workers + 1, len(state.sets), left // _LEAST_PART)
    if count < 2:
        return [node]
    portion = state.portion / count
    first, *others = np.array_split(state.sets, count)
    fresh_start = replace(state, resisting=state.resisting[:0], tried=0, spent=0, portion=portion)
    parts = [node.with_state(replace(fresh_start, sets=sets)) for sets in reversed(others)]
    parts.append(node.with_state(replace(state, sets=first, portion=portion)))
    task.adopt(parts)
    task.record(node, [Hole(part.id, part.bound) for part in parts])
    return parts
