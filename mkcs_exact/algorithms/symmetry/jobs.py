"""Computations that can pause: generators that yield the work of each step, and return their result."""

from __future__ import annotations

from collections.abc import Callable, Generator
from typing import TypeAlias, TypeVar, cast

Result = TypeVar("Result")
# A unit of work is about a microsecond.
Job: TypeAlias = Generator[float, None, Result]


def complete(job: Job[Result]) -> Result:
    return cast(Result, finish(job, bool))


def finish(job: Job[Result], stop: Callable[[], bool]) -> Result | None:
    """Its result, or None if `stop` holds first."""
    try:
        while not stop():
            next(job)
    except StopIteration as end:
        return end.value
    return None


def limited(job: Job[Result], most_work: float) -> Job[Result | None]:
    """Its result, or None if that takes more than `most_work`."""
    try:
        while most_work > 0:
            work = next(job)
            most_work -= work
            yield work
    except StopIteration as end:
        return end.value
    return None


def metered(job: Job[Result]) -> Job[tuple[Result, float]]:
    """Its result, and its work in all."""
    total = 0.0
    try:
        while True:
            total += (work := next(job))
            yield work
    except StopIteration as end:
        return end.value, total
