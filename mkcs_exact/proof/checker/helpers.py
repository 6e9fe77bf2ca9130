"""Processes that check some of a long proof's leaves. Threads would wait for the interpreter lock."""

from __future__ import annotations

import contextlib
import copy
import pickle
import queue
import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from mkcs_exact.proof.checker.position import Position
from mkcs_exact.proof.checker.steps import Refusal
from mkcs_exact.support.child import Child, ChildEnded, Parent

# A helper takes about this long to start, so a proof whose leaves take less gets none.
START_SECONDS = 0.3
BATCH_SECONDS = 0.05
# Only this thread hands out leaves, which limits how many helpers it can keep busy.
_MOST_HELPERS = 7

Check = Callable[[Position, dict[str, Any]], None]


class LateRefusal(Refusal):
    """Of a leaf that the checker has long passed. The message names its line."""


class _Leaf(NamedTuple):
    check: Check
    node: Position
    step: dict[str, Any]
    line: int


class Helpers:
    """A helper can only confirm. Whatever it does not confirm, for any reason, is checked here."""

    def __init__(self, count: int) -> None:
        self._count = min(count, _MOST_HELPERS)
        self._children: list[Child] = []
        self._batch: list[_Leaf] = []
        self._sent: queue.SimpleQueue[tuple[list[_Leaf], bytes] | None] = queue.SimpleQueue()
        # For each batch the leaves that are not confirmed, or None from a helper that has become ready.
        self._returned: queue.SimpleQueue[list[_Leaf] | None] = queue.SimpleQueue()
        self._ready = self._out = self._checked = 0
        self._seconds = 0.0

    def check(self, check: Check, node: Position, step: dict[str, Any], line: int) -> None:
        """Check the leaf now, or by the end of `finish`."""
        while not self._returned.empty():
            self._take_back()
        # With a second batch in the queue, a helper never waits for this thread.
        if self._out < 2 * self._ready:
            self._batch.append(_Leaf(check, _snapshot(node), step, line))
            if len(self._batch) * self._seconds >= BATCH_SECONDS * self._checked:
                self._send()
            return
        started = time.perf_counter()
        check(node, step)
        self._checked, self._seconds = self._checked + 1, self._seconds + time.perf_counter() - started
        while self._count and self._seconds > START_SECONDS:
            self._count -= 1
            with contextlib.suppress(OSError):
                self._children.append(Child(serve, {"OPENBLAS_NUM_THREADS": "1"}))
                threading.Thread(target=self._attend, args=(self._children[-1],), daemon=True).start()

    def finish(self) -> None:
        _check_all(self._batch)
        while self._out:
            self._take_back()

    def close(self) -> None:
        for child in self._children:
            self._sent.put(None)
            child.kill()

    def _send(self) -> None:
        batch, self._batch = self._batch, []
        try:
            self._sent.put((batch, pickle.dumps(batch)))
            self._out += 1
        except RecursionError:  # A step may nest its lists to any depth.
            _check_all(batch)

    def _take_back(self) -> None:
        if (unconfirmed := self._returned.get()) is None:
            self._ready += 1
        else:
            self._out -= 1
            _check_all(unconfirmed)

    def _attend(self, child: Child) -> None:
        with contextlib.closing(child), contextlib.suppress(ChildEnded):
            child.receive()
            self._returned.put(None)
            while (work := self._sent.get()) is not None:
                confirmed = 0
                with contextlib.suppress(Exception):
                    child.send(work[1])
                    confirmed = child.receive()
                self._returned.put(work[0][confirmed:])


def _snapshot(node: Position) -> Position:
    """Without what only saves time, and what no leaf uses."""
    own = copy.copy(node)
    own.colors, own.required, own.known_ranks, own.cuts = node.colors.copy(), node.required.copy(), {}, {}
    return own


def _check_all(leaves: list[_Leaf]) -> None:
    for check, node, step, line in leaves:
        try:
            check(node, step)
        except Refusal as refusal:
            raise LateRefusal(f"line {line}: {refusal}") from None


def serve(parent: Parent) -> None:
    """A helper answers each batch with the number of its first leaves that hold."""
    import mkcs_exact.proof.checker.node_proofs  # noqa: F401

    batches: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    parent.listen(batches.put)
    parent.send("ready")
    problem, known_ranks = "", dict[tuple[int, ...], int]()
    while True:
        confirmed, last = 0, None
        with contextlib.suppress(Exception):
            for check, node, step, _ in pickle.loads(batches.get()):
                if node.problem is not last and (fingerprint := node.problem.fingerprint()) != problem:
                    problem, known_ranks = fingerprint, {}
                node.known_ranks, last = known_ranks, node.problem
                check(node, step)
                confirmed += 1
        parent.send(confirmed)
