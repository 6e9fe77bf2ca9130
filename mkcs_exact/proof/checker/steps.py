"""A certificate as a stream of steps, whose fields are trusted only once they have been checked."""

from __future__ import annotations

import json
import zlib
from collections.abc import Generator
from typing import IO, Any, TypeAlias

import numpy as np

from mkcs_exact.model.graph import Ints

MAX_LINE_BYTES = 2**28

# A proof yields the proofs that it rests on and is sent their results, so no call nests in another.
Proof: TypeAlias = Generator["Proof", Any, Any]


class Refusal(Exception):
    """The file does not prove its claim. The message is one line that says why."""


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise Refusal(otherwise)


def follow(proof: Proof) -> Any:
    """Run `proof` and all that it rests on, to any depth, and return its result."""
    pending, result = [proof], None
    while pending:
        try:
            pending.append(pending[-1].send(result))
            result = None
        except StopIteration as finished:
            pending.pop()
            result = finished.value
    return result


class Steps:
    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        self.line_number = 0
        self._peeked: dict[str, Any] | None = None

    def next_line(self) -> bytes:
        """The next line, or nothing at the end of the file."""
        self.line_number += 1
        try:
            line = self._stream.readline(MAX_LINE_BYTES)
        except EOFError:
            raise Refusal("the file is cut short") from None
        except (OSError, zlib.error):
            raise Refusal("the file is damaged") from None
        require(len(line) < MAX_LINE_BYTES, f"a line is longer than the limit of {MAX_LINE_BYTES:,} bytes")
        return line

    def peek(self) -> Any:
        """The kind of the next step, which `next` will still give."""
        if self._peeked is None:
            line = self.next_line()
            require(line, "the file is cut short")
            require(isinstance(step := parse(line), dict), "the line is not a JSON object")
            self._peeked = step
        return self._peeked.get("step")

    def next(self, *kinds: str) -> dict[str, Any]:
        if self.peek() not in kinds:
            raise Refusal(f"expected one of the steps {', '.join(kinds)}")
        step, self._peeked = self._peeked, None
        assert step is not None
        return step

    def finish(self) -> None:
        """Reading to the very end also makes gzip compare its checksum."""
        while line := self.next_line():
            require(line.isspace(), "the file goes on after the end of the proof")


def parse(text: bytes) -> Any:
    """The JSON value in `text`, or None."""
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return None


def integer(value: Any, name: str, least: int, most: int | None = None) -> int:
    if type(value) is not int or value < least or (most is not None and value > most):
        limits = f"{least} or more" if most is None else f"from {least} to {most}"
        raise Refusal(f"{name} must be an integer, {limits}")
    return value


def listed(value: Any, name: str, length: int | None = None) -> list[Any]:
    if type(value) is not list or length not in (None, len(value)):
        raise Refusal(f"{name} must be a list" + ("" if length is None else f" of length {length}"))
    return value


def integers(value: Any, name: str, length: int | None = None) -> list[int]:
    if not set(map(type, listed(value, name, length))) <= {int}:
        raise Refusal(f"{name} must hold integers only")
    return value


def integer_array(value: Any, name: str, least: int, most: int, length: int | None = None) -> Ints:
    """`least` and `most` must fit in 64 bits."""
    if integers(value, name, length) and not (least <= min(value) and max(value) <= most):
        raise Refusal(f"{name} must hold integers from {least} to {most}")
    return np.array(value, dtype=np.int64)


def vertex_set(value: Any, name: str, n: int) -> Ints:
    """Distinct vertices of a graph on 0..n-1, in ascending order."""
    vertices = integer_array(value, name, 0, n - 1)
    if len(set(value)) < len(value):
        raise Refusal(f"{name} must not repeat a vertex")
    vertices.sort()
    return vertices
