"""A kernel, as Python calls it: it finds the machine code for its arguments' types, and runs that."""

from __future__ import annotations

import contextlib
import functools
import inspect
from collections.abc import Callable
from typing import Any

from mkcs_exact.jit import loader, store
from mkcs_exact.jit.functions import Subroutine
from mkcs_exact.jit.keys import key_of
from mkcs_exact.jit.signatures import UnknownType, glance, signature_of

# Entered while a kernel compiles.
while_compiling: Callable[[], contextlib.AbstractContextManager[None]] = contextlib.nullcontext


class Kernel(Subroutine):
    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        super().__init__(function, **options)
        self._arity = function.__code__.co_argcount
        self._loaded: dict[object, Callable[..., Any]] = {}

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        if named or len(arguments) != self._arity:
            bound = inspect.signature(self.py_func).bind(*arguments, **named)
            bound.apply_defaults()
            arguments = bound.args
        types = glance(arguments)
        function = self._loaded.get(types)
        if function is None:
            function = self._loaded[types] = self._find(arguments)
        return function(*arguments)

    def _find(self, arguments: tuple[Any, ...]) -> Callable[..., Any]:
        try:
            signature = signature_of(arguments)
        except UnknownType:
            return self._uncached
        if signature not in self._loaded:
            key = key_of(self, signature)
            code = store.read_code(key)
            if code is None:
                with while_compiling():
                    from mkcs_exact.jit.compiler import compile_kernel

                    if code := compile_kernel(self, signature, key):
                        store.write_code(key, code)
            self._loaded[signature] = (code and loader.load(key, self.name, code)) or self._uncached
        return self._loaded[signature]

    @functools.cached_property
    def _uncached(self) -> Any:
        """Numba's own way, for what the cache cannot hold."""
        return self.new_dispatcher(nogil=True)
