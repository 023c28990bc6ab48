"""The two generators, and how they compare with real recordings. `pytest -s` prints the figures."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats

from steadytrace.dsp.filters import zero_phase
from steadytrace.seeds import stream
from steadytrace.simulate.emg import synthetic_emg
from steadytrace.simulate.eog import synthetic_eog


def blinks(eog_mv, fs):
    smooth = zero_phase(eog_mv, fs, 10.0, "lowpass")
    return signal.find_peaks(smooth, prominence=0.08, width=0, wlen=round(2 * fs))


def eog_features(eog_mv, fs=100):
    peaks, shape = blinks(eog_mv, fs)
    hz, power = signal.welch(eog_mv, fs, nperseg=4 * fs)
    return {
        "blink_mv": np.median(shape["prominences"]),
        "blink_width_s": np.median(shape["widths"]) / fs,
        "fall_over_rise": np.median((shape["right_ips"] - peaks) / (peaks - shape["left_ips"])),
        "share_under_3_hz": power[hz < 3].sum() / power.sum(),
        "background_uv": 1e3 * np.sqrt(power[(hz > 15) & (hz < 45)].sum() * hz[1]),
    }


def emg_features(active, rest, fs=1000):
    hz, power = signal.welch(active, fs, nperseg=250)
    quartiles_hz = np.interp([0.25, 0.5, 0.75], np.cumsum(power) / power.sum(), hz)
    # The real recording has a spur at the Nyquist frequency.
    active, rest = (zero_phase(part, fs, (20.0, 450.0), "bandpass") for part in (active, rest))
    return dict(zip(["lower_hz", "median_hz", "upper_hz"], quartiles_hz, strict=True)) | {
        "kurtosis": stats.kurtosis(active, fisher=False),
        "active_over_rest_db": 20 * np.log10(active.std() / rest.std()),
    }


def assert_alike(generated, real):
    """Within a factor of 1.5: each real recording is of one person."""
    for name, value in real.items():
        print(f"{name}: real {value:.3g}, generated {generated[name]:.3g}")
    assert all(1 / 1.5 < generated[name] / value < 1.5 for name, value in real.items())


def test_the_eog_resembles_a_real_one(recordings):
    real_mv = 1e3 * np.loadtxt(recordings / "eog_100hz.csv", skiprows=1)
    assert_alike(eog_features(synthetic_eog(120, 100, stream(1))), eog_features(real_mv))


def test_the_emg_resembles_a_real_one(recordings):
    real = np.loadtxt(recordings / "emg_1.txt")
    generated = synthetic_emg(30, 1000, stream(1), [(10, 30)])
    assert_alike(
        emg_features(generated[11000:29000], generated[:9000]),
        emg_features(real[15700:16800], real[5000:14000]),  # its longest contraction
    )


@pytest.mark.parametrize("fs", [100, 2000])
def test_blinks_come_on_their_cues(fs):
    peaks, _ = blinks(synthetic_eog(20, fs, stream(2), blink_mv=0.3), fs)
    np.testing.assert_allclose(peaks / fs, np.arange(1, 20, 2), atol=0.25)


def test_the_emg_has_the_levels_asked_for():
    emg = synthetic_emg(20, 2000, stream(3), [(10, 20)], active_mv=0.4, rest_mv=0.01)
    assert emg[:19000].std() == pytest.approx(0.01, rel=0.05)
    assert emg[21000:39000].std() == pytest.approx(0.4, rel=0.05)


@pytest.mark.parametrize("generate", [synthetic_eog, synthetic_emg])
@given(duration_s=st.floats(0.1, 5), fs=st.floats(50, 4000))
def test_any_length_and_rate_is_finite_and_seeded(generate, duration_s, fs):
    samples = generate(duration_s, fs, stream(4))
    assert len(samples) == round(duration_s * fs)
    assert np.isfinite(samples).all()
    np.testing.assert_array_equal(samples, generate(duration_s, fs, stream(4)))


@pytest.mark.parametrize("generate", [synthetic_eog, synthetic_emg])
def test_too_few_samples_are_refused(generate):
    with pytest.raises(ValueError, match="number of samples"):
        generate(0.001, 100, stream(5))
