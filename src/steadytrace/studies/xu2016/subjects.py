"""Virtual subjects: a real ECG and real motion on a simulated skin."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.dsp.filters import resample, zero_phase
from steadytrace.io.corpus import FS, LabelledEcg
from steadytrace.seeds import stream
from steadytrace.studies.xu2016.model import Skin, draw_skin

TRIAL_S = 30.0
_ANALYSED_S = (10.0, 20.0)
_MOTION_BAND_HZ = (0.1, 10.0)


@dataclass(frozen=True)
class Subject:
    """One person in one repeat. `motion` and `unrelated` have unit RMS."""

    record: str
    repeat: int
    seed: int
    fs: float
    skin: Skin
    ecg_mv: Floats
    motion: Floats
    unrelated: Floats

    @property
    def labels(self) -> dict[str, object]:
        return {"record": self.record, "repeat": self.repeat}

    @property
    def analysed(self) -> slice:
        return slice(*(round(time_s * self.fs) for time_s in _ANALYSED_S))

    def stream(self, *names: object) -> np.random.Generator:
        return stream(self.seed, "xu2016", self.record, self.repeat, *names)


def recruit(
    ecgs: Sequence[LabelledEcg], motion_mv: Floats, repeats: int, fs: float, seed: int
) -> list[Subject]:
    """Each repeat draws a new skin, and new stretches of the ECG and of electrode motion."""
    return [_subject(ecg, motion_mv, repeat, fs, seed) for repeat in range(repeats) for ecg in ecgs]


def _subject(ecg: LabelledEcg, motion_mv: Floats, repeat: int, fs: float, seed: int) -> Subject:
    rng = stream(seed, "xu2016", ecg.name, repeat)
    length = round(TRIAL_S * FS)

    def stretch_of(samples: Floats) -> Floats:
        start = rng.integers(len(samples) - length)
        return samples[start : start + length]

    def movement() -> Floats:
        slow = zero_phase(stretch_of(motion_mv[:, 0]), FS, _MOTION_BAND_HZ, "bandpass", order=4)
        return resample((slow - slow.mean()) / slow.std(), FS, fs)

    # The record's own wander is taken out, so that all wander in a trial is the simulated one.
    ecg_mv = resample(zero_phase(stretch_of(ecg.main_lead_mv), FS, 0.5, "highpass"), FS, fs)
    return Subject(ecg.name, repeat, seed, fs, draw_skin(rng), ecg_mv, movement(), movement())
