"""The capacity or the separations of a task, in plain arrays that every solver and release can read."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from mkcs_exact.model.graph import UNCOLORED, Ints


@dataclass(frozen=True)
class Planning:
    """Color c lies at `positions[c]`, and the ends of `edges[i]` must lie `distances[i]` apart."""

    positions: Ints
    edges: Ints
    distances: Ints
    sizes: Ints
    capacity: int | None

    def renumbered(self, new_number: Ints) -> Planning:
        return replace(self, edges=new_number[self.edges], sizes=self.sizes[np.argsort(new_number)])

    def is_kept_by(self, colors: Ints) -> bool:
        ends, colored = colors[self.edges], colors != UNCOLORED
        is_far = np.ptp(self.positions[ends], axis=1) >= self.distances
        fullest = np.bincount(colors[colored], self.sizes[colored]).max(initial=0)
        has_room = self.capacity is None or fullest <= self.capacity
        return bool(has_room and (is_far | (ends == UNCOLORED).any(axis=1)).all())
