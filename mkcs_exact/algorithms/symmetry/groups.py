"""Permutation groups, given by generators: the rows of an array, each with the images of the vertices."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.algorithms.symmetry.partitions import STEPS_PER_WORK
from mkcs_exact.model.graph import Graph, Ints
from mkcs_exact.support.jit import kernel

# Drawing ends after so many random elements in a row have joined no orbits. Each would with odds of 1/2.
_IDLE_DRAWS = 8
_MOST_ORDER = 128


@kernel
def merge(least: Ints, left: Ints, right: Ints) -> int:
    """Join the classes of `left[i]` and `right[i]`, and return how many fewer there are.

    `least` names each class by its least member, and is changed in place.
    """
    joined = 0
    for index in range(len(left)):
        one, other = left[index], right[index]
        while least[one] != one:
            least[one] = one = least[least[one]]
        while least[other] != other:
            least[other] = other = least[least[other]]
        least[max(one, other)] = min(one, other)
        joined += one != other
    for member in range(len(least)):
        least[member] = least[least[member]]
    return joined


@kernel
def _first_misfit(start: Ints, adjacent: NDArray[np.int32], images: Ints) -> int:
    """A vertex whose neighbors do not go to those of its image, or n."""
    marks = np.full(len(images), -1, np.int32)
    for vertex, image in enumerate(images):
        if image != vertex:
            for arc in range(start[image], start[image + 1]):
                marks[np.uint32(adjacent[np.uint64(arc)])] = vertex
            misses = 0
            for arc in range(start[vertex], start[vertex + 1]):
                misses += marks[np.uint64(images[np.uint32(adjacent[np.uint64(arc)])])] != vertex
            if misses:
                return vertex
    return len(images)


def is_automorphism(graph: Graph, images: Ints) -> tuple[bool, float]:
    """For a permutation of the vertices. Also the work."""
    misfit = _first_misfit(graph.start, graph.adjacent, images)
    fits = misfit == graph.n and np.array_equal(graph.weights[images], graph.weights)
    return fits, 10 + (graph.n + int(graph.start[misfit])) / STEPS_PER_WORK


def confirm(graph: Graph, images: Ints) -> float:
    """For a generator that a bound is to rest on. Return the work."""
    fits, work = is_automorphism(graph, images)
    if not (fits and np.bincount(images).max() == 1):
        raise AssertionError("a generator is no automorphism")
    return work


def orbits(generators: Ints) -> Ints:
    """The least vertex of each vertex's orbit."""
    vertices = np.arange(generators.shape[1])
    least = vertices.copy()
    for images in generators:
        merge(least, vertices, np.ascontiguousarray(images))
    return least


def class_count(least: Ints) -> int:
    return int(np.count_nonzero(least == np.arange(len(least))))


def inverse(images: Ints) -> Ints:
    origins = np.empty_like(images)
    origins[images] = np.arange(len(images))
    return origins


def power(images: Ints, exponent: int) -> Ints:
    result = np.arange(len(images))
    for digit in f"{exponent:b}":
        result = images[result[result]] if digit == "1" else result[result]
    return result


def cycles(element: Ints) -> tuple[dict[int, int], int]:
    """How many cycles of each length it has, and its order."""
    counts = np.bincount(np.bincount(orbits(element[None])))
    lengths = (np.flatnonzero(counts[1:]) + 1).tolist()
    return {length: int(counts[length]) for length in lengths}, math.lcm(*lengths)


def orders_of_powers(order: int) -> list[int]:
    """The small ones above 1."""
    return [divisor for divisor in range(2, _MOST_ORDER + 1) if order % divisor == 0]


def restricted(generators: Ints, vertices: Ints) -> Ints:
    """How the generators act on ascending `vertices`, a union of orbits, once these are renumbered."""
    places = np.zeros(generators.shape[1], np.int64)
    places[vertices] = np.arange(len(vertices))
    return places[generators.take(vertices, axis=1)]


def random_elements(generators: Ints, random: np.random.Generator) -> Iterator[Ints]:
    """Nearly uniform ones, by product replacement with an accumulator (Celler et al.; Leedham-Green)."""
    element = np.arange(generators.shape[1])
    slots = [*generators, *generators[:1], element, element]
    warming = 20 + 8 * len(generators)
    while True:
        for _ in range(warming):
            one, step = divmod(int(random.integers(len(slots) * (len(slots) - 1))), len(slots) - 1)
            slots[one] = slots[one][slots[(one + 1 + step) % len(slots)]]
            element = element[slots[one]]
        warming = 2
        yield element


def drawing_work(generators: Ints, draws: int) -> float:
    return (20 + 8 * len(generators) + 2 * draws) * (8 + generators.shape[1] / 200)


def schreier_tree(generators: Ints, root: int) -> list[tuple[int, int, int]]:
    """The rest of the root's orbit, breadth first: a vertex, its parent, and the generator between them."""
    is_seen = np.arange(generators.shape[1]) == root
    tree: list[tuple[int, int, int]] = []
    frontier = np.array([root])
    while len(frontier):
        known = len(tree)
        for number, images in enumerate(generators):
            parents = frontier[~is_seen[images[frontier]]]
            is_seen[images[parents]] = True
            tree += zip(images[parents].tolist(), parents.tolist(), [number] * len(parents), strict=True)
        frontier = np.array([vertex for vertex, _, _ in tree[known:]], dtype=np.int64)
    return tree


def few_generators(elements: Iterator[Ints], n: int) -> Ints:
    """Those of some random `elements` that join orbits, and four more, which mostly complete the group."""
    vertices, least, kept, idle = np.arange(n), np.arange(n), [], list[Ints]()
    while len(idle) < _IDLE_DRAWS:
        images = next(elements)
        if merge(least, vertices, images):
            kept.append(images)
            idle = []
        else:
            idle.append(images)
    distinct = {images.tobytes(): images for images in kept + idle[:4] if (images != vertices).any()}
    return np.array(list(distinct.values()), dtype=np.int64).reshape(-1, n)


def stabilizer(generators: Ints, vertex: int, random: np.random.Generator) -> tuple[Ints, float]:
    """Generators of a subgroup that fixes the vertex, which is most likely the largest. Also the work."""
    steps = {child: (parent, number) for child, parent, number in schreier_tree(generators, vertex)}
    inverses = [inverse(images) for images in generators]

    def led_back(element: Ints) -> Ints:
        while element[vertex] != vertex:
            element = inverses[steps[int(element[vertex])][1]][element]
        return element

    found = few_generators(map(led_back, random_elements(generators, random)), generators.shape[1])
    return found, 300 + len(steps) + drawing_work(generators, 4 * (_IDLE_DRAWS + len(found)))
