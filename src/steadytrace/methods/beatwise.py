"""Models the heart beat by beat, and removes the artefact found in what is left.

This project's own method, for ECG only; docs/beatwise.md has its equations and where it fails.
It is a research tool and not a medical device.
"""

from dataclasses import replace

import numpy as np

from steadytrace import checks
from steadytrace.arrays import Floats, Mask
from steadytrace.dsp.beatwise.heartbeat import LEAST_S
from steadytrace.dsp.beatwise.overlap import clean_in_blocks
from steadytrace.dsp.beatwise.pace import LEAST_FS, time_scale
from steadytrace.dsp.beatwise.settings import Settings
from steadytrace.dsp.beatwise.spans import outside_gaps
from steadytrace.dsp.filters import zero_phase
from steadytrace.outcome import Cleaned

GRID = {"caution": [0.25, 0.5, 1.0, 2.0]}


def clean(
    signal: Floats,
    fs: float,
    reference: Floats | None = None,
    gaps: Mask | None = None,
    *,
    caution: float = 1.0,
    cutoff_hz: float = 0.15,
    passes: int = 2,
    shapes: int = 5,
    use_rhythm: bool = True,
    follow_changes: bool = True,
    keep_unknown: bool = True,
) -> Cleaned:
    """Predict each beat from its like, and keep of the rest only what a heart could have made.

    A reference is fitted to what the prediction leaves over, and ignored if it explains nothing.
    Stretches that cannot be recovered come back as `Cleaned.spans`.

    Args:
        caution: higher credits the heart with more variation of its own, and removes less.
        cutoff_hz: all below this goes, whatever the beats say. At most 1 Hz.
        passes: rounds of finding and predicting beats; each learns the noise from the last.
        shapes: the most QRS shapes to learn in a block. With 1, no ectopic beat is modelled.
        use_rhythm: whether the rhythm helps to tell beats from artefact.
        follow_changes: whether predictions follow time, rate and QRS size, or are plain means.
        keep_unknown: whether what may be an unknown beat is spared. Off, such beats are erased.
    """
    settings = Settings(
        cutoff_hz=checks.positive("cutoff_hz", checks.below_nyquist("cutoff_hz", cutoff_hz, fs), 1),
        caution=checks.positive("caution", caution),
        passes=checks.whole("passes", passes, most=10),
        shapes=checks.whole("shapes", shapes, most=20),
        use_rhythm=checks.flag("use_rhythm", use_rhythm),
        follow_changes=checks.flag("follow_changes", follow_changes),
        keep_unknown=checks.flag("keep_unknown", keep_unknown),
    )
    scale = time_scale(signal, fs)
    if fs < LEAST_FS or len(signal) < LEAST_S * fs / scale:
        notice = (
            f"beatwise needs {LEAST_S:g} s at {LEAST_FS:g} Hz or more to find beats, "
            f"so only what lies below {cutoff_hz:g} Hz was removed"
        )
        return Cleaned(zero_phase(signal - signal[0], fs, cutoff_hz, "highpass"), notices=(notice,))

    sensors = np.empty((len(signal), 0)) if reference is None else reference
    # Read at this rate, the heart is an adult's. Times and the cut-off are converted to match.
    adult_fs = fs / scale
    settings = replace(settings, cutoff_hz=settings.cutoff_hz / scale)
    cleaned = clean_in_blocks(signal, adult_fs, sensors, settings)
    notes = [f"beatwise modelled {len(cleaned.beats_s)} beats"]
    if scale > 1:
        notes.append(f"the heart is {scale:.1f} times as fast as an adult's, and was modelled so")
    if reference is not None:
        notes.append(
            f"{cleaned.references_used} of {reference.shape[1]} references explained the artefact"
        )
    spans = cleaned.spans if gaps is None else outside_gaps(cleaned.spans, gaps, adult_fs)
    spans = [replace(s, start_s=s.start_s / scale, end_s=s.end_s / scale) for s in spans]
    return Cleaned(cleaned.signal, tuple(notes), spans=tuple(spans))
