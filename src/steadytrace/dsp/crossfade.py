"""Overlapping blocks whose results add up without a seam."""

from collections.abc import Iterator

import numpy as np

from steadytrace.arrays import Floats


def faded_blocks(length: int, block: int, overlap: int) -> Iterator[tuple[slice, Floats]]:
    """Equal blocks of about `block` samples, each with its share: the shares sum to one.

    `overlap` must be at most half of `block`.
    """
    count = max(1, round(length / block))
    edges = np.linspace(0, length - overlap, count + 1).astype(int)
    rise = np.sin(np.pi / 2 * (np.arange(overlap) + 0.5) / overlap) ** 2
    for index in range(count):
        start, stop = edges[index], edges[index + 1] + overlap
        share = np.ones(stop - start)
        if index > 0:
            share[:overlap] = rise
        if index < count - 1:
            share[len(share) - overlap :] = 1 - rise
        yield slice(start, stop), share
