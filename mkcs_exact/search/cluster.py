"""Run assignments on Dask distributed. The node manager stays here, so a lost task loses no node."""

from __future__ import annotations

import json
import os
import threading
import time
import uuid
from collections import OrderedDict
from collections.abc import Callable
from typing import Any

import numpy as np

from mkcs_exact.errors import InputError
from mkcs_exact.graph import Graph, Ints
from mkcs_exact.node import Node
from mkcs_exact.search.explore import Assignment, Outcome, Toolbox
from mkcs_exact.search.piece import Piece
from mkcs_exact.search.task import Incumbent, Problem
from mkcs_exact.search.workers import Reports, Threads
from mkcs_exact.version import __version__

_CONNECT_SECONDS = 4
_CENSUS_SECONDS = 1.0
_MOST_CACHED_PIECES = 8

# On a worker: what it has built for the pieces that it saw last.
_workbenches: OrderedDict[str, tuple[Toolbox, Incumbent]] = OrderedDict()
_workbench_lock = threading.Lock()


def _connect(scheduler: Any) -> tuple[Any, bool]:
    """A client, and whether it is ours to close."""
    try:
        import distributed
    except ImportError:
        raise InputError("a scheduler needs Dask: pip install 'mkcs-exact[cluster]'") from None
    if isinstance(scheduler, distributed.Client):
        if scheduler.status != "running":
            raise InputError("the Dask client is not connected")
        return scheduler, False
    if not isinstance(scheduler, str | os.PathLike):
        raise InputError(f"the scheduler must be a Dask client, an address or a file, not {scheduler!r}")
    address = os.fspath(scheduler)
    if os.path.exists(address) or ":" not in address:
        # Dask would wait for a missing or malformed file forever.
        try:
            with open(address, encoding="utf-8") as file:
                address = str(json.load(file)["address"])
        except OSError as error:
            raise InputError(f"cannot read the scheduler file {address}: {error.strerror}") from None
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{address} is not a Dask scheduler file") from None
    try:
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False), True
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {str(error).splitlines()[0]}") from None


def _keep(problem: Problem) -> Problem:
    return problem


def _own_arrays(node: Node) -> Node:
    """Arrays arrive read-only, and Numba would compile its kernels anew for those."""
    node.colors, node.undecided, node.required = map(np.array, (node.colors, node.undecided, node.required))
    return node.with_notes({name: np.array(note) for name, note in node.notes.items()})


def _workbench(key: str, problem: Problem, colors: Ints) -> tuple[Toolbox, Incumbent]:
    with _workbench_lock:
        if key not in _workbenches:
            graph = Graph(*map(np.array, (problem.graph.start, problem.graph.adjacent, problem.graph.weights)))
            own = Problem(**vars(problem) | {"graph": graph})
            _workbenches[key] = Toolbox(own), Incumbent(own, np.array(colors))
        _workbenches.move_to_end(key)
        if len(_workbenches) > _MOST_CACHED_PIECES:
            _workbenches.popitem(last=False)
        return _workbenches[key]


def _carry_out(version: str, key: str, problem: Problem, assignment: Assignment, colors: Ints) -> Outcome:
    import distributed

    if version != __version__:
        raise InputError(f"a Dask worker has mkcs-exact {__version__}, but this run has {version}")
    worker = distributed.get_worker()
    task_key = worker.get_current_task()

    def cancelled() -> bool:
        state = worker.state.tasks.get(task_key)
        return state is None or state.state == "cancelled"

    toolbox, incumbent = _workbench(key, problem, colors)
    incumbent.offer(colors)
    assignment = assignment._replace(nodes=[_own_arrays(node) for node in assignment.nodes])
    return toolbox.carry_out(assignment, incumbent, cancelled)


class Cluster:
    """If the scheduler goes away, the run goes on with the `local` threads."""

    def __init__(self, scheduler: Any, reports: Reports, local: Threads) -> None:
        self._client, self._owns_client = _connect(scheduler)
        self._reports = reports
        self._local = local
        self._run = uuid.uuid4().hex
        self._problems: dict[str, Any] = {}
        self._futures: dict[int, Any] = {}
        self._threads = 0
        self._closed = threading.Event()
        self._lost = False
        self._count_threads()
        threading.Thread(target=self._watch, name="mkcs-cluster", daemon=True).start()

    def capacity(self) -> int:
        # A spare task hides the time that a result takes to come back.
        return self._local.capacity() if self._lost else self._threads + 1 + self._threads // 8

    def submit(self, piece: Piece, assignment: Assignment, stop: Callable[[], bool]) -> None:
        if self._lost:
            self._local.submit(piece, assignment, stop)
            return
        key = f"{self._run}-{piece.key[:32]}"
        try:
            if key not in self._problems:
                # As a task, not scattered data: the scheduler can then restore it when its worker dies.
                self._problems[key] = self._client.submit(_keep, piece.problem, key=f"mkcs-graph-{key}")
            arguments = (__version__, key, self._problems[key], assignment, piece.incumbent.colors)
            future = self._client.submit(_carry_out, *arguments, key=f"mkcs-{self._run}-{assignment.serial}")
        except Exception:
            self._lost = True
            self._reports.put((assignment.serial, None))
            return
        self._futures[assignment.serial] = future
        future.add_done_callback(lambda _: self._report(assignment.serial, key))

    def close(self) -> None:
        self._closed.set()
        self._local.close()
        # Dask cancels a task once no future refers to it.
        for future in [*self._futures.values(), *self._problems.values()]:
            future.release()
        if self._owns_client:
            threading.Thread(target=self._client.close, daemon=True).start()

    def _report(self, serial: int, key: str) -> None:
        future = self._futures.pop(serial, None)
        if future is None or self._closed.is_set():
            return
        outcome: Outcome | BaseException | None = None
        try:
            result: Outcome = future.result()
            outcome = result._replace(nodes=[_own_arrays(node) for node in result.nodes])
            outcome.stats["cluster_tasks"] += 1
        except Exception as error:
            # An error of ours would only happen again. Any other means that the task was lost.
            if future.status == "error" and type(error).__name__ != "KilledWorker":
                outcome = error
            self._problems.pop(key, None)
        future.release()
        self._reports.put((serial, outcome))

    def _count_threads(self) -> None:
        try:
            self._threads = sum(self._client.nthreads().values())
        except Exception:
            self._lost = True

    def _watch(self) -> None:
        while not self._lost and not self._closed.wait(_CENSUS_SECONDS):
            self._lost = self._client.status != "running"
            if not self._lost:
                self._count_threads()
        while not self._closed.is_set():
            for serial in list(self._futures):
                if self._futures.pop(serial, None) is not None:
                    self._reports.put((serial, None))
            time.sleep(_CENSUS_SECONDS)
