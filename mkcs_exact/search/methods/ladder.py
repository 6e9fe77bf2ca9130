"""The stable-set bound at any moment. Class branching proves nothing until its first search ends.

The ladder shows that no stable set reaches a threshold far above the heaviest known one, which is quick,
and then lowers the threshold rung by rung. Each rung costs about twice the last.
"""

from __future__ import annotations

import numpy as np

from mkcs_exact.bounds.prices import Pricing
from mkcs_exact.node import Node, Notes
from mkcs_exact.search.classes.state import END, Context
from mkcs_exact.search.methods.classes import ClassBranching
from mkcs_exact.search.task import Problem, Task
from mkcs_exact.stable.rows import prices_of

# The cost of a rung is mostly overhead below this, and says nothing of the next one's.
_CHEAP_RUNG = 2000


def _notes(**values: object) -> Notes:
    return {name: np.asarray(value) for name, value in values.items()}


class Ladder:
    suits = staticmethod(ClassBranching.suits)

    def __init__(self, problem: Problem) -> None:
        self._context = Context(problem)

    def expand(self, node: Node, task: Task) -> list[Node]:
        if "prices" not in node.notes:
            self._price(node, task)
        context, notes = self._context, node.notes
        prices, heaviest, rung = notes["prices"], int(notes["heaviest"]), int(notes["rung"])
        base = context.base(node, prices)
        task.forecast = context.bound(node, base, heaviest)
        if task.forecast >= node.bound:
            task.spend(task.remaining)
            return [node]
        search = context.start_search(node, prices, node.undecided)
        search.threshold = rung + 1
        started = task.work
        found = context.advance(search, task, most=1)
        spent = int(notes["spent"]) + task.work - started
        if len(found):
            context.market.pool.remember(found)
            node.notes = _notes(guess=prices / context.scale, spent=spent, rung=rung)
        elif search.finished:
            task.tighten(node, context.bound(node, base, rung), lambda: [context.classes_step(prices), END])
            growth = (spent + _CHEAP_RUNG) / (int(notes["last_spent"]) + _CHEAP_RUNG)
            step = int(notes["step"] * min(2, max(0.3, 2 / growth)))
            step = max(int(prices.mean()) + 1, min(step, (rung - heaviest) // 4))
            numbers = {"rung": max(heaviest, rung - step), "step": step, "spent": 0, "last_spent": spent}
            node.notes = _notes(prices=prices, heaviest=heaviest, **numbers)
        else:
            notes |= _notes(stack=search.stack, spent=spent)
        return [node]

    def _price(self, node: Node, task: Task) -> None:
        context = self._context
        guess = node.notes.get("guess", context.graph.weights).astype(np.float64)
        pricing = Pricing(context.market, node.undecided, context.fresh(node), guess)
        pricing.settle(0, int(node.notes.get("spent", 0)) // 4, task.stop)
        pricing.coarsen(0)
        context.market.pool.remember(pricing.best_columns(100))
        task.spend(pricing.work)
        prices = pricing.rounded()
        heaviest = int(prices_of(pricing.best_columns(10), prices).max())
        rung = max(heaviest, int(node.notes.get("rung", min(4 * heaviest, prices.sum()))))
        node.notes = _notes(
            prices=prices, heaviest=heaviest, rung=rung, step=heaviest // 4, spent=0, last_spent=0
        )
