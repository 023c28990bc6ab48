"""Shows a block to the network alone, and then fits the heart model to the beats that it saw.

The model never chooses its own beats. Left to itself, it would take any regular train of pulses
for the heart, and the heart for artefact.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d
from scipy.special import logit

from steadytrace.arrays import Floats, Singles
from steadytrace.dsp.beatwise import coupling, finding
from steadytrace.dsp.beatwise.bands import Complexes, Frame, frame_for
from steadytrace.dsp.beatwise.fitting import (
    Search,
    predict_heart,
    prepare_search,
    pulsing,
    steady_spectrum,
)
from steadytrace.dsp.neural.beats import choose_beats
from steadytrace.dsp.neural.inputs import STRIDE, Inputs, in_bands, prepare
from steadytrace.dsp.neural.network import Estimate, Weights, estimate

CUTOFF_HZ = 0.15  # all below it goes; a heart at 25 beats a minute starts at 0.42 Hz
# The network was trained on these, so they are not parameters.
_SHAPES = 5
_POSSIBLE_CHANCE = 0.01  # where the network gives a beat less, no match of a shape counts
_POSSIBLE_STEPS = 7


@dataclass(frozen=True)
class Sight:
    """A block's spectrum, divided by `scale`, with its bands and the network's view of it alone."""

    frame: Frame
    scale: float
    spectrum: Complexes
    bands: Singles
    inputs: Inputs
    found: Estimate


@dataclass(frozen=True)
class ModelledBlock:
    """A block's spectrum less what references explain, and what the network is shown of it."""

    spectrum: Complexes
    inputs: Inputs
    usual_beats: Floats  # the model's beats of the commonest shape, in samples of the trace
    references_used: int
    learnt: tuple[Search, finding.Beats] | None = None  # what the prediction was made from


def first_sight(signal: Floats, fs: float, weights: Weights, unit: float | None = None) -> Sight:
    """Run the network on a block with no heart model.

    Args:
        signal: Up to a few minutes of one channel. It must not be flat.
        fs: The sampling rate in Hz, divided by the heart's pace.
        weights: The network's.
        unit: The QRS's height with its sign, in the signal's unit, if it is known already.

    Returns:
        The block, with what the network makes of it.
    """
    frame, scale = frame_for(len(signal), fs), float(np.ptp(signal))
    spectrum = steady_spectrum(frame, signal, CUTOFF_HZ)
    return _look(frame, scale, spectrum, weights, unit and unit / scale)


def model_heart(sight: Sight, reference: Floats, weights: Weights) -> ModelledBlock:
    """Learn the shapes of the beats that the network saw, seek them again, and predict each.

    Args:
        sight: The block as the network first saw it.
        reference: Samples × columns of sensors that see the artefact. It may have no columns.
        weights: The network's, for a second look once the references have been subtracted.

    Returns:
        The block with its prediction, ready for the network.
    """
    frame, recorded = sight.frame, sight.spectrum
    sensors = [steady_spectrum(frame, x, CUTOFF_HZ) for x in reference.T if np.ptp(x) > 0]
    witness, search = witness_of(sight.found), prepare_search(frame, recorded, None)
    beats = finding.sort_beats(search.halves.sum(axis=0), witness.positions, _SHAPES)
    fit, used = predict_heart(frame, search, beats, follow_changes=False), 0
    if sensors:
        explained, used = coupling.explain(frame, recorded - pulsing(frame, fit), sensors)
    if used:
        sight = _look(frame, sight.scale, recorded - explained, weights)
        witness = witness_of(sight.found)

    spectrum, bands = sight.spectrum, sight.bands
    search = prepare_search(frame, spectrum, fit if len(beats.positions) else None)
    beats = finding.find_beats(search.halves, witness.positions, _SHAPES, True, witness)
    predicted = pulsing(frame, predict_heart(frame, search, beats, follow_changes=True))
    if used:
        explained, used = coupling.explain(frame, recorded - predicted, sensors)
        spectrum = recorded - explained
        bands = in_bands(frame, spectrum)
    inputs = prepare(bands, in_bands(frame, predicted), beats)
    return ModelledBlock(spectrum, inputs, beats.known[~beats.ectopic], used, (search, beats))


def _look(
    frame: Frame, scale: float, spectrum: Complexes, weights: Weights, unit: float | None = None
) -> Sight:
    bands = in_bands(frame, spectrum)
    inputs = prepare(bands, np.zeros_like(bands), None, unit)
    return Sight(frame, scale, spectrum, bands, inputs, estimate(inputs, weights))


def witness_of(found: Estimate) -> finding.Witness:
    """Return the beats that the network saw, and where it would allow one."""
    steps, chances = choose_beats(found.beat)
    possible = maximum_filter1d(found.beat, _POSSIBLE_STEPS) > _POSSIBLE_CHANCE
    positions = steps.astype(float) * STRIDE + (STRIDE - 1) / 2
    return finding.Witness(positions, logit(chances), np.repeat(possible, STRIDE))
