"""Proof records wait in a temporary file until the final target says which of them are needed."""

from __future__ import annotations

import contextlib
import json
import struct
import tempfile
import threading
import zlib
from collections import defaultdict
from collections.abc import Iterator
from typing import IO

from mkcs_exact.proof.steps import Hole, Record, Step

# The node, the bound or _BRANCHING, and the length of the compressed lines.
_HEAD = struct.Struct("<qqq")
_BRANCHING = -1
_SPILL_BYTES = 1 << 24


def encode(records: list[Record]) -> bytes:
    chunks = []
    for node, bound, lines in records:
        body = zlib.compress(json.dumps(lines, separators=(",", ":")).encode(), 1)
        chunks += [_HEAD.pack(node, _BRANCHING if bound is None else bound, len(body)), body]
    return b"".join(chunks)


class Spool:
    """It only grows, so another thread can copy its beginning. What the disk refuses stays in memory."""

    def __init__(self) -> None:
        self.size = 0
        self._file: IO[bytes] | None = None
        self._tail = bytearray()
        self._next_spill = _SPILL_BYTES
        self._lock = threading.Lock()
        self._index: defaultdict[int, list[tuple[int, int, int]]] = defaultdict(list)
        self._indexed = 0

    def close(self) -> None:
        if self._file is not None:
            self._file.close()

    def append(self, encoded: bytes) -> None:
        with self._lock:
            self._tail += encoded
            self.size += len(encoded)
            if self.size >= self._next_spill:
                self._next_spill = self.size + _SPILL_BYTES
                with contextlib.suppress(OSError):
                    self._spill()

    def read(self, offset: int, length: int) -> bytes:
        with self._lock:
            spilled, data = self.size - len(self._tail), b""
            if self._file is not None and offset < spilled:
                self._file.seek(offset)
                data = self._file.read(min(length, spilled - offset))
            return data + self._tail[max(0, offset - spilled) : max(0, offset + length - spilled)]

    def node_proof(self, root: int, target: int) -> Iterator[Step]:
        """The steps, in preorder, that show that the node cannot reach `target`."""
        self._catch_up()
        pending: list[Step | Hole] = [Hole(root)]
        derived = set()
        while pending:
            line = pending.pop()
            if isinstance(line, dict):
                yield line
            elif line.node not in derived and (line.bound is None or line.bound >= target):
                if line.node < 0:
                    derived.add(line.node)
                if line.intro is not None:
                    yield line.intro
                pending += reversed(self._lines(line.node, target))

    def _spill(self) -> None:
        if self._file is None:
            # Unbuffered, so that a write says how much the disk took.
            self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115 (see close)
        self._file.seek(self.size - len(self._tail))
        del self._tail[: self._file.write(self._tail)]

    def _catch_up(self) -> None:
        while self._indexed < self.size:
            node, bound, length = _HEAD.unpack(self.read(self._indexed, _HEAD.size))
            self._index[node].append((bound, self._indexed + _HEAD.size, length))
            self._indexed += _HEAD.size + length

    def _lines(self, node: int, target: int) -> list[Step | Hole]:
        # The weakest bound that suffices is the easiest to check. Branching is the last resort.
        usable = [entry for entry in self._index[node] if entry[0] < target]
        if not usable:
            raise AssertionError(f"node {node} has no proof")
        _, offset, length = max(usable)
        lines = json.loads(zlib.decompress(self.read(offset, length)))
        return [Hole(*line) if isinstance(line, list) else line for line in lines]
