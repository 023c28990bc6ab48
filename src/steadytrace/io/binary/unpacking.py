"""The ways in which WFDB's signal files pack samples into bytes, as its signal(5) page has them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Bytes = NDArray[np.uint8]
Counts = NDArray[np.integer]


@dataclass(frozen=True)
class Packing:
    """A group of `group_bytes` bytes holds `group_samples` samples of `bits` bits each."""

    bits: int
    group_bytes: int
    group_samples: int
    unpack: Callable[[Bytes], Counts]


def _signed(values: Counts, bits: int) -> Counts:
    sign = 1 << bits - 1
    return ((values & 2 * sign - 1) ^ sign) - sign


def from_24_bits(raw: Bytes) -> Counts:
    """Little-endian samples of three bytes, as BDF has them too."""
    low, middle, high = raw.reshape(-1, 3).astype(np.int32).T
    return _signed(low | middle << 8 | high << 16, 24)


def _from_212(raw: Bytes) -> Counts:
    first, shared, second = raw.reshape(-1, 3).astype(np.int16).T
    pairs = np.column_stack([first | shared << 8, second | shared >> 4 << 8])
    return _signed(pairs.ravel(), 12)


def _from_310(raw: Bytes) -> Counts:
    first, second = raw.view("<u2").reshape(-1, 2).astype(np.int32).T
    triples = np.column_stack([first >> 1, second >> 1, first >> 11 | second >> 11 << 5])
    return _signed(triples.ravel(), 10)


def _from_311(raw: Bytes) -> Counts:
    words = raw.view("<i4")
    return _signed(np.column_stack([words, words >> 10, words >> 20]).ravel(), 10)


DIFFERENCES = 8  # the format that stores each sample's step from the one before
FLAC_BITS = {508: 8, 516: 16, 524: 24}
PACKINGS = {
    DIFFERENCES: Packing(8, 1, 1, lambda raw: raw.view("i1")),
    16: Packing(16, 2, 1, lambda raw: raw.view("<i2")),
    24: Packing(24, 3, 1, from_24_bits),
    32: Packing(32, 4, 1, lambda raw: raw.view("<i4")),
    61: Packing(16, 2, 1, lambda raw: raw.view(">i2")),
    80: Packing(8, 1, 1, lambda raw: raw.astype(np.int16) - 2**7),
    160: Packing(16, 2, 1, lambda raw: raw.view("<u2").astype(np.int32) - 2**15),
    212: Packing(12, 3, 2, _from_212),
    310: Packing(10, 4, 3, _from_310),
    311: Packing(10, 4, 3, _from_311),
}
