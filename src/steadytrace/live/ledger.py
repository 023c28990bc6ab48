"""Keeps the recent beats and readings of a stream, and says which beats and marks are final."""

import math
from dataclasses import dataclass, fields

import numpy as np

from steadytrace.arrays import Floats, Ints, Letters
from steadytrace.dsp.beat_timing import fixed_points
from steadytrace.dsp.beatwise.rhythm import REFRACTORY_S
from steadytrace.dsp.neural.beats import near_a_certain_beat
from steadytrace.dsp.neural.blocks import BlockOutput, Sighted
from steadytrace.dsp.neural.labels import label_beats
from steadytrace.dsp.ranks import median
from steadytrace.dsp.trust import SURE_CHANCE, TICK_HZ, Readings, assess
from steadytrace.live.hops import Hop

_JUDGED_S = 24.0  # longer than fibrillation is followed through artefact
_LATE_S = 0.3  # a beat that one hop passed over can be given by the next, if it is no older
_LIKELY = 0.6  # a beat of less chance must be due
_DUE = 0.75  # of the usual interval
_PAUSE = 2.5  # usual intervals, after which only a sure beat counts
_BEATING_S = 4.0  # after a sure beat, for so long the heart is taken to be beating
_TIMED_TOGETHER = 6  # beats, whose mean shape gives the point that each is timed at


@dataclass(frozen=True)
class Verdict:
    """What became final in one hop.

    Attributes:
        quality: Of the second about the hop's samples.
        code: Why they are marked, or None if they are not.
        places: The new beats, in samples of the stream.
        labels: A letter for each.
    """

    quality: float
    code: str | None
    places: Floats
    labels: Letters


class Ledger:
    """Judges each hop as `neural` judges a recording, from the readings of the last 24 s."""

    def __init__(self, fs: float, pace: float, start: int) -> None:
        self._fs, self._pace, self._adult_fs = fs, pace, fs / pace
        self._start = self._now = start
        self._last_sure = float(start)
        self._readings = np.zeros((len(fields(Readings)), 0))  # for each sample
        self._beats: Sighted | None = None
        self._doubted = 0, 1.0  # the end and the quality of the last second of artefact

    def judge(self, hop: Hop, quiet: Floats, block: BlockOutput | None) -> Verdict:
        """Enter a hop's findings, and judge the samples that it makes final.

        Args:
            hop: The hop.
            quiet: The recent samples less their hum.
            block: The cleaned window that ends now, or None if it was flat.
        """
        self._enter_readings(hop, block)
        beats, new = self._with_beats_of(hop, block)
        # The judged seconds are laid so that one of them has the hop's samples in its middle.
        end = min((hop.start + hop.stop + round(self._fs)) // 2, hop.now)
        seconds = math.ceil(_JUDGED_S / self._pace)
        first = end - math.floor(seconds * self._fs)
        length, known = hop.now - first, min(hop.now - max(first, self._start), len(quiet))
        signal, gaps = np.zeros(length), np.ones(length, bool)
        signal[-known:], gaps[-known:] = quiet[-known:], hop.recent.gaps[-known:]
        ticks = np.arange(0.5, length / self._adult_fs * TICK_HZ + 0.5) * self._adult_fs / TICK_HZ
        at = ticks.astype(int) + self._readings.shape[1] - length
        readings = Readings(*self._readings.take(at, axis=1, mode="clip"))

        places, chances = (beats.places, beats.chances) if beats else (np.empty(0), np.empty(0))
        stands = (places >= first) & near_a_certain_beat(places / self._adult_fs, chances)
        samples = (places[stands] - first).astype(np.int64)
        trust = assess(signal, self._fs, self._pace, readings, samples, chances[stands], gaps)
        stands[stands] = trust.shown
        code = next((s.code for s in trust.spans if s.start_s < seconds <= s.end_s + 0.5), None)
        quality = trust.quality[seconds - 1]
        # The cause may lie anywhere in that second, and so in samples that are still open.
        if code == "artefact":
            self._doubted = end, quality
        elif code is None and hop.start < self._doubted[0]:
            code, quality = "artefact", self._doubted[1]
        return Verdict(quality, code, *self._final(beats, new[stands[new]]))

    def is_beating(self, hop: Hop) -> bool:
        """Whether there has lately been a sure beat."""
        return hop.start - self._last_sure < _BEATING_S * self._adult_fs

    def _enter_readings(self, hop: Hop, block: BlockOutput | None) -> None:
        new = np.zeros((len(self._readings), hop.now - hop.start))
        if block:
            since = np.arange(len(block.signal) - new.shape[1], len(block.signal))
            ticks = (since * TICK_HZ / self._adult_fs).astype(int)
            new = np.array([*vars(block.readings).values()]).take(ticks, axis=1, mode="clip")
        final = self._readings[:, : self._readings.shape[1] - (self._now - hop.start)]
        kept = round((_JUDGED_S / self._pace + 1) * self._fs)
        self._readings, self._now = np.hstack([final[:, -kept:], new]), hop.now

    def _with_beats_of(self, hop: Hop, block: BlockOutput | None) -> tuple[Sighted | None, Ints]:
        """The final beats and then the window's later ones, and which have just become final."""
        if block is None:
            return self._beats, np.empty(0, np.int64)
        old = self._beats or block.beats.only(np.empty(0, np.int64))
        old = old.only(old.places > hop.now - (_JUDGED_S + self._pace) * self._adult_fs)
        seen = vars(block.beats) | {"places": block.beats.places + hop.now - len(block.signal)}
        earliest = max(hop.start - _LATE_S * self._adult_fs, self._start)
        last = old.places.max(initial=-np.inf)
        is_new = seen["places"] >= max(earliest, last + REFRACTORY_S * self._adult_fs)
        # A window is too short to show the rhythm, which settles the beats that are in doubt.
        # The last intervals count too, so that a sudden tachycardia is not held to the old rate.
        intervals = np.diff(old.places)
        usual = min(median(intervals), median(intervals[-3:])) if len(intervals) else np.inf
        cycles = (seen["places"] - last) / usual if len(intervals) else np.zeros(len(is_new))
        needed = np.select([cycles < _DUE, cycles < _PAUSE], [_LIKELY, 0], SURE_CHANCE)
        # Else one doubtful beat after another would keep a rhythm going through a standstill.
        if not self.is_beating(hop):
            needed[:] = SURE_CHANCE
        is_new &= seen["chances"] > needed
        beats = Sighted(**{k: np.concatenate([x, seen[k][is_new]]) for k, x in vars(old).items()})
        self._beats = beats.only(beats.places < hop.stop)
        sure = self._beats.places[self._beats.chances > SURE_CHANCE]
        self._last_sure = sure.max(initial=self._last_sure)
        return beats, np.arange(len(old.places), len(self._beats.places))

    def _final(self, beats: Sighted | None, new: Ints) -> tuple[Floats, Letters]:
        if beats is None or not len(new):
            return np.empty(0), np.empty(0, "U1")
        first = max(new[0] - _TIMED_TOGETHER, 0)
        points = fixed_points(beats.complexes[first : new[-1] + 1])[new - first]
        times_s = beats.places / self._adult_fs
        labels = label_beats(times_s, beats.chances, beats.shapes, beats.p_waves)
        places = beats.places[new] + beats.spacings[new] * points
        return np.clip(places, 0, self._now - 1), labels[new]
