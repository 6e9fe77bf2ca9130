"""What a kernel can call. Each stands in for a Numba object that is made only when something compiles."""

from __future__ import annotations

import functools
import importlib
from collections.abc import Callable
from typing import Any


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

    def __call__(self, *arguments: Any) -> Any:
        """For a kernel that runs as Python."""
        return self.py_func(*arguments)

    def new_dispatcher(self, **more_options: Any) -> Any:
        import numba

        dispatcher = numba.njit(no_cfunc_wrapper=True)(self.py_func)
        dispatcher.targetoptions.update(self.options, **more_options)
        return dispatcher

    @functools.cached_property
    def _numba_type_(self) -> Any:
        self._callee = self.new_dispatcher(no_cpython_wrapper=True)
        return self._callee._numba_type_
