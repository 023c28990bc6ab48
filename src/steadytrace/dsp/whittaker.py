"""Whittaker's smoother: a zero-phase low-pass that takes a weight for each sample."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solveh_banded

from steadytrace.arrays import Floats

# Keeps the system well conditioned across long stretches without data.
_LEAST_WEIGHT = 1e-6
_KNOTS_PER_CYCLE = 12


def smooth(values: NDArray[Any], weights: Floats, fs: float, cutoff_hz: float) -> NDArray[Any]:
    """Minimise Σ w·|values − z|² + λ·Σ |Δ²z|² for real or complex values.

    With unit weights, the gain is about 1 / (1 + (f / cutoff_hz)⁴): that of a second-order
    Butterworth run both ways. Where the weight is zero, the curve is bridged from both sides.
    z is straight between knots, so a low cut-off makes a small system and not a stiff one.
    """
    length = len(values)
    if length < 3:
        return np.full_like(values, values.mean())
    spacing = max(1, min(int(fs / (_KNOTS_PER_CYCLE * cutoff_hz)), length // 3))
    pieces = -(-length // spacing)
    weight = np.zeros((pieces, spacing))
    weight.ravel()[:length] = np.maximum(weights, _LEAST_WEIGHT)
    weighted = np.zeros((pieces, spacing), values.dtype)
    weighted.ravel()[:length] = weight.ravel()[:length] * values

    rise = np.arange(spacing) / spacing
    hats = np.array([1 - rise, rise])
    # Past this stiffness the curve is a straight line already, and rounding would take over.
    stiffness = min(spacing * (2 * np.sin(np.pi * cutoff_hz * spacing / fs)) ** -4, 1e7 * spacing)
    bands = _roughness(pieces + 1, stiffness)
    bands[0, :-1] += weight @ hats[0] ** 2
    bands[0, 1:] += weight @ hats[1] ** 2
    bands[1, :-1] += weight @ (hats[0] * hats[1])
    sums = np.zeros(pieces + 1, values.dtype)
    sums[:-1] = weighted @ hats[0]
    sums[1:] += weighted @ hats[1]

    columns = sums.view(np.float64).reshape(pieces + 1, -1)  # a complex series is two real ones
    solved = solveh_banded(bands, columns, lower=True, overwrite_ab=True, check_finite=False)
    knots = np.ascontiguousarray(solved).view(values.dtype).ravel()
    return (np.column_stack([knots[:-1], knots[1:]]) @ hats).ravel()[:length]


def _roughness(knots: int, stiffness: float) -> Floats:
    """The lower bands of λ·Δ²ᵀΔ²."""
    bands = np.empty((3, knots), order="F")
    bands[0], bands[1], bands[2] = 6 * stiffness, -4 * stiffness, stiffness
    bands[0, [0, -1]] -= 5 * stiffness
    bands[0, [1, -2]] -= stiffness
    bands[1, [0, -2]] += 2 * stiffness
    return bands
