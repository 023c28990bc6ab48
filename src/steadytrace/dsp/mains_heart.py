"""Takes a small animal's heart out of a block, so that its harmonics cannot pass for hum.

Hum is tracked between the beats. A mouse's come too fast for that, and its harmonics are as strong
as hum, so the hum is sought in what its mean beat leaves over.
"""

import numpy as np

from steadytrace.arrays import Floats, Mask
from steadytrace.dsp import mains
from steadytrace.dsp.beatwise.fitting import fit_block
from steadytrace.dsp.beatwise.pace import time_scale
from steadytrace.dsp.beatwise.settings import Settings
from steadytrace.dsp.mains_tracking import track_hum

# A first, cautious subtraction uncovers the beats: few lines, each too narrow to reach a harmonic.
_FIRST_HARMONICS, _FIRST_BANDWIDTH_HZ = 7, 0.125
_LOOK_S = 15.0  # in the middle of the block, where the comb was seen
_MEAN_BEATS = Settings(
    cutoff_hz=0.15,
    caution=1.0,
    passes=1,
    shapes=2,
    use_rhythm=True,
    follow_changes=False,
    keep_unknown=False,
)


def small_heart(
    samples: Floats, fs: float, gaps: Mask | None, mains_hz: float | None
) -> Floats | None:
    """Predict the trace of a heart that is faster than an adult's, whatever hum lies over it.

    Args:
        samples: one block, with no NaN.
        fs: the sampling rate in Hz.
        gaps: which samples were missing and have been bridged.
        mains_hz: the nominal mains frequency, or None for 50 or 60 Hz.

    Returns:
        The predicted heart at each sample, or None if the block holds no such heart.
    """
    if not mains.has_fast_comb(samples, fs):
        return None
    # An adult's ectopic beats can draw such a comb too, which a short look rules out cheaply.
    start, length = max(len(samples) - round(_LOOK_S * fs), 0) // 2, round(_LOOK_S * fs)
    look = slice(start, start + length)
    if start and time_scale(_uncovered(samples, fs, gaps, mains_hz, look), fs) == 1:
        return None
    samples = _uncovered(samples, fs, gaps, mains_hz, slice(None))
    scale = time_scale(samples, fs)
    if scale == 1:
        return None
    block = fit_block(samples, fs / scale, np.empty((len(samples), 0)), _MEAN_BEATS)
    return block.scale * block.frame.samples(block.fit.spectrum)


def _uncovered(
    samples: Floats, fs: float, gaps: Mask | None, mains_hz: float | None, part: slice
) -> Floats:
    """That part of the samples, less a cautious estimate of its hum."""
    samples, gaps = samples[part], None if gaps is None else gaps[part]
    if hum := mains.find_in_block(samples, fs, mains_hz):
        waveform, _ = track_hum(samples, fs, hum, gaps, _FIRST_HARMONICS, _FIRST_BANDWIDTH_HZ)
        return samples - waveform
    return samples
