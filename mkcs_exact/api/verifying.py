"""Check a certificate, a result or a plan, without trusting the solver."""

from __future__ import annotations

import contextlib
import os
import re
import warnings
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from mkcs_exact.api.verification import Verification as Verification
from mkcs_exact.model.labels import printable
from mkcs_exact.model.options import usable_cores, whole_number
from mkcs_exact.model.result import Answer, counted, user_number
from mkcs_exact.support.errors import InputError

# NumPy and Numba load on first use: `mkcs --help` imports this module.
if TYPE_CHECKING:
    from mkcs_exact.inputs.common.parsed import Weight
    from mkcs_exact.model.constraints import Constraints
    from mkcs_exact.model.instance import Instance
    from mkcs_exact.proof.checker.claims import Certificate, Proved, Results
    from mkcs_exact.proof.checker.crew import Crew

_TABLE = re.compile(r".*\.(csv|tsv|txt|xlsx|xlsm|xlsb|xls|ods)(\.gz|\.bz2|\.xz)?", re.IGNORECASE | re.DOTALL)


def verify(
    graph: object,
    path: str | os.PathLike[str] | Answer | Mapping[Any, Any],
    weight: Weight = None,
    *,
    complement: bool = False,
    allowed: Mapping[Any, Any] | None = None,
    required: Iterable[Any] | None = None,
    k: int | Iterable[Hashable] | None = None,
    capacity: Any = None,
    size: Weight = None,
    separation: Any = None,
    together: Iterable[Iterable[Any]] | None = None,
    workers: int | None = None,
) -> Verification:
    """Check a certificate, a result or a plan against `graph` and the constraints.

    `path` is a file (a certificate, a result's JSON, or a plan in CSV or xlsx), a `Result`, or a mapping from
    vertices to colors. `graph`, `weight` and `complement` are as for `load`, and the others as for `solve`.
    Vertices are matched by label. Without `k`, it and the names of the colors come from what is checked.
    With `weight=None`, the graph's own weights are used if that is about a weighted graph.

    A wrong or damaged proof or plan gives a Verification that is not `proved`. Raises InputError if the
    graph cannot be read, or if the file is missing or of another kind. See docs/certificates.md.

    >>> from mkcs_exact import solve
    >>> result = solve("petersen", 2, certificate="petersen.gz")
    >>> print(verify("petersen", "petersen.gz"))
    proved: alpha_2 = 7
    graph: 10 vertices, 15 edges, unweighted, not complemented
    >>> verify([("a", "b"), ("b", "c")], {"a": "red", "b": "red"}, k=["red", "green"]).faults
    ('a and b clash: both have the color red',)
    """
    from mkcs_exact.inputs.loading import for_plan, load
    from mkcs_exact.model.instance import Instance

    def read_graph(weighted: bool) -> Instance:
        instance = load(graph, weight=True if weighted and weight is None else weight, complement=complement)
        instance = for_plan(instance, size, separation)
        for note in instance.warnings:
            if not (isinstance(graph, Instance) and note in graph.warnings):
                warnings.warn(note, stacklevel=4)
        return instance

    stated = {
        "allowed": allowed,
        "required": required,
        "capacity": capacity,
        "separation": separation,
        "together": together,
    }
    # Each may be needed twice.
    stated = {name: list(value) if isinstance(value, Iterator) else value for name, value in stated.items()}
    return check(path, read_graph, complement, k, stated, crew_of(workers))


def crew_of(workers: int | None) -> Crew:
    from mkcs_exact.proof.checker.crew import Crew

    return Crew(usable_cores() if workers is None else whole_number("the number of workers", workers, 1))


def check(
    source: Any,
    read_graph: Callable[[bool], Instance],
    complement: bool,
    colors: Any,
    stated: Mapping[str, Any],
    crew: Crew,
) -> Verification:
    """Internal. `read_graph` is told whether `source` is about a weighted graph.

    `colors` is k, the colors' names or None, and `stated` has the other keywords of `resolve_constraints`.
    """
    from mkcs_exact.proof.checker.steps import Refusal

    with contextlib.ExitStack() as held:
        try:
            claim = _claim_in(source, held)
        except Refusal as refusal:
            return Verification(False, reason=str(refusal))
        instance = read_graph(claim is not None and claim.weighted)
        if claim is None:
            verification = _check_plan(source, instance, colors, stated)
        else:
            verification = _check_claim(claim, instance, colors, stated, crew)
    return replace(
        verification,
        weighted=instance.is_weighted and verification.colors is None,
        vertices=instance.graph.n,
        edges=instance.graph.edge_count,
        complemented=bool(complement) or instance.name.endswith(" (complement)"),
    )


def _claim_in(source: Any, held: contextlib.ExitStack) -> Certificate | Results | None:
    """None for a plan, which claims nothing."""
    from mkcs_exact.proof.checker.claims import read_claim, results_in

    if isinstance(source, Answer):
        return results_in(source.to_dict())
    if hasattr(source, "items") and getattr(source, "ndim", 1) == 1:
        return results_in(source)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"verify checks a file, a Result or a mapping, not a {type(source).__name__}")
    path = os.fsdecode(source)
    try:
        claim = read_claim(held.enter_context(open(path, "rb")))  # noqa: SIM115
    except (OSError, ValueError, InputError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
    if claim is None and not _TABLE.fullmatch(path):
        raise InputError(
            f"cannot read {path}: it is neither a certificate, a result's JSON nor a plan in .csv or .xlsx"
        )
    return claim


def _check_claim(
    claim: Certificate | Results, instance: Instance, colors: Any, stated: Mapping[str, Any], crew: Crew
) -> Verification:
    from mkcs_exact.model.constraints import resolve_constraints
    from mkcs_exact.proof.checker.claims import Results
    from mkcs_exact.proof.checker.steps import Refusal
    from mkcs_exact.proof.checker.subject import Subject

    if colors is not None:
        colors = list(colors) if isinstance(colors, Iterator) else colors
        unlisted = replace(instance, allowed={})
        if (misfit := _adopt_colors(claim.heading, resolve_constraints(unlisted, colors))) is not None:
            if not isinstance(claim, Results):
                return Verification(False, reason=misfit)
            return _check_plan(claim.whole, instance, colors, stated)
    subject = Subject(instance, **stated)
    try:
        with crew:
            proved = claim.check(subject)
    except Refusal as refusal:
        faults: tuple[str, ...]
        reason, faults = f"{refusal}{_hint(claim.weighted, instance.is_weighted)}", ()
        if isinstance(claim, Results):
            with contextlib.suppress(InputError):
                faults = _check_plan(claim.whole, instance, colors, stated).faults
        return Verification(False, reason=reason, faults=faults)
    return replace(_in_user_numbers(proved, instance), _constraints=_described(subject.constraints))


def _adopt_colors(heading: dict[str, Any], given: Constraints) -> str | None:
    """Give a claim the user's names for its colors, or say why it is about other colors."""
    from mkcs_exact.model.spelling import spelling

    own = heading.get("color_names")
    if "lower_bound" in heading or heading.get("chromatic") is True:
        return "the file is about the chromatic number, not about given colors"
    if heading.get("k") != given.k:
        return f"the file is not about k = {given.k}, but about k = {printable(str(heading.get('k'))[:20])}"
    if given.names is None:
        return None
    if isinstance(own, list) and list(map(spelling, own)) != list(map(spelling, given.names)):
        return f"the file has other colors: {printable(', '.join(map(str, own))[:200])}"
    heading["color_names"] = list(map(str, given.names))
    return None


def _check_plan(source: Any, instance: Instance, colors: Any, stated: Mapping[str, Any]) -> Verification:
    from mkcs_exact.api.plan_check import examine_plan

    constraints, coloring, faults = examine_plan(source, instance, colors, stated)
    if faults:
        reason = faults[0] if len(faults) == 1 else f"the plan has {len(faults):,} faults"
        return Verification(False, reason=reason, faults=faults)
    value = user_number(instance.worth(coloring), instance.has_whole_weights)
    return Verification(True, constraints.k, value, _constraints=_described(constraints))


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


def _described(constraints: Constraints) -> str:
    parts = []
    if constraints.allowed is not None or constraints.required is not None:
        limited = 0 if constraints.allowed is None else int((~constraints.allowed.all(axis=1)).sum())
        required = 0 if constraints.required is None else int(constraints.required.sum())
        parts += [f"{counted(limited, 'vertex', 'vertices')} with fewer than k colors"] * bool(limited)
        parts += [f"{required} required"] * bool(required)
    kinds = {"capacity": "a capacity", "separation": "a separation", "together": "groups that stay together"}
    parts += [words for kind, words in kinds.items() if getattr(constraints, kind) is not None]
    names = "" if constraints.names is None else printable(", ".join(map(str, constraints.names)))
    return ", ".join(parts) + (f"; the colors are {names}" if parts and names else "")


def _hint(claim_is_weighted: bool, graph_is_weighted: bool) -> str:
    if claim_is_weighted == graph_is_weighted:
        return ""
    if graph_is_weighted:
        return " (the file is about a graph without vertex weights, and this one has them)"
    return " (every vertex of this graph weighs 1)"
