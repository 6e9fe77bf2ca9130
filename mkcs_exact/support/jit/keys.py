"""The key of a kernel's machine code: a digest of all that the code depends on, and of nothing else.

It covers the bytecode and constants of the kernel and of all that it calls. Paths, times, comments and
line numbers do not count, so checkouts can share a cache, and an edit recompiles only what it changes.
"""

from __future__ import annotations

import enum
import functools
import hashlib
import importlib.util
import os
import sys
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from mkcs_exact.support.jit import loader
from mkcs_exact.support.jit.functions import Intrinsic, Subroutine
from mkcs_exact.support.jit.signatures import Signature

# Raise it when compiler.py or loader.py changes what an entry holds.
_FORMAT = 1
_SETTINGS_WITHOUT_EFFECT = ("NUMBA_CACHE_DIR", "NUMBA_NUM_THREADS", "NUMBA_THREADING_LAYER")


def key_of(kernel: Subroutine, signature: Signature) -> str:
    return digest((toolchain(), _describe(kernel, (), set()), signature))


def digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode(errors="backslashreplace")).hexdigest()[:32]


@functools.cache
def toolchain() -> str:
    """The versions, the processor, and Numba's settings, such as NUMBA_BOUNDSCHECK."""
    settings = {
        name: value
        for name, value in sorted(os.environ.items())
        if name.startswith("NUMBA_") and name not in _SETTINGS_WITHOUT_EFFECT
    }
    numba = (loader.numba_folder() / "_version.py").read_bytes()
    versions = _FORMAT, sys.implementation.cache_tag, getattr(sys, "abiflags", ""), np.__version__, numba
    return digest((versions, loader.target(portable=settings.get("NUMBA_CPU_NAME") == "generic"), settings))


@functools.cache
def _source_digest(module: str) -> str:
    spec: Any = importlib.util.find_spec(module)
    return digest(spec.loader.get_data(spec.origin))


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def _describe(value: Any, names: tuple[str, ...], seen: set[object]) -> object:
    """`names` are those that the enclosing function uses, and so may look up in a module or a class."""
    if isinstance(value, Subroutine):
        return value.name, value.options, _describe(value.py_func, (), seen)
    if isinstance(value, Intrinsic):
        return value.name, _source_digest(value.module), value.constants
    if isinstance(value, CodeType):
        shape = value.co_argcount, value.co_flags, value.co_names, value.co_exceptiontable
        return shape, value.co_code, _describe(value.co_consts, names, seen)
    if isinstance(value, tuple):
        return getattr(value, "_fields", ()), [_describe(item, names, seen) for item in value]
    if isinstance(value, frozenset):
        return sorted(map(repr, value))
    if isinstance(value, np.ndarray):
        return value.dtype.str, value.shape, value.tobytes()
    if isinstance(value, ModuleType):
        if not value.__name__.startswith("mkcs_exact") or (value, names) in seen:
            return value.__name__
        seen.add((value, names))
        return value.__name__, _look_up(vars(value), names, seen)
    if isinstance(value, enum.EnumType):
        return list(value.__members__.items())
    if isinstance(value, FunctionType) and value not in seen:
        seen.add(value)
        names = tuple(_names_in(value.__code__))
        cells = tuple(cell.cell_contents for cell in value.__closure__ or ())
        own = _describe((value.__code__, value.__defaults__, cells), names, seen)
        return own, _look_up(value.__globals__, names, seen)
    if hasattr(value, "__qualname__"):
        return getattr(value, "__module__", ""), value.__qualname__, getattr(value, "_fields", ())
    return repr(value)


def _look_up(namespace: dict[str, Any], names: tuple[str, ...], seen: set[object]) -> object:
    return [(name, _describe(namespace[name], names, seen)) for name in names if name in namespace]
