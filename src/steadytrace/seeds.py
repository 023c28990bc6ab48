"""Random streams named by what they are for, so that no result depends on the order of work."""

import zlib

import numpy as np


def stream(seed: int, *names: object) -> np.random.Generator:
    """The generator for one purpose, as in `stream(seed, "mains", record, "interval")`."""
    return np.random.default_rng([seed, *(zlib.crc32(str(name).encode()) for name in names)])
