"""What a certificate or a result claims, and the whole check of that claim on a given graph."""

from __future__ import annotations

import gzip
import io
import math
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import IO, Any, NamedTuple, cast

import numpy as np

from mkcs_exact.model.graph import MAX_TOTAL_WEIGHT, UNCOLORED, Graph, Ints, Mask
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof.checker.chromatic import needs_more_than
from mkcs_exact.proof.checker.crew import current
from mkcs_exact.proof.checker.graph_proofs import graph_proof
from mkcs_exact.proof.checker.groups import renumbered
from mkcs_exact.proof.checker.helpers import LateRefusal
from mkcs_exact.proof.checker.steps import (
    MAX_LINE_BYTES,
    Proof,
    Refusal,
    Steps,
    follow,
    integer,
    listed,
    parse,
    require,
)
from mkcs_exact.proof.checker.subgraphs import part_of
from mkcs_exact.proof.checker.subject import Subject
from mkcs_exact.support.errors import InputError

FORMAT = "mkcs-certificate"
CERTIFICATE_VERSIONS, RESULT_VERSIONS = (1, 2, 3), (1,)
GZIP_MAGIC = b"\x1f\x8b"


class Proved(NamedTuple):
    """`value` ≤ α_k ≤ `upper_bound`, or `lower_bound` ≤ χ ≤ `colors`, as far as these are not None."""

    k: int | None = None
    value: int | Fraction | None = None
    upper_bound: int | Fraction | None = None
    infeasible: bool = False
    colors: int | None = None
    lower_bound: int | None = None


class Certificate:
    def __init__(self, header: dict[str, Any], steps: Steps) -> None:
        self.heading, self._steps = header, steps
        self.weighted = header.get("weighted") is True

    def check(self, subject: Subject) -> Proved:
        """Raises Refusal unless the claim holds for the user's graph and constraints."""
        header, n = self.heading, subject.graph.n
        require(type(header.get("weighted")) is bool, "weighted must be true or false")
        k = integer(header.get("k"), "k", 0)
        labels = listed(header.get("labels"), "labels")
        require(len(labels) == n, f"it is about {len(labels):,} vertices; the graph has {n:,}")
        order = subject.vertices_called(labels)
        if header.get("chromatic") is True:
            count = subject.color_count(subject.coloring(order, header.get("colors")))
            graph = renumbered(Problem(subject.graph.with_weights(None), k), order).graph
            self._follow(needs_more_than(graph, k, self._steps))
            return Proved(colors=count, lower_bound=k + 1 if n else 0)
        problem, colors = subject.problem(k, header.get("color_names")), np.full(n, UNCOLORED)
        has_coloring = header.get("colors", ()) is not None
        if has_coloring:
            colors = subject.confirmed(problem, subject.coloring(order, header.get("colors")))
        scale = integer(header.get("scale", 1), "scale", 1)
        whole, rest = _whole_weights(
            subject, scale, (colors != UNCOLORED) & (header.get("rounds_down") is True)
        )
        padded = (whole == 0) & problem.required_mask
        graph = Graph(subject.graph.start, subject.graph.adjacent, whole + padded)
        leaders = subject.constraints.together if header.get("together") is True else None
        require(
            leaders is not None or not header.get("together"), "the proof needs groups that stay together"
        )
        problem = renumbered(replace(problem, graph=graph), order, leaders)
        value = graph.value(colors)
        claimed = integer(header.get("value"), "value", 0)
        require(claimed == value, f"the coloring has the value {value}, not {claimed}")
        upper_bound = integer(header.get("upper_bound"), "upper_bound", value)
        bound = self._follow(
            graph_proof(part_of(problem, np.flatnonzero(problem.graph.weights)), self._steps)
        )
        if bound < problem.required_weight:
            return Proved(k, infeasible=True)
        require(bound <= upper_bound, f"the proof gives the bound {bound}, not the claimed {upper_bound}")
        worth = subject.instance.worth(colors) if has_coloring else None
        return Proved(k, worth, (upper_bound - int(padded.sum()) + rest) / scale)

    def _follow(self, proof: Proof) -> Any:
        current().line = lambda: self._steps.line_number
        try:
            result = follow(proof)
            current().helpers.finish()
            self._steps.finish()
        except LateRefusal:
            raise
        except Refusal as refusal:
            raise Refusal(f"line {self._steps.line_number}: {refusal}") from None
        return result


class Results:
    """The JSON of one result, or of a range of k. Its colorings can be checked, but not its bounds."""

    def __init__(self, whole: Mapping[str, Any], results: list[dict[str, Any]]) -> None:
        self.whole, self.heading = whole, dict(results[-1])
        self._results = results
        self.weighted = any(r.get("value") != len(r["coloring"]) and "lower_bound" not in r for r in results)

    def check(self, subject: Subject) -> Proved:
        """Checks every coloring, and returns what the last one proves."""
        proved, last = None, self.heading
        if "lower_bound" in last:
            return Proved(colors=subject.color_count(subject.named_coloring(last["coloring"])))
        widest = subject.problem(integer(last.get("k"), "k", 0), last.get("color_names"))
        for result in self._results:
            k, claimed = integer(result.get("k"), "k", 0), result.get("value")
            if result.get("feasible", True) is True:
                require(k <= widest.k, "the last result must have the most colors")
                problem = Problem(widest.graph, k)
                for coloring in [result["coloring"], *listed(result.get("optima", []), "optima")]:
                    value = subject.instance.worth(
                        subject.confirmed(problem, subject.named_coloring(coloring))
                    )
                    require(
                        _is_written_as(value, claimed),
                        f"the coloring has the value {float(value):.15g}, not {claimed}",
                    )
                proved = Proved(k, value)
        if proved is None:
            raise Refusal("the result has no coloring; that none exists takes a certificate")
        return proved


def read_claim(file: io.BufferedReader) -> Certificate | Results | None:
    """Read as far as the end of the header. None for a file of another kind."""
    stream = cast(IO[bytes], file)
    if file.peek(2)[:2] == GZIP_MAGIC:
        stream = cast(IO[bytes], gzip.GzipFile(fileobj=file))
    steps = Steps(stream)
    first_line = steps.next_line()
    header = parse(first_line)
    if isinstance(header, dict) and header.get("format") == FORMAT:
        _check_version(header, CERTIFICATE_VERSIONS)
        return Certificate(header, steps)
    text = bytearray(first_line)
    while len(text) < MAX_LINE_BYTES and (line := steps.next_line()):
        text += line
    whole = parse(bytes(text))
    if isinstance(whole, dict) and (results := results_in(whole)) is not None:
        return results
    require(header is not None or FORMAT.encode() not in first_line, "the header is damaged or cut short")
    return None


def results_in(whole: Mapping[str, Any]) -> Results | None:
    results = whole.get("results", [whole])
    if not isinstance(results, list) or not results or not all(map(_is_result, results)):
        return None
    _check_version(whole, RESULT_VERSIONS)
    return Results(whole, results)


def _is_result(result: Any) -> bool:
    return isinstance(result, dict) and isinstance(result.get("coloring"), dict)


def _check_version(header: Mapping[str, Any], known: tuple[int, ...]) -> None:
    version = header.get("format_version")
    if type(version) is not int or version not in known:
        raise InputError(
            f"its format_version is not {' or '.join(map(str, known))}, which this release reads"
        )


def _is_written_as(value: int | Fraction, claimed: Any) -> bool:
    """JSON has a value that is not whole as one of the two nearest floats."""
    if type(claimed) is float:
        return math.nextafter(claimed, -math.inf) < value < math.nextafter(claimed, math.inf)
    return type(claimed) is int and claimed == value


def _whole_weights(subject: Subject, scale: int, down: Mask) -> tuple[Ints, Fraction]:
    """The weights times `scale`, rounded up unless `down`, and all that rounding down has taken off."""
    instance = subject.instance
    if instance.exact_weights is None and instance.weight_unit * scale == 1:
        return instance.graph.weights, Fraction(0)
    scaled = list(zip((weight * scale for weight in instance.weights), down.tolist(), strict=True))
    whole = [math.floor(weight) if is_down else math.ceil(weight) for weight, is_down in scaled]
    require(sum(whole) <= MAX_TOTAL_WEIGHT, "the scaled weights are too large")
    return np.array(whole, dtype=np.int64), Fraction(sum(weight % 1 for weight, is_down in scaled if is_down))
