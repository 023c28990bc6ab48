import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal as sps

from steadytrace.dsp.beatwise.bands import frame_for, highpass, power
from steadytrace.dsp.beatwise.rows import correlate, cut, paste


@given(st.floats(1.5, 20), st.sampled_from([50.0, 100.0, 250.5, 360.0, 2000.0]))
def test_the_bands_add_up_to_the_signal(duration_s, fs):
    samples = np.random.default_rng(0).normal(size=round(duration_s * fs))
    frame = frame_for(len(samples), fs)
    spectrum = frame.spectrum(samples)
    rebuilt = np.zeros_like(spectrum)
    for band in frame.bands:
        band.add_to(rebuilt, band.analyse(spectrum))
    np.testing.assert_allclose(frame.samples(rebuilt), sps.detrend(samples), atol=1e-10)


@pytest.mark.parametrize("fs", [100.0, 360.0, 2000.0])
def test_a_tone_keeps_its_time_and_size_in_the_trace_and_in_its_band(fs):
    frame = frame_for(round(20 * fs), fs)
    spectrum = frame.spectrum(np.cos(2 * np.pi * 8 * np.arange(frame.length) / fs))
    trace = frame.trace(spectrum)
    expected = np.cos(2 * np.pi * 8 * np.arange(len(trace)) / frame.model_fs)
    np.testing.assert_allclose(trace[256:-256], expected[256:-256], atol=0.01)
    band = next(band for band in frame.bands if band.centre_hz == 8)
    assert np.median(power(band.analyse(spectrum))) == pytest.approx(0.25, rel=0.01)


def test_highpass_is_the_gain_of_two_butterworth_passes():
    hz = np.linspace(0, 5, 50)
    _, response = sps.freqs(*sps.butter(3, 0.5, "highpass", analog=True), hz)
    np.testing.assert_allclose(highpass(hz, 0.5, 3), np.abs(response) ** 2, atol=1e-12)


@given(st.floats(5, 60))
def test_cutting_and_pasting_are_exact_for_a_cubic(start):
    cubic = np.polynomial.Polynomial([1, -0.3, 0.02, -1e-4])
    rows = cut(cubic(np.arange(100.0)), np.array([start]), 30)
    np.testing.assert_allclose(rows[0], cubic(start + np.arange(30)), atol=1e-9)
    inside = np.arange(int(start) + 2, int(start) + 27)
    pasted = paste(rows, np.array([start]), 100)
    np.testing.assert_allclose(pasted[inside], cubic(inside), atol=1e-9)


def test_rows_beyond_the_ends_are_zero():
    starts = np.array([-50.0, 50.0])
    assert not cut(np.ones(20), starts, 10).any()
    assert not paste(np.ones((2, 10)), starts, 20).any()


@given(st.integers(47, 3000))
def test_correlate_agrees_with_numpy(length):
    rng = np.random.default_rng(length)
    trace, shape = rng.normal(size=length), rng.normal(size=47)
    np.testing.assert_allclose(correlate(trace, shape), np.correlate(trace, shape), atol=1e-10)
