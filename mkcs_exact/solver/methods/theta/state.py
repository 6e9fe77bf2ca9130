"""What a node of the θ³ search keeps between its turns, and hands to its children."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mkcs_exact.algorithms.sdp.warm import BlockWarmStart
from mkcs_exact.model.node import Arrays, NodeState

_BY_BLOCK = ("vertices", "primal", "dual")


@dataclass(frozen=True, eq=False)
class Relaxation(NodeState):
    """The solution of the parent's relaxation, or of the node's own after so many `iterations`."""

    warm: BlockWarmStart | None = None
    iterations: int = 0

    def arrays(self) -> Arrays:
        arrays: Arrays = {"iterations": np.array(self.iterations)}
        if self.warm is not None:
            arrays["prices"] = self.warm.prices
            for block, vertices in enumerate(self.warm.vertices):
                arrays[f"vertices{block}"] = vertices
                arrays |= {f"primal{block}": self.warm.primals[block], f"dual{block}": self.warm.duals[block]}
        return arrays


def restore(arrays: Arrays) -> Relaxation:
    blocks = range(sum(name.startswith("vertices") for name in arrays))
    vertices, primals, duals = ([arrays[f"{name}{block}"] for block in blocks] for name in _BY_BLOCK)
    warm = BlockWarmStart(vertices, primals, duals, arrays["prices"]) if blocks else None
    return Relaxation(warm, int(arrays.get("iterations", 0)))
