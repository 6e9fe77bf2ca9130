"""Refute sibling classes in groups. Listed sets come in clusters, and one search can settle a cluster.

If all sets of a group contain I, then for any prices w' the child of a set S gains at most
Σ (c − w') + w'(S) + (f − 1) · α(U − I, w'). A group that this cut fails on is split at a vertex.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mkcs_exact.algorithms.bits.rows import Rows, prices_of, unpack
from mkcs_exact.algorithms.stable.prices import COARSEN_FROM, Pricing
from mkcs_exact.model.graph import Ints, Mask
from mkcs_exact.model.node import Node
from mkcs_exact.proof import steps
from mkcs_exact.proof.steps import Hole
from mkcs_exact.solver.methods.classes.context import Context
from mkcs_exact.solver.methods.classes.sharing import guess_work_left, share_out
from mkcs_exact.solver.methods.classes.state import ClassState, Group
from mkcs_exact.solver.search.task import Task

_MOST_ATTEMPTS = 3
# About what it costs to price a group, and to handle a node without pricing it.
_PRICING_WORK = 3000
_NODE_WORK = 150


def _single_child(context: Context, node: Node, group: Group, task: Task, chosen: Rows) -> Node:
    members = unpack(chosen[0], context.graph.n)
    child = node.close(members)
    cap_prices, cap_sets = group.prices[None], chosen
    if group.cap_prices is not None and group.cap_sets is not None:
        cap_prices = np.concatenate([group.cap_prices, cap_prices])
        cap_sets = np.concatenate([group.cap_sets, cap_sets])
    child.state = group.into(ClassState, cap_prices=cap_prices, cap_sets=cap_sets)
    task.adopt([child])
    if task.certify:
        task.record(node, [Hole(child.id, intro=steps.color_class(np.flatnonzero(members)))])
    return child


def _split(context: Context, node: Node, group: Group, task: Task, sets: Rows, base: int) -> list[Node]:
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
    wait = max(0, group.wait - 1)
    for half in (sets[holds != holds[0]], sets[holds == holds[0]]):
        portion = group.portion * len(half) / len(sets)
        state = group.into(Group, prices=group.prices, sets=half, wait=wait, portion=portion)
        halves.append(node.with_state(state))
        heaviest = int(prices_of(half[:1], group.prices)[0])
        halves[-1].bound = min(node.bound, context.bound(node, base, heaviest))
    task.adopt(halves)
    task.record(node, [Hole(half.id, half.bound) for half in halves])
    return halves


def _plan_cut(context: Context, node: Node, group: Group, task: Task, sets: Rows, rest: Mask) -> Group:
    """The group with prices that promise a cut, if any are found."""
    others = context.fresh(node) - 1
    weights = context.weights
    goal = context.missing(node, task) - int(weights[node.undecided & ~rest].sum())
    pricing = Pricing(context.pricing_data, rest, others, group.first_prices(context.graph), sets)
    pricing.settle(goal, context.pricing_effort(others), task.stop, give_up=True)
    context.pricing_data.pool.remember(pricing.best_columns(30))
    guess = np.where(rest, pricing.prices, group.first_prices(context.graph))
    group = replace(group, guess=guess.astype(np.float32))
    if pricing.estimate < goal and context.search_work(others) > COARSEN_FROM:
        pricing.coarsen(goal)
    task.spend(pricing.work)
    if pricing.estimate >= goal:
        # The further a cut is out of reach, the more splits it takes to get there.
        return replace(group, wait=1 + int(2 * (pricing.fractional - goal) / pricing.unit))
    prices = np.where(rest, pricing.rounded(), context.scale * weights)
    reach = context.base(node, prices) + int(prices_of(sets, prices).max())
    heaviest = (context.scale * context.target(task) - 1 - reach) // others
    if heaviest < prices_of(pricing.best_columns(1), prices)[0]:
        return group
    return replace(group, cut_prices=prices, cut_heaviest=heaviest, spent=0)


def _check_cut(
    context: Context, node: Node, group: Group, task: Task, prices: Ints, common: Mask
) -> list[Node]:
    search = context.start_search(group.stack, prices, node.undecided & ~common)
    search.threshold = group.cut_heaviest + 1
    started = task.work
    found = context.advance(search, task, most=1)
    node.state = group = replace(group, stack=search.stack, spent=group.spent + task.work - started)
    if len(found):
        context.pricing_data.pool.remember(found)
        node.state = group.after_failed_cut()
    elif search.finished:
        context.note_search(context.fresh(node) - 1, group.spent)
        task.stats["group_cuts"] += 1
        if task.certify:
            task.record(
                node, [steps.group_cut(np.flatnonzero(common), context.scale, prices, group.cut_heaviest)]
            )
        return []
    elif task.should_pause():
        return share_out(node, search, task, guess_work_left(context, search, task, group.spent), most=1)
    return [node]


def _worth_a_cut(context: Context, node: Node, group: Group) -> bool:
    if not context.settings.uses("groups") or group.wait > 0:
        return False
    work_alone = len(group.sets) * (context.search_work(0) + _NODE_WORK)
    return group.attempts < _MOST_ATTEMPTS and not (context.fresh(node) == 2 and work_alone < _PRICING_WORK)


def refute_group(context: Context, node: Node, group: Group, task: Task) -> list[Node]:
    base = context.base(node, group.prices)
    if group.cut_prices is None:
        alive = prices_of(group.sets, group.prices) >= context.threshold(node, base, task)
        group = replace(group, sets=group.sets[alive])
    sets = group.sets
    if len(sets) <= 1:
        return [_single_child(context, node, group, task, sets)] if len(sets) else []
    common = unpack(np.bitwise_and.reduce(sets), context.graph.n)
    if group.cut_prices is not None:
        return _check_cut(context, node, group, task, group.cut_prices, common)
    if _worth_a_cut(context, node, group):
        group = _plan_cut(context, node, group, task, sets, node.undecided & ~common)
        if group.cut_prices is not None:
            node.state = group
            return [node]
    return _split(context, node, group, task, sets, base)
