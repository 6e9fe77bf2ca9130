"""What a kernel can call. Each stands in for a Numba object that is made only when something compiles."""

from __future__ import annotations

import importlib
import logging
import threading
from collections.abc import Callable
from typing import Any

from mkcs_exact.support.memory import need_room

# What Numba needs for a large kernel, once LLVM is loaded.
COMPILER_MEGABYTES = 200
_DOCUMENTED_OPTIONS = ("error_model", "fastmath", "nogil")

# The cache and some options use private parts of Numba. Once one of those fails, none is used again.
numba_has_changed = threading.Event()


def fall_back_to_plain_numba(error: Exception) -> None:
    if not numba_has_changed.is_set():
        numba_has_changed.set()
        cause = f"{type(error).__name__}: {error}".splitlines()[0][:100]
        logging.getLogger("mkcs_exact").warning(
            f"kernels cannot be cached with this release of Numba, so each run compiles them ({cause})"
        )


class Intrinsic:
    def __init__(self, module: str, name: str, constants: tuple[int, ...]) -> None:
        self.module = module
        self.name = name
        self.constants = constants

    @property
    def _numba_type_(self) -> Any:
        from numba.core.registry import cpu_target

        definition = getattr(importlib.import_module(self.module), self.name)
        cpu_target.typing_context.refresh()
        return cpu_target.typing_context.resolve_value_type(definition)


class Subroutine:
    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        self.py_func = function
        self.options = options
        self.name = f"{function.__module__}:{function.__qualname__}"
        self.__doc__ = function.__doc__
        self._callees: dict[bool, Any] = {}

    def __call__(self, *arguments: Any) -> Any:
        """For a kernel that runs as Python."""
        return self.py_func(*arguments)

    def new_dispatcher(self, **more_options: Any) -> Any:
        need_room(COMPILER_MEGABYTES)
        import numba

        options = self.options | more_options
        if numba_has_changed.is_set():
            return numba.njit(**{name: options[name] for name in _DOCUMENTED_OPTIONS if name in options})(
                self.py_func
            )
        dispatcher = numba.njit(no_cfunc_wrapper=True)(self.py_func)
        dispatcher.targetoptions.update(options)
        return dispatcher

    @property
    def _numba_type_(self) -> Any:
        import numba

        if (is_plain := numba_has_changed.is_set()) not in self._callees:
            self._callees[is_plain] = self.new_dispatcher(no_cpython_wrapper=True)
        return numba.typeof(self._callees[is_plain])
