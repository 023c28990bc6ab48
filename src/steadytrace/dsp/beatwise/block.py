"""Cleans one block: fit the heart model, and take the artefact from what it leaves."""

from dataclasses import dataclass, replace

import numpy as np

from steadytrace.arrays import Floats, Ints
from steadytrace.dsp.beatwise import doubt, smoother
from steadytrace.dsp.beatwise.bands import TINY, Complexes, highpass
from steadytrace.dsp.beatwise.fibrillation import ECG_HZ, band_powers, fibrillation_chance
from steadytrace.dsp.beatwise.fitting import HEART_ABOVE_HZ, FittedBlock, fit_block, pulsing
from steadytrace.dsp.beatwise.peaks import find_r_peaks
from steadytrace.dsp.beatwise.settings import Settings
from steadytrace.dsp.beatwise.spikes import spikes_in
from steadytrace.dsp.trust import TICK_HZ, Readings

# The error that is expected in the output, as shares of the power that was removed and of the power
# that was kept unpredicted. The first is a gain of 12 dB; the second may be heart or artefact.
_LEFT_OF_REMOVED = 0.06
_WRONG_OF_KEPT = 0.3
_BLIND_DOUBT = 0.5  # where noise would have hidden a beat


@dataclass(frozen=True)
class CleanedBlock:
    """Cleaned samples with their R peaks (in samples) and readings."""

    signal: Floats
    beats: Ints
    readings: Readings
    references_used: int = 0


def clean_block(
    signal: Floats, fs: float, reference: Floats, settings: Settings, reading_times_s: Floats
) -> CleanedBlock:
    """Remove the artefact from one block of an adult's ECG.

    Args:
        signal: Up to a few minutes of one lead.
        fs: The sampling rate in Hz.
        reference: Samples × columns of sensors that see the artefact. It may have no columns.
        settings: The method's parameters.
        reading_times_s: When to take the readings, from the block's start.

    Returns:
        The result, with times and samples counted from the block's start.
    """
    if np.ptp(signal) == 0:
        nothing = Readings.blank(len(reading_times_s))
        return CleanedBlock(np.zeros(len(signal)), np.empty(0, np.int64), nothing)
    block = fit_block(signal, fs, reference, settings)
    frame, spectrum = block.frame, block.spectrum
    if np.std(block.fit.trace) == 0:
        artefact = spectrum * (1 - highpass(frame.frequencies_hz, HEART_ABOVE_HZ, 4))
        beats = np.empty(0, np.int64)
    else:
        artefact = _find_artefact(block, settings)
        peaks = find_r_peaks(block, artefact) * fs / frame.model_fs
        beats = np.minimum(np.round(peaks).astype(np.int64), len(signal) - 1)
    output = frame.samples(spectrum - artefact) + spikes_in(artefact, spectrum, frame)
    readings = _read(block, artefact, reading_times_s, settings)
    return CleanedBlock(block.scale * output, beats, readings, block.references_used)


def _find_artefact(block: FittedBlock, settings: Settings) -> Complexes:
    frame, fit = block.frame, block.fit
    size = np.std(fit.trace)
    predicted = pulsing(frame, fit) / size
    residual = block.spectrum / size - predicted
    beats_s = fit.beats.known / frame.model_fs
    places = doubt.place_in_rhythm(frame, beats_s, fit.beats.ectopic, fit.fluttering)
    return size * smoother.estimate_artefact(frame, residual, predicted, places, settings)


def _read(block: FittedBlock, artefact: Complexes, times_s: Floats, settings: Settings) -> Readings:
    """This method cannot tell a heart from other pulses, nor a tall beat from a knock."""
    frame, fit = block.frame, block.fit
    places = np.clip((times_s * frame.model_fs).astype(int), 0, frame.model_length - 1)
    unpredicted = block.spectrum - fit.spectrum - artefact
    powers = band_powers(frame, places, ECG_HZ, 1 / TICK_HZ, artefact, unpredicted)
    removed, kept = powers / (np.var(fit.trace) + TINY)
    return replace(
        Readings.blank(len(places)),
        error=_LEFT_OF_REMOVED * removed + _WRONG_OF_KEPT * kept,
        doubt=_BLIND_DOUBT * fit.beats.blind[places],
        fibrillation=settings.keep_unknown * fibrillation_chance(block, places),
        removed=removed,
    )
