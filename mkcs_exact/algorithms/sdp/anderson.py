"""Anderson acceleration (type II) of a fixed-point iteration, with a safeguard."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

MEMORY = 10
REGULARIZATION = 1e-6
# An extrapolated point is undone when its residual is this much longer than the last one.
TOLERATED_GROWTH = 2.0


class Anderson:
    def __init__(self, length: int, dtype: DTypeLike, memory: int = MEMORY) -> None:
        self._residual_steps = np.empty((memory, length), dtype=dtype)
        self._image_steps = np.empty((memory, length), dtype=dtype)
        self._gram = np.zeros((memory, memory))
        self.reset()

    def reset(self) -> None:
        self._steps = 0
        self._last: tuple[NDArray[Any], NDArray[Any], float] | None = None

    def next_point(self, point: NDArray[Any], residual: NDArray[Any]) -> NDArray[Any]:
        """Where to evaluate next, given that the plain iteration maps `point` to `point + residual`."""
        image = point + residual
        length = float(np.linalg.norm(residual))
        last, self._last = self._last, (image, residual, length)
        if last is None:
            return image
        last_image, last_residual, last_length = last
        if self._steps and length > TOLERATED_GROWTH * last_length:
            self.reset()
            return last_image
        slot = self._steps % len(self._gram)
        self._steps += 1
        used = min(self._steps, len(self._gram))
        np.subtract(residual, last_residual, out=self._residual_steps[slot])
        np.subtract(image, last_image, out=self._image_steps[slot])
        steps = self._residual_steps[:used]
        self._gram[slot, :used] = self._gram[:used, slot] = steps @ steps[slot]
        gram = self._gram[:used, :used]
        # The second term keeps the mix short where the residual barely changes.
        ridge = REGULARIZATION * (np.trace(gram) + length**2) + np.finfo(float).tiny
        mix = np.linalg.solve(gram + ridge * np.eye(used), steps @ residual)
        return image - mix.astype(image.dtype) @ self._image_steps[:used]
