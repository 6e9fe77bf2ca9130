"""Settle listed classes by completing them from the catalog. Those that resist go on as a group."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mkcs_exact.algorithms.bits.rows import Rows, pack, prices_of, unpack
from mkcs_exact.algorithms.stable.catalog import COSTLY, SETTLED, Demand, Limits, find_partners
from mkcs_exact.algorithms.stable.search import StableSearch
from mkcs_exact.algorithms.stable.subproblems import CANDIDATES, CHOSEN
from mkcs_exact.model.graph import Ints
from mkcs_exact.model.node import Node
from mkcs_exact.proof import steps
from mkcs_exact.proof.steps import Hole
from mkcs_exact.solver.methods.classes.context import Context
from mkcs_exact.solver.methods.classes.state import Completing, Group
from mkcs_exact.solver.search.task import SECOND, Task

_STEPS_PER_WORK = 1000
_SLICE = 20_000
_MOST_LEAVES = 256
# About what a set costs if it is left to the groups: with one color after it, with two, and for each more.
_WORK_BEFORE_LAST, _WORK_EARLIER, _GROWTH_BY_COLOR = 300, 4000, 1.5
_MOST_WORK_BY_COLORS = 100_000
# And this part of its listing's work, up to a limit: the try of one set cannot pause.
_PART_OF_LISTING, _MOST_WORK_PER_SET = 1 / 50, 2 * SECOND
_SETS_AT_ONCE = 4096
# The sets that may prove too costly before any is settled.
_PATIENCE = 3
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


def search_leaves(context: Context, node: Node, task: Task, leaves: Rows, allowance: float) -> bool:
    """Look for the last class of all leaves in one search. Return whether it ended within `allowance`."""
    stack = np.zeros((len(leaves), 3, leaves.shape[2]), dtype=np.int64)
    stack[:, CHOSEN], stack[:, CANDIDATES] = np.bitwise_or.reduce(leaves[:, :-1], axis=1), leaves[:, -1]
    earlier = stack[:, CHOSEN].copy()
    search = StableSearch(context.pricing_data.rows, context.weights, np.zeros_like(earlier[0]), 0, stack)
    work = 0
    while not search.finished and work < allowance and not task.stop():
        search.threshold = context.missing(node, task)
        found, done = search.advance(min(_SLICE, int(allowance)), most=1)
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


def work_if_open(context: Context, node: Node, state: Completing) -> float:
    """About what a set costs if it is left to the groups."""
    fresh = context.fresh(node)
    own = _WORK_BEFORE_LAST if fresh == 2 else _WORK_EARLIER * _GROWTH_BY_COLOR ** min(fresh - 3, 20)
    return float(
        min(_MOST_WORK_PER_SET, min(own, _MOST_WORK_BY_COLORS) + _PART_OF_LISTING * state.listing_work)
    )


def try_sets(
    context: Context,
    node: Node,
    state: Completing,
    task: Task,
    sets: Rows,
    work_each: float,
    spare_leaves: int,
) -> tuple[Ints, Ints, Rows]:
    """The verdicts on the first of `sets`, and the leaves that they rest on, after the set of each."""
    catalog = context.catalog(state, task)
    most_leaves = min(
        _MOST_LEAVES, 1 + int(work_if_open(context, node, state) / (1 + context.search_work(0)))
    )
    leaves = np.empty(
        (most_leaves + spare_leaves, context.fresh(node), catalog.sets.shape[1]), dtype=np.int64
    )
    verdicts, owners, steps = find_partners(
        context.pricing_data.rows,
        catalog,
        _demand(context, node, state, task),
        sets,
        Limits(most_leaves, int(work_each * _STEPS_PER_WORK)),
        _STEPS_PER_WORK * _SLICE,
        leaves,
    )
    task.spend(50 + steps / _STEPS_PER_WORK)
    return verdicts, owners, leaves[: len(owners)]


def complete_sets(context: Context, node: Node, state: Completing, task: Task) -> list[Node]:
    """The lightest come first, since they have the fewest partners. When too many fail, the rest resist."""
    started, work_each = task.work, work_if_open(context, node, state)
    sets = state.sets[::-1][:_SETS_AT_ONCE].copy()
    # A batch of leaves that is given up is lost, so the first ones are small.
    spare_leaves = min(_MOST_LEAVES, 4 + state.tried)
    verdicts, owners, leaves = try_sets(context, node, state, task, sets, work_each, spare_leaves)
    if len(owners) and not search_leaves(
        context, node, task, leaves, work_each * (len(np.unique(owners)) + 3)
    ):
        verdicts[owners] = COSTLY
    task.stats["classes_completed"] += int(np.count_nonzero(verdicts == SETTLED))
    untried = state.sets[: len(state.sets) - len(verdicts)]
    resisting = np.concatenate([sets[: len(verdicts)][verdicts != SETTLED][::-1], state.resisting])
    tried, costly = state.tried + len(verdicts), state.costly + int(np.count_nonzero(verdicts == COSTLY))
    if costly > _PATIENCE + (tried - len(resisting)) / 2:
        untried, resisting = untried[:0], np.concatenate([untried, resisting])
    spent = state.spent + task.work - started
    node.state = state = replace(
        state, sets=untried, resisting=resisting, tried=tried, costly=costly, spent=spent
    )
    if len(state.sets):
        return _shared_out(node, state, task) if task.should_pause() else [node]
    groups = [group_of(context, node, state, state.resisting)] if len(state.resisting) else []
    task.adopt(groups)
    task.record(
        node, [steps.complete(max(0, state.floor)), *(Hole(group.id, group.bound) for group in groups)]
    )
    return groups


def _shared_out(node: Node, state: Completing, task: Task) -> list[Node]:
    # Each worker needs its own index of the catalog.
    left = state.spent * len(state.sets) // state.tried
    count = min(task.idle_workers + 1, len(state.sets), left // (_LEAST_PART + state.catalog.size // 2))
    if count < 2:
        return [node]
    portion = state.portion / count
    first, *others = (state.sets[first::count].copy() for first in range(count))
    fresh_start = replace(state, resisting=state.resisting[:0], tried=0, costly=0, spent=0, portion=portion)
    parts = [node.with_state(replace(fresh_start, sets=sets)) for sets in reversed(others)]
    parts.append(node.with_state(replace(state, sets=first, portion=portion)))
    task.adopt(parts)
    task.record(node, [Hole(part.id, part.bound) for part in parts])
    return parts
