"""The suites: which cases, which solvers and how long."""

from __future__ import annotations

import fnmatch
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from mkcs_exact.inputs.named import manifest
from scripts.benchmarks.case import Case, listed_cases

HOME_GRAPHS = re.compile(r"myciel.*|.*-FullIns_.*|.*-Insertions_.*|anna|david|homer|huck|jean|games120")
HOME_KS = (2, 3, 4)
NOT_HOJNY_GRAPHS = re.compile(r"flat.*|r[0-9].*")
HOJNY_KS = (5, 6, 8, 10)


@dataclass(frozen=True)
class Suite:
    """The report compares the first of `solvers` with the others.

    With `proved_in`, only the cases that the first solver of that suite has proved there are run.
    With `enough_gap`, a run stops at that relative gap, and has a new process, so that its memory is its own.
    """

    summary: str
    cases: Callable[[], list[Case]]
    solvers: tuple[str, ...]
    time_limit: float
    proved_in: str = ""
    enough_gap: float = 0.0
    has_plot: bool = False


def choose_cases(suite: Suite, patterns: Sequence[str]) -> list[Case]:
    """The suite's cases that match a pattern. A case's full name may also lie outside the suite."""
    cases = suite.cases()
    chosen = [] if patterns else cases
    for pattern in patterns:
        matches = [c for c in cases if any(fnmatch.fnmatchcase(text, pattern) for text in (c.name, c.graph))]
        chosen += matches or [Case.named(pattern)]
    return list(dict.fromkeys(chosen))


def _listed(name: str) -> Callable[[], list[Case]]:
    return partial(listed_cases, name)


def _named(*names: str) -> Callable[[], list[Case]]:
    return lambda: [Case.named(name) for name in names]


def _named_coloring_graphs() -> list[str]:
    return sorted(each.name for each in manifest.benchmarks() if each.file.endswith(".col"))


def _home_cases() -> list[Case]:
    return [
        Case(name, k) for name in _named_coloring_graphs() if HOME_GRAPHS.fullmatch(name) for k in HOME_KS
    ]


def _col_cases() -> list[Case]:
    return [Case(name, 5) for name in _named_coloring_graphs()]


def _hojny_cases() -> list[Case]:
    graphs = [case.graph for case in listed_cases("coloring") if not NOT_HOJNY_GRAPHS.fullmatch(case.graph)]
    return [Case(name, k) for name in graphs for k in HOJNY_KS]


_BESIDE_ALL = ("mkcs", "1.1.0", "1.0.0", "cpsat")
SUITES = {
    "paper": Suite("the paper's cases", _listed("paper"), (*_BESIDE_ALL, "highs", "scip"), 3, has_plot=True),
    "paper-certified": Suite(
        "certificates for what `paper` has proved",
        _listed("paper"),
        ("mkcs-certified",),
        60,
        proved_in="paper",
    ),
    "home": Suite("sparse families that suit CP-SAT, k = 2, 3, 4", _home_cases, _BESIDE_ALL, 5),
    "oct": Suite("odd cycle transversal, k = 2", _listed("oct"), _BESIDE_ALL, 60),
    "col": Suite("the coloring graphs known by name, k = 5", _col_cases, _BESIDE_ALL, 10),
    "field": Suite("graphs from applications", _listed("field"), _BESIDE_ALL, 10, has_plot=True),
    "field-variants": Suite(
        "other k, other weights, and generated families", _listed("field-variants"), _BESIDE_ALL, 10
    ),
    "field-certified": Suite(
        "certificates for what `field` has proved",
        _listed("field"),
        ("mkcs-certified",),
        60,
        proved_in="field",
    ),
    "scale": Suite(
        "unit-disk graphs up to a gap of 1%",
        _named("disk-10000:3", "disk-30000:3", "disk-100000:3"),
        ("mkcs",),
        60,
        enough_gap=0.01,
    ),
    "lists": Suite("graphs with allowed colors", _listed("lists"), ("mkcs", "1.1.0", "cpsat"), 30),
    "plans": Suite("capacities and separations", _listed("plans"), ("mkcs", "cpsat"), 10),
    "plans-certified": Suite(
        "certificates for what `plans` has proved",
        _listed("plans"),
        ("mkcs-certified",),
        30,
        proved_in="plans",
    ),
    "coloring": Suite("the chromatic number of DIMACS graphs", _listed("coloring"), ("mkcs", "1.1.0"), 5),
    "middle": Suite("hard proofs on one core", _listed("middle"), ("mkcs-1", "1.1.0-1"), 300),
    "hojny": Suite(
        "the benchmark of Hojny, Verhoeff and Wessel", _hojny_cases, ("mkcs", "1.1.0", "1.0.0"), 3
    ),
    "symmetric": Suite("the paper's Johnson and Hamming graphs", _listed("symmetric"), ("mkcs",), 20),
    "symmetric-families": Suite(
        "other graphs from groups and codes", _listed("symmetric-families"), ("mkcs",), 20
    ),
    "sdp": Suite("the paper's cases under the strategy sdp, on SCS", _listed("paper"), ("mkcs-sdp",), 10),
    "pace": Suite("vertex cover, from PACE 2019", _listed("pace"), ("mkcs-1",), 5),
    "pace-certified": Suite(
        "certificates for what `pace` has proved", _listed("pace"), ("mkcs-certified",), 30, proved_in="pace"
    ),
    "dense": Suite(
        "dense random graphs, k = 1",
        _named("random-500-0.4:1", "random-600-0.5:1", "random-1000-0.6:1", "random-1500-0.7:1"),
        ("mkcs-1", "1.1.0-1"),
        120,
    ),
    "command": Suite(
        "whole commands on small graphs",
        _listed("command"),
        ("mkcs-command", "1.1.0-command", "cpsat-script"),
        10,
    ),
    "first-run": Suite(
        "a whole command with an empty cache",
        _named("queen6_6:6"),
        ("mkcs-first-run", "1.1.0-first-run"),
        120,
    ),
    "heuristic": Suite(
        "the heuristics on the paper's cases", _listed("paper"), ("mkcs-heuristic", "gcol"), 3
    ),
    "workers": Suite(
        "one worker, two, and two on Dask",
        _named("gen200_p0.9_44^c:3"),
        ("mkcs-1", "mkcs-2", "mkcs-dask-2"),
        600,
    ),
}
