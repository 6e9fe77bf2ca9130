"""Refute sibling classes in groups. Listed sets come in clusters, and one search can settle a cluster.

If all sets of a group contain I, then for any prices w' the child of a set S gains at most
Σ (c − w') + w'(S) + (f − 1) · α(U − I, w'). A group that this cut fails on is split at a vertex.
"""

from __future__ import annotations

import numpy as np

from mkcs_exact.bounds.prices import COARSEN_FROM, Pricing
from mkcs_exact.graph import Mask
from mkcs_exact.node import Node
from mkcs_exact.search.classes.state import GROUP, Context, inherited
from mkcs_exact.search.proof import Hole
from mkcs_exact.search.task import Task
from mkcs_exact.stable.rows import Rows, prices_of, unpack

_MOST_ATTEMPTS = 3
# About what it costs to price a group, and to handle a node without pricing it.
_PRICING_WORK = 3000
_NODE_WORK = 150


def _single_child(context: Context, node: Node, task: Task, chosen: Rows) -> Node:
    notes = node.notes
    members = unpack(chosen[0], context.graph.n)
    child = node.close(members)
    caps = {"cap_prices": notes["prices"][None], "cap_sets": chosen}
    if "cap_sets" in notes:
        caps = {name: np.concatenate([notes[name], newest]) for name, newest in caps.items()}
    child.notes = inherited(node, **caps)
    task.adopt([child])
    if task.certify:
        task.record(
            node, [Hole(child.id, intro={"step": "class", "vertices": np.flatnonzero(members).tolist()})]
        )
    return child


def _split(context: Context, node: Node, task: Task, sets: Rows, base: int) -> list[Node]:
    """Split at the vertex that leaves the halves most alike within. The heavier half comes last."""
    members = unpack(sets, context.graph.n)
    sample = members[:: 1 + len(members) // 256].astype(np.float32)
    sample -= sample.mean(axis=0)
    variance = (sample * sample).sum(axis=0)
    options = np.argsort(-variance, kind="stable")[:16]
    explained = np.square(sample[:, options].T @ sample).sum(axis=1) / np.maximum(variance[options], 1e-3)
    holds = members[:, options[explained.argmax()]]
    task.spend(100 + len(sets) // 2)
    halves = []
    wait = max(0, int(node.notes.get("wait", 0)) - 1)
    for half in (sets[holds != holds[0]], sets[holds == holds[0]]):
        halves.append(node.with_notes(inherited(node, "prices", stage=GROUP, sets=half, wait=wait)))
        heaviest = int(prices_of(half[:1], node.notes["prices"])[0])
        halves[-1].bound = min(node.bound, context.bound(node, base, heaviest))
    task.adopt(halves)
    task.record(node, [Hole(half.id, half.bound) for half in halves])
    return halves


def _plan_cut(context: Context, node: Node, task: Task, sets: Rows, rest: Mask) -> bool:
    """Look for prices that promise a cut, and note them."""
    others = context.fresh(node) - 1
    weights = context.graph.weights
    goal = task.target - context.graph.value(node.colors) - int(weights[node.undecided & ~rest].sum())
    pricing = Pricing(context.market, rest, others, node.notes["guess"].astype(np.float64), sets)
    pricing.settle(goal, context.pricing_effort(others), task.stop, give_up=True)
    context.market.pool.remember(pricing.best_columns(30))
    node.notes["guess"] = np.where(rest, pricing.prices, node.notes["guess"]).astype(np.float32)
    if pricing.estimate < goal and context.search_work(others) > COARSEN_FROM:
        pricing.coarsen(goal)
    task.spend(pricing.work)
    if pricing.estimate >= goal:
        # The further a cut is out of reach, the more splits it takes to get there.
        node.notes["wait"] = np.array(1 + int(2 * (pricing.fractional - goal) / pricing.unit))
        return False
    prices = np.where(rest, pricing.rounded(), context.scale * weights)
    reach = context.base(node, prices) + int(prices_of(sets, prices).max())
    heaviest = (context.scale * task.target - 1 - reach) // others
    if heaviest < prices_of(pricing.best_columns(1), prices)[0]:
        return False
    node.notes |= {"cut_prices": prices, "cut_heaviest": np.array(heaviest), "spent": np.array(0)}
    return True


def _check_cut(context: Context, node: Node, task: Task, common: Mask) -> list[Node]:
    notes = node.notes
    prices, heaviest = notes["cut_prices"], int(notes["cut_heaviest"])
    search = context.start_search(node, prices, node.undecided & ~common)
    search.threshold = heaviest + 1
    started = task.work
    found = context.advance(search, task, most=1)
    notes |= {"stack": search.stack, "spent": notes["spent"] + (task.work - started)}
    if len(found):
        context.market.pool.remember(found)
        node.notes = inherited(node, "prices", "stage", "sets", attempts=int(notes.get("attempts", 0)) + 1)
    elif search.finished:
        context.note_search(context.fresh(node) - 1, int(notes["spent"]))
        task.stats["group_cuts"] += 1
        if task.certify:
            step = {"step": "cut", "common": np.flatnonzero(common).tolist(), "scale": context.scale}
            task.record(node, [step | {"prices": prices.tolist(), "heaviest": heaviest}])
        return []
    return [node]


def _worth_a_cut(context: Context, node: Node, count: int) -> bool:
    notes = node.notes
    if "groups" not in context.problem.rules or notes.get("wait", 0) > 0:
        return False
    cheap_alone = context.fresh(node) == 2 and count * (context.search_work(0) + _NODE_WORK) < _PRICING_WORK
    return int(notes.get("attempts", 0)) < _MOST_ATTEMPTS and not cheap_alone


def refute_group(context: Context, node: Node, task: Task) -> list[Node]:
    notes = node.notes
    sets = notes["sets"]
    base = context.base(node, notes["prices"])
    if "cut_prices" not in notes:
        alive = prices_of(sets, notes["prices"]) >= context.threshold(node, base, task.target)
        sets = notes["sets"] = sets[alive]
    if len(sets) <= 1:
        return [_single_child(context, node, task, sets)] if len(sets) else []
    common = unpack(np.bitwise_and.reduce(sets), context.graph.n)
    if "cut_prices" in notes:
        return _check_cut(context, node, task, common)
    if _worth_a_cut(context, node, len(sets)) and _plan_cut(
        context, node, task, sets, node.undecided & ~common
    ):
        return [node]
    return _split(context, node, task, sets, base)
