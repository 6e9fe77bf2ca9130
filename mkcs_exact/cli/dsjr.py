"""`mkcs reproduce dsjr`: why two papers give different optima for the complement of DSJR500.1."""

from __future__ import annotations

import argparse
import json
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from mkcs_exact.cli.relaxation_arguments import FORMAT_VERSION, decimals
from mkcs_exact.cli.terminal import warn
from mkcs_exact.cli.verify import EXIT_NOT_PROVED
from mkcs_exact.model.options import SDP_SOLVERS, Strategy
from mkcs_exact.relax.names import DEFAULT_SOLVER
from mkcs_exact.support.errors import InputError

if TYPE_CHECKING:
    from mkcs_exact.model.instance import Instance

SPARSE, DENSE = "DSJR500.1", "DSJR500.1c"
COLOR_COUNTS = (3, 4, 5)
# α_3, α_4 and α_5 as published, only to be compared with. Both are quoted from the first of these papers.
PUBLISHED = {"Kuryatnikova, Sotirov and Vera": (36, 47, 58), "Januschowski and Pfetsch": (37, 48, 59)}
# θ³ is a bound whenever it stops, and it takes no part in the verdict.
THETA_SECONDS = 45.0

_LINE = "{:<24} {:>2} {:>8} {:>9}  {}"


@dataclass(frozen=True)
class Row:
    graph: str
    complement: bool
    k: int
    value: int
    upper_bound: int
    theta3: float
    verified: bool

    @property
    def title(self) -> str:
        return f"the complement of {self.graph}" if self.complement else f"the file {self.graph}"


def run(args: argparse.Namespace) -> int:
    from mkcs_exact.inputs.loading import load

    if args.graph or args.relaxation:
        raise InputError("the dsjr table takes neither --graph nor --relaxation")
    sparse, dense = load(SPARSE), load(DENSE)
    for warning in (*sparse.warnings, *dense.warnings):
        warn(warning)
    edges = _compare(sparse, dense)
    say = (lambda *_, **__: None) if args.json else print
    say(
        f"{SPARSE} has {edges['sparse']:,} edges. The complement of the file {DENSE} has"
        f" {edges['dense_complement']:,}, and {edges['common']:,} are in both.\n"
    )
    say(_LINE.format("graph", "k", "alpha_k", "theta3", "certificate"), flush=True)
    rows = []
    for name, instance, complement in ((SPARSE, load(sparse, complement=True), True), (DENSE, dense, False)):
        for k in COLOR_COUNTS:
            rows.append(_settle(name, complement, instance, k, args))
            say(_row_text(rows[-1]), flush=True)
    explained, verdict = _verdict(rows)
    say("", *verdict, sep="\n")
    if args.json:
        fields = {"edges": edges, "rows": list(map(asdict, rows)), "explained": explained}
        print(json.dumps({"format_version": FORMAT_VERSION, "table": "dsjr", **fields}))
    return 0 if explained else EXIT_NOT_PROVED


def _compare(sparse: Instance, dense: Instance) -> dict[str, int]:
    listed = set(map(tuple, sparse.graph.edges().tolist()))
    missing = set(map(tuple, dense.graph.complement().edges().tolist()))
    return {"sparse": len(listed), "dense_complement": len(missing), "common": len(listed & missing)}


def _settle(name: str, complement: bool, instance: Instance, k: int, args: argparse.Namespace) -> Row:
    from mkcs_exact.api.solving import solve
    from mkcs_exact.api.verifying import verify
    from mkcs_exact.model.result import INTERRUPTED
    from mkcs_exact.relax import upper_bound

    # The search takes none of CVXPY's solvers.
    solver = args.sdp_solver if args.sdp_solver in SDP_SOLVERS else None
    strategy: Strategy = args.strategy or "auto"
    with tempfile.TemporaryDirectory(prefix="mkcs-") as folder:
        certificate = Path(folder) / "proof.gz"
        result = solve(
            instance,
            k,
            time_limit=args.time_limit,
            certificate=certificate,
            strategy=strategy,
            sdp_solver=solver,
        )
        if result.status == INTERRUPTED:
            raise KeyboardInterrupt
        checked = verify(instance, certificate)
    verified = (checked.k, checked.value, checked.upper_bound) == (k, result.value, result.upper_bound)
    if not verified:
        warn(f"the certificate for {instance.name}, k = {k}, does not confirm the result: {checked}")
    seconds = THETA_SECONDS if args.time_limit is None else args.time_limit
    theta = upper_bound(
        instance, k, "theta3", sdp_solver=args.sdp_solver or DEFAULT_SOLVER, time_limit=seconds
    )
    return Row(name, complement, k, int(result.value), int(result.upper_bound), theta.bound, verified)


def _row_text(row: Row) -> str:
    graph = f"{row.graph} (complement)" if row.complement else row.graph
    alpha = row.value if row.value == row.upper_bound else f"{row.value}..{row.upper_bound}"
    return _LINE.format(graph, row.k, alpha, decimals(row.theta3), "verified" if row.verified else "REFUSED")


def _verdict(rows: list[Row]) -> tuple[bool, list[str]]:
    """Whether each paper's values are the certified optima of one of the graphs, and the words for it."""
    if not all(row.verified and row.value == row.upper_bound for row in rows):
        return False, ["No verdict: not every optimum was proved and verified."]
    optima = {row.title: tuple(other.value for other in rows if other.title == row.title) for row in rows}
    lines, explained = [], True
    for authors, values in PUBLISHED.items():
        graphs = " and ".join(title for title in optima if optima[title] == values)
        explained &= bool(graphs)
        lines.append(
            f"{authors} give {', '.join(map(str, values))}: the optima of {graphs or 'neither graph'}."
        )
    if not explained:
        return False, [*lines, "These two graphs do not explain the discrepancy."]
    inference = "That each group used that graph is an inference from the matching values."
    return True, [*lines, "Both are right, about different graphs.", inference]
