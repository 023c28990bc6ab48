"""Cleans one block: fit the heart model, and take the artefact from what it leaves."""

from dataclasses import dataclass

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.dsp.beatwise import doubt, smoother
from steadytrace.dsp.beatwise.bands import highpass
from steadytrace.dsp.beatwise.fitting import HEART_ABOVE_HZ, fit_block, pulsing
from steadytrace.dsp.beatwise.settings import Settings
from steadytrace.dsp.beatwise.spans import UNRECOGNISED, find_spans
from steadytrace.outcome import Span


@dataclass(frozen=True)
class CleanedBlock:
    signal: Floats
    beats_s: Floats
    spans: list[Span]
    references_used: int = 0


def clean_block(signal: Floats, fs: float, reference: Floats, settings: Settings) -> CleanedBlock:
    """`reference` is samples × columns, and may have no columns."""
    if np.ptp(signal) == 0:
        return CleanedBlock(np.zeros(len(signal)), np.empty(0), [])
    block = fit_block(signal, fs, reference, settings)
    frame, spectrum, fit = block.frame, block.spectrum, block.fit
    scale, used = block.scale, block.references_used
    size = np.std(fit.trace)
    if size == 0:
        output = frame.samples(spectrum * highpass(frame.frequencies_hz, HEART_ABOVE_HZ, 4))
        return CleanedBlock(
            scale * output, np.empty(0), [Span(0.0, frame.duration_s, UNRECOGNISED)], used
        )
    predicted = pulsing(frame, fit) / size
    residual = spectrum / size - predicted
    beats_s = fit.beats.known / frame.model_fs
    places = doubt.place_in_rhythm(frame, beats_s, fit.beats.ectopic, fit.fluttering)
    artefact = smoother.estimate_artefact(frame, residual, predicted, places, settings)
    kept, removed = frame.trace(residual - artefact), frame.trace(artefact)
    spans = find_spans(frame, beats_s, fit.beats.blind, kept, removed)
    return CleanedBlock(scale * frame.samples(spectrum - size * artefact), beats_s, spans, used)
