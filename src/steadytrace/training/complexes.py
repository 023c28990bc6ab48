"""Single beats: borrowed from other patients, or invented in shapes wider than medicine's."""

from dataclasses import dataclass

import numpy as np
from scipy.signal.windows import tukey

from steadytrace.arrays import Floats
from steadytrace.training.draws import FS, Rng, log_uniform, read_at, sign
from steadytrace.training.material import VENTRICULAR_S, Material

SINCE_S = np.arange(round(-0.3 * FS), round(0.8 * FS)) / FS  # the times of a complex's samples


@dataclass(frozen=True)
class Complex:
    """A QRS complex and its T wave. Times count from the main peak of the QRS.

    Attributes:
        wave: The samples at `SINCE_S`, about 1 tall.
        onset_s: When the QRS starts.
        t_wave_s: When the T wave starts and ends, or None if nobody marked it.
    """

    wave: Floats
    onset_s: float
    t_wave_s: tuple[float, float] | None


def bump(since_s: Floats, centre_s: float, width_s: float, lean: float = 1.0) -> Floats:
    """A Gaussian that falls `lean` times as slowly as it rises."""
    widths_s = width_s * np.where(since_s > centre_s, lean**0.5, lean**-0.5)
    return np.exp(-0.5 * ((since_s - centre_s) / widths_s) ** 2)


def conducted_complex(rng: Rng, interval_s: float) -> Complex:
    """A beat that came from the atria: narrow, or widened and notched by a bundle-branch block."""
    is_blocked = rng.random() < 0.35
    width_s = log_uniform(rng, 0.01, 0.026) if is_blocked else log_uniform(rng, 0.006, 0.014)
    t_height = rng.normal(0.1, 0.25) if rng.random() < 0.75 else rng.normal(0, 0.9)
    return _invented(rng, width_s, interval_s, t_height, is_notched=rng.random() < 0.7 * is_blocked)


def ventricular_complex(rng: Rng, material: Material, interval_s: float = 0.8) -> Complex:
    """Another patient's ventricular beat, or an invented one, at times as wide as a dying one."""
    if rng.random() < 0.45:
        is_dying = rng.random() < (0.45 if interval_s > 0.9 else 0.12)
        width_s = rng.uniform(0.04, 0.085) if is_dying else log_uniform(rng, 0.015, 0.048)
        t_height = -rng.uniform(0.1, 0.6) if rng.random() < 0.75 else rng.uniform(-1.1, 0.3)
        return _invented(rng, width_s, interval_s, t_height, is_notched=rng.random() < 0.2)
    beats = material.ventricular_beats[rng.integers(len(material.ventricular_beats))]
    lead = rng.normal(size=2).astype(np.float32) @ beats[rng.integers(len(beats))]
    speed = log_uniform(rng, 0.75, 1.25) * max(0.45 / interval_s, 1) ** 0.5
    inside = (speed * SINCE_S > VENTRICULAR_S[0]) & (speed * SINCE_S < VENTRICULAR_S[1])
    part = read_at(lead, speed * SINCE_S[inside] - VENTRICULAR_S[0])
    wave = np.zeros(len(SINCE_S))
    wave[inside] = (part - np.linspace(part[0], part[-1], len(part))) * tukey(len(part), 0.15)
    return Complex(sign(rng) * wave / np.ptp(wave), -0.06 / speed, None)


def _invented(
    rng: Rng, width_s: float, interval_s: float, t_height: float, is_notched: bool
) -> Complex:
    qrs = bump(SINCE_S, 0, width_s, log_uniform(rng, 0.6, 1.7))
    for side, spread in ((-1, 0.25), (1, 0.4)):  # the Q and the S wave
        height = np.clip(rng.normal(-0.15, spread), -1, 0.5)
        centre_s = side * (0.012 + min(width_s, 0.03) * rng.uniform(1, 2.2))
        qrs += height * bump(SINCE_S, centre_s, width_s * rng.uniform(0.5, 1.3))
    if is_notched:
        qrs += rng.uniform(0.3, 1.2) * bump(SINCE_S, rng.uniform(0.035, 0.085), 0.8 * width_s)
    t_width_s = max(rng.uniform(0.025, 0.075) * min(interval_s, 1.2) ** 0.5, 0.9 * width_s)
    t_peak_s = rng.uniform(0.22, 0.34) * min(interval_s, 1.5) ** 0.45 + 2.2 * (width_s - 0.01)
    wave = qrs + t_height * bump(SINCE_S, t_peak_s, t_width_s, rng.uniform(0.5, 1.1))
    st_edges_s = [0, 2.5 * width_s + 0.02, t_peak_s + 0.02, t_peak_s + 0.02 + 1.5 * t_width_s]
    st_level = rng.choice([0, 0.5, 1.5], p=[0.5, 0.4, 0.1]) * t_height + rng.normal(0, 0.06)
    wave += st_level * np.interp(SINCE_S, st_edges_s, [0, 1, 1, 0])
    onset_s = SINCE_S[np.argmax(np.abs(qrs) > 0.08 * np.abs(qrs).max())]
    t_wave_s = t_peak_s - 2.2 * t_width_s, t_peak_s + 1.8 * t_width_s
    return Complex(sign(rng) * wave * tukey(len(wave), 0.1) / np.ptp(qrs), onset_s, t_wave_s)


def p_wave(rng: Rng) -> Floats:
    """An atrial wave at `SINCE_S`, about 1 tall: smooth, peaked or of two phases."""
    width_s = rng.uniform(0.012, 0.032)
    second = rng.normal(0, 0.45) * bump(SINCE_S, 0.04, width_s)
    return sign(rng) * (bump(SINCE_S, 0, width_s) + second)
