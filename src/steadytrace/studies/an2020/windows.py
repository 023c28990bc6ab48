"""The paper names no segments, so every window of the record becomes a noisy test signal."""

from dataclasses import dataclass

import numpy as np

from steadytrace.arrays import Floats, Ints, Mask
from steadytrace.io.corpus import VENTRICULAR_SYMBOLS, LabelledEcg
from steadytrace.metrics.fidelity import power

KINDS = ("normal", "abnormal")


@dataclass(frozen=True)
class Windows:
    """One row for each window; the signals are windows × samples."""

    fs: float
    start_s: Floats
    ventricular_beats: Ints
    has_couplet: Mask
    truth_mv: Floats
    noise_mv: Floats

    @property
    def noisy_mv(self) -> Floats:
        return self.truth_mv + self.noise_mv

    @property
    def kinds(self) -> np.ndarray:
        return np.where(self.ventricular_beats > 0, "abnormal", "normal")

    def example(self, kind: str) -> int:
        """The window to draw: the first of its kind, with a couplet as in Fig. 7 if one has."""
        candidates = np.flatnonzero(self.kinds == kind)
        return int(candidates[np.argmax(self.has_couplet[candidates])])


def draw_noise(
    noise: Floats, shape: tuple[int, int], power_mv2: float, rng: np.random.Generator
) -> Floats:
    """Pieces from random places in a noise record, each with zero mean and the given power."""
    count, length = shape
    starts = rng.integers(0, len(noise) - length, count)
    pieces = noise[starts[:, None] + np.arange(length)]
    pieces -= pieces.mean(axis=1, keepdims=True)
    return pieces * np.sqrt(power_mv2 / power(pieces))[:, None]


def make_windows(
    ecg: LabelledEcg,
    wander: Floats,
    noise_power_mv2: float,
    window_s: float,
    max_windows: int | None,
    rng: np.random.Generator,
) -> Windows:
    length = round(window_s * ecg.fs)
    count = len(ecg.signals_mv) // length
    truth_mv = ecg.main_lead_mv[: count * length].reshape(count, length)
    truth_mv = truth_mv - truth_mv.mean(axis=1, keepdims=True)
    noise_mv = draw_noise(wander, (count, length), noise_power_mv2, rng)

    window_of = ecg.beat_samples // length
    ventricular = np.isin(ecg.beat_symbols, VENTRICULAR_SYMBOLS)
    beats = np.bincount(window_of[ventricular], minlength=count)[:count]
    paired = ventricular[1:] & ventricular[:-1] & (np.diff(window_of) == 0)
    has_couplet = np.isin(np.arange(count), window_of[1:][paired])

    groups = np.flatnonzero(beats == 0), np.flatnonzero(beats > 0)
    if not all(len(group) for group in groups):
        raise ValueError(
            f"record {ecg.name} needs {window_s:g} s windows both with and without ventricular "
            "beats; choose another record, such as 106, or shorter windows"
        )
    kept = np.sort(np.concatenate([_spread(group, max_windows) for group in groups]))
    start_s = kept * length / ecg.fs
    return Windows(ecg.fs, start_s, beats[kept], has_couplet[kept], truth_mv[kept], noise_mv[kept])


def _spread(indices: Ints, most: int | None) -> Ints:
    if most is None or len(indices) <= most:
        return indices
    return indices[np.linspace(0, len(indices) - 1, most).round().astype(int)]
