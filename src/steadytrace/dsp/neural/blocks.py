"""Runs the network over a recording in overlapping blocks, so time and memory grow linearly."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from steadytrace.arrays import Floats, Ints
from steadytrace.dsp.beatwise.bands import TINY
from steadytrace.dsp.beatwise.rhythm import REFRACTORY_S
from steadytrace.dsp.crossfade import faded_blocks
from steadytrace.dsp.neural.beats import SURE_CHANCE, choose_beats, near_a_certain_beat, r_peaks
from steadytrace.dsp.neural.inputs import STEP_HZ, STRIDE, Singles
from steadytrace.dsp.neural.model import model_block
from steadytrace.dsp.neural.network import Estimate, estimate, shipped_weights
from steadytrace.dsp.neural.sparing import removed_waves, small_part, st_part
from steadytrace.dsp.ranks import median
from steadytrace.reuse import reusable

TICK_HZ = 8.0  # the rate of the readings
_BLOCK_S, _OVERLAP_S = 120.0, 6.0  # a block has 80 to 180 s, and the network sees 5 s to each side
_FADED = 0.08  # the top share of the network's band, over which its effect fades out
_BEAT_STEPS = np.arange(-16, 32)  # 0.25 s before an R peak to 0.5 s after: P wave to T wave
_QRS_STEPS = slice(12, 21)  # of those


@dataclass(frozen=True)
class Readings:
    """What the network makes of a recording, at `TICK_HZ`.

    Attributes:
        error: The squared error that it expects, over the power of a usual beat.
        doubt: How unsure it is of the beats: 0 if certain, and 1 at even chances.
        fibrillation: The chance of ventricular flutter or fibrillation.
        height: The output's largest departure from zero, in heights of the usual QRS.
        removed: The power removed in the band of the heart's waves, over that of a usual beat.
    """

    error: Floats
    doubt: Floats
    fibrillation: Floats
    height: Floats
    removed: Floats


@dataclass(frozen=True)
class NetworkOutput:
    """The cleaned samples, the R peaks with the chance that each is a beat, and the readings."""

    signal: Floats
    beats: Ints
    chances: Floats
    readings: Readings
    references_used: int


@dataclass(frozen=True)
class _BlockOutput:
    """The same for one block. Its readings are counted in the time of the model's trace."""

    signal: Floats
    peaks: Ints
    chances: Floats
    readings: tuple[NDArray[Any], ...]
    model_fs: float
    references_used: int


def run_network(signal: Floats, fs: float, reference: Floats, use_model: bool) -> NetworkOutput:
    """Clean an adult's ECG. `reference` is samples × columns, and may have no columns."""
    output, used = np.zeros(len(signal)), 0
    ticks = np.arange(0.5, len(signal) / fs * TICK_HZ + 0.5) * fs / TICK_HZ
    readings = np.zeros((len(fields(Readings)), len(ticks)))
    beats, chances = [np.empty(0, np.int64)], [np.empty(0)]
    for span, share in faded_blocks(len(signal), round(_BLOCK_S * fs), round(_OVERLAP_S * fs)):
        if np.ptp(signal[span]) == 0:
            continue
        block = _run_block(signal[span], fs, reference[span], use_model)
        used = max(used, block.references_used)
        output[span] += share * block.signal

        # Both blocks speak for the middle of a joint, so that no beat there is lost between them.
        own = share[block.peaks] > 0.45
        beats.append(span.start + block.peaks[own])
        chances.append(block.chances[own])

        inside = slice(*np.searchsorted(ticks, [span.start, span.stop + fs / TICK_HZ]))
        at = ticks[inside] - span.start
        weight = np.where(at < len(share), share.take(at.astype(int), mode="clip"), share[-1])
        for total, values in zip(readings, block.readings, strict=True):
            places = at * block.model_fs / fs / STRIDE * TICK_HZ / STEP_HZ - 0.5
            total[inside] += weight * np.interp(places, np.arange(len(values)), values)

    peaks, chance = np.concatenate(beats), np.concatenate(chances)
    order = np.argsort(peaks, kind="stable")
    order = order[np.diff(peaks[order], prepend=-np.inf) > REFRACTORY_S / 2 * fs]
    order = order[near_a_certain_beat(peaks[order].astype(float) / fs, chance[order])]
    return NetworkOutput(output, peaks[order], chance[order], Readings(*readings), used)


@reusable
def _run_block(signal: Floats, fs: float, reference: Floats, use_model: bool) -> _BlockOutput:
    block = model_block(signal, fs, reference, use_model)
    frame, inputs = block.frame, block.inputs
    found = estimate(inputs, shipped_weights())

    steps, chance = choose_beats(found.beat)
    power, qrs = _usual_beat(found.heart, steps[chance > SURE_CHANCE])

    # Only what the network removed is resampled, so all above its band stays as it was.
    removed = (inputs.recorded.sum(axis=0) - found.heart + found.ripple).astype(float)
    spectrum = frame.trace_spectrum(removed[: frame.model_length])
    waves = removed_waves(frame, spectrum)
    spectrum -= frame.trace_spectrum(small_part(waves, qrs, len(steps)))
    confirmed = found.beat.take(block.usual_beats.astype(int) // STRIDE, mode="clip") > 0.5
    spectrum -= st_part(frame, spectrum, block.usual_beats[confirmed], power)
    spectrum *= inputs.unit
    if fs > (1 + _FADED) * frame.model_fs:
        spectrum *= np.clip((1 - 2 * frame.frequencies_hz / frame.model_fs) / _FADED, 0, 1)
    output = block.scale * frame.samples(block.spectrum - spectrum)

    peaks = np.round(r_peaks(found.heart, steps) * fs / frame.model_fs).astype(np.int64)
    peaks = np.minimum(peaks, len(signal) - 1)
    readings = _read(found, waves, power, qrs)
    return _BlockOutput(output, peaks, chance, readings, frame.model_fs, block.references_used)


def _usual_beat(heart: Singles, sure_steps: Ints) -> tuple[float, float]:
    """The power of a usual beat, and the height of its QRS. With no beat, the block's own."""
    if not len(sure_steps):
        return float(np.mean(heart**2)) + TINY, 1.0
    rows = heart.reshape(-1, STRIDE).take(sure_steps[:, None] + _BEAT_STEPS, axis=0, mode="clip")
    sizes = rows.var(axis=(1, 2)), np.ptp(rows[:, _QRS_STEPS], axis=(1, 2))
    power, qrs = median(sizes, axis=1).tolist()
    return power + TINY, qrs + TINY


def _read(found: Estimate, waves: Floats, power: float, qrs: float) -> tuple[NDArray[Any], ...]:
    """The fields of `Readings`, for one block."""

    def by_tick(values: NDArray[Any], per_step: int = 1) -> NDArray[Any]:
        width = round(STEP_HZ / TICK_HZ) * per_step
        return np.pad(values, (0, -len(values) % width), mode="edge").reshape(-1, width)

    return (
        by_tick(found.error**2).mean(axis=1) / power,
        by_tick(4 * found.beat * (1 - found.beat)).mean(axis=1),
        by_tick(found.fibrillation).mean(axis=1),
        by_tick(np.abs(found.heart), STRIDE).max(axis=1) / qrs,
        by_tick(waves**2, STRIDE).mean(axis=1) / power,
    )
