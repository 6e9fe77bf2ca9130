"""A process that compiles kernels for its parent: Numba lets no thread compile beside a search."""

from __future__ import annotations

import contextlib
import gc
import os
import pickle
import pkgutil
import queue
import subprocess
import sys
import threading
from collections.abc import Iterator
from typing import Any, NamedTuple

from mkcs_exact.support.atomic import remove_leftovers
from mkcs_exact.support.jit import store
from mkcs_exact.support.jit.functions import Subroutine
from mkcs_exact.support.jit.keys import key_of
from mkcs_exact.support.jit.loader import MachineCode
from mkcs_exact.support.jit.supply import WAIT_VARIABLE, NotCompiled, Request, Supplier, supplier

_START = "import sys; sys.path[:] = sys.argv[1:]; from mkcs_exact.support.jit.child import serve; serve()"
# Another process that holds a kernel's lock for longer is taken to be stuck.
_LOCK_SECONDS = 60
# Numba makes millions of objects, and little garbage.
_ALLOCATIONS_PER_COLLECTION = 100_000


class ChildFailed(Exception):
    """The child could not do what it was asked to."""


class Unwritten(NamedTuple):
    code: MachineCode
    cause: str


class Child:
    """The parent's end. The child ends when its input is closed, so also when the parent is killed."""

    def __init__(self) -> None:
        if getattr(sys, "frozen", False) or not sys.executable:
            raise OSError("there is no Python to start")
        # In a group of its own, it does not get the terminal's Ctrl-C.
        apart: dict[str, Any] = {"process_group": 0}
        if sys.platform == "win32":
            apart = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
        self._process: Any = subprocess.Popen(
            [sys.executable, "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
            **apart,
        )

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def first_missing(self, warm_up: str) -> Request | None:
        """The first kernel that the function of this name calls, and that the cache lacks."""
        return self._ask(warm_up, False)

    def compile(self, request: Request, outlives_parent: bool) -> Unwritten | None:
        return self._ask(request, outlives_parent)

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def close(self) -> None:
        self.kill()
        for pipe in (self._process.stdin, self._process.stdout):
            with contextlib.suppress(OSError):
                pipe.close()

    def _ask(self, *question: object) -> Any:
        try:
            pickle.dump(question, self._process.stdin)
            self._process.stdin.flush()
            answer = pickle.load(self._process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            self.kill()
            raise ChildFailed("the compiler's process has ended") from None
        if isinstance(answer, ChildFailed):
            raise answer
        return answer


def serve() -> None:
    """The child's end."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    questions: queue.SimpleQueue[str | Request] = queue.SimpleQueue()
    may_end = threading.Event()
    threading.Thread(target=_listen, args=(questions, may_end), daemon=True).start()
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
        may_end.set()
        pickle.dump(answer, answers)
        answers.flush()


def _listen(questions: queue.SimpleQueue[str | Request], may_end: threading.Event) -> None:
    with contextlib.suppress(Exception), open(0, "rb") as parent:
        while True:
            may_end.set()
            question, outlives_parent = pickle.load(parent)
            if outlives_parent:
                may_end.clear()
            questions.put(question)
            may_end.wait()
    os._exit(0)


class _Refuser(Supplier):
    def supply(self, kernel: Subroutine, request: Request) -> None:
        raise NotCompiled(request)


def _first_missing(warm_up: str) -> Request | None:
    try:
        pkgutil.resolve_name(warm_up)()
    except NotCompiled as missing:
        return missing.request
    return None


def _compile(request: Request) -> Unwritten | None:
    kernel = pkgutil.resolve_name(request.kernel)
    if key_of(kernel, request.signature) != request.key:
        raise ChildFailed(f"{request.kernel} has changed since the parent imported it")
    with _alone(request.key):
        if store.read_code(request.key) is not None:
            return None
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
