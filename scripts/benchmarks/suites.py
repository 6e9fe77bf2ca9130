"""The suites: which cases, which solvers and how long. Known values come from the data folder."""

from __future__ import annotations

import csv
import dataclasses
import fnmatch
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from mkcs_exact.errors import InputError

TRIAL_CASES = ("C125.9^c:3", "p_hat300-2^c:3", "gen200_p0.9_55^c:2", "gen200_p0.9_44^c:2")
HOME_GRAPHS = re.compile(r"myciel.*|.*-FullIns_.*|.*-Insertions_.*|anna|david|homer|huck|jean|games120")
HOME_KS = (2, 3, 4)
SCALE_SIZES = (10_000, 100_000)


@dataclass(frozen=True)
class Case:
    """`known_values` are reached by some coloring, and `known_optima` are said to be the best."""

    graph: str
    k: int
    known_values: tuple[int, ...] = ()
    known_optima: tuple[int, ...] = ()
    trial_seconds: float | None = None

    @property
    def name(self) -> str:
        return f"{self.graph}:{self.k}"


@dataclass(frozen=True)
class Suite:
    """The report's ratios are against the first of `solvers`."""

    summary: str
    cases: Callable[[Path], list[Case]]
    solvers: tuple[str, ...]
    time_limit: float


def choose_cases(suite: Suite, data: Path, patterns: Sequence[str]) -> list[Case]:
    """The suite's cases that match a pattern. A plain GRAPH:K may also lie outside the suite."""
    cases = suite.cases(data)
    chosen = [] if patterns else cases
    for pattern in patterns:
        matches = [c for c in cases if any(fnmatch.fnmatchcase(text, pattern) for text in (c.name, c.graph))]
        if not matches and (plain := re.fullmatch(r"([^*?\[]+):([1-9][0-9]*)", pattern)):
            matches = [Case(plain[1], int(plain[2]))]
        if not matches:
            raise InputError(f"no case matches {pattern}; a case is GRAPH:K, such as {TRIAL_CASES[0]}")
        chosen += matches
    if not chosen:
        raise InputError(f"the suite has no cases in {data}: name some with --cases GRAPH:K")
    return list(dict.fromkeys(chosen))


def _table(path: Path) -> list[dict[str, str]]:
    if not path.is_file():
        raise InputError(f"{path} is missing: name the data folder with --data")
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _paper_cases(data: Path) -> list[Case]:
    trials = {(row["graph"], row["k"]): row for row in _table(data / "reference/trial.csv")}
    cases = []
    for row in _table(data / "reference/paper-general.csv"):
        trial = trials[row["graph"], row["k"]]
        values = (int(trial["value"]),)
        optima = (int(row["alpha_k"]),) if row["alpha_k"] else ()
        case = Case(row["graph"], int(row["k"]), values + optima, optima)
        if trial["proved"] == "1":
            case = dataclasses.replace(
                case, known_optima=optima + values, trial_seconds=float(trial["seconds"])
            )
        cases.append(case)
    return cases


def _trial_cases(data: Path) -> list[Case]:
    return [case for case in _paper_cases(data) if case.name in TRIAL_CASES]


def _coloring_graphs(data: Path) -> list[str]:
    return sorted(path.stem for path in (data / "graphs").glob("*.col"))


def _home_cases(data: Path) -> list[Case]:
    return [Case(name, k) for name in _coloring_graphs(data) if HOME_GRAPHS.fullmatch(name) for k in HOME_KS]


def _oct_cases(data: Path) -> list[Case]:
    optima = {row["graph"]: (int(row["alpha_2"]),) for row in _table(data / "oct/optima.csv")}
    return [Case(name, 2, optimum, optimum) for name, optimum in optima.items()]


def _col_cases(data: Path) -> list[Case]:
    return [Case(name, 5) for name in _coloring_graphs(data)]


def _scale_cases(data: Path) -> list[Case]:
    return [Case(f"{family}-{n}", 3) for family in ("planted", "geometric") for n in SCALE_SIZES]


SUITES = {
    "paper": Suite(
        "the paper's cases on general graphs", _paper_cases, ("mkcs", "cpsat", "highs", "scip"), 60
    ),
    "trial": Suite("one worker against a plain trial of class branching", _trial_cases, ("mkcs-1",), 120),
    "home": Suite("sparse families that suit CP-SAT, k = 2, 3, 4", _home_cases, ("mkcs", "cpsat"), 10),
    "oct": Suite("odd cycle transversal, k = 2", _oct_cases, ("mkcs", "cpsat"), 60),
    "col": Suite("every .col graph, k = 5", _col_cases, ("mkcs", "cpsat"), 10),
    "scale": Suite("sparse graphs of 10,000 and 100,000 vertices, k = 3", _scale_cases, ("mkcs",), 30),
    "heuristic": Suite("the heuristics on the paper's cases", _paper_cases, ("mkcs-heuristic", "gcol"), 3),
    "workers": Suite(
        "one worker, two, and two on Dask; needs --cases",
        lambda _: [],
        ("mkcs-1", "mkcs-2", "mkcs-dask-2"),
        600,
    ),
}
