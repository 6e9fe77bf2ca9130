"""Colorings from the images of one good class."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

import numpy as np

from mkcs_exact.algorithms.symmetry import groups
from mkcs_exact.algorithms.symmetry.jobs import Job
from mkcs_exact.model.graph import UNCOLORED, Ints
from mkcs_exact.model.problem import Problem

_LEAST_IMAGES, _MOST_ENTRIES = 2048, 200_000
# Each color is chosen up to this often, while a pass gains this share.
_PASSES, _LEAST_GAIN = 4, 0.005
_DRAWS = 24


def images_of(images: Ints, k: int, elements: Iterator[Ints], others: Iterator[Ints]) -> Job[Ints]:
    """More columns, enough for k colors: under `elements`, and under `others` where those reach nothing."""
    n = len(next(elements))
    while images.shape[1] < max(_LEAST_IMAGES, 16 * k) and images.size < _MOST_ENTRIES:
        images = np.hstack([images, next(elements)[images]])
    for element in islice(others, _PASSES):
        is_reached = np.bincount(images.ravel(), minlength=n) > 0
        if not is_reached.all():
            images = np.hstack([images, element[images[:, ~is_reached[element][images].any(axis=0)]]])
    yield 500 + images.size / 30 + n / 5
    return images


def pack_images(problem: Problem, images: Ints, random: np.random.Generator) -> Job[Ints]:
    """Give each color in turn the image of a stable set that adds most to the others."""
    weights, allowed = problem.graph.weights, problem.allowed
    classes, covers, covered = [images[:0, 0]] * problem.k, np.zeros(len(weights), np.int64), 0
    for _ in range(_PASSES):
        for color in random.permutation(problem.k).tolist():
            covers[classes[color]] -= 1
            is_open = covers == 0 if allowed is None else (covers == 0) & allowed[:, color]
            gains = (weights * is_open).take(images).sum(axis=0)
            ties = np.flatnonzero(gains == gains.max())
            best = images[:, ties[random.integers(len(ties))]]
            classes[color] = best if allowed is None else best[allowed[best, color]]
            covers[classes[color]] += 1
            yield 25 + (images.size + len(weights)) / 600
        before, covered = covered, int(weights @ (covers > 0))
        if covers.max() <= 1 or covered < (1 + _LEAST_GAIN) * before:
            break
    colors = np.full(len(weights), UNCOLORED)
    for color, vertices in enumerate(classes):
        colors[vertices] = color
    return colors


def translations(elements: Iterator[Ints]) -> Job[Ints]:
    """Powers that commute with their conjugates, and those. Under them, the images of a linear code tile."""
    found = []
    for _ in range(_DRAWS):
        element = next(elements)
        order, vertices = groups.cycles(element)[1], np.arange(len(element))
        for own_order in groups.orders_of_powers(order)[:2]:
            power = groups.power(element, order // own_order)
            if (power != vertices).all():
                conjugates = [other[power[groups.inverse(other)]] for other in islice(elements, 3)]
                if all(np.array_equal(power[each], each[power]) for each in conjugates):
                    found += conjugates
        yield 200 + len(element) / 8
    return np.array(found[:_DRAWS], dtype=np.int64).reshape(-1, len(element))
