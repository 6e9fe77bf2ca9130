"""The types of a call's arguments, told apart as Numba does, but without importing it."""

from __future__ import annotations

import pkgutil
from typing import Any

import numpy as np

# Nested tuples of strings and numbers, which can be compared, printed and sent to another process.
Signature = tuple[Any, ...]


class UnknownType(Exception):
    """An argument that only Numba itself can give a type."""


def glance(values: tuple[Any, ...]) -> tuple[Any, ...]:
    """Quicker than `signature_of`. Arguments that are equal at a glance have the same signature."""
    return tuple(
        [
            (value.dtype, value.ndim, value.flags.num)
            if type(value) is np.ndarray
            else (type(value), glance(value))
            if isinstance(value, tuple)
            else type(value)
            for value in values
        ]
    )


def signature_of(values: tuple[Any, ...]) -> Signature:
    return tuple(map(_type_of, values))


def _type_of(value: Any) -> Signature:
    kind = type(value)
    if kind is np.ndarray and value.dtype.kind in "biuf" and value.dtype.isnative:
        layout = "C" if value.flags.c_contiguous else "F" if value.flags.f_contiguous else "A"
        return "array", value.dtype.name, value.ndim, layout, not value.flags.writeable
    if kind in (bool, int, float) or isinstance(value, np.bool_ | np.integer | np.floating):
        return "scalar", np.dtype(kind).name
    if kind is tuple:
        return "tuple", signature_of(value)
    if isinstance(value, tuple) and hasattr(kind, "_fields") and "<locals>" not in kind.__qualname__:
        return "record", f"{kind.__module__}:{kind.__qualname__}", kind._fields, signature_of(value)
    if value is None:
        return ("none",)
    raise UnknownType


def numba_types(signature: Signature) -> tuple[Any, ...]:
    from numba import from_dtype, types

    def convert(entry: Signature) -> Any:
        match entry:
            case "array", dtype, dimensions, layout, readonly:
                return types.Array(from_dtype(np.dtype(dtype)), dimensions, layout, readonly=readonly)
            case "scalar", dtype:
                return from_dtype(np.dtype(dtype))
            case "tuple", items:
                return types.BaseTuple.from_types(numba_types(items))
            case "record", name, _, items:
                return types.BaseTuple.from_types(numba_types(items), pkgutil.resolve_name(name))
        return types.none

    return tuple(map(convert, signature))
