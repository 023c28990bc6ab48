"""The true ECG of an example with its labels, and the edits that keep the two in step."""

from dataclasses import dataclass

import numpy as np

from steadytrace.arrays import Floats, Mask
from steadytrace.training.complexes import SINCE_S, Complex
from steadytrace.training.draws import FS, add_at

RARE_S = (-0.12, 0.4)  # the part of a rare beat that the loss protects
_FADE_S = 0.06
_P_WAVE_S = (-0.045, 0.06)  # about its peak


@dataclass
class Heart:
    """A true ECG at the model's rate, with a QRS about 1 tall and its isoelectric line near 0.

    Attributes:
        trace: The samples.
        beats_s: The time of each beat.
        shapes: For each beat, its place in `SHAPE_LABELS`, or NaN if that is not known.
        labels: For "fibrillation", "p_wave", "t_wave", "spike" and "no_heart", whether each sample
            holds it: 1, 0, or NaN if that is not known.
        rare: For each sample, whether it holds something that the other beats do not predict.
    """

    trace: Floats
    beats_s: Floats
    shapes: Floats
    labels: dict[str, Floats]
    rare: Mask

    @classmethod
    def still(cls, length: int) -> "Heart":
        """A level line."""
        names = ("fibrillation", "p_wave", "t_wave", "spike", "no_heart")
        labels = {name: np.zeros(length) for name in names}
        return cls(np.zeros(length), np.empty(0), np.empty(0), labels, np.zeros(length, bool))

    @property
    def duration_s(self) -> float:
        """The length of the trace."""
        return len(self.trace) / FS

    def protect(self, start_s: float, end_s: float) -> None:
        """Count this stretch as rare."""
        self.rare[_samples(start_s, end_s)] = True

    def label(self, name: str, start_s: float, end_s: float, value: float = 1.0) -> None:
        """Set one label over a stretch."""
        self.labels[name][_samples(start_s, end_s)] = value

    def silence(self, start_s: float, end_s: float) -> None:
        """Fade the heart out for a stretch, and forget what was there."""
        near = _samples(start_s - _FADE_S, min(end_s + _FADE_S, self.duration_s))
        times_s = np.arange(near.start, near.stop) / FS
        outside_s = np.maximum(start_s - times_s, times_s - end_s)
        self.trace[near] *= np.clip(outside_s / _FADE_S + 0.5, 0, 1)
        self.rare[near] &= outside_s > 0
        for values in self.labels.values():
            values[near][outside_s <= 0] = 0
        kept = (self.beats_s < start_s) | (self.beats_s > end_s)
        self.beats_s, self.shapes = self.beats_s[kept], self.shapes[kept]

    def rest_after(self, time_s: float) -> float:
        """The first moment from then on that lies between a T and a P wave."""
        rests_s = self.beats_s[:-1] + np.minimum(0.62 * np.diff(self.beats_s), 0.6)
        later_s = rests_s[rests_s >= time_s]
        return float(later_s[0]) if len(later_s) and later_s[0] < time_s + 2.5 else time_s

    def add_wave(self, time_s: float, wave: Floats) -> None:
        """Add samples at `SINCE_S` about this time, which may lie between two samples."""
        start, late = divmod((time_s + SINCE_S[0]) * FS, 1)
        add_at(self.trace, int(start), (1 - late) * wave + late * np.roll(wave, 1))

    def add_beat(
        self, time_s: float, beat: Complex, size: float, shape: float, is_rare: bool = True
    ) -> None:
        """Add a complex, and list it if its peak falls within the trace."""
        self.add_wave(time_s, size * beat.wave)
        start_s, end_s = beat.t_wave_s or (0.1, 0.5)
        self.label("t_wave", time_s + start_s, time_s + end_s, 1 if beat.t_wave_s else np.nan)
        if is_rare:
            self.protect(time_s + RARE_S[0], time_s + RARE_S[1])
        if 0 <= time_s < self.duration_s:
            place = np.searchsorted(self.beats_s, time_s)
            self.beats_s = np.concatenate([self.beats_s[:place], [time_s], self.beats_s[place:]])
            self.shapes = np.concatenate([self.shapes[:place], [shape], self.shapes[place:]])

    def add_p_wave(self, time_s: float, wave: Floats) -> None:
        """Add an atrial wave with its peak at this time."""
        self.add_wave(time_s, wave)
        self.label("p_wave", time_s + _P_WAVE_S[0], time_s + _P_WAVE_S[1])


def _samples(start_s: float, end_s: float) -> slice:
    return slice(max(round(start_s * FS), 0), max(round(end_s * FS), 0))
