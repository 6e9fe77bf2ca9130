"""The two processor instructions that the checker's loops use. Only the compiler imports this module."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numba
from numba.extending import intrinsic


def _instruction(emit: Callable[[Any, Any, Any], Any]) -> Any:
    def typed(_: Any, word: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return emit(builder, arguments[0], context.get_constant(numba.boolean, False))

        return numba.int64(numba.uint64), generate

    return intrinsic(typed)


count_bits = _instruction(lambda builder, word, _: builder.ctpop(word))
trailing_zeros = _instruction(lambda builder, word, flag: builder.cttz(word, flag))
