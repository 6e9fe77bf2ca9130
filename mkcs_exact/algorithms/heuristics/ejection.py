"""A walk through proper colorings: a vertex takes a color, and ejects what is in its way.

Each vertex has a price, and a move costs the prices of those that it ejects. At a *heat*, the prices are the
weights, and the walk anneals. When it *insists*, a vertex that waits gets dearer and comes in at any cost,
which finds full colorings; those that make most trouble are *excused*. Colors go by their rank on the line.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.algorithms.heuristics.fitting import seating, spacing
from mkcs_exact.model.graph import UNCOLORED, Ints, Mask
from mkcs_exact.model.problem import Problem
from mkcs_exact.support.jit import inlined, kernel

MEAN_PRICE = 1000
_ROUND_STEPS = 20_000
# Annealing mostly picks a vertex that waits. Any other can nearly always shift, at a cost and for little.
_PICKS_PER_SHIFT = 12
_NEVER = 1 << 60
# To make room, so many members of a color are looked at.
_SAMPLE = 48
_RANDOM, _STEPS, _MOVES, _VALUE, _MISSING, _BEST_VALUE, _BEST_MISSING, _CHANGES, _STAMP, _EJECTED = range(10)


class _State(NamedTuple):
    start: Ints
    adjacent: NDArray[np.int32]
    distances: Ints
    line: Ints
    choices: Mask
    sizes: Ints
    room: Ints
    weights: Ints
    required: Mask
    prices: Ints
    # k stands for a vertex that waits for a color, and k + 1 for one that is excused.
    colors: Ints
    # By vertex and color, the prices of the neighbors in the way, and the move until which it is barred.
    costs: Ints
    barred: Ints
    # Color c has `members[c, :counts[c]]`, and vertex v is at `places[v]` among its own.
    members: NDArray[np.int32]
    counts: Ints
    places: Ints
    # `best` is brought up to date from the vertices that have changed since it last was.
    best: Ints
    changes: Ints
    has_changed: Mask
    marks: Ints
    ejected: Ints
    counters: Ints


@inlined
def _below(s: _State, end: int) -> int:
    s.counters[_RANDOM] = s.counters[_RANDOM] * 6364136223846793005 + 1442695040888963407
    return (s.counters[_RANDOM] >> 33 & 0x7FFFFFFF) * end >> 31


@inlined
def _account(s: _State, vertex: int, sign: int) -> None:
    """Add the vertex to the tables of its color, or take it out."""
    color, k, price = s.colors[vertex], len(s.line), sign * s.prices[vertex]
    s.room[color] -= sign * s.sizes[vertex]
    s.counters[_VALUE] += sign * s.weights[vertex]
    s.counters[_MISSING] -= sign * s.required[vertex]
    spot, steps = s.line[color], 0
    for arc in range(s.start[vertex], s.start[vertex + 1]):
        other, low, high = s.adjacent[arc], color, color + 1
        while low > 0 and spot - s.line[low - 1] < s.distances[arc]:
            low -= 1
        while high < k and s.line[high] - spot < s.distances[arc]:
            high += 1
        for near in range(low, high):
            s.costs[other, near] += price
        steps += 2 + high - low
    s.counters[_STEPS] += steps


@inlined
def _move(s: _State, vertex: int, color: int) -> None:
    old = s.colors[vertex]
    s.counts[old] -= 1
    last = s.members[old, s.counts[old]]
    s.members[old, s.places[vertex]], s.places[last] = last, s.places[vertex]
    s.members[color, s.counts[color]], s.places[vertex] = vertex, s.counts[color]
    s.counts[color] += 1
    for sign in range(-1, 2, 2):
        s.colors[vertex] = old if sign < 0 else color
        if s.colors[vertex] < len(s.line):
            _account(s, vertex, sign)
    if not s.has_changed[vertex]:
        s.has_changed[vertex], s.changes[s.counters[_CHANGES]] = True, vertex
        s.counters[_CHANGES] += 1


@inlined
def _list_ejected(s: _State, vertex: int, color: int, most: int) -> int:
    """Those that must leave are neighbors, then the cheapest for their size. Return their price."""
    s.counters[_STAMP] += 1
    stamp, count, price, lack = s.counters[_STAMP], 0, s.costs[vertex, color], s.sizes[vertex] - s.room[color]
    for arc in range(s.start[vertex], s.start[vertex + 1] if price else 0):
        other = s.adjacent[arc]
        if s.colors[other] < len(s.line) and abs(s.line[s.colors[other]] - s.line[color]) < s.distances[arc]:
            s.ejected[count], s.marks[other] = other, stamp
            count += 1
            lack -= s.sizes[other] if s.colors[other] == color else 0
        s.counters[_STEPS] += 2
    while lack > 0 and price <= most:
        size, cheapest, least = s.counts[color], -1, np.inf
        place, looks = _below(s, size), 0
        while looks < size and (looks < _SAMPLE or cheapest < 0):
            other, place, looks = s.members[color, place], place + 1 if place + 1 < size else 0, looks + 1
            if s.marks[other] != stamp and s.prices[other] < least * min(s.sizes[other], lack):
                cheapest, least = other, s.prices[other] / min(s.sizes[other], lack)
        s.counters[_STEPS] += 5 + 2 * looks
        s.ejected[count], s.marks[cheapest] = cheapest, stamp
        count, price, lack = count + 1, price + s.prices[cheapest], lack - s.sizes[cheapest]
    s.counters[_EJECTED] = count
    return price


@inlined
def _note_best(s: _State) -> None:
    counters = s.counters
    gained = counters[_BEST_MISSING] - counters[_MISSING]
    if gained > 0 or (gained == 0 and counters[_VALUE] > counters[_BEST_VALUE]):
        counters[_BEST_MISSING], counters[_BEST_VALUE] = counters[_MISSING], counters[_VALUE]
        for change in range(counters[_CHANGES]):
            vertex = s.changes[change]
            s.best[vertex], s.has_changed[vertex] = s.colors[vertex], False
        counters[_CHANGES] = 0


@kernel
def _assign(s: _State, vertices: Ints, colors: Ints) -> None:
    for place in range(len(vertices)):
        _move(s, vertices[place], colors[place])
    _note_best(s)


@kernel
def _walk(s: _State, movers: Ints, base_prices: Ints, heat: float, insists: bool, steps: int) -> None:
    k, counters, end = len(s.line), s.counters, s.counters[_STEPS] + steps
    while counters[_STEPS] < end and s.counts[k]:
        if _below(s, 2 if insists else _PICKS_PER_SHIFT):
            vertex = s.members[k, _below(s, s.counts[k])]
        else:
            vertex = movers[_below(s, len(movers))]
        is_out = s.colors[vertex] == k
        is_forced = insists and is_out
        most = _NEVER if is_forced else int(-heat * np.log((1 + _below(s, 1 << 30)) / (1 << 30)))
        most += s.prices[vertex] if is_out else 0
        chosen, color = -1, _below(s, k)
        counters[_STEPS] += 20 + k
        counters[_MOVES] += is_forced
        for _ in range(k):
            color = color + 1 if color + 1 < k else 0
            price = s.costs[vertex, color]
            if price > most or not s.choices[vertex, color] or color == s.colors[vertex]:
                continue
            if is_forced and price and s.barred[vertex, color] > counters[_MOVES]:
                continue
            if s.sizes[vertex] > s.room[color]:
                price = _list_ejected(s, vertex, color, most)
            if price <= most:
                chosen, most = color, price - 1
                if not is_out:
                    break
        if chosen < 0:
            continue
        _list_ejected(s, vertex, chosen, _NEVER)
        s.prices[vertex] += base_prices[vertex] if is_forced else 0
        for place in range(counters[_EJECTED] + 1):
            other = vertex if place == counters[_EJECTED] else s.ejected[place]
            if other != vertex:
                s.barred[other, s.colors[other]] = counters[_MOVES] + 2 + _below(s, 10)
            _move(s, other, chosen if other == vertex else k)
        _note_best(s)


class Walk:
    """From the proper coloring `colors`. A required vertex is dearer than any other."""

    def __init__(self, problem: Problem, colors: Ints, seed: list[int]) -> None:
        graph, n, k = problem.graph, problem.graph.n, problem.k
        apart, (sizes, limits) = spacing(problem), seating(problem)
        self._by_rank = np.append(np.argsort(apart.positions), [UNCOLORED] * 2)
        order = self._by_rank[:k]
        choices = np.ascontiguousarray(problem.choices()[:, order])
        self._movers = np.flatnonzero(choices.any(axis=1))
        prices = np.ceil(graph.weights * (MEAN_PRICE / graph.weights.mean())).astype(np.int64)
        self._prices = prices + 3 * prices.max() * problem.required_mask
        members, counts, counters = (
            np.zeros((k + 2, n), np.int32),
            np.zeros(k + 2, np.int64),
            np.zeros(10, np.int64),
        )
        members[k], counts[k] = np.arange(n), n
        counters[[_MISSING, _BEST_MISSING]] = problem.required_mask.sum()
        self._random, self._excused_last = np.random.default_rng(seed), -1
        self._state = _State(
            graph.start, graph.adjacent, apart.distances, apart.positions[order], choices,
            sizes, limits[order], graph.weights, problem.required_mask, self._prices.copy(), np.full(n, k),
            np.zeros((n, k), np.int64), np.zeros((n, k), np.int64), members, counts, np.arange(n),
            np.full(n, k), np.zeros(n, np.int64), np.zeros(n, bool),
            np.zeros(n, np.int64), np.zeros(n, np.int64), counters,
        )  # fmt: skip
        counters[_RANDOM] = self._random.integers(1 << 62)
        ranks = np.append(np.argsort(order), k)[colors]
        _assign(self._state, np.arange(n), np.where(choices.any(axis=1), ranks, k + 1))

    @property
    def steps(self) -> int:
        return int(self._state.counters[_STEPS])

    @property
    def is_full(self) -> bool:
        """Whether it has colored every vertex that has a color to take."""
        return bool(self._state.counts[-2:].sum() + len(self._movers) == len(self._prices))

    def best(self) -> Ints:
        """Of those with the most required vertices, the heaviest coloring so far."""
        return self._by_rank[self._state.best]

    def anneal(self, heat: float, steps: int) -> None:
        """`heat` is in mean weights."""
        _walk(self._state, self._movers, self._prices, heat * MEAN_PRICE, False, steps)

    def excuse_all(self) -> None:
        """Of those that wait, all but the required."""
        state = self._state
        self._send(np.flatnonzero((state.colors == len(state.line)) & ~state.required), len(state.line) + 1)

    def insist(self, moves: int) -> None:
        """Call in excused vertices until a better coloring is at stake, and try about `moves` moves."""
        state, k, movers = self._state, len(self._state.line), self._movers
        excused = self._random.permutation(movers[state.colors[movers] > k])
        excused = excused[np.argsort(excused == self._excused_last, kind="stable")]
        lack = state.counters[_BEST_VALUE] + 1 - state.weights[state.colors <= k].sum()
        if lack > 0 and not state.counters[_BEST_MISSING]:
            self._send(excused[: 1 + np.searchsorted(np.cumsum(state.weights[excused]), lack)], k)
        before, n = state.prices.copy(), len(state.prices)
        _walk(state, movers, self._prices, 0.0, True, moves * (20 + k + 8 * len(state.adjacent) // n))
        state.counters[_STEPS] += _ROUND_STEPS + 20 * n
        trouble = (state.prices - before) / self._prices / state.weights * ~state.required
        if state.counts[k] and trouble.any():
            self._excused_last = int(trouble.argmax())
            self._send(np.array([self._excused_last]), k + 1)

    def _send(self, vertices: Ints, color: int) -> None:
        _assign(self._state, vertices, np.full(len(vertices), color))
