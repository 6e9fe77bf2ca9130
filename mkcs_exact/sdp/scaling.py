"""Diagonal congruences D M D of the cones. They change no solution, only how fast it is reached."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mkcs_exact.graph import Floats
from mkcs_exact.sdp.program import Iterate, Program

P = dict(floor=0.3, power=0.25)


@dataclass(frozen=True, eq=False)
class Scaling:
    """A packed primal entry is multiplied by its factor, and a dual entry divided by it."""

    by_label: Floats
    factors: Floats
    # The squared length of each variable's scaled column.
    metric: Floats

    @classmethod
    def of(cls, program: Program, by_label: Floats) -> Scaling:
        factors = np.empty(len(program.cone_constant))
        for cone in program.cones:
            rows = by_label[cone.labels]
            factors[cone.span] = np.sqrt(cone.weight) * np.outer(rows, rows)[cone.triangle]
        return cls(by_label, factors, program.cone_matrix.power(2).T @ (program.copies * factors**2))

    @classmethod
    def plain(cls, program: Program) -> Scaling:
        return cls.of(program, np.ones(1 + max(int(cone.labels.max()) for cone in program.cones)))


def balanced_rows(program: Program, iterate: Iterate) -> Floats:
    """Row factors under which the primal and the dual diagonal are about proportional."""
    labels = np.concatenate([cone.labels for cone in program.cones])
    places = np.concatenate([cone.diagonal for cone in program.cones])
    weights = np.concatenate([np.full(cone.size, cone.weight**0.5) for cone in program.cones])
    primal = np.bincount(labels, np.abs(program.matrices(iterate.x)[places]) * weights)
    dual = np.bincount(labels, np.abs(iterate.duals[places]) / weights)
    if not (primal.any() and dual.any()):
        return np.ones(len(primal))
    ratios = (dual / dual.mean() + P["floor"]) / (primal / primal.mean() + P["floor"])
    rows = ratios ** P["power"]
    return rows / np.exp(np.log(rows).mean())
