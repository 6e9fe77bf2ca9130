"""A process that compiles kernels for its parent: Numba lets no thread compile beside a search."""

from __future__ import annotations

import contextlib
import gc
import os
import pkgutil
import queue
import threading
from collections.abc import Iterator
from typing import Any, NamedTuple

from mkcs_exact.support.atomic import remove_leftovers
from mkcs_exact.support.child import Child, ChildEnded, Parent
from mkcs_exact.support.jit import store
from mkcs_exact.support.jit.functions import COMPILER_MEGABYTES, Subroutine, numba_has_changed
from mkcs_exact.support.jit.keys import key_of
from mkcs_exact.support.jit.loader import MachineCode
from mkcs_exact.support.jit.supply import WAIT_VARIABLE, NotCompiled, Request, Supplier, supplier
from mkcs_exact.support.memory import need_room

# Another process that holds a kernel's lock for longer is taken to be stuck.
_LOCK_SECONDS = 60
# Numba makes millions of objects, and little garbage.
_ALLOCATIONS_PER_COLLECTION = 100_000


class ChildFailed(Exception):
    """The child could not do what it was asked to."""


class Unwritten(NamedTuple):
    code: MachineCode
    cause: str


class Compiler(Child):
    def __init__(self) -> None:
        super().__init__(_serve, {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"})

    def first_missing(self, warm_up: str) -> Request | None:
        """The first kernel that the function of this name calls, and that the cache lacks."""
        return self._ask(warm_up, False)

    def compile(self, request: Request, outlives_parent: bool) -> Unwritten | None:
        return self._ask(request, outlives_parent)

    def _ask(self, *question: object) -> Any:
        try:
            self.send(question)
            answer = self.receive()
        except ChildEnded:
            self.kill()
            raise ChildFailed("the compiler's process has ended") from None
        if isinstance(answer, ChildFailed):
            raise answer
        return answer


def _serve(parent: Parent) -> None:
    questions: queue.SimpleQueue[str | Request] = queue.SimpleQueue()
    is_answered = threading.Event()

    def take(message: tuple[str | Request, bool]) -> None:
        question, outlives_parent = message
        is_answered.clear()
        questions.put(question)
        if outlives_parent:
            is_answered.wait()

    parent.listen(take)
    supplier.set(_Refuser())
    os.environ[WAIT_VARIABLE] = "1"
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
    while True:
        question = questions.get()
        answer: object
        try:
            answer = _compile(question) if isinstance(question, Request) else _first_missing(question)
        except Exception as error:
            answer = ChildFailed(f"{type(error).__name__}: {error}")
        is_answered.set()
        parent.send(answer)


class _Refuser(Supplier):
    def supply(self, kernel: Subroutine, request: Request) -> None:
        raise NotCompiled(request)


def _first_missing(warm_up: str) -> Request | None:
    try:
        pkgutil.resolve_name(warm_up)()
    except NotCompiled as missing:
        return missing.request
    if numba_has_changed.is_set():
        raise ChildFailed("they cannot be cached with this release of Numba")
    return None


def _compile(request: Request) -> Unwritten | None:
    kernel = pkgutil.resolve_name(request.kernel)
    if key_of(kernel, request.signature) != request.key:
        raise ChildFailed(f"{request.kernel} has changed since the parent imported it")
    with _alone(request.key):
        if store.read_code(request.key) is not None:
            return None
        need_room(COMPILER_MEGABYTES)
        from mkcs_exact.support.jit import compiler

        compiler.skip_machine_code_for_this_process()
        code = compiler.compile_kernel(kernel, request.signature, request.key)
        if code is None:
            raise ChildFailed(f"{request.kernel} cannot be cached")
        cause = store.write_code(request.key, code)
    return None if cause is None else Unwritten(code, cause)


@contextlib.contextmanager
def _alone(key: str) -> Iterator[None]:
    """Wait for any other process that is compiling this kernel. Without locks, both just do."""
    from filelock import FileLock

    with contextlib.ExitStack() as held:
        folder = store.writable_folder()
        if folder is not None:
            with contextlib.suppress(OSError, NotImplementedError):
                held.enter_context(FileLock(folder / f"{key}.lock", timeout=_LOCK_SECONDS))
                remove_leftovers(folder / store.code_name(key))
        yield
        if folder is not None:
            with contextlib.suppress(OSError):
                (folder / f"{key}.lock").unlink()
