"""Check a certificate, or the coloring in a result, without trusting the solver."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from mkcs_exact.errors import InputError

# NumPy and Numba load on first use: `mkcs --help` imports this module.
if TYPE_CHECKING:
    from mkcs_exact.formats.parsed import Weight
    from mkcs_exact.instance import Instance


@dataclass(frozen=True)
class Verification:
    """If `proved`, then `value` ≤ α_k ≤ `upper_bound`. If not, `reason` says why, and the numbers are None.

    `upper_bound` is also None for a result's JSON, which proves only the lower bound. `weighted` tells
    whether any vertex had a weight other than 1. The object is true exactly when `proved` is.
    """

    proved: bool
    k: int | None = None
    value: int | None = None
    upper_bound: int | None = None
    weighted: bool = False
    reason: str | None = None

    @property
    def optimal(self) -> bool:
        """Whether α_k = `value` is proved."""
        return self.proved and self.value == self.upper_bound

    def __bool__(self) -> bool:
        return self.proved

    def __str__(self) -> str:
        if not self.proved:
            return f"not proved: {self.reason}"
        alpha, weights = f"alpha_{self.k}", ", with the graph's vertex weights" if self.weighted else ""
        if self.optimal:
            return f"proved: {alpha} = {self.value}{weights}"
        if self.upper_bound is not None:
            return f"proved: {self.value} <= {alpha} <= {self.upper_bound}{weights} (not that it is optimal)"
        return (
            f"proved: {alpha} >= {self.value}{weights}\n"
            "A result proves only the lower bound. An upper bound needs a certificate."
        )


def verify(
    graph: object, path: str | os.PathLike[str], weight: Weight = None, *, complement: bool = False
) -> Verification:
    """Check the certificate, or the result's JSON, in the file `path` against `graph`.

    `graph`, `weight` and `complement` are as for `load`, and vertices are matched by label. With
    `weight=None`, the graph's own weights are used if the file is about a weighted graph.

    A wrong or damaged proof gives a Verification that is not `proved`. Raises InputError if the graph
    cannot be read, or if the file is missing or of another kind. See docs/certificates.md.
    """
    from mkcs_exact.inputs import load

    def read_graph(weighted: bool) -> Instance:
        return load(graph, weight=True if weighted and weight is None else weight, complement=complement)

    return check_file(path, read_graph)


def check_file(path: str | os.PathLike[str], read_graph: Callable[[bool], Instance]) -> Verification:
    """Internal. `read_graph` is told whether the file is about a weighted graph."""
    from mkcs_exact.checker.claims import read_claim
    from mkcs_exact.checker.steps import Refusal
    from mkcs_exact.labels import distinct_names

    if not isinstance(path, str | os.PathLike):
        raise InputError(f"the certificate must be given as a path, not as {type(path).__name__}")
    try:
        file = open(path, "rb")  # noqa: SIM115
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {os.fspath(path)}: {getattr(error, 'strerror', error)}") from None
    with file:
        try:
            claim = read_claim(file)
        except InputError as error:
            raise InputError(f"cannot read {os.fspath(path)}: {error}") from None
        except Refusal as refusal:
            return Verification(False, reason=str(refusal))
        instance = read_graph(claim.weighted)
        weighted = instance.graph.total_weight != instance.graph.n
        try:
            proved = claim.check(instance.graph, distinct_names(instance.labels))
        except Refusal as refusal:
            return Verification(
                False, weighted=weighted, reason=f"{refusal}{_hint(claim.weighted, weighted)}"
            )
    return Verification(True, *proved, weighted=weighted)


def _hint(claim_is_weighted: bool, graph_is_weighted: bool) -> str:
    if claim_is_weighted == graph_is_weighted:
        return ""
    if graph_is_weighted:
        return " (the file is about a graph without vertex weights, and this one has them)"
    return " (every vertex of this graph weighs 1)"
