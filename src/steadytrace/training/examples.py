"""Makes seeded training examples: a noisy ECG, its heart model, and the right answers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import signal
from scipy.ndimage import maximum_filter1d

from steadytrace.arrays import Floats
from steadytrace.dsp.beatwise.bands import frame_for, highpass, smooth
from steadytrace.dsp.filters import butterworth, zero_phase
from steadytrace.dsp.neural.inputs import STRIDE, Singles
from steadytrace.dsp.neural.model import model_block
from steadytrace.seeds import stream
from steadytrace.training.artefacts import draw_artefact
from steadytrace.training.draws import FS, Rng, log_uniform
from steadytrace.training.events import add_events
from steadytrace.training.hearts import Heart, draw_heart
from steadytrace.training.material import Material

Crop = dict[str, Singles]

CROP = round(12 * FS)
# A strip has few beats to predict from, and a long record many.
_LENGTHS_S = {6: 0.06, 8: 0.06, 10: 0.38, 24: 0.13, 36: 0.12, 60: 0.17, 120: 0.08}
_ALONE_SHARE = 0.08  # of the examples, which come without a heart model
_BEAT_STEPS = 5  # the width of a beat's label, which allows for the annotators' placing
_HIDDEN = 6.0  # noise above 8 Hz with this many times a beat's power there hides the beat


def crops(material: Material, seed: int, number: int) -> list[Crop]:
    """The example of this number, cut into crops of equal length for `network.losses`."""
    rng = stream(seed, "training", str(number))
    length = round(rng.choice(list(_LENGTHS_S), p=list(_LENGTHS_S.values())) * FS)
    heart = draw_heart(rng, material, length)
    add_events(rng, material, heart)
    noise = draw_artefact(rng, material, heart)
    truth, noisy = _record(rng, heart, noise)
    block = model_block(noisy, FS, np.empty((length, 0)), use_model=rng.random() > _ALONE_SHARE)
    inputs = block.inputs
    whole: dict[str, NDArray[Any]] = {
        "features": inputs.features.T,
        "recorded": inputs.recorded,
        "predicted": inputs.predicted,
        "truth": truth / (block.scale * inputs.unit),
        "spread": inputs.spread,
        "beat": _beat_labels(heart, truth, noisy),
        "labelled": np.ones(length // STRIDE),
        "valid": np.ones(length // STRIDE),
        "rare": heart.rare[::STRIDE],
        "fibrillation": heart.fibrillating[::STRIDE],
    }
    count = -(-length // CROP)
    cut = {}
    for name, values in whole.items():
        size = count * CROP * values.shape[-1] // length
        padded = np.zeros((*values.shape[:-1], size), np.float32)
        padded[..., : values.shape[-1]] = values
        cut[name] = np.split(padded, count, axis=-1)
    cut["features"] = [np.ascontiguousarray(part.T) for part in cut["features"]]
    return [{name: parts[k] for name, parts in cut.items()} for k in range(count)]


def _record(rng: Rng, heart: Heart, noise: Floats) -> tuple[Floats, Floats]:
    """The truth and the noisy trace, as a recorder with random filters and rails gives them."""
    pair = np.array([heart.trace + 1e-3 * rng.standard_normal(len(noise)), noise])
    if rng.random() < 0.35:
        cutoff_hz = float(rng.choice([20, 25, 30, 35, 40, 45, 50, 60, 75, 100]))
        pair = zero_phase(pair.T, FS, cutoff_hz, "lowpass", rng.choice([2, 4, 8])).T
    if rng.random() < 0.1:
        sections = butterworth(
            rng.choice([1, 2]), float(rng.choice([0.5, 1, 2, 4])), "highpass", FS
        )
        pair = signal.sosfilt(sections, pair - pair[:, :1])
    # The slowest swell of a heart cannot be told from wander, so it is no part of the truth.
    intervals_s = np.diff(heart.beats_s)
    is_slow = len(intervals_s) > 1 and np.median(intervals_s) > 1.3
    frame = frame_for(len(noise), FS)
    gains = highpass(frame.frequencies_hz, 0.22 if is_slow else 0.35, 3)
    truth = frame.samples(frame.spectrum(pair[0]) * gains)
    noisy = pair[1] + (truth if rng.random() < 0.5 else pair[0])
    if rng.random() < 0.25:
        noisy = np.clip(
            noisy, *(side * np.abs(truth).max() * log_uniform(rng, 1.1, 15) for side in (-1, 1))
        )
    return truth, noisy


def _beat_labels(heart: Heart, truth: Floats, noisy: Floats) -> Floats:
    """1 about each beat that the samples show."""
    samples = np.round(heart.beats_s * FS).astype(int)
    samples = samples[(samples >= 0) & (samples < len(truth) - STRIDE)]
    own, other = (
        smooth(zero_phase(x, FS, 8.0, "highpass") ** 2, 0.1 * FS) for x in (truth, noisy - truth)
    )
    labels = np.zeros(len(truth) // STRIDE)
    labels[samples[other[samples] < _HIDDEN**2 * own[samples]] // STRIDE] = 1
    return maximum_filter1d(labels, _BEAT_STEPS)
