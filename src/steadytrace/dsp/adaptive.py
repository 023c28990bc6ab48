"""LMS, NLMS and RLS noise cancellers, on the samples as given: no centring and no scaling.

Each returns the a-priori error, which is the cleaned signal. `reference` is samples, or
samples × columns with `taps` weights for each column. Samples before the start count as zero.
With `overwrite`, the error may take the place of `primary`, which saves time and memory.
"""

import math
from collections.abc import Callable

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.dsp.jit import vector_kernel
from steadytrace.dsp.runs import true_runs

Running = Callable[[Floats, Floats], Floats]  # from the next primary and reference to the error

# Forgetting drains the energy of whatever the reference does not excite, and RLS divides by that
# energy. It is never let fall below this share of its starting value, `delta`.
_LEAST_ENERGY = 1e-3
_LONG_REST = 256  # samples; a quantised reference repeats itself for fewer
# The lattice's arrays lie this far apart. With a distance known when it compiles, LLVM can tell
# that they do not overlap, and vectorises the stages: 2.5 times as fast.
_LATTICE_ROW = 1032
_ROWS = range(0, 12 * _LATTICE_ROW, _LATTICE_ROW)
# Handed from stage to stage: three errors, and the factor that makes them a-posteriori.
_FORWARD, _BACKWARD, _JOINT, _CONVERSION = _ROWS[:4]
_FORWARD_WEIGHT, _BACKWARD_WEIGHT, _JOINT_WEIGHT, _FORWARD_ENERGY, _BACKWARD_ENERGY = _ROWS[4:9]
_LAST_BACKWARD, _LAST_CONVERSION, _LAST_GAIN = _ROWS[9:]  # from one value earlier in the series
_LEAST_LATTICE_TAPS = 16  # for several columns; with fewer, the matrix form is nearly as fast


def lms(
    primary: Floats, reference: Floats, taps: int, step: float, overwrite: bool = False
) -> Floats:
    """w += step · e · x"""
    return _descend(_workspace(primary, overwrite), reference, taps, step, False, 0.0, 0.0)


def nlms(
    primary: Floats,
    reference: Floats,
    taps: int,
    step: float,
    epsilon: float,
    floor: float = 0.0,
    overwrite: bool = False,
) -> Floats:
    """w += step · e · x / max(epsilon + x·x, floor)"""
    return _descend(_workspace(primary, overwrite), reference, taps, step, True, epsilon, floor)


def rls(
    primary: Floats,
    reference: Floats,
    taps: int,
    forgetting: float,
    delta: float,
    overwrite: bool = False,
) -> Floats:
    """Exponentially weighted least squares, started from P = I / delta.

    It runs as a lattice, whose cost grows with `taps` and not with its square. With forgetting
    below 1 a lattice starts from a slightly different P, which it then forgets. Several columns
    take the matrix form if they have few taps, or if one may have to be restarted after a rest.
    """
    samples = _workspace(primary, overwrite)
    rows, columns = _rows(reference, len(samples))
    if taps * columns < _LATTICE_ROW and _suits_lattice(rows, columns, taps, forgetting):
        _lattice_loop(samples, rows, columns, taps * columns, float(forgetting), float(delta))
    else:
        line = np.concatenate([np.zeros((taps - 1) * columns), rows])
        state = _matrix_state(columns, taps * columns, delta)
        _matrix_loop(samples, line, state, 1.0, float(forgetting), float(delta))
    return samples


def running_descent(
    columns: int, taps: int, step: float, epsilon: float | None = None, floor: float = 0.0
) -> Running:
    """Return `lms`, or `nlms` if there is an `epsilon`, for samples that come in pieces."""
    weights, line, push = np.zeros(taps * columns), np.zeros(taps * columns), 0.0
    rule = (float(step), epsilon is not None, float(epsilon or 0), float(floor))

    def run(primary: Floats, reference: Floats) -> Floats:
        nonlocal line, push
        samples = _workspace(primary, False)
        line = np.concatenate([line[-len(weights) :], _rows(reference, len(samples))[0]])
        push = _gradient_loop(samples, line, columns, weights, push, rule)
        return samples

    return run


def running_rls(columns: int, taps: int, forgetting: float, delta: float) -> Running:
    """Return `rls` for samples that come in pieces. It takes the matrix form, which has no lag."""
    size = taps * columns
    state, line, growth = _matrix_state(columns, size, delta), np.zeros(size), 1.0

    def run(primary: Floats, reference: Floats) -> Floats:
        nonlocal line, growth
        samples = _workspace(primary, False)
        line = np.concatenate([line[-size:], _rows(reference, len(samples))[0]])
        growth = _matrix_loop(
            samples, line[columns:], state, growth, float(forgetting), float(delta)
        )
        return samples

    return run


def _matrix_state(columns: int, size: int, delta: float) -> tuple[Floats, Floats, Floats, Floats]:
    """The weights and P, then each column's latest value and how long it has rested there."""
    return np.zeros(size), np.eye(size) / delta, np.zeros(columns), np.zeros(columns)


def _suits_lattice(rows: Floats, columns: int, taps: int, forgetting: float) -> bool:
    if columns == 1 or taps < _LEAST_LATTICE_TAPS:
        return columns == 1
    rests = (true_runs(np.diff(rows[column::columns]) == 0) for column in range(columns))
    return forgetting == 1 or not any(np.any(np.diff(runs) >= _LONG_REST - 1) for runs in rests)


def _workspace(primary: Floats, overwrite: bool) -> Floats:
    """The array in which a loop turns the primary into the error."""
    return np.array(primary, np.float64, order="C", copy=None if overwrite else True)


def _rows(reference: Floats, length: int) -> tuple[Floats, int]:
    """The rows end to end, in the one array type that the loops compile for, and their width."""
    if len(reference) != length:  # the loops check no bounds
        raise ValueError(f"reference has {len(reference)} samples and primary has {length}")
    return np.require(reference, np.float64, ["C", "W"]).ravel(), math.prod(reference.shape[1:])


def _descend(
    samples: Floats,
    reference: Floats,
    taps: int,
    step: float,
    normalise: bool,
    epsilon: float,
    floor: float,
) -> Floats:
    rows, columns = _rows(reference, len(samples))
    weights = np.zeros(taps * columns)
    rule = (float(step), normalise, float(epsilon), float(floor))
    # Only the start is padded with zeros: a copy of it all would take a fifth of the time.
    head = np.concatenate([np.zeros(len(weights)), rows[: len(weights)]])
    push = _gradient_loop(samples[:taps], head, columns, weights, 0.0, rule)
    _gradient_loop(samples[taps:], rows, columns, weights, push, rule)
    return samples


@vector_kernel
def _gradient_loop(
    samples: Floats,
    line: Floats,
    columns: int,
    weights: Floats,
    push: float,
    rule: tuple[float, bool, float, float],
) -> float:
    """One pass makes the last sample's update, weights += push · x, and this sample's estimate."""
    step, normalise, epsilon, floor = rule
    for n in range(len(samples)):
        # Unsigned indices spare the check for negative ones.
        last, now = np.uint64(n * columns), np.uint64((n + 1) * columns)
        estimate = power = 0.0
        for i in range(np.uint64(len(weights))):
            weights[i] += push * line[last + i]
            estimate += weights[i] * line[now + i]
            power += line[now + i] ** 2
        samples[n] -= estimate
        push = samples[n] * (step / max(epsilon + power, floor) if normalise else step)
    return push


@vector_kernel
def _lattice_loop(
    samples: Floats, line: Floats, columns: int, stages: int, forgetting: float, delta: float
) -> None:
    """The a-priori least-squares lattice with error feedback (Ling, Manolakis & Proakis 1986).

    Several columns are read in turn as one series, and each has weights and energies of its own:
    the circular lattice (Sakai 1982). The error is read after the last column.

    Each stage runs one sample behind the stage that feeds it, so the stages of one pass are
    independent. Samples enter at index `stages`, and move down one index in each pass.
    """
    states = np.zeros((columns, 12 * _LATTICE_ROW))
    for column in range(columns):
        for m in range(stages + 1):
            states[column, _FORWARD_ENERGY + m] = states[column, _BACKWARD_ENERGY + m] = delta
            states[column, _CONVERSION + m] = states[column, _LAST_CONVERSION + m] = 1.0
    least = _LEAST_ENERGY * delta

    for n in range(len(samples) + stages - 1):
        for column in range(columns):
            s = states[column]
            if n < len(samples):
                s[_FORWARD + stages] = s[_BACKWARD + stages] = line[n * columns + column]
                s[_JOINT + stages] = samples[n]
            if columns > 1:
                earlier = states[column - 1]
                for row in (_LAST_BACKWARD, _LAST_CONVERSION, _LAST_GAIN):
                    for m in range(np.uint64(row), np.uint64(row + stages)):
                        s[m] = earlier[m]
            for m in range(stages):
                f, b, gamma = s[_FORWARD + m + 1], s[_BACKWARD + m + 1], s[_CONVERSION + m + 1]
                s[_FORWARD + m] = f - s[_FORWARD_WEIGHT + m] * s[_LAST_BACKWARD + m]
                s[_BACKWARD + m] = s[_LAST_BACKWARD + m] - s[_BACKWARD_WEIGHT + m] * f
                s[_JOINT + m] = s[_JOINT + m + 1] - s[_JOINT_WEIGHT + m] * b

                posterior = s[_LAST_CONVERSION + m] * f
                forward_energy = max(forgetting * s[_FORWARD_ENERGY + m], least) + posterior * f
                remembered = max(forgetting * s[_BACKWARD_ENERGY + m], least)
                backward_energy = remembered + gamma * b * b
                share = gamma / backward_energy

                s[_FORWARD_WEIGHT + m] += s[_LAST_GAIN + m] * s[_FORWARD + m]
                s[_BACKWARD_WEIGHT + m] += posterior / forward_energy * s[_BACKWARD + m]
                s[_JOINT_WEIGHT + m] += share * b * s[_JOINT + m]
                s[_FORWARD_ENERGY + m], s[_BACKWARD_ENERGY + m] = forward_energy, backward_energy
                s[_CONVERSION + m] = share * remembered
                s[_LAST_BACKWARD + m], s[_LAST_CONVERSION + m] = b, gamma
                s[_LAST_GAIN + m] = share * b
        if n >= stages - 1:
            samples[n - stages + 1] = states[columns - 1, _JOINT]


@vector_kernel
def _matrix_loop(
    samples: Floats,
    line: Floats,
    state: tuple[Floats, Floats, Floats, Floats],
    growth: float,
    forgetting: float,
    delta: float,
) -> float:
    weights, p, latest, resting = state
    size, columns, px = len(weights), len(latest), np.empty(len(weights))
    for n in range(len(samples)):
        x = line[n * columns : n * columns + size]
        for column in range(columns):
            resting[column] += 1
            if x[size - columns + column] != latest[column]:
                if resting[column] > _LONG_REST and resting[column] * (1 - forgetting) > 1:
                    _restart(p, weights, column, columns, delta)
                latest[column], resting[column] = x[size - columns + column], 0

        estimate, denominator = 0.0, forgetting
        for i in range(size):
            total = 0.0
            for j in range(size):
                total += p[i, j] * x[j]
            px[i] = total
            denominator += total * x[i]
            estimate += weights[i] * x[i]
        samples[n] -= estimate
        for i in range(size):
            weights[i] += px[i] * (samples[n] / denominator)
        _downdate(p, px, 1 / denominator, 1 / forgetting)
        growth /= forgetting
        if growth > 2:
            _restrain(p, px, 1 / (_LEAST_ENERGY * delta))
            growth = 1.0
    return growth


@vector_kernel
def _restart(p: Floats, weights: Floats, column: int, columns: int, delta: float) -> None:
    """Start a column afresh. Resting for longer than the memory, it has learnt only nonsense."""
    for i in range(column, len(p), columns):
        for j in range(len(p)):
            p[i, j] = p[j, i] = 0.0
        p[i, i], weights[i] = 1 / delta, 0.0


@vector_kernel
def _downdate(p: Floats, direction: Floats, weight: float, scale: float) -> None:
    for i in range(len(direction)):
        factor = scale * weight * direction[i]
        for j in range(len(direction)):
            p[i, j] = scale * p[i, j] - factor * direction[j]


@vector_kernel
def _restrain(p: Floats, scratch: Floats, most: float) -> None:
    """Undo what forgetting lets grow in P: its asymmetry from rounding, and unexcited variance."""
    for i in range(len(p)):
        for j in range(i):
            p[i, j] = p[j, i] = (p[i, j] + p[j, i]) / 2
    for i in range(len(p)):
        if p[i, i] > most:
            # As if weight i had been measured at its present value; P stays positive definite.
            for j in range(len(p)):
                scratch[j] = p[i, j]
            _downdate(p, scratch, (1 - most / p[i, i]) / p[i, i], 1.0)
