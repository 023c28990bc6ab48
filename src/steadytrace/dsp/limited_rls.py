"""An RLS noise canceller whose weights cannot leave a range."""

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.dsp.adaptive import Running
from steadytrace.dsp.jit import kernel

# While the reference is silent, forgetting inflates P without end. It stops at this growth.
_MOST_GROWTH = 1e6


def limited_rls(
    primary: Floats, reference: Floats, taps: int, forgetting: float, delta: float, limit: float
) -> Floats:
    """The a-priori error, started from P = I / delta, with each weight clipped to ±limit."""
    return running_limited_rls(taps, forgetting, delta, limit)(primary, reference)


def running_limited_rls(taps: int, forgetting: float, delta: float, limit: float) -> Running:
    """Return `limited_rls` for samples that come in pieces."""
    state = np.zeros(taps), np.zeros(taps), np.eye(taps) / delta
    return lambda primary, reference: _loop(primary, reference, state, forgetting, delta, limit)


@kernel
def _loop(
    primary: Floats,
    reference: Floats,
    state: tuple[Floats, Floats, Floats],
    forgetting: float,
    delta: float,
    limit: float,
) -> Floats:
    weights, x, p = state
    error, taps, px = np.empty(len(primary)), len(weights), np.zeros(len(weights))
    for n in range(len(primary)):
        for i in range(taps - 1, 0, -1):
            x[i] = x[i - 1]
        x[0] = reference[n]
        estimate = spread = largest = 0.0
        for i in range(taps):
            px[i] = 0.0
            for j in range(taps):
                px[i] += p[i, j] * x[j]
            spread += px[i] * x[i]
            estimate += weights[i] * x[i]
            largest = max(largest, p[i, i])
        error[n] = primary[n] - estimate
        keep = forgetting if largest * delta < _MOST_GROWTH else 1.0
        for i in range(taps):
            weights[i] = min(max(weights[i] + px[i] * error[n] / (keep + spread), -limit), limit)
            for j in range(taps):
                p[i, j] = (p[i, j] - px[i] * px[j] / (keep + spread)) / keep
    return error
