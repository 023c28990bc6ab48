"""Makes seeded training examples: a noisy ECG, its heart model, and the right answers."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import signal

from steadytrace.arrays import Floats, Singles
from steadytrace.dsp.beatwise.bands import frame_for, highpass, smooth
from steadytrace.dsp.filters import butterworth, zero_phase
from steadytrace.dsp.neural.inputs import STRIDE, Inputs
from steadytrace.dsp.neural.model import first_sight, model_heart
from steadytrace.dsp.neural.network import Weights
from steadytrace.seeds import stream
from steadytrace.training.artefacts import draw_artefact
from steadytrace.training.draws import FS, Rng, log_uniform, stretch_of
from steadytrace.training.events import add_events
from steadytrace.training.heart import Heart
from steadytrace.training.hearts import draw_heart
from steadytrace.training.material import Material
from steadytrace.training.strangers import heartless, other_signal

Crop = dict[str, Singles]

CROP = round(12 * FS)
# A strip has few beats to predict from, and a long record many.
_LENGTHS_S = {3: 0.02, 6: 0.04, 10: 0.24, 12: 0.22, 24: 0.16, 36: 0.12, 60: 0.15, 120: 0.05}
_STRANGER_SHARE = 0.26  # of the examples, which only teach what an ECG is; each is a crop or two
_ALONE_SHARE = 0.35  # of an ECG's crops are also given without the heart model
_BEAT_STEPS = np.arange(-2, 3)  # a beat's label is this wide, to allow for the annotators' placing
_HIDDEN = 6.0  # noise of so many times a beat's size hides the beat, if it is so in both bands
_HIDDEN_ABOVE_HZ = (2.0, 8.0)


@dataclass(frozen=True)
class Example:
    """A recording with its truth and its labels.

    Attributes:
        heart: The beats and labels.
        truth: What cleaning should give.
        noisy: What was recorded.
        is_scored: Whether the truth is one to learn cleaning from.
        host: 1 if the main signal is another than the heart's, 0 if not, and NaN if it may be.
    """

    heart: Heart
    truth: Floats
    noisy: Floats
    is_scored: bool
    host: float


def draw_example(rng: Rng, material: Material) -> Example:
    """An ECG with added artefact or with its own, one that leaks into another signal, or none."""
    if rng.random() > _STRANGER_SHARE:
        length = round(rng.choice(list(_LENGTHS_S), p=list(_LENGTHS_S.values())) * FS)
        heart = draw_heart(rng, material, length)
        add_events(rng, material, heart)
        noise = draw_artefact(rng, material, heart)
        host = np.nan if noise.is_lifelike else 0
        return Example(heart, *_record(rng, heart, noise.trace), is_scored=True, host=host)
    length = round(rng.choice([10, 12, 12, 24]) * FS)
    choice = rng.random()
    if choice < 0.25:
        heart, lead = Heart.still(length), material.bedside[rng.integers(len(material.bedside))]
        for values in heart.labels.values():
            values[:] = np.nan
        noisy = stretch_of(rng, lead, length, log_uniform(rng, 0.8, 1.25))
        noisy += 1e-3 * rng.standard_normal(length)
        return Example(heart, np.zeros(length), noisy, is_scored=False, host=0)
    if choice < 0.55:
        heart, other = heartless(rng, material, length)
        heart.trace[:] = 0
    else:
        heart = draw_heart(rng, material, length)
        other = np.std(heart.trace) * other_signal(rng, material, length)
        heart.labels["no_heart"][:] = np.nan
    return Example(heart, *_record(rng, heart, other), is_scored=False, host=1)


def crops(material: Material, seed: int, number: int, weights: Weights) -> list[Crop]:
    """Make an example, and cut it into crops of equal length for `network.losses`.

    Args:
        material: The records to draw from.
        seed: The recipe's.
        number: Which example.
        weights: The network so far, whose beats the heart model is fitted to.

    Returns:
        Crops with the heart model and without it.
    """
    rng = stream(seed, "training", str(number))
    example = draw_example(rng, material)
    sight, answers = first_sight(example.noisy, FS, weights), _answers(example)
    alone = _cut(sight.inputs, example.truth / sight.scale, answers)
    if not example.is_scored and rng.random() < 0.75:  # as recognition sees it
        return alone
    block = model_heart(sight, np.empty((len(example.noisy), 0)), weights)
    modelled = _cut(block.inputs, example.truth / sight.scale, answers)
    return modelled + [crop for crop in alone if rng.random() < _ALONE_SHARE]


def _answers(example: Example) -> dict[str, Floats]:
    """Every label, for each of the network's steps."""
    heart, steps = example.heart, len(example.truth) // STRIDE
    answers = {name: values[STRIDE // 2 :: STRIDE] for name, values in heart.labels.items()}
    answers["host"] = np.full(steps, example.host)
    answers["beat"], answers["shape"] = np.zeros(steps), np.full(steps, np.nan)

    samples = np.minimum(np.round(heart.beats_s * FS).astype(int), len(example.truth) - 1)
    shows = np.zeros(len(samples), bool)
    for above_hz in _HIDDEN_ABOVE_HZ:
        own, other = (
            smooth(zero_phase(x, FS, above_hz, "highpass") ** 2, 0.1 * FS)[samples]
            for x in (example.truth, example.noisy - example.truth)
        )
        shows |= other < _HIDDEN**2 * own
    around = np.clip(samples[shows, None] // STRIDE + _BEAT_STEPS, 0, steps - 1)
    answers["beat"][around], answers["shape"][around] = 1, heart.shapes[shows, None]
    answers["beat"][np.isnan(answers["fibrillation"])] = np.nan  # nobody read the rhythm there
    scored = np.full(steps, float(example.is_scored))
    return answers | {"rare": heart.rare[::STRIDE].astype(float), "scored": scored}


def _cut(inputs: Inputs, truth: Floats, answers: dict[str, Floats]) -> list[Crop]:
    """Beyond the example's end, samples and weights are zero, and labels are not known."""
    whole: dict[str, NDArray[Any]] = {
        "features": inputs.features.T,
        "recorded": inputs.recorded,
        "predicted": inputs.predicted,
        "spread": inputs.spread,
        "truth": truth / inputs.unit,
        **answers,
    }
    count = -(-len(truth) // CROP)
    cut = {}
    for name, values in whole.items():
        size = count * CROP * values.shape[-1] // len(truth)
        beyond = np.nan if name in answers and name not in ("rare", "scored") else 0
        padded = np.full((*values.shape[:-1], size), beyond, np.float32)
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
    tallest = np.abs(truth).max()
    if len(heart.beats_s) and rng.random() < 0.25:
        noisy = np.clip(noisy, *(side * tallest * log_uniform(rng, 1.1, 15) for side in (-1, 1)))
    if len(heart.beats_s) and rng.random() < 0.06:  # a coarse converter
        step = min(log_uniform(rng, 0.005, 0.12), tallest / 8)
        noisy = step * np.round(noisy / step)
    return truth, noisy
