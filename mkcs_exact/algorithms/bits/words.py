"""Bitsets of a fixed width for kernels. They are values, so they live in registers.

They have the operators `&`, `|` and `-` of Python's sets. instructions.py defines them and the names below.
"""

import functools

from mkcs_exact.support.jit import intrinsic

# How many cliques `nearly_dead` tests at once.
BLOCK = 16

_instruction = functools.partial(intrinsic, "mkcs_exact.algorithms.bits.instructions", constants=(BLOCK,))

any_in = _instruction("any_in")
count_ones = _instruction("count_ones")
lowest_one = _instruction("lowest_one")
highest_one = _instruction("highest_one")
only_first = _instruction("only_first")
but_first = _instruction("but_first")
width_of = _instruction("width_of")
empty = _instruction("empty")
single = _instruction("single")
local_array = _instruction("local_array")
store_by_word = _instruction("store_by_word")
nearly_dead = _instruction("nearly_dead")
but_first_clique = _instruction("but_first_clique")
