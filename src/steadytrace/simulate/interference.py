"""What nstdb lacks: mains hum, a dry electrode's bursts, and motion that comes and goes."""

import numpy as np
from scipy import signal

from steadytrace import checks
from steadytrace.arrays import Floats
from steadytrace.dsp.filters import butterworth

# Largest size of each harmonic, as a share of the fundamental. Odd ones dominate on a grid.
_HARMONICS = {2: 0.08, 3: 0.25, 4: 0.03, 5: 0.12}
_OFF_NOMINAL_HZ = 0.4
_DRIFT_HZ = 0.1
_MODULATION = 0.2

BURST_S = (0.5, 10.0)
BURST_PEAK_QRS = (1.0, 30.0)
_QUIET_S = (3.0, 12.0)

GATE_OPEN_S = (1.0, 3.0)  # about as long as a reach or a turn in bed
GATE_PERIOD_S = 120 / 9  # nine movements in two minutes
_GATE_TAPER = 0.5  # of the Tukey window: a quarter rises, half is level and a quarter falls
_GATE_MARGIN_S = 2.0  # the benchmark does not score this much at each end


def mains_noise(
    duration_s: float, fs: float, rng: np.random.Generator, nominal_hz: float | None = None
) -> Floats:
    """Hum whose fundamental has a mean amplitude of 1, at 50 or 60 Hz unless told which.

    The frequency is up to 0.4 Hz off nominal and drifts by up to 0.1 Hz over 20 to 60 s. The
    amplitude swings by up to 20% over 3 to 20 s. Harmonics above Nyquist are left out.
    """
    time_s = _time_axis(duration_s, fs)
    drawn_hz = rng.choice([50.0, 60.0])
    nominal_hz = checks.below_nyquist("nominal_hz", nominal_hz or drawn_hz, fs)
    centre_hz = nominal_hz + rng.uniform(-_OFF_NOMINAL_HZ, _OFF_NOMINAL_HZ)
    frequency_hz = centre_hz + _DRIFT_HZ * _sway(time_s, (20, 60), rng)
    phase = 2 * np.pi * (np.cumsum(frequency_hz) / fs + rng.random())
    amplitude = 1 + _MODULATION * _sway(time_s, (3, 20), rng)

    hum = np.sin(phase)
    for harmonic, largest in _HARMONICS.items():
        size, shift = largest * rng.uniform(0.5, 1), rng.uniform(0, 2 * np.pi)
        if harmonic * (nominal_hz + _OFF_NOMINAL_HZ + _DRIFT_HZ) < fs / 2:
            hum += size * np.sin(harmonic * phase + shift)
    return amplitude * hum


def burst_noise(duration_s: float, fs: float, rng: np.random.Generator) -> Floats:
    """Bursts of 0.5 to 10 s that peak at 1 to 30, between silences of 3 to 12 s.

    The unit is the height of the QRS. Lengths and peaks are log-uniform. Clipping is left to the
    caller, because an amplifier clips the ECG along with the burst.
    """
    noise = np.zeros(len(_time_axis(duration_s, fs)))
    stop = 0
    while (start := stop + round(rng.uniform(*_QUIET_S) * fs)) < len(noise):
        burst = _burst(round(_log_uniform(BURST_S, rng) * fs), fs, rng)
        stop = min(start + len(burst), len(noise))
        noise[start:stop] = _log_uniform(BURST_PEAK_QRS, rng) * burst[: stop - start]
    return noise


def intermittent_gate(duration_s: float, fs: float, rng: np.random.Generator) -> Floats:
    """An envelope that turns a steady noise into one that comes and goes.

    The time is cut into equal parts of about 13 s, and at least one. Each holds a Tukey window of
    1 to 3 s at a random place. The first and last 2 s stay quiet.

    Returns:
        A factor for each sample: above 0 and at most 1 in a burst, and 0 elsewhere.
    """
    gate = np.zeros(len(_time_axis(duration_s, fs)))
    least_s = GATE_OPEN_S[1] + 2 * _GATE_MARGIN_S
    if duration_s < least_s:
        raise ValueError(
            f"intermittent noise needs at least {least_s:g} s; choose a longer excerpt"
        )
    margin, count = round(_GATE_MARGIN_S * fs), max(1, round(duration_s / GATE_PERIOD_S))
    for part in np.array_split(gate[margin:-margin], count):
        length = min(round(rng.uniform(*GATE_OPEN_S) * fs), len(part))
        start = rng.integers(len(part) - length + 1)
        part[start : start + length] = signal.windows.tukey(length + 2, _GATE_TAPER)[1:-1]
    return gate


def _burst(length: int, fs: float, rng: np.random.Generator) -> Floats:
    """Rubbing, which is band-limited noise, on top of a jump in potential that dies away."""
    band_hz = (0.3, min(rng.uniform(2, 10), 0.4 * fs))
    rubbing = signal.sosfilt(butterworth(2, band_hz, "bandpass", fs), rng.standard_normal(length))
    jump = rng.normal(0, 2) * np.exp(-4 * np.arange(length) / length)
    burst = (rubbing / rubbing.std() + jump) * signal.windows.tukey(length, 0.3 * fs / length)
    return burst / np.abs(burst).max()


def _time_axis(duration_s: float, fs: float) -> Floats:
    length = round(checks.positive("duration_s", duration_s) * checks.positive("fs", fs))
    return np.arange(length) / fs


def _sway(time_s: Floats, periods_s: tuple[float, float], rng: np.random.Generator) -> Floats:
    """A smooth wobble within ±1 that does not repeat: the mean of two sines."""
    cycles = time_s / rng.uniform(*periods_s, (2, 1)) + rng.random((2, 1))
    return np.sin(2 * np.pi * cycles).mean(axis=0)


def _log_uniform(span: tuple[float, float], rng: np.random.Generator) -> float:
    return float(np.exp(rng.uniform(*np.log(span))))
