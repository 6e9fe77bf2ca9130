"""Price a node, and list the maximal stable sets that can be its heaviest fresh class."""

from __future__ import annotations

import numpy as np

from mkcs_exact.bounds.prices import COARSEN_FROM, Pricing
from mkcs_exact.graph import Floats
from mkcs_exact.node import Node
from mkcs_exact.search.classes.dominance import automorphisms, one_per_orbit, vertex_orbits, within_caps
from mkcs_exact.search.classes.state import END, GROUP, LISTING, Context, divide_search, inherited
from mkcs_exact.search.proof import Hole, Step
from mkcs_exact.search.task import SECOND, Task
from mkcs_exact.stable.rows import Rows, pack, prices_of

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
    guess: Floats = node.notes.get("guess", context.graph.weights).astype(np.float64)
    return Pricing(context.market, node.undecided, context.fresh(node), guess)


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
    context.market.pool.remember(pricing.best_columns(60))
    task.spend(pricing.work)
    pricing.work = 0


def _begin(context: Context, node: Node, task: Task, pricing: Pricing, restarts: int) -> None:
    if node.used == 0:
        task.forecast = pricing.estimate
    generators = np.zeros((0, context.graph.n), dtype=np.int64)
    # A graph with no symmetry rarely gains any by losing a class, so only a hint makes it look.
    if len(node.notes.get("automorphisms", ())) and pricing.estimate >= _goal(context, node, task):
        generators = automorphisms(context.market.matrix, context.graph.weights, node.undecided)
        task.spend(1000)
    prices = pricing.rounded(vertex_orbits(generators) if len(generators) else None)
    heaviest = prices_of(pricing.best_columns(10), prices).max()
    node.notes = inherited(
        node,
        stage=LISTING,
        guess=pricing.prices.astype(np.float32),
        prices=prices,
        generators=generators,
        heaviest=heaviest,
        restarts=restarts,
        spent=0,
    )


def price_node(context: Context, node: Node, task: Task) -> None:
    if node.used == 0:
        classes = task.incumbent.colors == np.arange(context.problem.k)[:, None]
        context.market.pool.remember(pack(classes))
    pricing = start_pricing(context, node)
    _reprice(context, node, task, pricing, context.pricing_effort(context.fresh(node)))
    _begin(context, node, task, pricing, restarts=0)


def _restart(context: Context, node: Node, task: Task, found: Rows) -> bool:
    """Price again with the sets that the search has met, and start anew if that clearly helps."""
    notes = node.notes
    prices, spent = notes["prices"], int(notes["spent"])
    if notes["restarts"] >= _MOST_RESTARTS:
        return False
    totals = prices_of(found, prices)
    heaviest = max(int(notes["heaviest"]), int(totals.max(initial=0)))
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
    _begin(context, node, task, pricing, int(notes["restarts"]) + 1)
    return True


def _restart_with_symmetry(context: Context, node: Node, task: Task, children: int) -> bool:
    """Look for the root's symmetry once its tree promises to repay the look and the import of igraph."""
    if "orbits" not in context.problem.rules or "automorphisms" in node.notes:
        return False
    if children ** min(context.fresh(node) - 1, 12) * context.graph.n < _TREE_WORTH_SYMMETRY:
        return False
    node.notes["automorphisms"] = automorphisms(context.market.matrix, context.graph.weights, node.undecided)
    if len(node.notes["automorphisms"]) == 0:
        return False
    _begin(context, node, task, start_pricing(context, node), int(node.notes["restarts"]))
    return True


def _due_for_review(before: int, after: int) -> bool:
    """Reviews come at growing intervals, so they cost a fixed part of the search."""
    return (after // _FIRST_REVIEW).bit_length() // 2 > (before // _FIRST_REVIEW).bit_length() // 2


def list_sets(context: Context, node: Node, task: Task) -> list[Node]:
    notes = node.notes
    prices = notes["prices"]
    base = context.base(node, prices)
    search = context.start_search(node, prices, node.undecided)
    search.threshold = context.threshold(node, base, task.target)
    started, spent = task.work, int(notes["spent"])
    found = context.advance(search, task, most=2048, work=_FIRST_REVIEW + spent)
    sets = np.concatenate([notes["sets"], found]) if "sets" in notes else found
    notes |= {"stack": search.stack, "sets": sets, "spent": np.array(spent + task.work - started)}
    task.spend(len(sets) // 100)

    if "opened" not in notes:
        if _restart_with_symmetry(context, node, task, len(sets)):
            return [node]
        surprised = len(sets) > 0 and notes["heaviest"] < search.threshold
        if surprised or (_due_for_review(spent, int(notes["spent"])) and not search.finished):
            if _restart(context, node, task, sets):
                return [node]
            notes["heaviest"] = np.array(prices_of(sets, prices).max(initial=notes["heaviest"]))
        if search.finished:
            context.note_search(context.fresh(node), int(notes["spent"]))
    if search.finished or len(sets) >= BATCH:
        return _hand_over(context, node, task, search.threshold)
    if task.should_pause() and notes["spent"] >= PROBATION and (parts := divide_search(node, task)):
        _record(context, node, task, parts)
        return parts
    return [node]


def _record(context: Context, node: Node, task: Task, parts: list[Node]) -> None:
    """All the parts of a listing, and their groups, fill one `classes` step."""
    if task.certify:
        lines: list[Step | Hole] = [Hole(part.id, part.bound) for part in parts]
        if "opened" not in node.notes:
            lines = [context.classes_step(node.notes["prices"], node.notes["generators"]), *lines, END]
        task.record(node, lines)
    for part in parts:
        part.notes["opened"] = np.array(True)


def _hand_over(context: Context, node: Node, task: Task, threshold: int) -> list[Node]:
    notes = node.notes
    prices, sets = notes["prices"], notes["sets"]
    parts = []
    if len(notes["stack"]):
        if node.used == 0:
            # So many children will take far longer than the gap suggests.
            task.forecast = task.target + _CROWDED * context.graph.weights.mean()
        parts.append(node.with_notes({name: note for name, note in notes.items() if name != "sets"}))
    task.spend(len(sets) * min(len(notes["generators"]), 10))
    sets = one_per_orbit(sets[prices_of(sets, prices) >= threshold], notes["generators"])
    if "cap" in context.problem.rules and "cap_sets" in notes:
        sets = within_caps(sets, notes["cap_prices"], notes["cap_sets"])
    if len(sets):
        task.stats["classes_listed"] += len(sets)
        totals = prices_of(sets, prices)
        order = np.argsort(-totals, kind="stable")
        context.market.pool.remember(sets[order[:200]])
        group = node.with_notes(
            inherited(node, "prices", stage=GROUP, sets=sets[order], automorphisms=notes["generators"][:1])
        )
        group.bound = min(node.bound, context.bound(node, context.base(node, prices), int(totals.max())))
        parts.append(group)
    task.adopt(parts)
    _record(context, node, task, parts)
    return parts
