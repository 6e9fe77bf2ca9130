"""List the maximal stable sets that can be a node's heaviest fresh class, and those for its catalog."""

from __future__ import annotations

from dataclasses import replace
from typing import cast

import numpy as np

from mkcs_exact.algorithms.bits.rows import prices_of
from mkcs_exact.algorithms.stable.dividing import estimate_work
from mkcs_exact.algorithms.stable.search import StableSearch
from mkcs_exact.model.node import Node, NodeState
from mkcs_exact.proof import steps
from mkcs_exact.proof.steps import Hole, Step
from mkcs_exact.solver.methods.classes.context import Context
from mkcs_exact.solver.methods.classes.depth import further_depth
from mkcs_exact.solver.methods.classes.dominance import one_per_orbit, within_caps
from mkcs_exact.solver.methods.classes.repricing import restart, restart_with_symmetry
from mkcs_exact.solver.methods.classes.sharing import share_out
from mkcs_exact.solver.methods.classes.state import Completing, Group, Listing
from mkcs_exact.solver.search.task import SECOND, Task

# In words. Past this, the catalog gets shallower, and at last the listing hands over a batch without one.
BATCH = 1_500_000
# A long listing may hold one more batch for each so much work, up to a limit.
_WORK_PER_BATCH, _MOST_BATCHES = 40 * SECOND, 5
_NO_CATALOG = 1 << 62
# The part of a node's tree that a batch stands for.
_BATCH_PORTION = 0.01
_FIRST_REVIEW = 4000
# A listing's size is estimated once it has cost this much.
SIZED_FROM = 60_000
# Better prices cannot start a listing anew once it is shared out, so it first runs alone: for this part of
# the time that it will take on the workers, counting no more than a few, and up to a limit.
_PROBATION_SHARE, _PROBATION_WORKERS, _LONGEST_PROBATION = 0.05, 8, 2 * SECOND


def is_due_for_review(before: int, after: int) -> bool:
    """Reviews come at growing intervals, so they cost a fixed part of the search."""
    return (after // _FIRST_REVIEW).bit_length() // 2 > (before // _FIRST_REVIEW).bit_length() // 2


def _room(listing: Listing) -> float:
    return BATCH * min(_MOST_BATCHES, max(1, listing.spent / _WORK_PER_BATCH))


def list_sets(context: Context, node: Node, listing: Listing, task: Task) -> list[Node]:
    prices, spent = listing.prices, listing.spent
    threshold = context.threshold(node, context.base(node, prices), task)
    search = context.start_search(listing.stack, prices, node.undecided)
    search.threshold = threshold - listing.depth
    if listing.target != task.target:
        sets = listing.sets[prices_of(listing.sets, prices) >= search.threshold]
        listing = replace(listing, sets=sets, size=0.0, target=task.target)
    started = task.work
    found = context.advance(search, task, most=2048 + len(listing.sets) // 4, work=_FIRST_REVIEW + spent)
    sets = np.concatenate([listing.sets, found])
    listing = replace(listing, stack=search.stack, sets=sets, spent=spent + task.work - started)
    task.spend(len(sets) // 200)
    is_due = is_due_for_review(spent, listing.spent) and not search.finished
    is_outdated = listing.spent >= listing.size or (is_due and spent > 4 * SIZED_FROM)
    if is_outdated and listing.spent >= SIZED_FROM and not search.finished:
        left, work = estimate_work(search, context.pricing_data.random)
        task.spend(work)
        listing = replace(listing, size=listing.spent + max(left, listing.spent))
    node.state = listing

    if not listing.opened:
        if restart_with_symmetry(context, node, listing, task):
            return [node]
        listing = cast(Listing, node.state)
        surprised = len(sets) > 0 and listing.heaviest < threshold and not listing.depth
        if (surprised and listing.spent < listing.size / 4 + SIZED_FROM) or is_due:
            if restart(context, node, listing, task):
                return [node]
            heaviest = int(prices_of(sets, prices).max(initial=listing.heaviest))
            node.state = listing = replace(listing, heaviest=heaviest)
    if search.finished:
        context.note_search(context.fresh(node), listing.spent)
        return _hand_over(context, node, listing, task, is_finished=True)
    if sets.size >= _room(listing):
        if not listing.depth:
            return _hand_over(context, node, listing, task, is_finished=False)
        depth = 2 * listing.depth // 3 if 100 * listing.depth > threshold else 0
        node.state = replace(
            listing, depth=depth, overflowed=True, sets=sets[prices_of(sets, prices) >= threshold - depth]
        )
        return [node]
    return _pause(context, node, listing, task, search) if task.should_pause() else [node]


def _pause(context: Context, node: Node, listing: Listing, task: Task, search: StableSearch) -> list[Node]:
    workers = min(task.idle_workers + 1, _PROBATION_WORKERS)
    if listing.spent < min(_LONGEST_PROBATION, _PROBATION_SHARE * listing.size / workers):
        return [node]
    most = max(1, BATCH // listing.sets.shape[1] // min(task.idle_workers + 1, 16))
    return share_out(node, search, task, listing.size - listing.spent, most, context.fresh(node))


def _deepen(context: Context, node: Node, listing: Listing, task: Task, child: NodeState) -> bool:
    """Begin the listing anew for a deeper catalog, if that pays."""
    if (
        listing.opened
        or listing.overflowed
        or not isinstance(child, Completing)
        or 4 * listing.sets.size > _room(listing)
    ):
        return False
    excess = int(prices_of(child.sets[:1], child.prices)[0]) - child.floor - listing.depth
    further = further_depth(context, node, child, task, (context.fresh(node) - 1) * excess - listing.depth)
    if further:
        node.state = replace(
            listing,
            depth=listing.depth + further,
            deepened=True,
            sets=listing.sets[:0],
            stack=None,
            spent=0,
            size=0.0,
        )
        task.stats["classes_listed"] -= len(child.sets)
    return further > 0


def _hand_over(context: Context, node: Node, listing: Listing, task: Task, is_finished: bool) -> list[Node]:
    """All the batches of a listing fill one `classes` step."""
    parts, portion = [], listing.portion
    if not is_finished:
        portion *= _BATCH_PORTION
        rest = replace(listing, sets=listing.sets[:0], opened=True, portion=listing.portion - portion)
        parts.append(node.with_state(rest))
    parts += _children(
        context, node, replace(listing, portion=portion), task, is_finished and not listing.opened
    )
    if len(parts) == 1 and is_finished and _deepen(context, node, listing, task, parts[0].state):
        return [node]
    task.adopt(parts)
    if task.certify:
        lines: list[Step | Hole] = [Hole(part.id, part.bound) for part in parts]
        if not listing.opened:
            lines = [steps.classes(context.scale, listing.prices, listing.generators), *lines, steps.end()]
        task.record(node, lines)
    return parts


def _children(context: Context, node: Node, listing: Listing, task: Task, is_whole: bool) -> list[Node]:
    """One node for all the sets that need a child, or none. Only a whole listing makes a catalog."""
    prices, generators = listing.prices, listing.generators
    base = context.base(node, prices)
    threshold = context.threshold(node, base, task)
    totals = prices_of(listing.sets, prices)
    floor = threshold - listing.depth
    listed = listing.sets[np.argsort(-totals, kind="stable")[: np.count_nonzero(totals >= floor)]]
    sets = listed[: np.count_nonzero(totals >= threshold)]
    task.spend(len(listed) // 4 + len(sets) * min(len(generators), 10))
    sets = one_per_orbit(sets, generators)
    if context.settings.uses("cap") and listing.cap_prices is not None and listing.cap_sets is not None:
        sets = within_caps(sets, listing.cap_prices, listing.cap_sets)
    if not len(sets):
        return []
    task.stats["classes_listed"] += len(sets)
    context.pricing_data.pool.remember(sets[:200])
    common = {"prices": prices, "sets": sets, "automorphisms": generators[:1]}
    if context.settings.uses("catalog") and (is_whole or context.fresh(node) == 2):
        catalog, floor = (listed, floor) if is_whole else (listed[:0], _NO_CATALOG)
        child = node.with_state(
            listing.into(
                Completing,
                catalog=catalog,
                floor=floor,
                listing_work=listing.spent,
                resisting=sets[:0],
                **common,
            )
        )
    else:
        child = node.with_state(listing.into(Group, **common))
    child.bound = min(node.bound, context.bound(node, base, int(prices_of(sets[:1], prices)[0])))
    return [child]
