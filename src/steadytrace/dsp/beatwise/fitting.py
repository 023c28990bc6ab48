"""Fits the heart model to one block: find the beats, predict them, and repeat."""

from dataclasses import dataclass, replace

import numpy as np

from steadytrace.arrays import Floats, Mask
from steadytrace.dsp.beatwise import coupling, finding, heart, whitening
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
from steadytrace.dsp.beatwise.flutter import find_flutter
from steadytrace.dsp.beatwise.rhythm import LONGEST_USUAL_S
from steadytrace.dsp.beatwise.settings import Settings
from steadytrace.dsp.beatwise.waves import without_p_and_t_waves
from steadytrace.dsp.ranks import median
from steadytrace.reuse import reusable

_LEARN_ABOVE_HZ = 0.5  # beats are learnt without the wander below a monitor's usual high-pass
HEART_ABOVE_HZ = 0.45  # the predicted heart is kept above this, which 50 beats a minute clear
_SLOW_INTERVAL_S = 1.2  # 50 beats a minute; for a slower heart those two fall with its rate
_TRUST_S = 0.7  # a sample is weighted by the noise over about one beat
_HARMLESS_NOISE = 0.5  # noise below this share of the trace's power hardly counts against a beat


@dataclass(frozen=True, eq=False)
class HeartFit:
    """The beats that were found, and the heart's predicted trace with its spectrum."""

    beats: Beats
    fluttering: Mask
    trace: Floats
    spectrum: Complexes


@dataclass(frozen=True)
class Search:
    """The rows in which beats are sought, the trace that they are learnt from, and its weights."""

    halves: Floats
    trace: Floats
    trust: Floats
    gains: tuple[Floats, Floats] | None = None  # that whitened the rows, from the second pass on


@dataclass(frozen=True)
class FittedBlock:
    """A block divided by `scale`, less its slowest wander and what the references explain."""

    frame: Frame
    scale: float
    spectrum: Complexes
    fit: HeartFit
    references_used: int


def fit_block(signal: Floats, fs: float, reference: Floats, settings: Settings) -> FittedBlock:
    """Fit the heart model to a block, and subtract what the references explain.

    Args:
        signal: Up to a few minutes of one lead of an adult's ECG. It must not be flat.
        fs: The sampling rate in Hz.
        reference: Samples × columns of sensors that see the artefact. It may have no columns.
        settings: The method's parameters.

    Returns:
        The block's spectrum with its beats and their prediction.
    """
    scale = float(np.ptp(signal))
    frame = frame_for(len(signal), fs)
    recorded = steady_spectrum(frame, signal, settings.cutoff_hz)
    sensors = [steady_spectrum(frame, x, settings.cutoff_hz) for x in reference.T if np.ptp(x) > 0]

    # A pass reads neither of these, and passes that differ in them alone can be reused.
    each = replace(settings, caution=1.0, passes=1)
    # A first pass has only to tell the next what the noise is like, and plain means do that.
    first = each if settings.passes == 1 else replace(each, follow_changes=False)

    spectrum, used = recorded, 0
    fit = fit_heart(frame, spectrum, None, first)
    if sensors:
        explained, used = coupling.explain(frame, recorded - pulsing(frame, fit), sensors)
        spectrum = recorded - explained
    for _ in range(settings.passes - 1):
        fit = fit_heart(frame, spectrum, fit, each)
    if used:
        explained, used = coupling.explain(frame, recorded - pulsing(frame, fit), sensors)
        spectrum = recorded - explained
    return FittedBlock(frame, scale, spectrum, fit, used)


@reusable
def fit_heart(
    frame: Frame, spectrum: Complexes, earlier: HeartFit | None, settings: Settings
) -> HeartFit:
    """Find the beats and predict them, once.

    Args:
        frame: The block's transforms.
        spectrum: The block's spectrum.
        earlier: The last pass, whose residual shows the noise; None on the first.
        settings: The method's parameters.

    Returns:
        The beats and the predicted heart.
    """
    search = prepare_search(frame, spectrum, earlier)
    guess = finding.first_guess(search.halves) if earlier is None else earlier.beats.positions
    beats = finding.find_beats(search.halves, guess, settings.shapes, settings.use_rhythm)
    beats = without_p_and_t_waves(beats, search.trace)
    fluttering = np.zeros(frame.model_length, bool)
    if settings.keep_unknown:
        fluttering = find_flutter(frame, spectrum, beats.positions[beats.sure])
        beats = beats.outside(fluttering)
    fit = predict_heart(frame, search, beats, settings.follow_changes)
    return replace(fit, fluttering=fluttering)


def prepare_search(frame: Frame, spectrum: Complexes, earlier: HeartFit | None) -> Search:
    """Filter a block for one pass of finding and learning its beats.

    Args:
        frame: The block's transforms.
        spectrum: The block's spectrum.
        earlier: The last pass, whose residual shows the noise; None on the first.

    Returns:
        The traces that the pass reads.
    """
    slowness = 1.0 if earlier is None else _slowness(earlier.beats)
    fast = highpass(frame.frequencies_hz, _LEARN_ABOVE_HZ / slowness, 2)
    if earlier is None:
        trace = frame.trace(spectrum * fast)
        trust = _trust(trace, trace, 3 * _TRUST_S)  # long enough to hold a beat wherever it lies
        return Search(whitening.qrs_band(frame, spectrum), trace, trust)
    # Only the residual is high-passed, so the filter does not bend the beats that are learnt.
    residual = frame.trace((spectrum - earlier.spectrum) * fast)
    trace = earlier.trace + residual
    gains = whitening.whitening_gains(frame, earlier.spectrum, residual)
    halves = whitening.whiten(frame, spectrum, gains)
    return Search(halves, trace, _trust(trace, residual, _TRUST_S), gains)


def predict_heart(frame: Frame, search: Search, beats: Beats, follow_changes: bool) -> HeartFit:
    """Predict each beat from the others of its family.

    Args:
        frame: The block's transforms.
        search: The traces of this pass.
        beats: The beats that were found in them.
        follow_changes: Whether predictions follow time and rhythm, or are plain means.

    Returns:
        The beats and the predicted heart, with nothing taken for flutter.
    """
    white = search.halves.sum(axis=0)
    model = heart.predict(search.trace, white, beats, search.trust, follow_changes)
    return HeartFit(beats, np.zeros(len(model), bool), model, frame.trace_spectrum(model))


def steady_spectrum(frame: Frame, samples: Floats, cutoff_hz: float) -> Complexes:
    """Return the spectrum of samples that are not flat, over their range and less their wander."""
    return highpass(frame.frequencies_hz, cutoff_hz, 3) * frame.spectrum(samples / np.ptp(samples))


def _slowness(beats: Beats) -> float:
    """The factor, 1 or more, that lowers a cut-off to spare a slow heart's first harmonic."""
    if len(beats.positions) < 3:
        return 1.0
    usual_s = median(np.diff(beats.positions)) / MODEL_FS
    return float(np.clip(usual_s, _SLOW_INTERVAL_S, LONGEST_USUAL_S) / _SLOW_INTERVAL_S)


def _trust(trace: Floats, residual: Floats, over_s: float) -> Floats:
    level = smooth(residual**2, over_s * MODEL_FS)
    harmless = _HARMLESS_NOISE * median(smooth(trace[::4] ** 2, MODEL_FS / 2))
    usual = median(level[::16]) + harmless + TINY
    return usual / (level + usual)


def pulsing(frame: Frame, fit: HeartFit) -> Complexes:
    """Remove the predicted heart's slow swell, which cannot be told from the baseline's.

    Args:
        frame: The block's transforms.
        fit: The predicted heart.

    Returns:
        Its spectrum, high-passed below the heart's rate.
    """
    return fit.spectrum * highpass(frame.frequencies_hz, HEART_ABOVE_HZ / _slowness(fit.beats), 4)
