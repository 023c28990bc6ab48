"""Stretches in which a condition holds."""

import numpy as np

from steadytrace.arrays import Ints, Mask


def true_runs(mask: Mask) -> Ints:
    """The start and the stop of each run of True, a run a row."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
