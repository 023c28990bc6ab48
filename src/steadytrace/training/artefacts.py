"""Draws the noise of an example: none, steady, in bursts, or both."""

from dataclasses import dataclass

import numpy as np
from scipy import signal
from scipy.signal.windows import tukey

from steadytrace.arrays import Floats
from steadytrace.dsp.filters import butterworth, zero_phase
from steadytrace.training.draws import FS, Rng, add_at, log_uniform, sign, stretch_of, sway, tilted
from steadytrace.training.heart import Heart
from steadytrace.training.material import Material

_LEAST_RMS = 0.1  # of the ECG that noise is sized against, in heights of the QRS
_EXAMPLES = {"clean": 0.18, "steady": 0.38, "hiss": 0.07, "bursts": 0.28, "both": 0.09}
_STEADY = {
    "em": 0.46,
    "ma": 0.18,
    "bw": 0.09,
    "mix": 0.05,
    "coloured": 0.06,
    "swaying": 0.07,
    "strides": 0.05,
    "knocks": 0.04,
}


@dataclass(frozen=True)
class Artefact:
    """Noise, and whether it could pass for a signal of the body, as hiss can for an EEG."""

    trace: Floats
    is_lifelike: bool


def draw_artefact(rng: Rng, material: Material, heart: Heart) -> Artefact:
    """Noise for this heart. In some large bursts the contact is lost, and the heart with it."""
    length, ecg_rms = len(heart.trace), max(float(np.std(heart.trace)), _LEAST_RMS)
    noise, lifelike = np.zeros((2, length))
    kind = rng.choice(list(_EXAMPLES), p=list(_EXAMPLES.values()))
    if rng.random() < 0.5:
        wander = zero_phase(_recorded(rng, material, "bw", length), FS, 0.5, "lowpass")
        noise += ecg_rms * log_uniform(rng, 0.03, 1.5) * wander
    if kind in ("steady", "both"):
        snr_db = (
            rng.normal(0, 4) if kind == "steady" and rng.random() < 0.6 else rng.uniform(-8, 22)
        )
        name = str(rng.choice(list(_STEADY), p=list(_STEADY.values())))
        steady = ecg_rms * 10 ** (-snr_db / 20) * _steady(rng, material, name, length)
        (lifelike if name == "coloured" else noise)[:] += steady
    if kind in ("bursts", "both"):
        is_dry = rng.random() < 0.25
        noise += ecg_rms * (_crackle(rng, length) if is_dry else _bursts(rng, material, heart))
    if kind == "hiss" or (kind != "clean" and rng.random() < 0.15):
        lifelike += (
            ecg_rms * log_uniform(rng, 0.2 if kind == "hiss" else 0.03, 1.3) * _hiss(rng, length)
        )
    if kind != "clean" and rng.random() < 0.06:
        hum = np.sin(2 * np.pi * rng.uniform(48, 62) * np.arange(length) / FS)
        noise += ecg_rms * log_uniform(rng, 0.05, 2) * hum * np.exp(0.5 * sway(rng, length, 1))
    return Artefact(noise + lifelike, bool(np.std(lifelike) > ecg_rms / 2))


def _unit(noise: Floats) -> Floats:
    return (noise - noise.mean()) / (np.std(noise) + 1e-12)


def _recorded(rng: Rng, material: Material, name: str, length: int) -> Floats:
    """nstdb's noise, resampled, reversed, mixed between its channels and tilted."""
    speed = log_uniform(rng, 0.85, 1.2) if rng.random() < 0.6 else log_uniform(rng, 0.5, 1.8)
    speed *= -1 if rng.random() < 0.15 else 1
    channels = material.noises[name][:: 1 if rng.random() < 0.6 else -1]
    noise = _unit(stretch_of(rng, channels[0], length, speed))
    if rng.random() < 0.35:
        noise += rng.random() * sign(rng) * _unit(stretch_of(rng, channels[1], length, speed))
    return sign(rng) * _unit(tilted(rng, noise, 2.0) if rng.random() < 0.5 else noise)


def _coloured(rng: Rng, length: int) -> Floats:
    low_hz = log_uniform(rng, 0.1, 25)
    band_hz = low_hz, min(low_hz * log_uniform(rng, 5, 50), 0.48 * FS)
    sections = signal.butter(rng.integers(1, 3), band_hz, "bandpass", fs=FS, output="sos")
    noise = signal.sosfilt(sections, rng.standard_normal(length))
    return _unit(noise * np.exp(rng.uniform(0, 0.8) * sway(rng, length, log_uniform(rng, 0.2, 4))))


def _hiss(rng: Rng, length: int) -> Floats:
    """Gaussian noise of constant size, as electronics make: white, or in a random band."""
    white = rng.standard_normal(length)
    if rng.random() < 0.25:
        return white
    low_hz = log_uniform(rng, 0.2, 25)
    band_hz = low_hz, min(low_hz * log_uniform(rng, 5, 60), 0.48 * FS)
    sections = signal.butter(rng.choice([1, 2, 4]), band_hz, "bandpass", fs=FS, output="sos")
    return _unit(signal.sosfilt(sections, white))


def _swaying(rng: Rng, length: int) -> Floats:
    """Smooth swings of changing size, as when a hand holds the electrodes."""
    corner_hz = log_uniform(rng, 0.7, 4)
    swings = zero_phase(rng.standard_t(3, length + round(4 * FS)), FS, corner_hz, "lowpass", 1)
    swings = zero_phase(swings, FS, (0.3, 6 * corner_hz), "bandpass")[-length:]
    return _unit(swings * np.exp(rng.uniform(0.1, 1) * sway(rng, length, log_uniform(rng, 0.7, 4))))


def _knocks(rng: Rng, length: int) -> Floats:
    """Jumps of the electrode's potential, each of which dies away."""
    jumps = np.zeros(length)
    count = 1 + rng.poisson(length / FS * log_uniform(rng, 0.3, 8))
    jumps[rng.integers(length, size=count)] = rng.standard_t(3, count)
    memory = np.exp(-1 / (log_uniform(rng, 0.03, 1.5) * FS))
    decaying = signal.lfilter([1], [1, -memory], jumps)
    rounding = butterworth(1, float(rng.choice([3, 6, 12, 25, 50, 100])), "lowpass", FS)
    noise = signal.sosfilt(rounding, decaying)
    return noise / (np.sqrt(np.mean(noise**2)) + 1e-12)


def _strides(rng: Rng, length: int) -> Floats:
    """A walker's or runner's steps."""
    rate_hz = rng.uniform(0.8, 3) * np.exp(0.05 * sway(rng, length, 1))
    phase = 2 * np.pi * np.cumsum(rate_hz) / FS
    harmonics = [
        rng.normal()
        / k**1.5
        * np.sin(k * phase + rng.uniform(0, 7))
        * np.exp(0.4 * sway(rng, length, 0.7))
        for k in range(1, 5)
    ]
    return _unit(_unit(np.sum(harmonics, axis=0)) + rng.uniform(0.2, 0.7) * _coloured(rng, length))


def _steady(rng: Rng, material: Material, kind: str, length: int) -> Floats:
    if kind == "mix":
        return _unit(
            np.sum(
                [rng.random() * _recorded(rng, material, k, length) for k in material.noises],
                axis=0,
            )
        )
    if kind in material.noises:
        return _recorded(rng, material, kind, length)
    made = {"coloured": _coloured, "swaying": _swaying, "strides": _strides, "knocks": _knocks}
    return made[kind](rng, length)


def _crackle(rng: Rng, length: int) -> Floats:
    """A dry electrode that keeps losing contact: many short, sharp bursts of very unequal size.

    They often go one way only, and the recorder's high-pass then answers with a slow tail.
    """
    envelope = np.zeros(length)
    usual, busy = log_uniform(rng, 2, 40), sway(rng, length, log_uniform(rng, 5, 30))
    for start in rng.integers(length, size=1 + rng.poisson(length / FS * log_uniform(rng, 0.2, 2))):
        if busy[start] > -0.5:
            window = tukey(round(log_uniform(rng, 0.04, 2.0) * FS), rng.uniform(0.1, 1))
            add_at(envelope, start, usual * np.exp(1.1 * rng.normal()) * window)
    memory = np.exp(-2 * np.pi * log_uniform(rng, 1, 25) / FS)
    rough = signal.lfilter([1], [1, -memory], rng.standard_t(rng.choice([2.5, 10]), length))
    rough = _unit(zero_phase(rough, FS, float(rng.choice([20, 40, 60, 100])), "lowpass"))
    rough *= np.exp(rng.uniform(0, 0.7) * sway(rng, length, 0.08))
    if rng.random() < 0.5:
        rough = sign(rng) * (np.abs(rough) + rng.random())
    corner_hz = float(rng.choice([0.05, 0.3, 0.5, 1]))
    return signal.sosfilt(butterworth(1, corner_hz, "highpass", FS), envelope * rough)


def _bursts(rng: Rng, material: Material, heart: Heart) -> Floats:
    """In units of the ECG's RMS: from a third of it to 30 times the QRS."""
    length = len(heart.trace)
    noise = np.zeros(length)
    usual = log_uniform(rng, 0.5, 4.5) if rng.random() < 0.72 else log_uniform(rng, 3, 50)
    for _ in range(1 + rng.poisson(length / FS / log_uniform(rng, 4, 14))):
        duration_s = rng.uniform(1, 3) if rng.random() < 0.6 else log_uniform(rng, 0.3, 12)
        span, margin = round(duration_s * FS), round(2 * FS)
        kind = rng.random()
        if kind < 0.08:
            burst = _swaying(rng, span)
        elif kind < 0.78:
            burst = _recorded(rng, material, "em" if kind < 0.64 else "ma", span + 2 * margin)
            if rng.random() < 0.75:
                burst = zero_phase(burst, FS, 0.5, "highpass")
            burst = burst[margin:-margin]
        else:
            burst = (
                _coloured(rng, span)
                if kind < 0.87
                else _knocks(rng, span) + rng.random() * _coloured(rng, span)
            )
        burst = burst * tukey(span, rng.uniform(0.05, 0.8))
        size = usual * np.exp(0.4 * rng.normal())
        start = int(rng.integers(-span // 2, length - span // 2))
        add_at(noise, start, size * burst / np.sqrt(np.mean(burst**2) + 1e-12))
        # So that the network does not learn to place a hidden beat by the rhythm alone.
        if size > 8 and rng.random() < 0.2:
            heart.silence(start / FS, (start + span) / FS)
    return noise
