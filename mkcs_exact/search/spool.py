"""Proof records wait in a temporary file until the final target says which of them are needed."""

from __future__ import annotations

import json
import struct
import tempfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from typing import IO

from mkcs_exact.search.proof import Hole, Record, Step

# The node, the bound or _BRANCHING, and the length of the compressed lines.
_HEAD = struct.Struct("<qqq")
_BRANCHING = -1


def encode(records: list[Record]) -> bytes:
    chunks = []
    for node, bound, lines in records:
        body = zlib.compress(json.dumps(lines, separators=(",", ":")).encode(), 1)
        chunks += [_HEAD.pack(node, _BRANCHING if bound is None else bound, len(body)), body]
    return b"".join(chunks)


class Spool:
    def __init__(self) -> None:
        self.file: IO[bytes] = tempfile.SpooledTemporaryFile(1 << 24)  # noqa: SIM115 (see close)
        self._index: defaultdict[int, list[tuple[int, int, int]]] = defaultdict(list)
        self._indexed = 0

    def close(self) -> None:
        self.file.close()

    def append(self, encoded: bytes) -> None:
        self.file.seek(0, 2)
        self.file.write(encoded)

    def node_proof(self, root: int, target: int) -> Iterator[Step]:
        """The steps, in preorder, that show that the node cannot reach `target`."""
        self._catch_up()
        pending: list[Step | Hole] = [Hole(root)]
        while pending:
            line = pending.pop()
            if isinstance(line, dict):
                yield line
            elif line.bound is None or line.bound >= target:
                if line.intro is not None:
                    yield line.intro
                pending += reversed(self._lines(line.node, target))

    def _catch_up(self) -> None:
        self.file.seek(self._indexed)
        while head := self.file.read(_HEAD.size):
            node, bound, length = _HEAD.unpack(head)
            self._index[node].append((bound, self.file.tell(), length))
            self._indexed = self.file.seek(length, 1)

    def _lines(self, node: int, target: int) -> list[Step | Hole]:
        # The weakest bound that suffices is the easiest to check. Branching is the last resort.
        usable = [entry for entry in self._index[node] if entry[0] < target]
        if not usable:
            raise AssertionError(f"node {node} has no proof")
        _, offset, length = max(usable)
        self.file.seek(offset)
        lines = json.loads(zlib.decompress(self.file.read(length)))
        return [Hole(*line) if isinstance(line, list) else line for line in lines]
