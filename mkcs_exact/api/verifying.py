"""Check a certificate, or the coloring in a result, without trusting the solver."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from mkcs_exact.model.labels import printable
from mkcs_exact.model.result import counted, user_number
from mkcs_exact.support.errors import InputError

# NumPy and Numba load on first use: `mkcs --help` imports this module.
if TYPE_CHECKING:
    from mkcs_exact.inputs.common.parsed import Weight
    from mkcs_exact.model.instance import Instance
    from mkcs_exact.model.problem import Problem
    from mkcs_exact.proof.checker.claims import Proved


@dataclass(frozen=True)
class Verification:
    """If `proved`, then `value` ≤ α_k ≤ `upper_bound`. If not, `reason` says why, and the numbers are None.

    `upper_bound` is also None for a result's JSON, which proves only the lower bound, and `value` is None
    if the file has no coloring. `infeasible` says that the required vertices cannot all be colored. A file
    from `chromatic_number` proves `lower_bound` ≤ χ ≤ `colors` instead. `vertices`, `edges`, `weighted` and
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
            return f"{verdict} [graph: {size}, {kind}]"
        return f"{verdict}\ngraph: {size}, {kind}" + (self._constraints and f"\nrules: {self._constraints}")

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


def verify(
    graph: object,
    path: str | os.PathLike[str],
    weight: Weight = None,
    *,
    complement: bool = False,
    allowed: Mapping[Any, Any] | None = None,
    required: Iterable[Any] | None = None,
    capacity: Any = None,
    size: Any = None,
    separation: float | str | None = None,
    together: Iterable[Iterable[Any]] | None = None,
) -> Verification:
    """Check the certificate, or the result's JSON, in the file `path` against `graph` and the rules.

    `graph`, `weight` and `complement` are as for `load`, and `allowed` and `required` as for `solve`.
    Vertices are matched by label. k and the names of the colors come from the file. With `weight=None`,
    the graph's own weights are used if the file is about a weighted graph.

    A wrong or damaged proof gives a Verification that is not `proved`. Raises InputError if the graph
    cannot be read, or if the file is missing or of another kind. See docs/certificates.md.

    >>> from mkcs_exact import solve
    >>> result = solve("petersen", 2, certificate="petersen.gz")
    >>> print(verify("petersen", "petersen.gz"))
    proved: alpha_2 = 7
    graph: 10 vertices, 15 edges, unweighted, not complemented
    """
    import warnings

    from mkcs_exact.inputs.loading import for_plan, load
    from mkcs_exact.model.instance import Instance

    def read_graph(weighted: bool) -> Instance:
        instance = load(graph, weight=True if weighted and weight is None else weight, complement=complement)
        instance = for_plan(instance, size, separation)
        for note in instance.warnings:
            if not (isinstance(graph, Instance) and note in graph.warnings):
                warnings.warn(note, stacklevel=4)
        return instance

    return check_file(path, read_graph, complement, allowed, required, capacity, separation, together)


def check_file(
    path: str | os.PathLike[str],
    read_graph: Callable[[bool], Instance],
    complement: bool = False,
    allowed: Any = None,
    required: Any = None,
    *others: Any,
) -> Verification:
    """Internal. `read_graph` is told whether the file is about a weighted graph."""
    from mkcs_exact.proof.checker.claims import read_claim
    from mkcs_exact.proof.checker.steps import Refusal
    from mkcs_exact.proof.checker.subject import Subject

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
        subject = Subject(instance, allowed, required, *others)
        try:
            verification = _in_user_numbers(claim.check(subject), instance)
        except Refusal as refusal:
            verification = Verification(
                False, reason=f"{refusal}{_hint(claim.weighted, instance.is_weighted)}"
            )
    return replace(
        verification,
        weighted=instance.is_weighted and verification.colors is None,
        vertices=instance.graph.n,
        edges=instance.graph.edge_count,
        complemented=bool(complement) or instance.name.endswith(" (complement)"),
        _constraints=_described(subject.last_problem, subject.color_names),
    )


def _in_user_numbers(proved: Proved, instance: Instance) -> Verification:
    k, value, upper_bound, infeasible, colors, lower_bound = proved
    is_whole, apart = instance.has_whole_weights, int(upper_bound not in (None, value))
    return Verification(
        True,
        k,
        None if value is None else user_number(value, is_whole, -apart),
        None if upper_bound is None else user_number(upper_bound, is_whole, apart),
        infeasible=infeasible,
        colors=colors,
        lower_bound=lower_bound,
    )


def _described(problem: Problem | None, names: list[str] | None) -> str:
    if problem is None or not problem.has_constraints:
        return ""
    limited = counted(int((problem.color_counts() < problem.k).sum()), "vertex", "vertices")
    colors = "" if names is None else f"; the colors are {printable(', '.join(names))}"
    return f"{limited} with fewer than k colors, {int(problem.required_mask.sum())} required{colors}"


def _hint(claim_is_weighted: bool, graph_is_weighted: bool) -> str:
    if claim_is_weighted == graph_is_weighted:
        return ""
    if graph_is_weighted:
        return " (the file is about a graph without vertex weights, and this one has them)"
    return " (every vertex of this graph weighs 1)"
