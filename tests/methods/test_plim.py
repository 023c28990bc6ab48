import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from steadytrace import clean
from steadytrace.cleaning import clean_with_details
from steadytrace.dsp.mains_envelope import envelope, mains_band, paper_nlms
from steadytrace.metrics.fidelity import snr_gain_db
from steadytrace.seeds import stream
from steadytrace.simulate.ecg import synthetic_ecg


def test_the_filter_is_equations_19_to_21():
    x, r = stream(0).standard_normal((2, 500)) + np.array([[0], [2]])
    r /= np.sqrt(np.mean(r**2))
    padded, weights, expected = np.concatenate([np.zeros(19), r]), np.zeros(20), []
    for n, sample in enumerate(x):
        taps = padded[n : n + 20]
        expected.append(sample - taps @ weights)
        weights += 0.001 * taps * expected[-1] / (taps @ taps / 20 + 0.1)
    np.testing.assert_allclose(paper_nlms(x, 2048, r), expected, atol=1e-12)


@pytest.mark.parametrize("fs", [360, 2048, 8000])
def test_with_a_constant_reference_it_is_a_high_pass_of_the_same_speed_at_any_rate(fs):
    x = stream(1).standard_normal(3 * fs)
    pole = 1 - 0.001 * 20 / 1.1 * 2048 / fs
    expected = signal.lfilter([1, -1], [1, -pole], x)
    np.testing.assert_allclose(paper_nlms(x, fs, np.ones(len(x)))[fs:], expected[fs:], atol=1e-9)


@given(st.sampled_from([250, 360, 2048]), st.sampled_from([50, 60]), st.floats(0.5, 5))
def test_the_envelope_is_the_modulation(fs, mains_hz, motion_hz):
    time_s = np.arange(4 * fs) / fs
    modulation = 1 + 0.3 * np.sin(2 * np.pi * motion_hz * time_s)
    band = mains_band(modulation * np.sin(2 * np.pi * (mains_hz + 0.1) * time_s), fs, mains_hz)
    np.testing.assert_allclose(envelope(band, fs, mains_hz)[fs:-fs], modulation[fs:-fs], atol=0.03)


@pytest.mark.parametrize("mains_hz", [50, 60])
def test_the_envelope_setting_needs_the_modulation(mains_hz):
    truth = clean(synthetic_ecg(30, 500, stream(2)).main_lead_mv, 500, "iir")
    sos = signal.butter(2, (1, 5), "bandpass", fs=500, output="sos")
    motion = signal.sosfilt(sos, stream(3).standard_normal(len(truth)))
    motion /= motion.std()
    hum = 2 * np.sin(2 * np.pi * mains_hz * np.arange(len(truth)) / 500)

    def gain_db(depth):
        output = clean(truth + motion + (1 + depth * motion) * hum, 500, "plim", setting="envelope")
        return snr_gain_db(*(x[500:-500] for x in (truth, truth + motion, output)))

    assert gain_db(0.07) > 15
    assert gain_db(0.0) < 1


@pytest.mark.parametrize(
    ("fs", "parameters", "notice"), [(500, {}, "found none"), (100, {"mains_hz": 50}, "Nyquist")]
)
def test_without_usable_hum_the_signal_is_unchanged(fs, parameters, notice):
    samples = stream(4).standard_normal(5000)
    cleaned = clean_with_details(samples, fs, "plim", **parameters)
    np.testing.assert_array_equal(cleaned.signal, samples)
    assert notice in cleaned.notices[0]


@pytest.mark.parametrize(
    "parameters", [{"setting": "best"}, {"half_band_hz": 55}, {"step": 0.5}, {"taps": 0}]
)
def test_bad_parameters_are_named(parameters):
    with pytest.raises(ValueError, match=next(iter(parameters))):
        clean(np.zeros(500), 2048, "plim", mains_hz=50, **parameters)
