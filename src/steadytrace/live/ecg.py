"""`auto` and `neural` on a live ECG: a short window at each hop, and the slow work now and then."""

import math
from dataclasses import replace

import numpy as np
from scipy import fft

from steadytrace.arrays import Floats
from steadytrace.dsp.beatwise.bands import frame_for, highpass
from steadytrace.dsp.neural.blocks import BlockOutput
from steadytrace.dsp.neural.model import Sight
from steadytrace.dsp.neural.pace import find_pace
from steadytrace.dsp.recognition import recognise
from steadytrace.dsp.regression import shifted_copies, tested_weights
from steadytrace.dsp.threads import one_thread
from steadytrace.dsp.trust import AS_RECORDED, REASONS
from steadytrace.live import memory
from steadytrace.live.hops import Hop, Timer
from steadytrace.live.hum import HumRemover
from steadytrace.live.ledger import Ledger, Verdict
from steadytrace.outcome import Cleaned, Span

# Times are an adult's. With its 4 s of padding, each of these lengths has a fast transform, so all
# of them give traces at exactly the model's rate, and shapes learnt in one fit another.
_WINDOWS_S = (4, 5, 6)
_MEMORIES_S = (4, 5, 6, 8, 11, 14, 16, 20, 23, 26, 28, 32, 36, 41, 44)
_LEAST_PAST_S = 3.4  # that a window holds before its open samples
_LEARN_EVERY_S = 5.0
_GAIN_EVERY_S = 3.0
_RECOGNISED_S = 12.0  # true seconds, in which the pace and the kind are sought
_COUPLED_S = 20.0  # true seconds, over which a reference is fitted
_SETTLED_S = 1.0  # hum is tracked better this long after a sample than when it was new
_LEVEL_S = 0.08  # over which the levels of two hops are compared
_KEPT_LEVEL = 0.8  # of their difference; more would lag behind a slow wander
_JITTER = 0.02  # of the QRS's height
_NO_HEART_S = 10.0  # true seconds, from which on an ECG that has shown no heart is marked


class EcgCleaner:
    """Removes wander and hum until it knows the heart, and from then on runs the network."""

    def __init__(
        self, fs: float, hum: HumRemover | None, kind: str | None, unreadable: str
    ) -> None:
        self._fs, self._hum, self._kind, self._unreadable = fs, hum, kind, unreadable
        self._set_pace(1.0)
        self.keep = math.ceil(max(_MEMORIES_S) * self._adult_fs)
        self._quiet = np.empty(0)  # the recent samples less their hum
        self._removed = np.empty(0)  # what the network took from them
        self._draft = np.empty(0)  # the last answer for the samples that are not final
        self._now = 0
        self._learning = Timer(min(_MEMORIES_S) * self._adult_fs, _LEARN_EVERY_S * fs)
        self._checking = Timer(0, _GAIN_EVERY_S * fs)
        self._memory: memory.Memory | None = None
        self._learnt_at = 0
        self._same_since = 0  # the sample from which on the gain has been as it is
        self._is_resized = False  # whether the memory is still that of the gain before
        self._sighted: tuple[Sight, Floats, Hop] | None = None  # what the next hop learns from
        self._ledger: Ledger | None = None
        self._weights: Floats | None = None  # of the reference
        self._qualities: dict[int, float] = {}  # of the seconds that are not yet final

    @one_thread()
    def work(self, hop: Hop) -> Cleaned:
        """Return the open samples, with the beats, quality and marks that become final."""
        notes = self._remove_hum(hop)
        self._removed = np.append(self._removed, np.zeros(hop.now - self._now))[-self.keep :]
        self._now = hop.now
        notes += self._do_slow_work(hop)

        least_s = (hop.now - hop.start) / self._adult_fs + _LEAST_PAST_S
        window_s = next((s for s in _WINDOWS_S if s >= least_s), math.ceil(least_s))
        recorded = hop.last(window_s * self._adult_fs, self._quiet)
        if self._memory and self._ledger:
            signal, block = self._run_network(hop, recorded, self._memory)
            verdict = self._ledger.judge(hop, self._quiet, block)
            if verdict.code in AS_RECORDED or (verdict.code and self._unreadable == "keep"):
                signal = self._less_wander(recorded)
        else:
            verdict = self._without_heart(hop)
            signal = self._less_wander(recorded) if self._kind else recorded
        part = self._reported(hop, verdict)
        return replace(part, signal=self._levelled(hop, hop.open_part(signal)), notes=notes)

    def _run_network(
        self, hop: Hop, recorded: Floats, known: memory.Memory
    ) -> tuple[Floats, BlockOutput | None]:
        if np.ptp(recorded) == 0:
            return np.zeros(len(recorded)), None
        samples = recorded - self._explained(hop, len(recorded))
        age_s = (hop.now - len(samples) - self._learnt_at) / self._adult_fs
        block, st_shift = memory.clean_window(samples, self._adult_fs, known, age_s)
        hop.open_part(self._removed)[:] = hop.open_part(samples - block.signal)
        return block.signal + st_shift, block

    def _levelled(self, hop: Hop, signal: Floats) -> Floats:
        """Keep most of the last hop's level, if the two differ by too little for it to be wander.

        Else the level would jitter in time with the beats, which would pass for an ST shift.
        """
        overlap = min(len(self._draft), len(signal), round(_LEVEL_S * self._adult_fs))
        if self._memory and overlap:
            step = np.mean(self._draft[:overlap] - signal[:overlap])
            signal = signal + _KEPT_LEVEL * step / (1 + (step / (_JITTER * self._memory.unit)) ** 4)
        self._draft = signal[hop.stop - hop.start :]
        return signal

    def _set_pace(self, pace: float) -> None:
        """The pace is bent by a few percent at most, to a rate whose transforms are fast."""
        rate = round(self._fs / pace)
        rates = fft.prev_fast_len(rate, real=True), fft.next_fast_len(rate, real=True)
        self._adult_fs = min(rates, key=lambda fast: abs(fast - rate))
        self.pace = pace

    def _remove_hum(self, hop: Hop) -> tuple[str, ...]:
        if self._hum is None:
            self._quiet = hop.recent.samples
            return ()
        part = self._hum.last_seconds(hop)
        fresh = part.signal[-(hop.now - hop.start + round(_SETTLED_S * self._fs)) :]
        older = self._quiet[: max(len(self._quiet) + hop.now - self._now - len(fresh), 0)]
        self._quiet = np.append(older, fresh)[-self.keep :]
        return part.notes

    def _past(self, hop: Hop) -> Floats:
        """As much as can be learnt from, in one of the lengths that have a fast transform."""
        have_s = min(hop.now - self._same_since, len(self._quiet)) / self._adult_fs
        length_s = max((s for s in _MEMORIES_S if s <= have_s), default=min(_MEMORIES_S))
        return hop.last(length_s * self._adult_fs, self._quiet)

    def _do_slow_work(self, hop: Hop) -> tuple[str, ...]:
        """At most one slow step in a hop, so that no push takes long."""
        if self._sighted:
            return self._learn(hop, *self._sighted)
        if self._learning.is_due(hop.now):
            self._look(hop)
        elif self._memory and self._checking.is_due(hop.now):
            length = min(_MEMORIES_S) * self._adult_fs
            samples = hop.last(length, self._quiet) - self._explained(hop, length)
            if memory.has_other_gain(self._memory, samples, self._adult_fs):
                self._same_since, self._is_resized = hop.now - length, True
                self._learning.restart(self._same_since)
                self._removed[:] = 0
                self._look(hop)
                return (f"the size of the beats changed, at about {hop.start / self._fs:.0f} s",)
        return ()

    def _look(self, hop: Hop) -> None:
        if not self._memory:
            recent = hop.last(round(_RECOGNISED_S * self._fs), self._quiet)
            self._set_pace(find_pace(recent, self._fs))
            if not self._kind and recognise(recent, self._fs, self.pace).kind != "ecg":
                return
        recorded = self._past(hop)
        samples = recorded - self._explained(hop, len(recorded))
        sight = memory.look_for_heart(samples, self._adult_fs, not self._memory)
        if sight and not self._has_stopped(hop, sight):
            self._sighted = sight, recorded, hop

    def _has_stopped(self, hop: Hop, sight: Sight) -> bool:
        """A heart that has stopped is measured by what it was, or its P waves would be learnt."""
        if not (self._memory and self._ledger) or self._is_resized:
            return False
        has_grown = abs(sight.scale * sight.inputs.unit) > memory.OTHER_GAIN * abs(
            self._memory.unit
        )
        return not (has_grown or self._ledger.is_beating(hop))

    def _learn(self, hop: Hop, sight: Sight, recorded: Floats, then: Hop) -> tuple[str, ...]:
        removed = self._removed[: then.now - hop.now][-len(recorded) :]
        removed = np.pad(removed, (len(recorded) - len(removed), 0))
        self._memory, self._learnt_at = memory.learn(sight, removed), then.now
        self._sighted, self._kind, self._is_resized = None, "ecg", False
        if then.recent.sensors.shape[1]:
            length = min(len(recorded), round(_COUPLED_S * self._fs))
            design = self._design(then, length)
            sizes = np.linalg.norm(design, axis=1) + 1e-300
            left = self._less_wander((recorded - self._memory.predicted)[-length:])
            self._weights = tested_weights(design / sizes[:, None], left) / sizes
        if self._ledger:
            return ()
        self._ledger = Ledger(self._fs, self._fs / self._adult_fs, hop.start)
        return (f"the heart is known, and cleaned with neural, from {hop.start / self._fs:.1f} s",)

    def _design(self, hop: Hop, length: int) -> Floats:
        steady = np.column_stack([self._less_wander(x) for x in hop.recent.sensors[-length:].T])
        return shifted_copies(steady, self._fs, slice(0, length))

    def _explained(self, hop: Hop, length: int) -> Floats | float:
        """What the reference predicts of the last samples."""
        if self._weights is None or not self._weights.any():
            return 0.0
        return self._weights @ self._design(hop, length)

    def _less_wander(self, samples: Floats) -> Floats:
        if np.ptp(samples) == 0:
            return np.zeros(len(samples))
        frame = frame_for(len(samples), self._fs)
        return frame.samples(
            frame.spectrum(samples) * highpass(frame.frequencies_hz, memory.WANDER_HZ, 2)
        )

    def _without_heart(self, hop: Hop) -> Verdict:
        is_overdue = self._kind and hop.start >= _NO_HEART_S * self._fs
        quality, code = (0.0, "no_beat") if is_overdue else (np.nan, None)
        return Verdict(quality, code, np.empty(0), np.empty(0, "U1"))

    def _reported(self, hop: Hop, verdict: Verdict) -> Cleaned:
        """A second has the quality of its worst hop, so that one with a mark is under 0.5."""
        fs, qualities = self._fs, self._qualities
        for second in range(int(hop.start / fs), int((hop.stop - 1) / fs) + 1):
            qualities[second] = float(np.minimum(qualities.get(second, 1.0), verdict.quality))
        whole = [s for s in qualities if s < int(hop.stop / fs) or hop.stop == hop.now]
        spans = []
        if code := verdict.code:
            spans.append(Span(hop.start / fs, hop.stop / fs, REASONS[code], code=code))
        return Cleaned(
            np.empty(0),
            spans=tuple(spans),
            beats=np.round(verdict.places).astype(np.int64),
            quality=np.array([qualities.pop(second) for second in whole]),
            kind=self._kind or "unknown",
            beat_times_s=verdict.places / fs,
            beat_labels=verdict.labels,
        )
