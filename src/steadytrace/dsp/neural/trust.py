"""From the network's readings to a quality for each second, and the marks that follow from it.

Times here are an adult's: a small heart's recording is read slowly enough to look like one.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import binary_propagation, maximum_filter1d, uniform_filter1d

from steadytrace.arrays import Floats, Ints, Mask
from steadytrace.dsp.beatwise.rhythm import holes
from steadytrace.dsp.neural.beats import SURE_CHANCE
from steadytrace.dsp.neural.blocks import TICK_HZ, NetworkOutput, Readings
from steadytrace.dsp.runs import lasting, true_runs
from steadytrace.outcome import Span

LEAST_QUALITY = 0.5  # a second of lower quality is marked
FLAT = "the signal does not change, as when an electrode is off or the amplifier is at its limit"
FIBRILLATION = "possible ventricular flutter or fibrillation, so left as recorded"
NO_BEAT = "no beat for over 10 s: the heart may have stopped, or an electrode may be off"
ARTEFACT = "artefact hides the beats, and what cannot be a heart was suppressed"

# Each of these alone halves the quality. They were set on DS1 under the first half of nstdb, and
# on recordings from dry and handheld electrodes.
_ERROR = 1.0  # expected squared error, over the power of a beat
_HIDING = 0.02  # power removed where a beat is overdue, likewise; a very small beat has so much
_DOUBT = 0.25  # a beat of even chances gives 0.08 for its second
_HEIGHT = 2.2  # in heights of the usual QRS

_SECOND = round(TICK_HZ)
_CLEAR_S = 0.3  # a missing beat would lie at least so far from its neighbours
_FLAT_S, _NO_BEAT_S = 2.0, 10.0
_UNREADABLE = 0.25  # the most quality that a stretch with no beats to read can have
# An episode starts where fibrillation is likely, and goes on until sure beats are back.
_ONSET, _ONSET_S = 0.6, 2.0
_BURIED = 5.0  # under artefact of so many times a beat's power, the network is only guessing
_POSSIBLE = 0.25
_REACH_S = 20.0  # the furthest that an episode reaches from where it is likely
_RHYTHM_S, _RHYTHM_BEATS = 5.0, 3


@dataclass(frozen=True)
class Trust:
    """A quality for each started second, the marked spans, and the ticks to leave as recorded."""

    quality: Floats
    spans: tuple[Span, ...]
    episodes: Mask


def assess(
    signal: Floats, fs: float, scale: float, found: NetworkOutput, gaps: Mask | None
) -> Trust:
    """Judge each second of the network's output.

    Args:
        signal: The recording, with its gaps bridged.
        fs: Its true sampling rate in Hz. Quality and spans are in true seconds.
        scale: How many times faster than an adult's the heart is.
        found: What the network made of it, at `fs / scale`.
        gaps: Where samples are missing, or None.
    """
    readings, per_tick = found.readings, fs / scale / TICK_HZ
    starts = np.minimum(
        (np.arange(len(readings.error)) * per_tick).astype(np.int64), len(signal) - 1
    )
    lengths = np.maximum(np.diff(starts, append=len(signal)), 1)
    missing = np.zeros(len(starts))
    if gaps is not None:
        missing = np.add.reduceat(gaps, starts, dtype=np.int32) / lengths
    is_level = np.maximum.reduceat(signal, starts) == np.minimum.reduceat(signal, starts)
    flat = _lasting(is_level & (missing == 0), _FLAT_S)

    def count(beats: Ints) -> Floats:
        ticks = np.searchsorted(starts, beats, "right") - 1
        return np.bincount(ticks, minlength=len(starts)).astype(float)

    beatless = _lasting((count(found.beats) == 0) & (missing < 1), _NO_BEAT_S)
    episodes = _episodes(readings, count(found.beats[found.chances > SURE_CHANCE]))
    episodes &= ~flat & (missing < 1)

    seconds = (starts / fs).astype(np.int64)
    total = int(np.ceil(len(signal) / fs))
    ticks = np.bincount(seconds, minlength=total)
    last = np.maximum(np.cumsum(ticks) - 1, 0)  # a last sliver of a second takes the tick before

    def mean(values: NDArray[Any]) -> NDArray[Any]:
        return np.where(
            ticks, np.bincount(seconds, values, total) / np.maximum(ticks, 1), values[last]
        )

    present = mean(1 - missing)
    overdue = _overdue(found, starts, fs / scale, len(signal))
    error, doubt, hiding = (
        mean(values * (1 - missing)) / np.maximum(present, 1e-9)
        for values in (readings.error, readings.doubt, readings.removed * overdue)
    )
    height = readings.height[last]
    np.maximum.at(height, seconds, readings.height)
    faults = error / _ERROR + hiding / _HIDING + (doubt / _DOUBT) ** 2 + (height / _HEIGHT) ** 8
    quality = 1 / (1 + faults)
    reasons = np.full(total, ARTEFACT, object)
    for reason, where, most in (
        (NO_BEAT, beatless, _UNREADABLE),
        (FIBRILLATION, episodes, _UNREADABLE),
        (FLAT, flat, 0.0),
    ):
        inside = mean(where) > (0.5 if reason == FLAT else 0)
        quality[inside], reasons[inside] = np.minimum(quality[inside], most), reason

    # A gap shows in the output already, so it lowers the quality but is not marked.
    marked = (quality < LEAST_QUALITY) & (present > 0)
    codes = {"artefact": ARTEFACT, "no_beat": NO_BEAT, "fibrillation": FIBRILLATION, "flat": FLAT}
    spans = [
        Span(float(start), min(float(stop), len(signal) / fs), reason, code=code)
        for code, reason in codes.items()
        for start, stop in true_runs(marked & (reasons == reason))
    ]
    return Trust(quality * present, tuple(sorted(spans, key=lambda span: span.start_s)), episodes)


def _overdue(found: NetworkOutput, samples: Ints, fs: float, length: int) -> Mask:
    """Whether a beat is due at each of these samples, and no likely one came.

    Nobody can know that the waves which were removed there held none.
    """
    edges_s, is_hole = holes(found.beats[found.chances > 0.5].astype(float) / fs, length / fs)
    times_s = samples.astype(float) / fs
    cycle = np.minimum(np.searchsorted(edges_s, times_s, "right"), len(is_hole)) - 1
    clear_s = np.minimum(times_s - edges_s[cycle], edges_s[cycle + 1] - times_s)
    return is_hole[cycle] & (clear_s > _CLEAR_S)


def _lasting(condition: Mask, least_s: float) -> Mask:
    """The runs that last so long, or the whole of a shorter recording."""
    return lasting(condition, min(round(least_s * TICK_HZ), len(condition)))


def _episodes(readings: Readings, sure_beats: Floats) -> Mask:
    """Where nothing is known not to be fibrillation.

    Chest compressions and shocks bury an episode for many seconds, and the network then sees
    artefact. So an episode is taken to go on until the heart is seen to beat again.
    """
    chance = uniform_filter1d(readings.fibrillation, _SECOND)
    is_seen = uniform_filter1d(readings.removed, _SECOND) < _BURIED
    likely = _lasting((chance > _ONSET) & is_seen, _ONSET_S)
    if not likely.any():
        return likely
    window = round(_RHYTHM_S * TICK_HZ)
    beating = uniform_filter1d(sure_beats, window) * window > _RHYTHM_BEATS - 0.5
    near = maximum_filter1d(likely, round(2 * _REACH_S * TICK_HZ))
    return binary_propagation(likely, mask=(chance > _POSSIBLE) | (near & ~beating))
