"""Cleans one block: find beats, predict them, estimate the artefact from the rest, repeat."""

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.dsp.beatwise import finding, heart, smoother
from steadytrace.dsp.beatwise.bands import MODEL_FS, Complexes, Frame, frame_for, power, smooth
from steadytrace.dsp.beatwise.rows import cut

_FIRST_HZ = 14.0
_TOP_HZ = 40.0
_LOW_HZ = 3.0
_TRUST_S = 0.7
_TRUST_FLOOR = 1.0
_WHITEN = 0.5
DEBUG = {}


def _whitener(frame: Frame, residual: Complexes | None) -> Floats:
    f = frame.frequencies_hz[: frame.model_padded // 2 + 1]
    top = 1 / (1 + (f / _TOP_HZ) ** 4)
    if residual is None:
        return top * f**2 / (f**2 + _FIRST_HZ**2)
    bands = [b for b in frame.bands if b.centre_hz < 100]
    density = [np.mean(power(residual[b.bins]) * b.window**2) + 1e-30 for b in bands]
    level = np.interp(np.log(f + 1e-3), np.log([b.centre_hz for b in bands]), np.log(density))
    return top * f**2 / (f**2 + _LOW_HZ**2) * np.exp(-_WHITEN * (level - level.max()))


def clean_block(signal: Floats, fs: float, passes: int, caution: float) -> Floats:
    frame = frame_for(len(signal), fs)
    spectrum = frame.spectrum(signal)
    trace = frame.trace(spectrum)
    residual = None
    guess = None
    left = trace
    for _ in range(passes):
        gains = _whitener(frame, residual)
        white = frame.trace(spectrum[: len(gains)] * gains)
        beats = finding.find_beats(white, finding.first_guess(white) if guess is None else guess)
        guess = beats.positions
        if len(guess) < 2:
            return signal
        level = smooth(left**2, (2.0 if residual is None else _TRUST_S) * MODEL_FS)
        typical = np.median(level[::16]) + 1e-30
        model = heart.predict(trace, white, beats, typical / (level + _TRUST_FLOOR * typical))
        predicted = frame.trace_spectrum(model.trace)
        residual = spectrum - predicted
        left = trace - model.trace
    height = np.median(
        np.ptp(cut(model.trace, guess - finding.QRS_HALF, finding.QRS_WIDTH), axis=1)
    )
    DEBUG.update(
        beats=beats, frame=frame, model=model, predicted=predicted, white=white, height=height
    )
    if height == 0:
        return signal
    artefact = smoother.estimate_artefact(frame, residual, predicted, model.doubt, height, caution)
    return signal - frame.samples(artefact)
