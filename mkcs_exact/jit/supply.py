"""What happens when a kernel is not in the cache. By default, the thread that needs it compiles it."""

from __future__ import annotations

import contextlib
import logging
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, NamedTuple, TypeVar

from mkcs_exact.jit import store
from mkcs_exact.jit.functions import Subroutine
from mkcs_exact.jit.signatures import Signature
from mkcs_exact.progress import COMPILING

Value = TypeVar("Value")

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


class Supplier:
    # Whether other processes compile, so that a caller may do something else in the meantime.
    works_aside = False

    def __init__(self, while_compiling: Callable[[], Any] = contextlib.nullcontext) -> None:
        self._while_compiling = while_compiling

    def order(self, request: Request) -> bool:
        """Have the kernel compiled without waiting for it. Return False if that cannot be done."""
        return False

    def supply(self, kernel: Subroutine, request: Request) -> None:
        """Return when the kernel is in the store, or has turned out not to fit there."""
        log.info(COMPILING)
        with self._while_compiling():
            from mkcs_exact.jit.compiler import compile_kernel

            code = compile_kernel(kernel, request.signature, request.key)
        if code is not None and (cause := store.write_code(request.key, code)):
            store.warn_unwritten(cause)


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
