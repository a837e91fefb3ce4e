"""Number and sort millions of text labels several times faster than Arrow does.

Arrow waits for memory twice at each label: for its slot in a hash table, and for its text. Here a
short label stands in its slot, and the slots of a block of labels are read together, so that the
waits overlap. Labels come as `offsets` into the UTF-8 `text` of them all.
"""

from typing import Any, NamedTuple

import numpy as np

from mec_experiments.methods import Bools, Ints, inline_kernel, kernel

BLOCK = 256
# A label's key has two parts. The head is its first eight bytes, and the tail has three more and
# its length. So the key of a short label is the label. A longer one has a hash for its head.
SHORT = 11
# A slot is a row of two words: the head, and the label's number + 1 above the 32 bits of the tail.
# The second is 0 in a free slot.
HEAD, REST = 0, 1
NUMBER_SHIFT, TAIL_BITS = np.uint64(32), np.uint64(2**32 - 1)
ONE, BYTE = np.uint64(1), np.uint64(8)
ODD = np.uint64(0x9E3779B97F4A7C15)
ZERO_DIGIT, NINE_DIGIT = ord("0"), ord("9")
SORT_KEY_BYTES = 48


class Block(NamedTuple):
    """The labels in hand: their keys, the slot where each belongs, and what stood there."""

    heads: Ints
    tails: Ints
    homes: Ints
    found: Ints


class LabelTable:
    """A hash table with linear probing, which numbers labels as they first appear."""

    def __init__(self) -> None:
        self._slots, self._count = np.zeros((2**12, 2), dtype=np.uint64), 0
        self._block = Block(*np.empty((4, BLOCK), dtype=np.uint64))

    def number(self, offsets: Ints, text: Ints, numbers: Ints) -> Ints:
        """Set the `numbers` of these labels, and return the rows of those that are new.

        Two labels of over `SHORT` bytes get one number if they share a hash. The caller checks.
        """
        is_new, row = np.zeros(len(numbers), dtype=np.bool_), 0
        while True:
            row, self._count = _number(
                offsets, text, row, self._slots, self._count, self._block, numbers, is_new
            )
            if row == len(numbers):
                return np.flatnonzero(is_new)
            larger = np.zeros((2 * len(self._slots), 2), dtype=np.uint64)
            _rehash(self._slots, larger)
            self._slots = larger


@inline_kernel
def _word(text: Ints, start: int, end: int) -> Any:
    """The next eight bytes of a label as one number, filled up with zeros."""
    word = np.uint64(0)
    if start + 8 > len(text):
        for place in range(end - 1, start - 1, -1):
            word = word << BYTE | np.uint64(text[place])
        return word
    for byte in range(8):  # the compiler makes one read of these
        word |= np.uint64(text[np.uint64(start) + np.uint64(byte)]) << np.uint64(8 * byte)
    half = np.uint64(4 * max(0, min(8, end - start)))  # one shift by 64 would be undefined
    return word & ((ONE << half << half) - ONE)


@inline_kernel
def _mixed(bits: Any, word: Any) -> Any:
    bits = (bits ^ word) * ODD
    bits = (bits ^ (bits >> np.uint64(32))) * ODD
    return bits ^ (bits >> np.uint64(29))


@inline_kernel
def _key(text: Ints, start: int, end: int) -> tuple[Any, Any]:
    """A label's head and tail."""
    head, length = _word(text, start, end), np.uint64(min(end - start, 255))
    tail = (_word(text, start + 8, end) << BYTE | length) & TAIL_BITS
    if end - start > SHORT:
        for place in range(start + 8, end, 8):
            head = _mixed(head, ODD) + _word(text, place, end)
    return head, tail


@kernel
def _number(
    offsets: Ints,
    text: Ints,
    row: int,
    slots: Ints,
    count: int,
    block: Block,
    numbers: Ints,
    is_new: Bools,
) -> tuple[int, int]:
    """Go on from `row` until the slots are a quarter full. Returns the next row and the count."""
    heads, tails, homes, found = block
    mask = np.uint64(len(slots) - 1)
    while row < len(numbers) and 4 * count < len(slots):
        size = min(BLOCK, len(numbers) - row)
        for index in range(size):
            head, tail = _key(text, offsets[row + index], offsets[row + index + 1])
            heads[index], tails[index] = head, tail
            homes[index] = _mixed(head, tail * ODD) & mask
        # This loop only brings the slots into the processor's cache, many at a time.
        for index in range(size):
            found[index] = slots[homes[index], REST]
        for index in range(size):
            head, tail, slot = heads[index], tails[index], homes[index]
            while slots[slot, REST] and (
                slots[slot, HEAD] != head or slots[slot, REST] & TAIL_BITS != tail
            ):
                slot = (slot + ONE) & mask
            if not slots[slot, REST]:
                count += 1
                is_new[row + index] = True
                slots[slot, HEAD], slots[slot, REST] = head, np.uint64(count) << NUMBER_SHIFT | tail
            numbers[row + index] = np.int64(slots[slot, REST] >> NUMBER_SHIFT) - 1
        row += size
    return row, count


@kernel
def _rehash(old: Ints, slots: Ints) -> None:
    """Put all that is in the `old` table into empty `slots`."""
    mask = np.uint64(len(slots) - 1)
    for place in range(len(old)):
        head, rest = old[place, HEAD], old[place, REST]
        if rest:
            slot = _mixed(head, (rest & TAIL_BITS) * ODD) & mask
            while slots[slot, REST]:
                slot = (slot + ONE) & mask
            slots[slot, HEAD], slots[slot, REST] = head, rest


@kernel
def natural_prefixes(offsets: Ints, text: Ints) -> Ints:
    """A number per label that never contradicts their natural order, and settles most of it.

    It is eight bytes of the label's sort key, after those that all keys share.
    """
    keys = np.zeros((len(offsets) - 1, SORT_KEY_BYTES), dtype=np.uint8)
    shared = SORT_KEY_BYTES - 8
    for row, key in enumerate(keys):
        _write_sort_key(text, offsets[row], offsets[row + 1], key)
        for place in range(shared):
            if key[place] != keys[0, place]:
                shared = place
                break
    prefixes = np.zeros(len(keys), dtype=np.uint64)
    for row, key in enumerate(keys):
        for byte in key[shared : shared + 8]:
            prefixes[row] = prefixes[row] << BYTE | np.uint64(byte)
    return prefixes


@inline_kernel
def _write_sort_key(text: Ints, at: int, stop: int, key: Ints) -> None:
    """Copy a label while it fits. A number becomes "0", its count of digits, and those digits."""
    size, room = 0, len(key) - 2
    while at < stop and size < room:
        end = at
        while end < stop and ZERO_DIGIT <= text[end] <= NINE_DIGIT:
            end += 1
        if end > at:
            while at < end and text[at] == ZERO_DIGIT:
                at += 1
            key[size], key[size + 1] = ZERO_DIGIT, min(end - at, 255)
            size += 2
            if end - at >= 255:
                return
        else:
            end += 1
        while at < end and size < room:
            key[size] = text[at]
            size += 1
            at += 1
