"""The verdict on a certificate, a result or a plan."""

from __future__ import annotations

from dataclasses import dataclass, field

from mkcs_exact.model.result import counted


@dataclass(frozen=True)
class Verification:
    """If `proved`, then `value` ≤ α_k ≤ `upper_bound`. If not, `reason` says why, and the numbers are None.

    `upper_bound` is also None for a result or a plan, which proves only the lower bound, and `value` is None
    if the file has no coloring. `faults` has a line for each clash and each broken constraint of a result or
    a plan. `infeasible` says that the required vertices cannot all be colored. A file from
    `chromatic_number` proves `lower_bound` ≤ χ ≤ `colors` instead. `vertices`, `edges`, `weighted` and
    `complemented` describe the graph that was checked. The object is true exactly when `proved` is.

    >>> print(Verification(False, reason="the file is cut short"))
    not proved: the file is cut short
    """

    proved: bool
    k: int | None = None
    value: float | None = None
    upper_bound: float | None = None
    weighted: bool = False
    reason: str | None = None
    infeasible: bool = False
    colors: int | None = None
    lower_bound: int | None = None
    vertices: int | None = field(default=None, compare=False)
    edges: int | None = field(default=None, compare=False)
    complemented: bool = field(default=False, compare=False)
    _constraints: str = field(default="", compare=False, repr=False)
    faults: tuple[str, ...] = field(default=(), compare=False, repr=False)

    @property
    def optimal(self) -> bool:
        """Whether α_k = `value` is proved, or χ = `colors`."""
        if self.colors is not None:
            return self.colors == self.lower_bound
        return self.value is not None and self.value == self.upper_bound

    def __bool__(self) -> bool:
        return self.proved

    def __str__(self) -> str:
        verdict = f"proved: {self._claim()}" if self.proved else f"not proved: {self.reason}"
        if self.vertices is None or self.edges is None:
            return verdict
        size = f"{counted(self.vertices, 'vertex', 'vertices')}, {counted(self.edges, 'edge')}"
        kind = f"{'' if self.weighted else 'un'}weighted, {'' if self.complemented else 'not '}complemented"
        if not self.proved:
            listing = [fault for fault in self.faults if len(self.faults) > 1]
            return "\n".join([f"{verdict} [graph: {size}, {kind}]", *listing])
        return f"{verdict}\ngraph: {size}, {kind}" + (
            self._constraints and f"\nconstraints: {self._constraints}"
        )

    def _claim(self) -> str:
        if self.colors is not None:
            if self.lower_bound is None:
                return f"chromatic number <= {self.colors}\nA lower bound needs a certificate."
            interval = f"{self.lower_bound} <= chromatic number <= {self.colors}"
            return f"chromatic number = {self.colors}" if self.optimal else interval
        if self.infeasible:
            return f"infeasible: the required vertices cannot all be colored with k = {self.k}"
        alpha, weights = f"alpha_{self.k}", ", with the graph's vertex weights" if self.weighted else ""
        if self.optimal:
            return f"{alpha} = {self.value}{weights}"
        if self.value is None:
            return f"{alpha} <= {self.upper_bound}{weights} (not that a valid coloring exists)"
        if self.upper_bound is not None:
            return f"{self.value} <= {alpha} <= {self.upper_bound}{weights} (not that it is optimal)"
        return (
            f"{alpha} >= {self.value}{weights}\n"
            "A result proves only the lower bound. An upper bound needs a certificate."
        )
