"""What happens when a kernel is not in the cache. By default, the thread that needs it compiles it."""

from __future__ import annotations

import contextlib
import logging
import math
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, NamedTuple, TypeVar

from mkcs_exact.support.jit import store
from mkcs_exact.support.jit.functions import COMPILER_MEGABYTES, Subroutine
from mkcs_exact.support.jit.signatures import Signature
from mkcs_exact.support.memory import need_room

Value = TypeVar("Value")

# If it is set, a run stops its clock and compiles each kernel that it lacks, so even the first one repeats.
WAIT_VARIABLE = "MKCS_WAIT_FOR_KERNELS"
FIRST_USE_NOTE = "compiling kernels, on first use only; `mkcs compile` does all at once"
# The rank of a kernel that a thread is waiting for, and of one that its caller has yet to rank.
_URGENT, _UNRANKED = 0, 1000

log = logging.getLogger("mkcs_exact")


class Request(NamedTuple):
    """A kernel by its importable name, for one signature."""

    kernel: str
    signature: Signature
    key: str


class NotCompiled(BaseException):
    """Ends an `attempt`. Like KeyboardInterrupt, it passes through the handlers of errors."""

    def __init__(self, request: Request) -> None:
        super().__init__(request)
        self.request = request


class NoLongerWanted(BaseException):
    """Ends a thread's wait for a kernel, once its run has ended."""


def _say_so() -> contextlib.AbstractContextManager[None]:
    log.info(FIRST_USE_NOTE)
    return contextlib.nullcontext()


class Supplier:
    # Whether other processes compile, so that a caller may do something else in the meantime.
    works_aside = False

    def __init__(self, while_compiling: Callable[[], Any] = _say_so) -> None:
        self._while_compiling = while_compiling

    def order(self, request: Request) -> bool:
        """Have the kernel compiled without waiting for it. Return False if that cannot be done."""
        return False

    def supply(self, kernel: Subroutine, request: Request) -> None:
        """Return when the kernel is in the store, or has turned out not to fit there."""
        need_room(COMPILER_MEGABYTES)
        with self._while_compiling():
            from mkcs_exact.support.jit.compiler import compile_kernel

            code = compile_kernel(kernel, request.signature, request.key)
        if code is not None and (cause := store.write_code(request.key, code)):
            store.warn_unwritten(cause)


class PoolSupplier(Supplier):
    """Has kernels compiled by the pool that `get_pool` returns. What fails there is compiled here."""

    works_aside = True

    def __init__(self, get_pool: Callable[[], Any], has_ended: Callable[[], bool]) -> None:
        super().__init__()
        self._get_pool = get_pool
        self._has_ended = has_ended

    def order(self, request: Request, rank: int = _UNRANKED) -> bool:
        # A child must not import the user's modules.
        if not request.kernel.startswith("mkcs_exact.") or self._get_pool().is_done(request):
            return False
        self._get_pool().add(request, rank)
        return True

    def supply(self, kernel: Subroutine, request: Request) -> None:
        if self.order(request, _URGENT):
            pool = self._get_pool()
            pool.wait(lambda: pool.is_done(request) or self._has_ended(), math.inf)
            if not pool.is_done(request):
                raise NoLongerWanted
        if store.read_code(request.key) is None:
            super().supply(kernel, request)


supplier = ContextVar("supplier", default=Supplier())  # noqa: B039 (it has no state)
is_attempt = ContextVar("is_attempt", default=False)


def attempt(function: Callable[..., Value], *arguments: Any) -> Value | NotCompiled:
    """Call `function`, but give it up if it would have to wait for another process to compile a kernel."""
    if not supplier.get().works_aside:
        return function(*arguments)
    token = is_attempt.set(True)
    try:
        return function(*arguments)
    except NotCompiled as missing:
        return NotCompiled(missing.request)  # Without the traceback, which keeps the callee's memory.
    finally:
        is_attempt.reset(token)
