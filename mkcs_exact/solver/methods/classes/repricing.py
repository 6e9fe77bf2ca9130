"""Price a node before its listing, and again if the listing shows that the prices could be better."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mkcs_exact.algorithms.bits.rows import pack, prices_of
from mkcs_exact.algorithms.stable.prices import COARSEN_FROM, Pricing
from mkcs_exact.model.node import Node
from mkcs_exact.solver.methods.classes.context import Context
from mkcs_exact.solver.methods.classes.depth import first_depth
from mkcs_exact.solver.methods.classes.dominance import automorphisms, vertex_orbits
from mkcs_exact.solver.methods.classes.state import Listing, state_of
from mkcs_exact.solver.search.task import Task

_MOST_RESTARTS = 30
# Within this many average vertex weights of the goal, the LP's exact prices may still prune the node.
_NEAR = 0.3
_TREE_WORTH_SYMMETRY = 200_000


def start_pricing(context: Context, node: Node) -> Pricing:
    guess = state_of(node).first_prices(context.graph)
    return Pricing(context.pricing_data, node.undecided, context.fresh(node), guess)


def _reprice(context: Context, node: Node, task: Task, pricing: Pricing, effort: int) -> None:
    goal = context.missing(node, task)
    pricing.settle(goal, effort, task.stop)
    near = goal <= pricing.estimate < goal + _NEAR * pricing.unit and pricing.fractional < goal - 1e-3
    if near and (node.used == 0 or context.fresh(node) > 2):
        task.stats["lp_solves"] += 1
        pricing.polish(goal, 4 * max(effort, pricing.work), task.stop)
    if 5 * effort > COARSEN_FROM:
        pricing.coarsen(goal)
    context.pricing_data.pool.remember(pricing.best_columns(60))
    task.spend(pricing.work)


def _begin(
    context: Context, node: Node, task: Task, pricing: Pricing, restarts: int, size: float = 0
) -> None:
    if node.used == 0:
        task.forecast = pricing.estimate - context.bonus
    generators = np.zeros((0, context.graph.n), dtype=np.int64)
    # A graph with no symmetry rarely gains any by losing a class, so only a hint makes it look.
    inherited = state_of(node)
    if (
        inherited.automorphisms is not None
        and len(inherited.automorphisms)
        and pricing.estimate >= context.missing(node, task)
    ):
        generators = automorphisms(context.pricing_data.matrix, context.weights, node.undecided, task.spend)
    prices = pricing.rounded(vertex_orbits(generators) if len(generators) else None)
    heaviest = int(prices_of(pricing.best_columns(10), prices).max())
    excess = max(0, heaviest - context.threshold(node, context.base(node, prices), task))
    node.state = inherited.into(
        Listing,
        guess=pricing.prices.astype(np.float32),
        prices=prices,
        generators=generators,
        heaviest=heaviest,
        depth=first_depth(context, node, pricing, excess, size),
        size=size,
        target=task.target,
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


def restart(context: Context, node: Node, listing: Listing, task: Task) -> bool:
    """Price again with the sets that the search has met, and start anew if that clearly helps."""
    prices, spent, found = listing.prices, listing.spent, listing.sets
    if listing.restarts >= _MOST_RESTARTS or listing.deepened:
        return False
    totals = prices_of(found, prices)
    heaviest = max(listing.heaviest, int(totals.max(initial=0)))
    reach = (context.base(node, prices) + context.fresh(node) * heaviest) / context.scale
    before = reach - context.target(task) + context.missing(node, task)
    pricing = start_pricing(context, node)
    pricing.add(found[np.argsort(-totals)[:300]])
    pricing.probe(patience=1 + min(spent // 5000, 200))
    before = max(before, pricing.estimate)
    _reprice(context, node, task, pricing, spent // 8)
    crosses = pricing.estimate < context.missing(node, task) <= before
    # A young search is cheap to repeat, so any coarser prices are worth it.
    coarser = spent < 20 * COARSEN_FROM and 2 * len(np.unique(pricing.rounded())) < len(np.unique(prices))
    if (
        not crosses
        and not coarser
        and before - pricing.estimate < 0.1 * pricing.unit * context.fresh(node) ** 0.5
    ):
        return False
    _begin(context, node, task, pricing, listing.restarts + 1, listing.size)
    return True


def restart_with_symmetry(context: Context, node: Node, listing: Listing, task: Task) -> bool:
    """Look for the root's symmetry once its tree promises to repay the look."""
    if not context.settings.uses("orbits") or listing.automorphisms is not None:
        return False
    if len(listing.sets) ** min(context.fresh(node) - 1, 12) * context.graph.n < _TREE_WORTH_SYMMETRY:
        return False
    found = automorphisms(context.pricing_data.matrix, context.weights, node.undecided, task.spend)
    node.state = replace(listing, automorphisms=found)
    if len(found):
        _begin(context, node, task, start_pricing(context, node), listing.restarts, listing.size)
    return len(found) > 0
