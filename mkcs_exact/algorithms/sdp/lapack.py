"""SciPy's symmetric eigensolvers through their C pointers. Its Python wrappers would hold the GIL."""

from __future__ import annotations

import ctypes
import functools
from typing import Any

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[Any]
# Ascending eigenvalues, and their vectors as columns.
Eigenpairs = tuple[Matrix, Matrix]

_PREFIXES = {np.dtype(np.float32): "s", np.dtype(np.float64): "d"}


def all_eigenpairs(matrix: Matrix) -> Eigenpairs | None:
    """By divide and conquer. None if LAPACK fails."""
    n, real = len(matrix), matrix.dtype
    vectors, values = np.array(matrix.T, order="F"), np.empty(n, real)
    room = _workspace(real, 1 + 6 * n + 2 * n * n, 3 + 5 * n)
    return (values, vectors) if _call("syevd", real, b"V", b"L", n, vectors, n, values, *room) else None


def eigenpairs_between(matrix: Matrix, low: float, high: float) -> Eigenpairs | None:
    """Those with a value above `low` and up to `high`. None if LAPACK fails."""
    n, real = len(matrix), matrix.dtype
    values, vectors, found = np.empty(n, real), np.empty((n, n), real, order="F"), np.zeros(1, np.intc)
    given = (b"V", b"V", b"L", n, np.array(matrix.T, order="F"), n)
    wanted = (np.array([low], real), np.array([high], real), 1, n, np.zeros(1, real))
    results = (found, values, vectors, n, np.empty(2 * n, np.intc))
    if not _call("syevr", real, *given, *wanted, *results, *_workspace(real, 64 * n, 10 * n)):
        return None
    return values[: found[0]], vectors[:, : found[0]]


def _workspace(real: np.dtype[Any], reals: int, integers: int) -> tuple[Matrix, int, Matrix, int]:
    return np.empty(reals, real), reals, np.empty(integers, np.intc), integers


def _call(name: str, real: np.dtype[Any], *arguments: bytes | int | Matrix) -> bool:
    """Fortran takes everything by reference, and reports in a last argument."""
    routine, info = _routine(_PREFIXES[real] + name, len(arguments) + 1), ctypes.c_int(0)
    if routine is None:
        return False
    routine(*map(_reference, arguments), ctypes.byref(info))
    return info.value == 0


def _reference(argument: bytes | int | Matrix) -> Any:
    if isinstance(argument, int):
        return ctypes.byref(ctypes.c_int(argument))
    return argument if isinstance(argument, bytes) else argument.ctypes.data


@functools.cache
def _routine(name: str, arguments: int) -> Any:
    """None for a SciPy whose LAPACK has other integers than C's."""
    from scipy.linalg import cython_lapack

    capsule, api = cython_lapack.__pyx_capi__[name], ctypes.pythonapi
    signature = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", api))(capsule)
    if not signature.endswith(b", int *)") or signature.count(b"*") != arguments:
        return None
    pointer_of = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    address = pointer_of(("PyCapsule_GetPointer", api))(capsule, signature)
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * arguments)(address)
