"""Cleans one block: find the beats, predict them, repeat, and take the artefact from the rest."""

from dataclasses import dataclass

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.dsp.beatwise import coupling, finding, heart, smoother, whitening
from steadytrace.dsp.beatwise.bands import (
    MODEL_FS,
    TINY,
    Complexes,
    Frame,
    frame_for,
    highpass,
    smooth,
)
from steadytrace.dsp.beatwise.finding import Beats
from steadytrace.dsp.beatwise.settings import Settings
from steadytrace.dsp.beatwise.spans import UNRECOGNISED, find_spans
from steadytrace.outcome import Span

_LEARN_ABOVE_HZ = 0.5
_HEART_ABOVE_HZ = 0.45
_TRUST_S = 0.7
_TRUST_FLOOR = 1.0
_TRUST_HEART = 0.5


@dataclass(frozen=True)
class CleanedBlock:
    signal: Floats
    beats_s: Floats
    spans: list[Span]
    references_used: int = 0


@dataclass(frozen=True)
class _Fit:
    beats: Beats
    trace: Floats
    spectrum: Complexes


def clean_block(signal: Floats, fs: float, reference: Floats, settings: Settings) -> CleanedBlock:
    """`reference` is samples × columns, and may have no columns."""
    if np.ptp(signal) == 0:
        return CleanedBlock(np.zeros(len(signal)), np.empty(0), [])
    frame = frame_for(len(signal), fs)
    steady = highpass(frame.frequencies_hz, settings.cutoff_hz, 3)
    scale = np.ptp(signal)
    recorded = frame.spectrum(signal / scale)
    sensors = [steady * frame.spectrum(x / np.ptp(x)) for x in reference.T if np.ptp(x) > 0]

    spectrum, fit, used = steady * recorded, None, 0
    for _ in range(settings.passes):
        fit = _fit_heart(frame, spectrum, fit, settings)
        if sensors:
            explained, used = coupling.explain(frame, steady * (recorded - fit.spectrum), sensors)
            spectrum = steady * recorded - explained
            sensors = sensors if used else []
    if used or fit is None:
        fit = _fit_heart(frame, spectrum, fit, settings)
    return _finish(frame, spectrum, fit, scale, used, settings)


def _finish(frame, spectrum, fit, scale, used, settings):
    predicted = fit.spectrum * highpass(frame.frequencies_hz, _HEART_ABOVE_HZ, 4)
    size = np.std(fit.trace)
    if size == 0:
        spans = [Span(0.0, frame.duration_s, UNRECOGNISED)]
        return CleanedBlock(scale * frame.samples(spectrum), np.empty(0), spans, used)
    residual = (spectrum - predicted) / size
    beats_s = fit.beats.known / frame.model_fs
    artefact = smoother.estimate_artefact(frame, residual, predicted / size, beats_s, settings)
    spans = find_spans(frame, fit.beats, frame.trace(residual - artefact), frame.trace(artefact))
    return CleanedBlock(scale * frame.samples(spectrum - size * artefact), beats_s, spans, used)


def _fit_heart(frame: Frame, spectrum: Complexes, earlier: _Fit | None, settings: Settings) -> _Fit:
    fast = highpass(frame.frequencies_hz, _LEARN_ABOVE_HZ, 2)
    if earlier is None:
        halves = whitening.qrs_band(frame, spectrum)
        guess = finding.first_guess(halves)
        trace = left = frame.trace(spectrum * fast)
    else:
        residual = (spectrum - earlier.spectrum) * fast
        halves = whitening.whiten(frame, spectrum, earlier.spectrum)
        guess = earlier.beats.positions
        # Only the residual is high-passed, so the filter does not bend the beats that are learnt.
        left = frame.trace(residual)
        trace = earlier.trace + left
    beats = finding.find_beats(halves, guess, settings.shapes, settings.use_rhythm)
    level = smooth(left**2, (2.0 if earlier is None else _TRUST_S) * MODEL_FS)
    typical = (
        _TRUST_FLOOR * np.median(level[::16])
        + _TRUST_HEART * np.median(smooth(trace[::4] ** 2, MODEL_FS / 2))
        + TINY
    )
    trust = typical / (level + typical)
    model = heart.predict(
        trace,
        halves.sum(axis=0),
        beats,
        trust,
        settings.follow_changes and (earlier is not None or settings.passes == 1),
    )
    return _Fit(beats, model, frame.trace_spectrum(model))
