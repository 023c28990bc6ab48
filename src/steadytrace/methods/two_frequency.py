"""Breathing from impedance at two carriers: signal HF, reference LF (Rosell et al. 1995).

Breathing and motion reach the two carriers in different ratios. The first stage learns the
ratio of breathing, K1, so that LF − K1·HF holds motion alone. The second subtracts K2 times
that from the mean of the channels. Both channels must have the same unit and no slow drift.
It is no method for ECG.
"""

import math

import numpy as np

from steadytrace import checks
from steadytrace.arrays import Floats
from steadytrace.dsp.jit import kernel
from steadytrace.dsp.limited_rls import limited_rls
from steadytrace.outcome import Cleaned

GRID = {"memory_s": [2.0, 6.657, 20.0], "limit": [5.0, 10.0, 20.0]}

# RLS starts as if it had seen a reference as strong as the primary for this long.
_PRIOR_S = 2e-4
_LEAST_CORRELATION = 0.9  # the paper's channels correlate by 0.97 or more in breathing


def clean(
    signal: Floats,
    fs: float,
    reference: Floats,
    *,
    calibration_start_s: float = 0.0,
    calibration_s: float = 20.0,
    learning_s: float = 3.333,
    ratio: float | None = None,
    memory_s: float = 6.657,
    limit: float | None = 10.0,
    order: int = 0,
) -> Cleaned:
    """Remove motion from breathing that was measured as impedance at two frequencies.

    This is the two-stage filter of Rosell et al. (1995), Fig. 2. The first stage learns K1, the
    ratio in which breathing reaches the two channels, and so finds a mixture of them that holds
    only motion. The second stage subtracts that mixture with a changing weight, K2.

    Args:
        signal: The impedance at the higher frequency (HF), without slow drift.
        fs: The sampling rate in Hz.
        reference: The impedance at the lower frequency (LF), in the same unit.
        calibration_start_s: Where a stretch of normal breathing without motion starts.
        calibration_s: How long it lasts. Motion in it spoils K1, and breathing is then cancelled.
        learning_s: The time constant with which K1 is learnt. A longer one averages more of the
            stretch. The default is the paper's step of 0.003 at 50 Hz, for breathing of unit power.
        ratio: The ratio HF/LF of breathing, if you know it. It replaces the calibration. The
            paper finds 1.1.
        memory_s: The memory with which K2 is followed. A shorter one follows a new movement
            sooner, and cancels more breathing. The default is the paper's forgetting factor of
            0.997 at 50 Hz.
        limit: The largest size of K2, or None for no limit. A lower one protects breathing from
            an error in K1. A higher one cancels motion whose ratio is close to that of breathing.
        order: The number of earlier samples of the mixture that the second stage also weighs.

    Returns:
        The breathing, without its offset. A note gives K1.
    """
    if calibration_start_s != 0:
        checks.positive("calibration_start_s, unless 0,", calibration_start_s)
    calibration_s = checks.positive("calibration_s", calibration_s)
    learning_s = checks.positive("learning_s", learning_s)
    ratio = None if ratio is None else checks.positive("ratio", ratio)
    memory_s = checks.positive("memory_s", memory_s)
    limit = None if limit is None else checks.positive("limit", limit)
    order = checks.whole("order", order, least=0, most=64)

    notices = []
    if reference.shape[1] > 1:
        notices.append("only the first column of the reference was used, as the LF channel")
    high, low = signal - signal.mean(), reference[:, 0] - reference[:, 0].mean()
    if np.ptp(high) == 0 or np.ptp(low) == 0:
        return Cleaned(
            high, notices=(*notices, "a channel is flat, so only the offset was removed")
        )
    if ratio is None:
        stretch = slice(
            round(calibration_start_s * fs), round((calibration_start_s + calibration_s) * fs)
        )
        if stretch.start >= len(high):
            raise ValueError(
                f"calibration_start_s={calibration_start_s:g} lies past the end of the recording "
                f"({len(high) / fs:g} s); give the start of a stretch of quiet breathing"
            )
        if len(high[stretch]) < 2 or np.ptp(high[stretch]) == 0 or np.ptp(low[stretch]) == 0:
            advice = "move it to quiet breathing, or give ratio"
            notices.append(f"the calibration stretch is flat, so nothing was cancelled; {advice}")
            return Cleaned(high, notices=tuple(notices))
        k1 = float(learn_k1(high[stretch], low[stretch], fs, learning_s))
        notices += doubts(high[stretch], low[stretch])
    else:
        k1 = 1 / ratio
    output = cancel((high + low) / 2, low - k1 * high, fs, memory_s, limit, order)
    return Cleaned(output, (f"K1, the LF/HF ratio of breathing, is {k1:.4g}",), tuple(notices))


def learn_k1(high: Floats, low: Floats, fs: float, learning_s: float) -> Floats:
    """First stage: LMS over quiet breathing. It starts at the least-squares ratio, not at zero.

    Both stages work along the last axis, so several recordings can be given as rows.
    """
    scale = high.std(axis=-1, keepdims=True)
    high, low = (np.atleast_2d((x - x.mean(axis=-1, keepdims=True)) / scale) for x in (high, low))
    steps = np.minimum(1 / (learning_s * fs), 1 / np.max(high**2, axis=1))  # more would overshoot
    rows = zip(high, low, steps, np.mean(high * low, axis=1), strict=True)
    return np.reshape([_lms_weight(*row) for row in rows], scale.shape[:-1])


def cancel(
    primary: Floats, reference: Floats, fs: float, memory_s: float, limit: float | None, order: int
) -> Floats:
    """Second stage. One scale serves both inputs, so the limit keeps its meaning."""
    settings = second_stage(fs, memory_s, limit, order)
    output, scales = np.empty(primary.shape), primary.std(axis=-1)
    for row in np.ndindex(primary.shape[:-1]):
        scale = scales[row] or 1.0
        output[row] = scale * limited_rls(primary[row] / scale, reference[row] / scale, *settings)
    return output


def second_stage(
    fs: float, memory_s: float, limit: float | None, order: int
) -> tuple[int, float, float, float]:
    """Return the settings of `limited_rls`, for a primary of unit power."""
    forgetting = math.exp(-1 / (memory_s * fs))
    return order + 1, forgetting, _PRIOR_S * fs, math.inf if limit is None else float(limit)


def doubts(high: Floats, low: Floats) -> list[str]:
    """Return a notice if the calibration stretch does not look like quiet breathing."""
    correlation = np.corrcoef(high, low)[0, 1]
    if correlation >= _LEAST_CORRELATION:
        return []
    return [
        f"the channels correlate by only {correlation:.2f} in the calibration stretch; it must be "
        "quiet breathing, and the reference the same impedance at a lower carrier frequency"
    ]


@kernel
def _lms_weight(source: Floats, target: Floats, step: float, weight: float) -> float:
    for n in range(len(source)):
        weight += step * (target[n] - weight * source[n]) * source[n]
    return weight
