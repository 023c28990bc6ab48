"""What a stream knows of a heart. It is learnt from up to a minute, and used on a few seconds.

A few seconds cannot say how tall a QRS is: in a standstill the P waves would be taken for it, and
in a burst the artefact. Nor do they hold enough beats to predict one from the others.
"""

from dataclasses import dataclass, replace

import numpy as np

from steadytrace.arrays import Floats, Ints
from steadytrace.dsp.beatwise import heart
from steadytrace.dsp.beatwise.bands import MODEL_FS, TINY, highpass
from steadytrace.dsp.beatwise.finding import UNIQUE, Beats, Shape, seek_shapes
from steadytrace.dsp.beatwise.fitting import HeartFit, pulsing
from steadytrace.dsp.beatwise.rhythm import REFRACTORY_S
from steadytrace.dsp.beatwise.whitening import qrs_band, whiten
from steadytrace.dsp.neural.beats import choose_beats, near_a_certain_beat
from steadytrace.dsp.neural.blocks import BlockOutput, finish_block
from steadytrace.dsp.neural.inputs import STEP_HZ, STRIDE, in_bands, prepare
from steadytrace.dsp.neural.model import ModelledBlock, Sight, first_sight, model_heart, witness_of
from steadytrace.dsp.neural.network import estimate, shipped_weights
from steadytrace.dsp.neural.readings import usual_beat
from steadytrace.dsp.trust import SURE_CHANCE

WANDER_HZ = 0.5
_ST_SHARE = 0.75  # by the time that a shift is given back, the model has learnt the rest of it
_LEAST_BEATS = 3  # sure ones, to know a heart by
_FIBRILLATING = 0.7  # or else this mean chance of fibrillation
_SWELL_HZ = 0.35  # the network was taught to remove all below this
_LAGS = np.arange(-12, 13)  # samples of the trace by which the network may misplace a beat
_SAME_SHAPE = 0.9  # the correlation of one QRS at two gains
OTHER_GAIN = 1.8
_MOST = 0.7  # of the beats must show it


@dataclass(frozen=True)
class Memory:
    """A heart as it was lately, in the recording's unit.

    Attributes:
        unit: The height of the QRS, with its sign.
        usual: The `usual_beat` in that height, and the number of beats behind it.
        gains: The filter that whitens the noise, or None if the noise could not be measured.
        shapes: The QRS of each family of beats, after that filter.
        rows: The whole beat of each family.
        st_row: The ST shift that the network has lately taken from beat after beat. Artefact does
            not keep time with the heart, so that is the heart's, and is given back.
        beats: The beats that it was learnt from, in samples of the trace before their end.
        predicted: The heart model's trace of those, at the recording's rate.
    """

    unit: float
    usual: tuple[float, float, int]
    gains: tuple[Floats, Floats] | None
    shapes: list[Shape]
    rows: Floats
    st_row: Floats
    beats: Beats
    predicted: Floats


def look_for_heart(samples: Floats, fs: float, or_fibrillation: bool) -> Sight | None:
    """Show the past to the network alone, and return None if it sees no heart there.

    Args:
        samples: The last seconds, less their hum.
        fs: The sampling rate in Hz, divided by the heart's pace.
        or_fibrillation: Whether fibrillation will do, although it has no beats to learn.
    """
    if np.ptp(samples) == 0:
        return None
    sight = first_sight(samples, fs, shipped_weights())
    is_fibrillating = or_fibrillation and sight.found.fibrillation.mean() > _FIBRILLATING
    return sight if is_fibrillating or len(_sure_steps(sight)) >= _LEAST_BEATS else None


def learn(sight: Sight, removed: Floats) -> Memory:
    """Fit the heart model as `neural` does. `removed` is what the network took from each sample."""
    frame, scale, steps = sight.frame, sight.scale, _sure_steps(sight)
    block = model_heart(sight, np.empty((frame.length, 0)), shipped_weights())
    assert block.learnt
    search, beats = block.learnt
    # A family may have lost all its beats, so the others are numbered afresh.
    numbers = np.unique(beats.families[beats.families != UNIQUE])
    families = [beats.positions[beats.families == number] for number in numbers]
    renumbered = np.where(beats.families == UNIQUE, UNIQUE, numbers.searchsorted(beats.families))
    beats = replace(beats, families=renumbered)
    trace = block.inputs.predicted.sum(axis=0, dtype=float)[: frame.model_length]
    power, qrs = usual_beat(sight.found.heart * (sight.inputs.unit / block.inputs.unit), steps)
    taken = frame.trace(frame.spectrum(removed) * highpass(frame.frequencies_hz, WANDER_HZ, 2))
    return Memory(
        unit=scale * block.inputs.unit,
        usual=(power, qrs, len(steps)),
        gains=search.gains,
        shapes=[Shape.of(scale * search.halves, members, len(renumbered)) for members in families],
        rows=scale * heart.next_beats(search.trace, beats, search.trust),
        st_row=_ST_SHARE * heart.next_st_shift(taken, beats.known[~beats.ectopic], search.trust),
        beats=replace(beats, positions=beats.positions - frame.model_length),
        predicted=scale * block.inputs.unit * frame.samples(frame.trace_spectrum(trace)),
    )


def has_other_gain(memory: Memory, samples: Floats, fs: float) -> bool:
    """Whether these few seconds show the remembered QRS at another size, or upside down."""
    if np.ptp(samples) == 0 or not memory.shapes:
        return False
    sight = first_sight(samples, fs, shipped_weights())
    if len(steps := _sure_steps(sight)) < _LEAST_BEATS:
        return False
    white = _halves(sight, memory).sum(axis=0)
    usual = memory.shapes[0].halves.sum(axis=0)
    near = steps[:, None, None] * STRIDE + _LAGS[:, None] + np.arange(len(usual)) - len(usual) // 2
    rows = white.take(near, mode="clip")
    products = rows @ usual
    best = np.arange(len(steps)), np.abs(products).argmax(axis=1)
    likeness = products[best] / (np.linalg.norm(rows[best], axis=1) * np.linalg.norm(usual) + TINY)
    gains = products[best] / (usual @ usual + TINY)
    is_resized = (gains > OTHER_GAIN) | (gains < 1 / OTHER_GAIN)
    return bool(np.mean((np.abs(likeness) > _SAME_SHAPE) & is_resized) > _MOST)


def clean_window(
    samples: Floats, fs: float, memory: Memory, age_s: float
) -> tuple[BlockOutput, Floats]:
    """Clean a few seconds as `neural` cleans a block, with the heart model taken from memory.

    Args:
        samples: The window, less its hum. It must not be flat.
        fs: The sampling rate in Hz, divided by the heart's pace.
        memory: The heart.
        age_s: How long after the end of the memory the window starts. It is negative if they
            overlap.

    Returns:
        The cleaned window, and the ST shift that is to be added to it.
    """
    weights = shipped_weights()
    sight = first_sight(samples, fs, weights, memory.unit)
    frame, beats, predicted = sight.frame, None, np.zeros_like(sight.bands)
    swell = st_shift = np.zeros(len(samples))
    if memory.shapes:
        halves = _halves(sight, memory)
        witness = witness_of(sight.found)
        earlier = memory.beats.positions - age_s * MODEL_FS  # they show the rhythm
        guess = np.append(earlier[earlier < -REFRACTORY_S * MODEL_FS], witness.positions)
        beats = seek_shapes(halves, guess, memory.shapes, True, witness)
        trace = heart.draw(memory.rows / sight.scale, beats, frame.model_length)
        fit = HeartFit(memory.beats, np.zeros(len(trace), bool), trace, frame.trace_spectrum(trace))
        predicted = in_bands(frame, pulsing(frame, fit))
        # Near the window's end, the high-pass takes the last beat for wander and shifts its level,
        # by another amount at each hop. What it takes from the predicted beats is given back.
        swell = sight.scale * frame.samples(fit.spectrum)
        swell -= frame.samples(frame.spectrum(swell) * highpass(frame.frequencies_hz, _SWELL_HZ, 3))
        shifts = np.zeros_like(memory.rows)
        shifts[0] = memory.st_row
        st_shift = frame.samples(frame.trace_spectrum(heart.draw(shifts, beats, len(trace))))
    inputs = prepare(sight.bands, predicted, beats, sight.inputs.unit)
    block = ModelledBlock(sight.spectrum, inputs, np.empty(0), 0)
    done = finish_block(sight, block, estimate(inputs, weights), fs, memory.usual)
    return replace(done, signal=done.signal + swell), st_shift


def _halves(sight: Sight, memory: Memory) -> Floats:
    if memory.gains is None:
        return sight.scale * qrs_band(sight.frame, sight.spectrum)
    return sight.scale * whiten(sight.frame, sight.spectrum, memory.gains)


def _sure_steps(sight: Sight) -> Ints:
    steps, chances = choose_beats(sight.found.beat)
    return steps[(chances > SURE_CHANCE) & near_a_certain_beat(steps / STEP_HZ, chances)]
