"""A fractional clique cover in which each clique stands for all its images: a row for each orbit."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mkcs_exact.algorithms.bits.rows import Rows, pack, unpack
from mkcs_exact.algorithms.symmetry.jobs import Job
from mkcs_exact.model.graph import Floats, Ints, Mask

_SCALE = 2**20
_MOST_ROUNDS, _TRIAL_CLIQUES = 12, 8


class Cover(NamedTuple):
    """No stable set weighs more than `bound`. Each of `cliques` is `scale` times a multiplier, and vertices.

    `stable_set` is the one that the prices point to, or empty.
    """

    bound: int
    scale: int
    cliques: list[tuple[int, list[int]]]
    stable_set: Mask


def cover_by_orbits(
    rows: Rows, weights: Ints, vertices: Ints, orbit_of: Ints, enough: int, random: np.random.Generator
) -> Job[Cover | None]:
    """Of the graph on `vertices`, by column generation. None if cliques look too small to reach `enough`."""
    _, starts, orbits, sizes = np.unique(orbit_of[vertices], True, True, True)
    demands = sizes * weights[vertices[starts]]

    def grown(place: int, prices: Floats) -> list[int]:
        """Greedily, with ties broken at random."""
        clique, options = [place], np.arange(len(vertices))
        while len(options := options[unpack(rows[vertices[clique[-1]]], len(rows))[vertices[options]]]):
            clique.append(
                int(options[np.argmax(prices[orbits[options]] + random.random(len(options)) / 100)])
            )
        return clique

    prices, clique_work = np.ones(len(starts)), 100 + len(rows) / 50
    largest = max(
        len(grown(place, prices)) for place in random.choice(len(vertices), _TRIAL_CLIQUES).tolist()
    )
    yield 100 + _TRIAL_CLIQUES * clique_work
    if demands.sum() > enough * largest:
        return None
    from mkcs_exact.support.highs import QuietHighs

    program, cliques, unit = QuietHighs(), list[list[int]](), float(demands.mean())
    program.addRows(len(starts), demands / unit, np.full(len(starts), np.inf), 0, [], [], [])
    for _ in range(_MOST_ROUNDS):
        found = [grown(place, prices) for place in starts[prices > 0].tolist()]
        yield len(found) * clique_work
        if not (new := [clique for clique in found if not cliques or prices[orbits[clique]].sum() > 1.001]):
            break
        for clique in new:
            met, counts = np.unique(orbits[clique], return_counts=True)
            program.addCol(1, 0, np.inf, len(met), met.astype(np.int32), counts.astype(np.float64))
        cliques += new
        program.run()
        prices = np.array(program.getSolution().row_dual)
        yield 500 + 40 * len(new) + 20 * program.getInfo().simplex_iteration_count
    multipliers = [int(max(0, value) * unit * _SCALE) for value in program.getSolution().col_value]
    used = [
        (multiplier, clique) for multiplier, clique in zip(multipliers, cliques, strict=True) if multiplier
    ]
    uncovered = demands.astype(object) * _SCALE
    for multiplier, clique in used:
        np.subtract.at(uncovered, orbits[clique], np.array(multiplier, dtype=object))
    favored = np.zeros(len(rows), dtype=bool)
    favored[vertices] = prices[orbits] > 0.6
    favored &= not (rows[vertices[starts[prices > 0.6]]] & pack(favored)).any()
    return Cover((sum(multipliers) + np.maximum(uncovered, 0).sum()) // _SCALE, _SCALE, used, favored)
