"""Start from a checkpoint, and keep it up to date."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable

import numpy as np

from mkcs_exact.errors import InputError
from mkcs_exact.graph import UNCOLORED, Graph
from mkcs_exact.options import Options
from mkcs_exact.search.background import start_thread
from mkcs_exact.search.checkpoint import read_checkpoint, write_checkpoint
from mkcs_exact.search.piece import fingerprint
from mkcs_exact.search.spool import Spool
from mkcs_exact.search.state import State
from mkcs_exact.search.status import log


def starting_state(graph: Graph, k: int, options: Options, spool: Spool) -> State:
    certify, path = options.certificate is not None, options.checkpoint
    problem = "" if path is None else fingerprint(graph, k)
    if path is None or not os.path.exists(path):
        return State(problem, k, certify, options.presolve, np.full(graph.n, UNCOLORED), graph.total_weight)
    state = read_checkpoint(path, spool)
    objections = {
        f"is for k = {state.k}, not k = {k}": state.k != k,
        "is for another graph or other weights": state.problem != problem,
        "holds no proof: it was started without a certificate": certify and not state.certify,
        "holds a proof, which the strategy cpsat cannot extend": state.certify
        and options.strategy == "cpsat",
        f"was started with presolve {'on' if state.presolve else 'off'}": state.presolve != options.presolve,
    }
    for objection, applies in objections.items():
        if applies:
            raise InputError(f"the checkpoint {os.fspath(path)} {objection}")
    return state


class Saver:
    """Writes in a thread of its own, so that no worker waits for the disk."""

    def __init__(self, path: str | os.PathLike[str], every: float, spool: Spool) -> None:
        self._path = path
        self._every = every
        self._spool = spool
        self._due = time.monotonic() + every
        self._writer: threading.Thread | None = None
        self._is_failing = False

    def save_if_due(self, take_state: Callable[[], State]) -> None:
        if time.monotonic() >= self._due and not (self._writer and self._writer.is_alive()):
            state, proof_bytes = take_state(), self._spool.size
            self._writer = start_thread("saver", lambda: self._try_to_save(state, proof_bytes))

    def save(self, state: State) -> None:
        self.close()
        write_checkpoint(self._path, state, self._spool, self._spool.size)

    def close(self) -> None:
        if self._writer is not None:
            self._writer.join()

    def _try_to_save(self, state: State, proof_bytes: int) -> None:
        try:
            write_checkpoint(self._path, state, self._spool, proof_bytes)
            self._is_failing = False
        except (InputError, MemoryError) as error:
            if not self._is_failing:
                log.warning(
                    f"{str(error) or 'no memory for a checkpoint'}; the run goes on, and will try again"
                )
            self._is_failing = True
        finally:
            self._due = time.monotonic() + self._every
