"""A kernel, as Python calls it: it finds the machine code for its arguments' types, and runs that."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from typing import Any

from mkcs_exact.support.jit import loader, store
from mkcs_exact.support.jit.functions import Subroutine, fall_back_to_plain_numba, numba_has_changed
from mkcs_exact.support.jit.keys import key_of
from mkcs_exact.support.jit.signatures import Signature, UnknownType, glance, signature_of
from mkcs_exact.support.jit.supply import NotCompiled, Request, is_attempt, supplier
from mkcs_exact.support.memory import plain_memory_errors


class Kernel(Subroutine):
    """Until it is compiled, it runs as Python on arguments that are `small`. One that is `awaited` never
    ends an `attempt`.
    """

    def __init__(
        self,
        function: Callable[..., Any],
        small: Callable[..., bool] = lambda *arguments: False,
        awaited: bool = False,
        **options: Any,
    ) -> None:
        super().__init__(function, **options)
        self._small, self._is_awaited = small, awaited
        self._arity = function.__code__.co_argcount
        self._requests: dict[Signature, Request] = {}
        self._by_key: dict[str, Callable[..., Any]] = {}
        self._by_glance: dict[object, Callable[..., Any]] = {}

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        if named or len(arguments) != self._arity:
            bound = inspect.signature(self.py_func).bind(*arguments, **named)
            bound.apply_defaults()
            arguments = bound.args
        types = glance(arguments)
        function = self._by_glance.get(types)
        if function is None:
            function = self._find(arguments)
            if function is not self.py_func:
                self._by_glance[types] = function
        return function(*arguments)

    def _find(self, arguments: tuple[Any, ...]) -> Callable[..., Any]:
        if not numba_has_changed.is_set():
            try:
                with plain_memory_errors():
                    return self._find_in_cache(arguments, signature_of(arguments))
            except UnknownType:
                pass
            except MemoryError:
                raise
            except Exception as error:
                fall_back_to_plain_numba(error)
        return self._uncached

    def _find_in_cache(self, arguments: tuple[Any, ...], signature: Signature) -> Callable[..., Any]:
        if signature not in self._requests:
            self._requests[signature] = Request(self.name, signature, key_of(self, signature))
        request = self._requests[signature]
        if request.key not in self._by_key:
            if (code := store.read_code(request.key)) is None:
                if self._small(*arguments) and supplier.get().order(request):
                    return self.py_func
                if is_attempt.get() and not self._is_awaited and supplier.get().order(request):
                    raise NotCompiled(request)
                supplier.get().supply(self, request)
                code = store.read_code(request.key)
            self._by_key[request.key] = (code and loader.load(request.key, self.name, code)) or self._uncached
        return self._by_key[request.key]

    @functools.cached_property
    def _uncached(self) -> Any:
        """Numba's own way, for what the cache cannot hold."""
        return self.new_dispatcher(nogil=True)
