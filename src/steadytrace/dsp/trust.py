"""From what a method reads in a recording to a quality for each second, and the marks.

`neural` and `beatwise` both end here. Times are an adult's unless they are called true: a small
heart's recording is read slowly enough to look like one.
"""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import binary_propagation, maximum_filter1d, uniform_filter1d

from steadytrace.arrays import Floats, Ints, Mask
from steadytrace.dsp.beatwise.rhythm import holes
from steadytrace.dsp.keeping import keep_as_recorded
from steadytrace.dsp.runs import lasting, true_runs
from steadytrace.outcome import Span

TICK_HZ = 8.0  # the rate of the readings
LEAST_QUALITY = 0.5  # a second of lower quality is marked
SURE_CHANCE = 0.8  # from this on, a beat stands however badly it fits the rhythm
REASONS = {
    "artefact": "artefact hides the beats, and what cannot be a heart was suppressed",
    "no_beat": (
        "no beat for over 10 s, so left as recorded: the heart may have stopped, or an electrode "
        "may be off"
    ),
    "not_heart": "not a heart's signal, perhaps a calibration wave, so left as recorded",
    "fibrillation": "possible ventricular flutter or fibrillation, so left as recorded",
    "flat": (
        "the signal does not change, as when an electrode is off or the amplifier is at its limit"
    ),
}
# With no heartbeat to go by, nothing is known not to be the signal.
AS_RECORDED = ("no_beat", "not_heart", "fibrillation")

# Each of these alone halves the quality. They were set on DS1 under the first half of nstdb, on
# the develop half of challenge-2015, and on recordings from dry and handheld electrodes.
_ERROR = 1.0  # expected squared error, over the power of a beat
_HIDING = 0.02  # power removed where a beat is overdue, likewise; a very small beat has so much
_DOUBT = 0.25  # a beat of even chances gives 0.08 for its second
_HEIGHT = 2.2  # in heights of the usual QRS

_SECOND = round(TICK_HZ)
_CLEAR_S = 0.3  # a missing beat would lie at least so far from its neighbours
_FLAT_S = 2.0
_NO_BEAT_S = 10.0
_NOT_HEART_S = 2.0
_UNREADABLE = 0.25  # the most quality that a stretch with no beats to read can have
_QRS_REACH_S = 0.03
# An episode starts where fibrillation is likely, and goes on until sure beats are back.
_ONSET = 0.6
_ONSET_S = 2.0
_POSSIBLE = 0.25
_REACH_S = 20.0  # the furthest that an episode reaches from where it is likely
_RHYTHM_S = 5.0
_RHYTHM_BEATS = 3  # in that time


@dataclass(frozen=True)
class Readings:
    """What a method makes of a recording, at `TICK_HZ`.

    Attributes:
        error: The squared error that it expects, over the power of a usual beat.
        doubt: How unsure it is of the beats: 0 if certain, and 1 at even chances.
        fibrillation: The chance of ventricular flutter or fibrillation.
        no_heart: The chance that the signal is not a heart's at all.
        height: The largest wave in the output that is no known beat, in heights of the usual QRS.
        removed: The power removed in the band of the heart's waves, over that of a usual beat.
    """

    error: Floats
    doubt: Floats
    fibrillation: Floats
    no_heart: Floats
    height: Floats
    removed: Floats

    @classmethod
    def blank(cls, ticks: int) -> "Readings":
        """Zeros, for a method's blocks to fill in."""
        return cls(**{field.name: np.zeros(ticks) for field in fields(cls)})


@dataclass(frozen=True)
class Trust:
    """A quality for each started second, the marked spans, and which of the beats stand."""

    quality: Floats
    spans: tuple[Span, ...]
    shown: Mask


def assess(
    signal: Floats,
    fs: float,
    pace: float,
    readings: Readings,
    beats: Ints,
    chances: Floats,
    gaps: Mask | None,
) -> Trust:
    """Judge each second of a method's output.

    Args:
        signal: The recording, with its gaps bridged.
        fs: Its true sampling rate in Hz. Quality and spans are in true seconds.
        pace: How many times faster than an adult's the heart is.
        readings: What the method made of it, at `fs / pace`.
        beats: The sample of each beat that it found.
        chances: The chance that each is a beat.
        gaps: Where samples are missing, or None.

    Returns:
        The quality and the marks.
    """
    per_tick = fs / pace / TICK_HZ
    starts = (np.arange(len(readings.error)) * per_tick).astype(np.int64)
    starts = np.minimum(starts, len(signal) - 1)
    missing = np.zeros(len(starts))
    if gaps is not None:
        lengths = np.maximum(np.diff(starts, append=len(signal)), 1)
        missing = np.add.reduceat(gaps, starts, dtype=np.int32) / lengths
    is_level = np.maximum.reduceat(signal, starts) == np.minimum.reduceat(signal, starts)
    flat = _lasting(is_level & (missing == 0), _FLAT_S)
    not_heart = _lasting((readings.no_heart > 0.5) & (missing < 1), _NOT_HEART_S)

    beat_ticks = np.searchsorted(starts, beats, "right") - 1
    shown = _shown(beats, signal, fs / pace, gaps) & ~not_heart[beat_ticks]
    found, sure = (
        np.bincount(beat_ticks[chosen], minlength=len(starts)).astype(float)
        for chosen in (shown, shown & (chances > SURE_CHANCE))
    )
    episodes = _episodes(readings.fibrillation, sure) & ~flat & (missing < 1)
    beatless = _lasting((found == 0) & (missing < 1), _NO_BEAT_S)
    beatless = _lasting(beatless & ~episodes & ~not_heart, _NOT_HEART_S)  # more than their edges

    seconds = (starts / fs).astype(np.int64)
    total = int(np.ceil(len(signal) / fs))
    ticks = np.bincount(seconds, minlength=total)
    last = np.maximum(np.cumsum(ticks) - 1, 0)  # a last sliver of a second takes the tick before

    def mean(values: NDArray[Any]) -> NDArray[Any]:
        return np.where(
            ticks, np.bincount(seconds, values, total) / np.maximum(ticks, 1), values[last]
        )

    present = mean(1 - missing)
    overdue = _overdue(beats[chances > 0.5], starts, fs / pace, len(signal))
    error, doubt, hiding = (
        mean(values * (1 - missing)) / np.maximum(present, 1e-9)
        for values in (readings.error, readings.doubt, readings.removed * overdue)
    )
    height = readings.height[last]
    np.maximum.at(height, seconds, readings.height)
    faults = error / _ERROR + hiding / _HIDING + (doubt / _DOUBT) ** 2 + (height / _HEIGHT) ** 8
    quality = 1 / (1 + faults)
    codes = np.full(total, "artefact", object)
    for code, inside, most in (
        ("no_beat", mean(beatless) > 0, _UNREADABLE),
        ("not_heart", mean(not_heart) > 0, _UNREADABLE),
        ("fibrillation", mean(episodes) > 0, _UNREADABLE),
        ("flat", mean(flat) > 0.5, 0.0),
    ):
        quality[inside], codes[inside] = np.minimum(quality[inside], most), code

    # A gap shows in the output already, so it lowers the quality but is not marked.
    marked = (quality < LEAST_QUALITY) & (present > 0)
    spans = [
        Span(float(start), min(float(stop), len(signal) / fs), reason, code=code)
        for code, reason in REASONS.items()
        for start, stop in true_runs(marked & (codes == code))
    ]
    return Trust(quality * present, tuple(sorted(spans, key=lambda span: span.start_s)), shown)


def honour_marks(
    cleaned: Floats, recorded: Floats, fs: float, spans: Iterable[Span], unreadable: str
) -> None:
    """Put the recording back into the spans that say so, or into all if `unreadable` is "keep".

    Args:
        cleaned: The cleaned samples, which are changed in place.
        recorded: The samples before cleaning.
        fs: The true sampling rate in Hz. What counts as wander does not rise with a heart's pace.
        spans: The marks, in order.
        unreadable: As for `steadytrace.clean`.
    """
    kept = [span for span in spans if unreadable == "keep" or span.code in AS_RECORDED]
    keep_as_recorded(cleaned, recorded, fs, [(span.start_s, span.end_s) for span in kept])


def _shown(beats: Ints, signal: Floats, fs: float, gaps: Mask | None) -> Mask:
    """False for a beat whose QRS is mostly missing, or lies on a level line such as a rail."""
    reach = round(_QRS_REACH_S * fs)
    around = beats[:, None] + np.arange(-reach, reach + 1)
    is_shown = np.ptp(signal.take(around, mode="clip"), axis=1) > 0
    if gaps is not None:
        is_shown &= gaps.take(around, mode="clip").mean(axis=1) < 0.6
    return is_shown


def _overdue(beats: Ints, samples: Ints, fs: float, length: int) -> Mask:
    """Whether a beat is due at each of these samples, and none of these beats came.

    Nobody can know that the waves which were removed there held none.
    """
    edges_s, is_hole = holes(beats.astype(float) / fs, length / fs)
    times_s = samples.astype(float) / fs
    cycle = np.minimum(np.searchsorted(edges_s, times_s, "right"), len(is_hole)) - 1
    clear_s = np.minimum(times_s - edges_s[cycle], edges_s[cycle + 1] - times_s)
    return is_hole[cycle] & (clear_s > _CLEAR_S)


def _lasting(condition: Mask, least_s: float) -> Mask:
    """The runs that last so long, or the whole of a shorter recording."""
    return lasting(condition, min(round(least_s * TICK_HZ), len(condition)))


def _episodes(fibrillation: Floats, sure_beats: Floats) -> Mask:
    """Where nothing is known not to be fibrillation.

    Chest compressions and shocks bury an episode for many seconds, and a method then sees
    artefact. So an episode is taken to go on until the heart is seen to beat again.
    """
    chance = uniform_filter1d(fibrillation, _SECOND)
    likely = _lasting(chance > _ONSET, _ONSET_S)
    if not likely.any():
        return likely
    window = round(_RHYTHM_S * TICK_HZ)
    beating = uniform_filter1d(sure_beats, window) * window > _RHYTHM_BEATS - 0.5
    near = maximum_filter1d(likely, round(2 * _REACH_S * TICK_HZ))
    return binary_propagation(likely, mask=(chance > _POSSIBLE) | (near & ~beating))
