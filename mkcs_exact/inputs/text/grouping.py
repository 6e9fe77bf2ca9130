"""Finding the equal ones among millions of byte strings, without a Python object for each."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import Mask

Offsets = NDArray[np.int32]

WORD = 8
_WORD_MASKS = np.array([(1 << 8 * size) - 1 for size in range(WORD + 1)], dtype=np.uint64)
_HASH_FACTOR = np.uint64(0x9E3779B97F4A7C15)
_LONGEST_HASHED = 256
_CHUNK = 1 << 15


def group_equal(data: bytes, starts: Offsets, lengths: Offsets) -> tuple[Offsets, NDArray[np.integer]]:
    """A group for each span of `data`, and each group's first member. `data` ends with WORD spare bytes.

    The spans of a group are equal. Equal spans are in one group, but for rare ones that get one each.
    """
    count = len(starts)
    parts = [slice(offset, offset + _CHUNK) for offset in range(0, count, _CHUNK)]
    keys = np.empty(count, dtype=np.uint64)
    for part in parts:
        keys[part] = _hashes(data, starts[part], lengths[part])
    # With the position in the low bits, one plain sort does the work of a much slower argsort.
    positions = np.uint64((1 << count.bit_length()) - 1)
    keys &= ~positions
    keys |= np.arange(count, dtype=np.uint64)
    keys.sort()
    order = (keys & positions).astype(np.int32)
    keys &= ~positions
    opens = np.ones(count, dtype=bool)
    opens[1:] = keys[1:] != keys[:-1]
    groups = np.empty(count, dtype=np.int32)
    groups[order] = np.cumsum(opens, dtype=np.int32) - 1
    leaders = order[opens]

    leading_spans = np.column_stack([starts[leaders], lengths[leaders]])
    differs = np.empty(count, dtype=bool)
    for part in parts:
        their_starts, their_lengths = leading_spans.take(groups[part], axis=0).T
        differs[part] = (lengths[part] != their_lengths) | (their_lengths > _LONGEST_HASHED)
        ours, theirs = _words(data, starts[part], lengths[part]), _words(data, their_starts, their_lengths)
        for (left, _), (right, _) in zip(ours, theirs, strict=False):
            differs[part] |= left != right
    strays = np.flatnonzero(differs)
    groups[strays] = len(leaders) + np.arange(len(strays))
    return groups, np.concatenate([leaders, strays])


def _hashes(data: bytes, starts: Offsets, lengths: Offsets) -> NDArray[np.uint64]:
    hashes = lengths.astype(np.uint64) * _HASH_FACTOR
    for words, reached in _words(data, starts, lengths):
        stirred = (hashes ^ words) * _HASH_FACTOR
        hashes = np.where(reached, stirred ^ (stirred >> np.uint64(29)), hashes)
    return hashes * _HASH_FACTOR


def _words(data: bytes, starts: Offsets, lengths: Offsets) -> Iterator[tuple[NDArray[np.uint64], Mask]]:
    """The spans' bytes, eight at a time with zeros past their ends, and which spans reach that far."""
    windows = np.ndarray(len(data) - WORD + 1, "<u8", data, strides=(1,))
    for offset in range(0, min(int(lengths.max()), _LONGEST_HASHED), WORD):
        words = windows[starts + np.minimum(lengths, offset)]
        yield words & _WORD_MASKS.take(lengths - offset, mode="clip"), lengths > offset
