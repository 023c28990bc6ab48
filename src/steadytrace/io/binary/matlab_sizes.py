"""What a MATLAB v5 to v7 file claims to hold, checked before SciPy sets memory aside for it."""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import BinaryIO

HEADER_BYTES = 128
MOST_ITEMS = 100_000  # in all cells and structs; each takes about a kilobyte once it is loaded

_ARRAY = 14  # the type of an element that holds an array
_PACKED = 15  # the type of one that holds another, packed by zlib
_CONTAINERS = (1, 2, 3)  # the classes cell, struct and object
_WITHOUT_ALL_VALUES = (5, 16, 17)  # the classes sparse, function and opaque
_VALUE_TYPES = (1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18)  # of numbers, and of letters
_COMPLEX = 0x800  # among an array's flags
_START_BYTES = 4096  # which hold an array's class and shape


def unpacked_size(path: Path) -> int:
    """Return the bytes in the compressed variables, which each states in its first eight bytes."""
    with path.open("rb") as file:
        order = _byte_order(file)
        return sum(
            struct.unpack(f"{order}II", _unpacked(file, min(size_bytes, _START_BYTES), 8))[1]
            for kind, size_bytes in _elements(file, order, path.stat().st_size, aligned=False)
            if kind == _PACKED
        )


def count_items(path: Path) -> int:
    """Return how many items the cells and structs hold, counting no further than the limit.

    Raises a ValueError if an array has a shape that its bytes cannot fill.
    """
    items = 0
    with path.open("rb") as file:
        order = _byte_order(file)
        for kind, size_bytes in _elements(file, order, path.stat().st_size, aligned=False):
            source: BinaryIO = file
            if kind == _PACKED:
                at, start = (
                    file.tell(),
                    _unpacked(file, min(size_bytes, _START_BYTES), _START_BYTES),
                )
                kind, inner_bytes, _, _, flags = struct.unpack_from(f"{order}5I", start)
                if flags & 0xFF in _CONTAINERS:
                    file.seek(at)
                    start = _unpacked(file, size_bytes, inner_bytes + 8)
                source, size_bytes = io.BytesIO(start), inner_bytes
                source.seek(8)
            if kind == _ARRAY:
                items = _count(source, order, size_bytes, items)
    return items


def _byte_order(file: BinaryIO) -> str:
    """As `struct` spells it, or "" for a file of v4, which has no cells and packs nothing."""
    return {b"IM": "<", b"MI": ">"}.get(file.read(HEADER_BYTES)[-2:], "")


def _unpacked(file: BinaryIO, packed_bytes: int, most_bytes: int) -> bytes:
    return zlib.decompressobj().decompress(file.read(packed_bytes), most_bytes)


def _elements(file: BinaryIO, order: str, end: int, aligned: bool) -> Iterator[tuple[int, int]]:
    """The type and the size of each element up to `end`, with the file at its contents."""
    while order and file.tell() + 8 <= end:
        kind, size_bytes = struct.unpack(f"{order}II", file.read(8))
        size_bytes = 0 if kind >> 16 else size_bytes  # four bytes or fewer lie in the tag itself
        following = file.tell() + size_bytes + aligned * (-size_bytes % 8)
        if file.tell() + size_bytes > end:
            raise ValueError("an element runs past its end")
        yield kind, size_bytes
        file.seek(following)


def _count(file: BinaryIO, order: str, size_bytes: int, items: int) -> int:
    """Add to `items` those of the array at the file's position, and of the arrays inside it."""
    if not size_bytes or items > MOST_ITEMS:
        return items
    end = file.tell() + size_bytes
    _, _, flags, _, _, shape_bytes = struct.unpack(f"{order}6I", file.read(24))
    if flags & 0xFF in _WITHOUT_ALL_VALUES:
        return items
    shape = struct.unpack(f"{order}{shape_bytes // 4}i", file.read(min(shape_bytes, _START_BYTES)))
    if math.prod(shape) > size_bytes:
        raise ValueError("an array has more items than bytes")
    file.seek(-shape_bytes % 8, io.SEEK_CUR)
    if flags & 0xFF not in _CONTAINERS:
        # After the name come the values. SciPy crashes on a type that it does not know.
        for kind, inner_bytes in islice(_elements(file, order, end, aligned=True), 1, 2):
            lacks_half = flags & _COMPLEX and file.tell() + inner_bytes + 8 > end
            if kind & 0xFFFF not in _VALUE_TYPES or lacks_half:
                raise ValueError("an array's values are of no known type")
        return items
    if math.prod(shape) > MOST_ITEMS:
        return items + math.prod(shape)
    for kind, inner_bytes in _elements(file, order, end, aligned=True):
        if (items := items + (kind == _ARRAY)) > MOST_ITEMS:
            break
        if kind == _ARRAY:
            items = _count(file, order, inner_bytes, items)
    return items
