"""LMS, NLMS and RLS noise cancellers, on the samples as given: no centring and no scaling.

Each returns the a-priori error, which is the cleaned signal. `reference` is samples, or
samples × columns with `taps` weights for each column. Samples before the start count as zero.
"""

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.dsp.jit import vector_kernel


def lms(primary: Floats, reference: Floats, taps: int, step: float) -> Floats:
    """w += step · e · x"""
    line, columns = _delay_line(reference, taps)
    return _gradient_loop(primary, line, columns, taps * columns, step, 1.0, 0.0)


def nlms(primary: Floats, reference: Floats, taps: int, step: float, epsilon: float) -> Floats:
    """w += step · e · x / (epsilon + x·x)"""
    line, columns = _delay_line(reference, taps)
    return _gradient_loop(primary, line, columns, taps * columns, step, epsilon, 1.0)


def rls(primary: Floats, reference: Floats, taps: int, forgetting: float, delta: float) -> Floats:
    """Exponentially weighted least squares, started from P = I / delta."""
    line, columns = _delay_line(reference, taps)
    return _rls_loop(primary, line, columns, taps * columns, forgetting, delta)


def _delay_line(reference: Floats, taps: int) -> tuple[Floats, int]:
    sensors = reference.reshape(len(reference), -1)
    columns = sensors.shape[1]
    return np.concatenate([np.zeros((taps - 1) * columns), sensors.ravel()]), columns


@vector_kernel
def _gradient_loop(
    primary: Floats, line: Floats, columns: int, size: int, step: float, floor: float, gain: float
) -> Floats:
    error = np.empty(len(primary))
    weights = np.zeros(size)
    for n in range(len(primary)):
        x = line[n * columns : n * columns + size]
        estimate = power = 0.0
        for i in range(size):
            estimate += weights[i] * x[i]
            power += x[i] * x[i]
        error[n] = primary[n] - estimate
        push = step * error[n] / (floor + gain * power)
        for i in range(size):
            weights[i] += push * x[i]
    return error


@vector_kernel
def _rls_loop(
    primary: Floats, line: Floats, columns: int, size: int, forgetting: float, delta: float
) -> Floats:
    error = np.empty(len(primary))
    weights = np.zeros(size)
    p = np.eye(size) / delta
    px = np.empty(size)
    for n in range(len(primary)):
        x = line[n * columns : n * columns + size]
        estimate = 0.0
        denominator = forgetting
        for i in range(size):
            total = 0.0
            for j in range(size):
                total += p[i, j] * x[j]
            px[i] = total
            denominator += total * x[i]
            estimate += weights[i] * x[i]
        error[n] = primary[n] - estimate
        for i in range(size):
            weights[i] += px[i] * error[n] / denominator
            for j in range(size):
                p[i, j] = (p[i, j] - (px[i] * px[j]) / denominator) / forgetting
    return error
