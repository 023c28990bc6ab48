"""The fixed filters and EMD, against SciPy, PyWavelets, EMD-signal and their definitions."""

import numpy as np
import pytest
import pywt
from hypothesis import given
from hypothesis import strategies as st
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_allclose
from PyEMD import EMD
from scipy import signal as sps

from steadytrace import clean
from steadytrace.simulate.ecg import synthetic_ecg

FS = 360


def walk(length):
    return 5 + np.random.default_rng(length).standard_normal(length).cumsum() / 30


def wandering_ecg(duration_s, fs):
    """The ECG with its sensor noise, and a wander of 1 mV."""
    rng = np.random.default_rng(3)
    ecg = synthetic_ecg(duration_s, fs, rng).main_lead_mv
    wander = np.sin(2 * np.pi * 0.1 * np.arange(len(ecg)) / fs)
    return ecg + rng.normal(0, 0.01, len(ecg)), wander


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_iir_is_sosfiltfilt_with_its_default_padding(order):
    x = walk(3601)
    expected = sps.sosfiltfilt(sps.butter(order, 0.5, "highpass", fs=FS, output="sos"), x)
    assert np.array_equal(clean(x, FS, "iir", order=order), expected)


@given(st.integers(1, 30_000))
def test_fir_is_the_papers_filter_of_order_1188(length):
    x = walk(length)
    taps = sps.firwin(1189, 0.5, window="hamming", pass_zero=False, fs=FS)
    expected = np.convolve(np.pad(x - x.mean(), 594, "symmetric"), taps, "valid")
    assert_allclose(clean(x, FS, "fir"), expected, atol=1e-11)


@pytest.mark.parametrize("length", [2, 50, 360, 361, 1001])
@pytest.mark.parametrize(
    ("method", "middle"), [("moving_average", np.mean), ("moving_median", np.median)]
)
def test_moving_windows_span_361_samples(method, middle, length):
    x = walk(length)
    windows = sliding_window_view(np.pad(x, 180, "symmetric"), 361)
    assert_allclose(clean(x, FS, method), x - middle(windows, axis=1), atol=1e-11)


@pytest.mark.filterwarnings("ignore:Level value")
@pytest.mark.parametrize(("fs", "levels"), [(100, 7), (360, 9), (1000, 10)])
@pytest.mark.parametrize("wavelet", ["db8", "haar", "bior3.5"])
@pytest.mark.parametrize("length", [900, 10_001])
def test_wavelet_is_pywavelets_with_the_approximation_zeroed(fs, levels, wavelet, length):
    x = walk(length)
    bands = pywt.wavedec(x, wavelet, level=levels)
    bands[0][:] = 0
    expected = pywt.waverec(bands, wavelet)[:length]
    assert_allclose(clean(x, fs, "wavelet", wavelet=wavelet), expected, atol=1e-10)


@pytest.mark.parametrize("engine", ["compiled", "emd-signal"])
def test_emd_subtracts_the_last_two_of_six_modes_and_the_residue(engine):
    x = sum(wandering_ecg(10, FS))
    *_, fifth, sixth, residue = EMD(FIXE=10).emd(x, max_imf=6)
    assert_allclose(clean(x, FS, "emd", engine=engine), x - fifth - sixth - residue, atol=1e-9)


@pytest.mark.parametrize("fs", [100, 360, 1000, 48_000])
@pytest.mark.parametrize(
    "method", ["fir", "iir", "moving_average", "moving_median", "wavelet", "emd"]
)
def test_wander_goes_and_the_ecg_stays_at_any_rate(method, fs):
    ecg, wander = wandering_ecg(10, fs)
    cleaned = clean(ecg + wander, fs, method)
    assert np.std(cleaned - ecg) < 0.25 * np.std(wander)
    assert np.corrcoef(cleaned, ecg)[0, 1] > 0.7


@pytest.mark.parametrize("filling", [np.nan, 2.0], ids=["gap", "flat"])
def test_emd_does_not_swing_across_ten_minutes_without_extrema(filling):
    x = sum(wandering_ecg(10, FS))
    cleaned = clean(np.concatenate([x, np.full(600 * FS, filling), x]), FS, "emd")
    assert np.nanmax(np.abs(cleaned)) < 2 * np.ptp(x)
    assert_allclose(cleaned[-len(x) :], clean(x, FS, "emd"), atol=1e-9)


@pytest.mark.parametrize(
    ("method", "parameters", "message"),
    [
        ("iir", {"cutoff_hz": 180}, "cutoff_hz=180 Hz is not below the Nyquist"),
        ("fir", {"cutoff_hz": 200}, "cutoff_hz=200 Hz is not below the Nyquist"),
        ("moving_median", {"window_s": 0.001}, "single sample at 360 Hz"),
        ("wavelet", {"wavelet": "morl"}, "db8"),
        ("emd", {"imfs": 3, "drop": 3}, "drop must be a whole number from 0 to 2"),
    ],
)
def test_refusals_say_what_is_valid(method, parameters, message):
    with pytest.raises(ValueError, match=message):
        clean(walk(1000), FS, method, **parameters)
