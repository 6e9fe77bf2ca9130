"""How the checker's inner loops are compiled, and the bit operations that they use."""

from __future__ import annotations

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.extending import intrinsic
from numpy.typing import NDArray

# Vertex v is bit v % 64 of word v // 64.
Bits = NDArray[np.uint64]
ONE = np.uint64(1)
# A literal 0 as an argument would make Numba compile the function a second time.
ZERO: Any = np.int64(0)

# A search returns to Python after about this many operations, so that Ctrl-C is seen.
WORK_BETWEEN_PAUSES = 20_000_000

_SOURCES = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))]
_DIGEST = zlib.crc32(b"".join(source for source in _SOURCES if b"@subroutine" in source))


def compiled(function: Callable[..., Any]) -> Any:
    # Numba names its cache files after the function, and misses a change to a subroutine in another file.
    function.__qualname__ += f"_{_DIGEST:08x}"
    try:
        return numba.njit(cache=True, nogil=True)(function)
    except RuntimeError:  # No cache folder can be written.
        return numba.njit(nogil=True)(function)


def subroutine(function: Callable[..., Any]) -> Any:
    """A part of a compiled function. It cannot allocate, which spares it the counting of references."""
    return numba.njit(_nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)(function)


def _instruction(emit: Callable[[Any, Any, Any], Any]) -> Any:
    def typed(_: Any, word: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return emit(builder, arguments[0], context.get_constant(numba.boolean, False))

        return numba.int64(numba.uint64), generate

    return intrinsic(typed)


count_bits = _instruction(lambda builder, word, _: builder.ctpop(word))
trailing_zeros = _instruction(lambda builder, word, flag: builder.cttz(word, flag))


@subroutine
def bit(vertex: int) -> np.uint64:
    return ONE << np.uint64(vertex & 63)


def word_count(n: int) -> int:
    return n // 64 + 1
