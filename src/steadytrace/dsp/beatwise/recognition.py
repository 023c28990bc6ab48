"""Tells an ECG from other signals, by a few short stretches of it."""

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.dsp.beatwise import finding, whitening
from steadytrace.dsp.beatwise.bands import MODEL_FS, frame_for, highpass
from steadytrace.dsp.beatwise.pace import LEAST_FS
from steadytrace.dsp.beatwise.rows import cut
from steadytrace.dsp.beatwise.shapes import QRS_HALF, QRS_WIDTH

LEAST_S = 1.5
_STRETCH_S = 15.0
_MOST_STRETCHES = 12
_AGREEING = 0.3  # the rest may be bursts, gaps or loose electrodes
_LEAST_RATE_HZ = 0.5
_LEAST_SHARPNESS = 0.008  # a pulse wave has a third of this, the widest QRS twice as much
_MOST_SCATTER = 0.34
_STEP_PENALTY = 4.0
_HALF_WIDTH = round(0.15 * MODEL_FS)


def is_ecg(signal: Floats, fs: float) -> bool:
    """Whether sharp complexes of one shape recur at a heart's rate. It reads 3 min at most."""
    if fs < LEAST_FS or len(signal) < LEAST_S * fs:
        return False
    length = min(round(_STRETCH_S * fs), len(signal))
    count = min(len(signal) // length, _MOST_STRETCHES)
    needed = _AGREEING * count
    for start in np.linspace(0, len(signal) - length, count).astype(int):
        needed -= _beats_like_a_heart(signal[start : start + length], fs)
        if needed <= 0:
            return True
    return False


def _beats_like_a_heart(stretch: Floats, fs: float) -> bool:
    if np.ptp(stretch) == 0:
        return False
    frame = frame_for(len(stretch), fs)
    spectrum = frame.spectrum(stretch / np.ptp(stretch))
    halves = whitening.qrs_band(frame, spectrum)
    guess = finding.first_guess(halves)
    beats = finding.find_beats(halves, guess, most_shapes=2, use_rhythm=True)
    starts = beats.positions[beats.families == 0] - _HALF_WIDTH
    if len(starts) < 2 or len(beats.known) < _LEAST_RATE_HZ * frame.duration_s:
        return False
    traces = (frame.trace(spectrum * highpass(frame.frequencies_hz, hz, 2)) for hz in (1.0, 10.0))
    whole, sharp = (cut(trace, starts, 2 * _HALF_WIDTH).mean(axis=0) for trace in traces)
    if np.var(sharp) < _LEAST_SHARPNESS * np.var(whole):
        return False
    # A knocked electrode repeats itself too, but less exactly, and it steps where a QRS comes back.
    before, _, _, after = (part.mean() for part in np.array_split(whole, 4))
    step = abs(after - before) / np.ptp(whole)
    complexes = cut(halves.sum(axis=0), starts + _HALF_WIDTH - QRS_HALF, QRS_WIDTH)
    usual = complexes.mean(axis=0)
    scatter = np.median(np.sum((complexes - usual) ** 2, axis=1)) / (usual @ usual)
    return bool(scatter * (1 + _STEP_PENALTY * step) < _MOST_SCATTER)
