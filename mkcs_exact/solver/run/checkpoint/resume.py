"""Start from a checkpoint, and keep it up to date."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable

import numpy as np

from mkcs_exact.model.graph import UNCOLORED
from mkcs_exact.model.options import Options
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.methods.classes.method import ClassBranching
from mkcs_exact.solver.methods.registry import chosen_lineup
from mkcs_exact.solver.presolve.anchor import Anchor
from mkcs_exact.solver.presolve.registry import RULES
from mkcs_exact.solver.run.background import start_thread
from mkcs_exact.solver.run.checkpoint.archive import read_checkpoint, write_checkpoint
from mkcs_exact.solver.run.checkpoint.snapshot import Snapshot
from mkcs_exact.solver.run.status import log
from mkcs_exact.solver.search.spool import Spool
from mkcs_exact.support.errors import InputError


def starting_snapshot(problem: Problem, options: Options, spool: Spool) -> Snapshot:
    certify, path = options.certificate is not None, options.checkpoint
    graph, k = problem.graph, problem.k
    digest = "" if path is None else problem.fingerprint()
    if path is None or not os.path.exists(path):
        rules = list(RULES) if options.presolve else []
        if rules and ClassBranching not in chosen_lineup(options):
            rules.remove(Anchor.name)
        return Snapshot(digest, k, certify, rules, np.full(graph.n, UNCOLORED), graph.total_weight)
    snapshot = read_checkpoint(path, spool)
    objections = {
        f"is for k = {snapshot.k}, not k = {k}": snapshot.k != k,
        "is for another graph, other weights or other constraints": snapshot.problem != digest,
        "holds no proof: it was started without a certificate": certify and not snapshot.certify,
        "holds a proof, which the strategy cpsat cannot extend": snapshot.certify
        and options.strategy == "cpsat",
        f"was started with presolve {'on' if snapshot.rules else 'off'}": bool(snapshot.rules)
        != options.presolve,
    }
    for objection, applies in objections.items():
        if applies:
            raise InputError(f"the checkpoint {os.fspath(path)} {objection}")
    return snapshot


class Saver:
    """Writes in a thread of its own, so that no worker waits for the disk."""

    def __init__(self, path: str | os.PathLike[str], every: float, spool: Spool) -> None:
        self._path = path
        self._every = every
        self._spool = spool
        self._due = time.monotonic() + every
        self._writer: threading.Thread | None = None
        self._is_failing = False

    def save_if_due(self, take_snapshot: Callable[[], Snapshot]) -> None:
        if time.monotonic() >= self._due and not (self._writer and self._writer.is_alive()):
            snapshot, proof_bytes = take_snapshot(), self._spool.size
            self._writer = start_thread("saver", lambda: self._try_to_save(snapshot, proof_bytes))

    def save(self, snapshot: Snapshot) -> None:
        self.close()
        write_checkpoint(self._path, snapshot, self._spool, self._spool.size)

    def close(self) -> None:
        if self._writer is not None:
            self._writer.join()

    def _try_to_save(self, snapshot: Snapshot, proof_bytes: int) -> None:
        try:
            write_checkpoint(self._path, snapshot, self._spool, proof_bytes)
            self._is_failing = False
        except (InputError, MemoryError) as error:
            if not self._is_failing:
                log.warning(
                    f"{str(error) or 'no memory for a checkpoint'}; the run goes on, and will try again"
                )
            self._is_failing = True
        finally:
            self._due = time.monotonic() + self._every
