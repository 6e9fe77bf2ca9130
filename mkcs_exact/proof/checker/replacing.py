"""Compare two small graphs that share a border, at each way to color the border."""

from __future__ import annotations

from functools import lru_cache

# For each vertex, its weight and its earlier neighbors as bits. The border comes first.
Sketch = tuple[tuple[int, int], ...]
# For each vertex of the border, its color or None. Colors are numbered as they appear.
State = tuple[int | None, ...]


@lru_cache(maxsize=4096)
def greatest_difference(old: Sketch, new: Sketch, border: int, k: int) -> int:
    states: list[tuple[State, int]] = [((), 0)]
    for _ in range(border):
        states = [
            ((*state, color), used + (color == used))
            for state, used in states
            for color in [None, *range(min(used + 1, k))]
        ]
    return max(_value(old, state, k) - _value(new, state, k) for state, _ in states)


def _value(sketch: Sketch, state: State, k: int) -> int:
    """The weight of a best coloring in which each border vertex has the state's color, or none."""
    total, classes = sum(weight for weight, _ in sketch), [0] * k

    def least_loss(place: int, loss: int, least: int) -> int:
        if loss >= least or place == len(sketch):
            return min(loss, least)
        weight, links = sketch[place]
        for color, members in enumerate(classes):
            # Empty classes are alike.
            is_new = members or classes.index(0) == color
            if not members & links and (color == state[place] if place < len(state) else is_new):
                classes[color] |= 1 << place
                least = least_loss(place + 1, loss, least)
                classes[color] = members
        return least_loss(place + 1, loss + weight, least)

    return total - least_loss(0, 0, total)
