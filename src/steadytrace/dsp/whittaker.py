"""Whittaker's smoother: a zero-phase low-pass that takes a weight for each sample."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solveh_banded

from steadytrace.arrays import Floats

# Keeps the system well conditioned across long stretches without data.
_LEAST_WEIGHT = 1e-6


def smooth(values: NDArray[Any], weights: Floats, fs: float, cutoff_hz: float) -> NDArray[Any]:
    """Minimise Σ w·|values − z|² + λ·Σ |Δ²z|² for real or complex values.

    With unit weights, the gain is about 1 / (1 + (f / cutoff_hz)⁴): that of a second-order
    Butterworth run both ways. Where the weight is zero, the curve is bridged from both sides.
    """
    weights = np.maximum(weights, _LEAST_WEIGHT)
    if len(values) < 3:
        return np.full_like(values, np.average(values, weights=weights))
    stiffness = (2 * np.sin(np.pi * cutoff_hz / fs)) ** -4
    bands = np.empty((3, len(values)), order="F")
    bands[0], bands[1], bands[2] = 6 * stiffness, -4 * stiffness, stiffness
    for end, inner in ((0, 1), (-1, -2)):
        bands[0, end] -= 5 * stiffness
        bands[0, inner] -= stiffness
    bands[1, [0, -2]] += 2 * stiffness
    bands[0] += weights
    # A complex series is solved as two real columns.
    columns = (weights * values).view(np.float64).reshape(len(values), -1)
    solved = solveh_banded(bands, columns, lower=True, overwrite_ab=True, check_finite=False)
    return np.ascontiguousarray(solved).view(values.dtype).ravel()
