"""Simulated annealing for large graphs. It sweeps the vertices in order, so it reads memory in order."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import UNCOLORED, Floats, Graph, Ints, Mask
from mkcs_exact.support.jit import inlined, kernel

_SWEEPS_PER_KEMPE = 5


class Melt(NamedTuple):
    """`counts` has the state of the random numbers, and the steps taken."""

    start: Ints
    adjacent: NDArray[np.int32]
    allowed: Mask
    weights: NDArray[np.float32]
    colors: NDArray[np.int32]
    counts: Ints


@inlined
def _random_bits(melt: Melt) -> int:
    melt.counts[0] = melt.counts[0] * 6364136223846793005 + 1442695040888963407
    return melt.counts[0] >> 40 & 0xFFFFFF


@inlined
def _swap_kempe_chains(melt: Melt, k: int, is_seen: Mask, chain: NDArray[np.int32]) -> None:
    """In each connected part of two color classes, toss a coin for which side has which color."""
    colors, first = melt.colors, _random_bits(melt) % k
    second = (first + 1 + _random_bits(melt) % (k - 1)) % k
    for vertex in range(len(colors)):
        is_seen[vertex] = False
    for root in range(len(colors)):
        if is_seen[root] or colors[root] != first:
            continue
        chain[0], is_seen[root], head, size, swaps = root, True, 0, 1, _random_bits(melt) >> 23 > 0
        while head < size:
            vertex = chain[head]
            head, wanted = head + 1, first + second - colors[vertex]
            swaps &= len(melt.allowed) == 0 or melt.allowed[vertex, wanted]
            for arc in range(np.uint64(melt.start[vertex]), np.uint64(melt.start[vertex + 1])):
                other = np.uint32(melt.adjacent[arc])
                if colors[other] == wanted and not is_seen[other]:
                    chain[size], is_seen[other] = other, True
                    size += 1
            melt.counts[1] += 25 + melt.start[vertex + 1] - melt.start[vertex]
        for place in range(size if swaps else 0):
            colors[chain[place]] = first + second - colors[chain[place]]


@kernel
def sweep(melt: Melt, k: int, heats: Floats, noise: NDArray[np.float32], is_soft: bool) -> None:
    """Soft sweeps color every vertex and let edges clash. Hard ones push clashing neighbors out."""
    start, adjacent, allowed, weights, colors, counts = melt
    costs, is_seen, chain = np.empty(k + 1, np.float32), np.empty(len(colors), np.bool_), colors.copy()
    for number in range(len(heats)):
        for vertex in range(len(colors)):
            if colors[vertex] != UNCOLORED and not is_soft:
                continue
            for color in range(k + 1):
                costs[color] = 0
            first, end = np.uint64(start[vertex]), np.uint64(start[vertex + 1])
            for arc in range(first, end):
                other = np.uint32(adjacent[arc])
                costs[np.uint32(colors[other] + 1)] += weights[other]
            choice, least = 0, 1e30
            for color in range(k):
                score = costs[color + 1] - heats[number] * noise[_random_bits(melt) >> 12]
                if score < least and (len(allowed) == 0 or allowed[vertex, color]):
                    choice, least = color, score
            counts[1] += 12 + 3 * k + np.int64(end - first)
            if is_soft:
                colors[vertex] = choice
            elif least <= weights[vertex]:
                colors[vertex] = choice
                for arc in range(first, end):
                    if colors[np.uint32(adjacent[arc])] == choice:
                        colors[np.uint32(adjacent[arc])] = UNCOLORED
        counts[1] += len(colors)
        if k > 1 and not is_soft and number % _SWEEPS_PER_KEMPE == 0:
            _swap_kempe_chains(melt, k, is_seen, chain)


def draw_noise(random: np.random.Generator, is_soft: bool) -> NDArray[np.float32]:
    """With Gumbel noise, the cheapest color is a draw from the Boltzmann distribution."""
    return (random.gumbel if is_soft else random.exponential)(size=4096).astype(np.float32)


def drop_clashes(graph: Graph, colors: NDArray[np.int32]) -> None:
    """Of each clashing edge, uncolor the end that has more clashes for its weight."""
    edges = graph.edges()
    clashes = edges[colors[edges[:, 0]] == colors[edges[:, 1]]]
    blame = np.bincount(clashes.ravel(), minlength=graph.n) / graph.weights
    colors[np.where(blame[clashes[:, 0]] > blame[clashes[:, 1]], clashes[:, 0], clashes[:, 1])] = UNCOLORED
