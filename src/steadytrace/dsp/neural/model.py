"""Fits `beatwise`'s heart model to a block, and prepares both for the network."""

from dataclasses import dataclass

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.dsp.beatwise.bands import Complexes, Frame, frame_for, highpass
from steadytrace.dsp.beatwise.fitting import fit_block, pulsing
from steadytrace.dsp.beatwise.settings import Settings
from steadytrace.dsp.neural.inputs import Inputs, prepare

CUTOFF_HZ = 0.15  # all below it goes; a heart at 25 beats a minute starts at 0.42 Hz
# The network was trained on these, so they are not parameters.
_SETTINGS = Settings(
    CUTOFF_HZ,
    caution=1.0,
    passes=2,
    shapes=5,
    use_rhythm=True,
    follow_changes=True,
    keep_unknown=True,
)


@dataclass(frozen=True)
class ModelledBlock:
    """A block's spectrum, divided by `scale`, and what the network is shown of it."""

    frame: Frame
    scale: float
    spectrum: Complexes
    inputs: Inputs
    usual_beats: Floats  # the model's beats of the commonest shape, in samples of the trace
    references_used: int


def model_block(signal: Floats, fs: float, reference: Floats, use_model: bool) -> ModelledBlock:
    """`signal` must not be flat. Without the model, the network is shown the recording alone."""
    if not use_model:
        frame, scale = frame_for(len(signal), fs), float(np.ptp(signal))
        spectrum = frame.spectrum(signal / scale) * highpass(frame.frequencies_hz, CUTOFF_HZ, 3)
        inputs = prepare(frame, spectrum, np.zeros_like(spectrum), None)
        return ModelledBlock(frame, scale, spectrum, inputs, np.empty(0), 0)
    block = fit_block(signal, fs, reference, _SETTINGS)
    predicted = pulsing(block.frame, block.fit)
    inputs = prepare(block.frame, block.spectrum, predicted, block.fit.beats)
    usual = block.fit.beats.known[~block.fit.beats.ectopic]
    return ModelledBlock(
        block.frame, block.scale, block.spectrum, inputs, usual, block.references_used
    )
