"""Solves each case on one worker of a Dask cluster. A case's files travel with it, so no disk is shared."""

from __future__ import annotations

import json
import os
import pickle
import queue
import tempfile
import threading
import uuid
from collections import deque
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from mkcs_exact.cli.study.case_process import CaseProcess
from mkcs_exact.cli.study.cases import ENDINGS, Case
from mkcs_exact.cli.study.jobs import Jobs
from mkcs_exact.cli.study.rows import Outcome
from mkcs_exact.solver.run.dask.connection import connect
from mkcs_exact.solver.run.dask.tasks import Census, cancellation, entry_point, lasting_error
from mkcs_exact.support.atomic import write_atomically
from mkcs_exact.support.errors import InputError
from mkcs_exact.support.version import __version__

_POLL_SECONDS, _GATHER_SECONDS = 0.2, 120.0
# A worker keeps its process for this long, for the next case.
_IDLE_SECONDS = 10.0

_idle: dict[CaseProcess, threading.Timer] = {}


class ClusterJobs:
    """As Jobs, with `most` cases at a time. If the scheduler goes away, the rest are solved here."""

    def __init__(self, cases: Iterable[Case], scheduler: str, most: int | None) -> None:
        self._connection = connect(scheduler)
        self._census = Census(self._connection.client)
        self._waiting, self._most = deque(cases), most
        self._sent: dict[Any, Case] = {}
        self._ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._local: Jobs | None = None

    @property
    def running(self) -> list[Case]:
        return list(self._sent.values()) if self._local is None else self._local.running

    def next_outcome(self, seconds: float) -> tuple[Case, Outcome] | None:
        if self._local is None and self._census.has_lost_scheduler():
            self._local = Jobs([*self._sent.values(), *self._waiting], self._most or 1)
        if self._local is not None:
            return self._local.next_outcome(seconds)
        # A spare case for each thread hides the round trip. More would only fill the scheduler's memory.
        while self._waiting and len(self._sent) < (self._most or 2 * (self._census.threads or 0)):
            case = self._waiting.popleft()
            try:
                if not self._send(case):
                    break
            except OSError as error:
                return case, Outcome(error=f"{error.filename}: {error.strerror}")
        try:
            return self._receive(self._ended.get(timeout=seconds))
        except queue.Empty:
            return None

    def close(self) -> None:
        self._census.close()
        if self._local is not None:
            self._local.close()
        self._connection.close()

    def _send(self, case: Case) -> bool:
        """Whether the client took it."""
        arguments = case.arguments | case.files | {"workers": case.arguments["workers"] or 1}
        paths = list(case.reads)
        if os.path.isfile(case.files.get("checkpoint", "")):
            paths.append(case.files["checkpoint"])
        contents = {path: Path(path).read_bytes() for path in paths}
        order = pickle.dumps((arguments, list(case.files), contents))
        try:
            future = self._connection.client.submit(
                entry_point(f"{__name__}:solve_on_worker"), __version__, order, key=f"mkcs-{uuid.uuid4().hex}"
            )
        except Exception:  # Dask has no one type for a client that has just closed.
            self._waiting.appendleft(case)
            return False
        self._sent[future] = case
        future.add_done_callback(self._ended.put)
        return True

    def _receive(self, future: Any) -> tuple[Case, Outcome] | None:
        from distributed import KilledWorker

        case = self._sent.pop(future)
        try:
            outcome, files = pickle.loads(future.result(timeout=_GATHER_SECONDS))
        except KilledWorker:
            return case, Outcome(error="several Dask workers died on the case, perhaps for lack of memory")
        except Exception as error:
            if (lasting := lasting_error(error, future, self._connection.client)) is None:
                self._waiting.appendleft(case)
                return None
            if isinstance(lasting, InputError):
                raise lasting from None
            return case, Outcome(error=f"{type(error).__name__} on a Dask worker: {error}")
        finally:
            future.release()
        try:
            for name, data in files.items():
                with write_atomically(case.arguments[name]) as file:
                    file.write(_with_source(data, case.arguments["graph"]) if name == "output" else data)
        except InputError as error:
            outcome = outcome._replace(result=None, error=str(error))
        return case, outcome


def _with_source(answer: bytes, graph: str) -> bytes:
    """The worker knew the graph only as a scratch file."""
    fields = json.loads(answer)
    fields["run"]["source"] = graph
    return json.dumps(fields).encode() + b"\n"


def solve_on_worker(version: str, order: bytes) -> bytes:
    """The outcome, and the files that the case wrote. Its own process spares the worker a crash."""
    is_cancelled = cancellation(version)
    arguments, file_options, contents = pickle.loads(order)
    if "graph" not in file_options and os.path.exists(arguments["graph"]):
        # The journal could not tell when a file that only this worker has is changed.
        return pickle.dumps((Outcome(error=f"{arguments['graph']}: no such file"), {}))
    with tempfile.TemporaryDirectory(prefix="mkcs-") as scratch:
        folders: dict[str, str] = {}

        def here(path: str) -> Path:
            """Files of one folder stay together: a graph may have its weights beside it."""
            folder, name = os.path.split(path)
            Path(folders.setdefault(folder, os.path.join(scratch, f"{len(folders)}_"))).mkdir(exist_ok=True)
            return Path(folders[folder], name)

        for path, data in contents.items():
            here(path).write_bytes(data)
        moved = {name: here(arguments[name]) for name in file_options}
        outcome = _solve_until(arguments | {name: str(path) for name, path in moved.items()}, is_cancelled)
        files = {name: path.read_bytes() for name, path in moved.items() if name in ENDINGS and path.exists()}
    for folder, own in folders.items():
        texts = {name: getattr(outcome, name) for name in ("error", "messages", "log")}
        old, new = os.path.join(own, ""), os.path.join(folder, "")
        outcome = outcome._replace(**{name: text and text.replace(old, new) for name, text in texts.items()})
    return pickle.dumps((outcome, files))


def _solve_until(arguments: dict[str, Any], is_cancelled: Callable[[], bool]) -> Outcome:
    from distributed import Reschedule

    try:
        process, timer = _idle.popitem()
        timer.cancel()
    except KeyError:
        process = CaseProcess()
    ended, cancelled = threading.Event(), threading.Event()

    def watch() -> None:
        while not ended.wait(_POLL_SECONDS):
            if is_cancelled():
                cancelled.set()
                process.close()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        outcome = process.solve(arguments)
    finally:
        ended.set()
        watcher.join()
    if cancelled.is_set():
        # No outcome: a worker that is leaving must not report the case as failed.
        raise Reschedule
    timer = _idle[process] = threading.Timer(_IDLE_SECONDS, _dismiss, [process])
    timer.daemon = True
    timer.start()
    return outcome


def _dismiss(process: CaseProcess) -> None:
    if _idle.pop(process, None) is not None:
        process.close()
