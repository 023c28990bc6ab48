"""Models the heart beat by beat, and removes the artefact found in what is left."""

import numpy as np

from steadytrace import checks
from steadytrace.arrays import Floats, Mask
from steadytrace.dsp.beatwise.block import clean_block
from steadytrace.dsp.filters import zero_phase
from steadytrace.outcome import Cleaned

GRID = {"caution": [0.25, 0.5, 1.0, 2.0]}


def clean(
    signal: Floats,
    fs: float,
    reference: Floats | None = None,
    gaps: Mask | None = None,
    *,
    cutoff_hz: float = 0.5,
    caution: float = 1.0,
    passes: int = 2,
) -> Cleaned:
    """Remove motion artefact from an ECG."""
    cutoff_hz = checks.below_nyquist("cutoff_hz", cutoff_hz, fs)
    output = zero_phase(signal - signal[0], fs, cutoff_hz, "highpass")
    scale = np.max(np.abs(output))
    if scale == 0 or len(signal) < 2 * fs:
        return Cleaned(output)
    for part in np.array_split(output, int(np.ceil(len(signal) / fs / 180))):
        part[:] = scale * clean_block(part / scale, fs, passes, caution)
    return Cleaned(output)
