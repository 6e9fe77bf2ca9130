"""How the checker's inner loops are compiled, and the bit operations that they use."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.support.jit import Kernel, Subroutine, intrinsic

# Vertex v is bit v % 64 of word v // 64.
Bits = NDArray[np.uint64]
ONE = np.uint64(1)
# A literal 0 as an argument would make Numba compile the function a second time.
ZERO: Any = np.int64(0)

# A search returns to Python after about this many operations, so that Ctrl-C is seen.
WORK_BETWEEN_PAUSES = 20_000_000

# For the tests. NUMBA_BOUNDSCHECK would compile all the solver's kernels again too.
_OPTIONS: dict[str, Any] = {"boundscheck": True} if os.environ.get("MKCS_TEST_BOUNDSCHECK") else {}

count_bits = intrinsic("mkcs_exact.proof.checker.instructions", "count_bits")
trailing_zeros = intrinsic("mkcs_exact.proof.checker.instructions", "trailing_zeros")


def compiled(function: Callable[..., Any]) -> Any:
    return Kernel(function, **_OPTIONS)


def subroutine(function: Callable[..., Any]) -> Any:
    """A part of a compiled function. It cannot allocate, which spares it the counting of references."""
    return Subroutine(function, _nrt=False, **_OPTIONS)


def inlined(function: Callable[..., Any]) -> Any:
    """A subroutine that is copied into its callers, where a constant number of `words` unrolls its loops."""
    return Subroutine(function, _nrt=False, forceinline=True, **_OPTIONS)


@subroutine
def bit(vertex: int) -> np.uint64:
    return ONE << np.uint64(vertex & 63)


def word_count(n: int) -> int:
    return n // 64 + 1
