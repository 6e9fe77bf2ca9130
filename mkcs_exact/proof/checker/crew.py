"""Spreads the long parts of a check over several cores. Every part is still done, and done once."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from typing import Any, Protocol, Self

from mkcs_exact.proof.checker.helpers import Helpers


class Search(Protocol):
    is_over: bool

    def advance(self) -> Any:
        """Search on for some milliseconds, without the interpreter lock. Returns what it has found."""

    def split(self) -> Search | None:
        """Give up a part of what is left to do, if that can be divided."""


class Crew:
    """While its block lasts, it is the `current` one. `line` and `slices` tell how far the check is."""

    def __init__(self, workers: int) -> None:
        self.line: Callable[[], int] = lambda: 0
        self.slices = 0
        self.helpers = Helpers(workers - 1)
        self._workers = workers
        self._threads: Any = None
        self._has_ended = False

    def __enter__(self) -> Self:
        self._token = _role.set((self, self._workers > 1))
        return self

    def __exit__(self, *exception: object) -> None:
        self._has_ended = True
        _role.reset(self._token)
        self.helpers.close()
        if self._threads is not None:
            self._threads.shutdown(cancel_futures=True)

    def _submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        if self._threads is None:
            from concurrent.futures import ThreadPoolExecutor

            # A thread that waited for others could wait forever, so it does its own work alone.
            self._threads = ThreadPoolExecutor(
                self._workers, initializer=_role.set, initargs=((self, False),)
            )
        return self._threads.submit(function, *arguments)


# The crew, and whether this thread may hand out work.
_role: ContextVar[tuple[Crew, bool]] = ContextVar("role", default=(Crew(1), False))  # noqa: B039


def current() -> Crew:
    return _role.get()[0]


def finds_of(search: Search) -> Iterator[Any]:
    """All that the search finds, in any order. One that ends within its first slice uses no thread."""
    crew, may_share = _role.get()
    while not search.is_over:
        if crew._has_ended:
            raise KeyboardInterrupt
        yield search.advance()
        crew.slices += 1
        if may_share and not search.is_over:
            yield from _shared_finds(crew, search)
            return


def _shared_finds(crew: Crew, search: Search) -> Iterator[Any]:
    from concurrent.futures import FIRST_COMPLETED, wait

    paused, running = [search], dict[Any, Search]()
    while paused or running:
        # One part more than there are threads keeps them busy while this thread hands out the next.
        for part in paused:
            if len(paused) + len(running) <= crew._workers and (other := part.split()) is not None:
                paused.append(other)
        running |= {crew._submit(part.advance): part for part in paused}
        paused = []
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            yield future.result()
            crew.slices += 1
            if not (part := running.pop(future)).is_over:
                paused.append(part)


def those_with(test: Callable[[int], bool], items: Iterable[int]) -> list[int]:
    """The items that pass a test which spends its time in kernels."""
    (crew, may_share), listed = _role.get(), list(items)

    def passing(part: list[int]) -> list[int]:
        return [item for item in part if crew._has_ended or test(item)]

    count = 32 * crew._workers
    if not may_share or len(listed) < count:
        return passing(listed)
    futures = [crew._submit(passing, listed[first::count]) for first in range(count)]
    return [item for future in futures for item in future.result()]
