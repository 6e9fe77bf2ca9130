"""The LLVM instructions behind the names in words.py. Only the compiler imports this module."""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from mkcs_exact.algorithms.bits.words import BLOCK

_WORD = ir.IntType(64)


class Bits(types.Type):
    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(name=f"Bits{width}")


@register_model(Bits)
class _BitsModel(models.PrimitiveModel):
    def __init__(self, manager: Any, bits: Bits) -> None:
        super().__init__(manager, bits, ir.IntType(bits.width))


def _define_operator(symbol: Any, emit: Callable[[Any, Any, Any], Any]) -> None:
    type_callable(symbol)(lambda _: lambda a, b: a if isinstance(a, Bits) and a == b else None)
    lower_builtin(symbol, Bits, Bits)(lambda context, builder, signature, args: emit(builder, *args))


# The operators of Python's sets.
for _symbol in (operator.and_, operator.iand):
    _define_operator(_symbol, lambda builder, a, b: builder.and_(a, b))
for _symbol in (operator.or_, operator.ior):
    _define_operator(_symbol, lambda builder, a, b: builder.or_(a, b))
for _symbol in (operator.sub, operator.isub):
    _define_operator(_symbol, lambda builder, a, b: builder.and_(a, builder.not_(b)))


def _as_index(builder: Any, value: Any) -> Any:
    return builder.trunc(value, _WORD) if value.type.width > 64 else builder.zext(value, _WORD)


def _operation(result: Any, emit: Callable[[Any, Any], Any]) -> Any:
    """A function of one bitset or word. With no `result` type, it returns the same type."""

    @intrinsic
    def operation(typing: Any, bits: Any) -> Any:
        return (result or bits)(bits), lambda context, builder, signature, args: emit(builder, args[0])

    return operation


_NONZERO = ir.IntType(1)(1)
any_in = _operation(types.boolean, lambda b, x: b.icmp_unsigned("!=", x, x.type(0)))
count_ones = _operation(types.int64, lambda b, x: _as_index(b, b.ctpop(x)))
lowest_one = _operation(types.int64, lambda b, x: _as_index(b, b.cttz(x, _NONZERO)))
highest_one = _operation(
    types.int64, lambda b, x: b.sub(_WORD(x.type.width - 1), _as_index(b, b.ctlz(x, _NONZERO)))
)
only_first = _operation(None, lambda b, x: b.and_(x, b.neg(x)))
but_first = _operation(None, lambda b, x: b.and_(x, b.sub(x, x.type(1))))
width_of = _operation(types.int64, lambda b, x: _WORD(x.type.width))


@intrinsic(prefer_literal=True)
def empty(typing: Any, width: Any) -> Any:
    return Bits(width.literal_value)(width), lambda *_: ir.IntType(width.literal_value)(0)


@intrinsic
def single(typing: Any, like: Any, member: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = args[0].type
        return builder.shl(kind(1), builder.zext(args[1], kind))

    return like(like, types.int64), emit


@intrinsic(prefer_literal=True)
def local_array(typing: Any, like: Any, item: Any, rows: Any) -> Any:
    """Uncleared stack memory for values like `item`: `rows` for each bit of `like`, and a few to spare."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = context.get_value_type(types.unliteral(item))
        length = like.width * rows.literal_value + BLOCK
        # Numba's `alloca_once` would clear it, which takes longer than most nodes of a search.
        with builder.goto_entry_block():
            memory = builder.alloca(ir.ArrayType(kind, length))
        memory.align = 64
        return builder.bitcast(memory, kind.as_pointer())

    return types.CPointer(types.unliteral(item))(like, item, rows), emit


def _words(builder: Any, bits: Any) -> list[Any]:
    return [builder.trunc(builder.lshr(bits, bits.type(at)), _WORD) for at in range(0, bits.type.width, 64)]


@intrinsic
def store_by_word(typing: Any, table: Any, column: Any, bits: Any) -> Any:
    """Put word i of `bits` in row i of `table`, which is the layout that `nearly_dead` reads."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        for row, word in enumerate(_words(builder, args[2])):
            builder.store(word, builder.gep(args[0], [builder.add(args[1], _WORD(row * bits.width))]))

    return types.void(table, types.int64, bits), emit


@intrinsic
def nearly_dead(typing: Any, table: Any, block: Any, alive: Any) -> Any:
    """A mask of the sets in one block of `table` that have at most one member in `alive`.

    It counts no bits, since only some processors can do that in vectors.
    """
    vector = ir.VectorType(_WORD, BLOCK)

    def spread(builder: Any, word: Any) -> Any:
        lane = builder.insert_element(vector(None), word, ir.IntType(32)(0))
        return builder.shuffle_vector(lane, lane, ir.VectorType(ir.IntType(32), BLOCK)(None))

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        once = twice = vector(None)
        for row, word in enumerate(_words(builder, args[2])):
            offset = builder.add(builder.mul(args[1], _WORD(BLOCK)), _WORD(row * alive.width))
            words = builder.load(
                builder.bitcast(builder.gep(args[0], [offset]), vector.as_pointer()), align=8
            )
            members = builder.and_(words, spread(builder, word))
            once, twice = builder.or_(once, members), builder.or_(twice, builder.and_(once, members))
        twice = builder.or_(twice, builder.and_(once, builder.sub(once, spread(builder, _WORD(1)))))
        flags = builder.icmp_unsigned("==", twice, vector(None))
        return builder.zext(builder.bitcast(flags, ir.IntType(BLOCK)), _WORD)

    return types.int64(table, types.int64, alive), emit


@intrinsic
def but_first_clique(typing: Any, adjacent: Any, bits: Any) -> Any:
    """`bits` without the clique that takes the lowest vertex that fits, again and again.

    Each word has a loop of its own, which need not look at the words before it.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind, rows = args[1].type, builder.bitcast(args[0], _WORD.as_pointer())
        rest = [cgutils.alloca_once_value(builder, word) for word in _words(builder, args[1])]
        options = [cgutils.alloca_once_value(builder, word) for word in _words(builder, args[1])]
        for at in range(len(rest)):
            test, step, done = (builder.append_basic_block() for _ in range(3))
            builder.branch(test)
            builder.position_at_end(test)
            word = builder.load(options[at])
            builder.cbranch(builder.icmp_unsigned("!=", word, _WORD(0)), step, done)
            builder.position_at_end(step)
            builder.store(
                builder.xor(builder.load(rest[at]), builder.and_(word, builder.neg(word))), rest[at]
            )
            row = builder.gep(rows, [builder.mul(builder.cttz(word, _NONZERO), _WORD(len(rest)))])
            for later in range(at, len(rest)):
                neighbors = builder.load(builder.gep(row, [_WORD(64 * at * len(rest) + later)]))
                builder.store(builder.and_(builder.load(options[later]), neighbors), options[later])
            builder.branch(test)
            builder.position_at_end(done)
        parts = (builder.shl(builder.zext(builder.load(w), kind), kind(64 * at)) for at, w in enumerate(rest))
        return functools.reduce(builder.or_, parts)

    return bits(adjacent, bits), emit
