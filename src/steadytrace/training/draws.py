"""Random numbers and random curves that the generators of examples share."""

import numpy as np
from scipy import fft

from steadytrace.arrays import Floats, Singles
from steadytrace.dsp.beatwise.bands import MODEL_FS
from steadytrace.training.material import BANK_FS

FS = MODEL_FS
Rng = np.random.Generator


def log_uniform(rng: Rng, low: float, high: float) -> float:
    """A number whose logarithm is uniform between those of the two bounds."""
    return float(low * (high / low) ** rng.random())


def sign(rng: Rng) -> float:
    """Plus or minus one."""
    return 1.0 if rng.random() < 0.5 else -1.0


def sway(rng: Rng, length: int, every_s: float) -> Floats:
    """A curve of about unit size that takes a new random value every so often."""
    steps = np.arange(length) / (every_s * FS) + rng.random()
    return np.interp(steps, np.arange(int(steps[-1]) + 2), rng.standard_normal(int(steps[-1]) + 2))


def read_at(trace: Singles, times_s: Floats) -> Floats:
    """A trace at `BANK_FS`, interpolated at these times."""
    places = np.clip(times_s * BANK_FS, 0, len(trace) - 2)
    whole = places.astype(int)
    return trace[whole] + (places - whole) * (trace[whole + 1] - trace[whole])


def stretch_of(rng: Rng, trace: Singles, length: int, speed: float) -> Floats:
    """From a random place in a trace at `BANK_FS`, running back again whenever it meets an end."""
    span_s = (len(trace) - 2) / BANK_FS
    times_s = rng.uniform(0, span_s) + np.arange(length) * speed / FS
    return read_at(trace, span_s - np.abs(times_s % (2 * span_s) - span_s))


def tilted(rng: Rng, trace: Floats, most_db: float) -> Floats:
    """The trace through a random smooth filter, whose gain changes by about so much an octave."""
    size = fft.next_fast_len(len(trace) + round(FS), real=True)
    octaves = np.log2(np.maximum(fft.rfftfreq(size, 1 / FS), 0.25))
    knots = np.arange(-2, 8)
    gains_db = np.cumsum(most_db * (rng.uniform(-0.7, 0.7) + rng.uniform(-0.7, 0.7, len(knots))))
    gains = np.interp(octaves, knots, 10 ** (gains_db / 20))
    padded = np.pad(
        trace - trace.mean(),
        (0, size - len(trace)),
        mode="linear_ramp",
        end_values=trace[0] - trace.mean(),
    )
    return fft.irfft(fft.rfft(padded) * gains, size)[: len(trace)]


def add_at(trace: Floats, start: int, wave: Floats) -> None:
    """Add the part of a wave that falls within the trace."""
    first, last = max(start, 0), min(start + len(wave), len(trace))
    if first < last:
        trace[first:last] += wave[first - start : last - start]
