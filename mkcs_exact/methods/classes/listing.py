"""Price a node, and list the maximal stable sets that can be its heaviest fresh class."""

from __future__ import annotations

from dataclasses import replace
from typing import cast

import numpy as np

from mkcs_exact import proof
from mkcs_exact.bits.rows import pack, prices_of
from mkcs_exact.methods.classes.context import Context, divided
from mkcs_exact.methods.classes.dominance import automorphisms, one_per_orbit, vertex_orbits, within_caps
from mkcs_exact.methods.classes.state import Group, Listing, heritage_of
from mkcs_exact.node import Node
from mkcs_exact.proof import Hole, Step
from mkcs_exact.search.task import SECOND, Task
from mkcs_exact.stable.prices import COARSEN_FROM, Pricing
from mkcs_exact.stable.search import StableSearch

# A listing hands over its sets when it has this many, and goes on later.
BATCH = 50_000
# Until a listing has cost this much, better prices may start it anew. After that it can be divided.
PROBATION = 2 * SECOND
_FIRST_REVIEW = 4000
_MOST_RESTARTS = 30
# Within this many average vertex weights of the goal, the LP's exact prices may still prune the node.
_NEAR = 0.3
_TREE_WORTH_SYMMETRY = 200_000
# The gap that the portfolio is told of when the root has more than a batch of children.
_CROWDED = 6


def start_pricing(context: Context, node: Node) -> Pricing:
    guess = heritage_of(node).first_prices(context.graph)
    return Pricing(context.pricing_data, node.undecided, context.fresh(node), guess)


def _goal(context: Context, node: Node, task: Task) -> int:
    return task.target - context.graph.value(node.colors)


def _reprice(context: Context, node: Node, task: Task, pricing: Pricing, effort: int) -> None:
    goal = _goal(context, node, task)
    pricing.settle(goal, effort, task.stop)
    near = goal <= pricing.estimate < goal + _NEAR * pricing.unit and pricing.fractional < goal - 1e-3
    if near and (node.used == 0 or context.fresh(node) > 2):
        task.stats["lp_solves"] += 1
        pricing.polish(goal, 4 * max(effort, pricing.work), task.stop)
    if 5 * effort > COARSEN_FROM:
        pricing.coarsen(goal)
    context.pricing_data.pool.remember(pricing.best_columns(60))
    task.spend(pricing.work)
    pricing.work = 0


def _begin(context: Context, node: Node, task: Task, pricing: Pricing, restarts: int) -> None:
    if node.used == 0:
        task.forecast = pricing.estimate
    generators = np.zeros((0, context.graph.n), dtype=np.int64)
    # A graph with no symmetry rarely gains any by losing a class, so only a hint makes it look.
    heritage = heritage_of(node)
    if (
        heritage.automorphisms is not None
        and len(heritage.automorphisms)
        and pricing.estimate >= _goal(context, node, task)
    ):
        generators = automorphisms(context.pricing_data.matrix, context.graph.weights, node.undecided)
        task.spend(1000)
    prices = pricing.rounded(vertex_orbits(generators) if len(generators) else None)
    heaviest = prices_of(pricing.best_columns(10), prices).max()
    node.state = heritage.into(
        Listing,
        guess=pricing.prices.astype(np.float32),
        prices=prices,
        generators=generators,
        heaviest=int(heaviest),
        restarts=restarts,
        sets=np.zeros((0, context.pricing_data.rows.shape[1]), dtype=np.int64),
    )


def price_node(context: Context, node: Node, task: Task) -> None:
    if node.used == 0:
        classes = task.incumbent.colors == np.arange(context.problem.k)[:, None]
        context.pricing_data.pool.remember(pack(classes))
    pricing = start_pricing(context, node)
    _reprice(context, node, task, pricing, context.pricing_effort(context.fresh(node)))
    _begin(context, node, task, pricing, restarts=0)


def _restart(context: Context, node: Node, listing: Listing, task: Task) -> bool:
    """Price again with the sets that the search has met, and start anew if that clearly helps."""
    prices, spent, found = listing.prices, listing.spent, listing.sets
    if listing.restarts >= _MOST_RESTARTS:
        return False
    totals = prices_of(found, prices)
    heaviest = max(listing.heaviest, int(totals.max(initial=0)))
    reach = (context.base(node, prices) + context.fresh(node) * heaviest) / context.scale
    before = reach - context.graph.value(node.colors)
    pricing = start_pricing(context, node)
    pricing.add(found[np.argsort(-totals)[:300]])
    pricing.probe(patience=1 + min(spent // 5000, 200))
    before = max(before, pricing.estimate)
    _reprice(context, node, task, pricing, spent // 8)
    crosses = pricing.estimate < _goal(context, node, task) <= before
    # A young search is cheap to repeat, so any coarser prices are worth it.
    coarser = spent < 20 * COARSEN_FROM and 2 * len(np.unique(pricing.rounded())) < len(np.unique(prices))
    if (
        not crosses
        and not coarser
        and before - pricing.estimate < 0.1 * pricing.unit * context.fresh(node) ** 0.5
    ):
        return False
    _begin(context, node, task, pricing, listing.restarts + 1)
    return True


def _restart_with_symmetry(context: Context, node: Node, listing: Listing, task: Task) -> bool:
    """Look for the root's symmetry once its tree promises to repay the look."""
    if not context.settings.uses("orbits") or listing.automorphisms is not None:
        return False
    if len(listing.sets) ** min(context.fresh(node) - 1, 12) * context.graph.n < _TREE_WORTH_SYMMETRY:
        return False
    found = automorphisms(context.pricing_data.matrix, context.graph.weights, node.undecided)
    node.state = replace(listing, automorphisms=found)
    if len(found):
        _begin(context, node, task, start_pricing(context, node), listing.restarts)
    return len(found) > 0


def _due_for_review(before: int, after: int) -> bool:
    """Reviews come at growing intervals, so they cost a fixed part of the search."""
    return (after // _FIRST_REVIEW).bit_length() // 2 > (before // _FIRST_REVIEW).bit_length() // 2


def list_sets(context: Context, node: Node, listing: Listing, task: Task) -> list[Node]:
    prices = listing.prices
    search = context.start_search(listing.stack, prices, node.undecided)
    search.threshold = context.threshold(node, context.base(node, prices), task.target)
    started, spent = task.work, listing.spent
    found = context.advance(search, task, most=2048, work=_FIRST_REVIEW + spent)
    sets = np.concatenate([listing.sets, found])
    node.state = listing = replace(listing, stack=search.stack, sets=sets, spent=spent + task.work - started)
    task.spend(len(sets) // 100)

    if not listing.opened:
        if _restart_with_symmetry(context, node, listing, task):
            return [node]
        listing = cast(Listing, node.state)
        surprised = len(sets) > 0 and listing.heaviest < search.threshold
        if surprised or (_due_for_review(spent, listing.spent) and not search.finished):
            if _restart(context, node, listing, task):
                return [node]
            heaviest = int(prices_of(sets, prices).max(initial=listing.heaviest))
            node.state = listing = replace(listing, heaviest=heaviest)
        if search.finished:
            context.note_search(context.fresh(node), listing.spent)
    if search.finished or len(sets) >= BATCH:
        return _hand_over(context, node, listing, task, search)
    if task.should_pause() and listing.spent >= PROBATION and len(stacks := divided(search.stack, task)) > 1:
        parts = [
            node.with_state(replace(listing, stack=stack, sets=sets[:0] if place else sets, opened=True))
            for place, stack in enumerate(stacks)
        ]
        return _replace_by(context, node, listing, task, parts)
    return [node]


def _replace_by(context: Context, node: Node, listing: Listing, task: Task, parts: list[Node]) -> list[Node]:
    """All the parts of a listing, and their groups, fill one `classes` step."""
    task.adopt(parts)
    if task.certify:
        lines: list[Step | Hole] = [Hole(part.id, part.bound) for part in parts]
        if not listing.opened:
            lines = [proof.classes(context.scale, listing.prices, listing.generators), *lines, proof.end()]
        task.record(node, lines)
    return parts


def _hand_over(
    context: Context, node: Node, listing: Listing, task: Task, search: StableSearch
) -> list[Node]:
    prices, sets, generators = listing.prices, listing.sets, listing.generators
    parts = []
    if not search.finished:
        if node.used == 0:
            # So many children will take far longer than the gap suggests.
            task.forecast = task.target + _CROWDED * context.graph.weights.mean()
        parts.append(node.with_state(replace(listing, sets=sets[:0], opened=True)))
    task.spend(len(sets) * min(len(generators), 10))
    sets = one_per_orbit(sets[prices_of(sets, prices) >= search.threshold], generators)
    if context.settings.uses("cap") and listing.cap_prices is not None and listing.cap_sets is not None:
        sets = within_caps(sets, listing.cap_prices, listing.cap_sets)
    if len(sets):
        task.stats["classes_listed"] += len(sets)
        totals = prices_of(sets, prices)
        order = np.argsort(-totals, kind="stable")
        context.pricing_data.pool.remember(sets[order[:200]])
        group = node.with_state(
            listing.into(Group, prices=prices, sets=sets[order], automorphisms=generators[:1])
        )
        group.bound = min(node.bound, context.bound(node, context.base(node, prices), int(totals.max())))
        parts.append(group)
    return _replace_by(context, node, listing, task, parts)
