"""Colorings from the images of one good class."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mkcs_exact.algorithms.symmetry.jobs import Job
from mkcs_exact.model.graph import UNCOLORED, Ints
from mkcs_exact.model.problem import Problem

_MOST_IMAGES, _MOST_ENTRIES = 2048, 200_000
# Each color is chosen this often, unless nothing overlaps.
_PASSES = 4


def pack_images(
    problem: Problem, members: Ints, elements: Iterator[Ints], random: np.random.Generator
) -> Job[Ints]:
    """Give each color in turn the image of the stable set `members` that adds most to the others."""
    weights, choices, images = problem.graph.weights, problem.choices(), members[None]
    while len(images) < _MOST_IMAGES and images.size < _MOST_ENTRIES:
        images = np.vstack([images, next(elements)[images]])
    yield 200 + images.size / 100 + len(weights) / 10
    classes, covers = [members[:0]] * problem.k, np.zeros(len(weights), np.int64)
    for _ in range(_PASSES):
        for color in random.permutation(problem.k).tolist():
            covers[classes[color]] -= 1
            gains = np.where(choices[:, color] & (covers == 0), weights, 0)[images].sum(axis=1)
            best = images[random.choice(np.flatnonzero(gains == gains.max()))]
            classes[color] = best[choices[best, color]]
            covers[classes[color]] += 1
            yield 50 + (images.size + len(weights)) / 400
        if covers.max() <= 1:
            break
    colors = np.full(len(weights), UNCOLORED)
    for color, vertices in enumerate(classes):
        colors[vertices] = color
    return colors
