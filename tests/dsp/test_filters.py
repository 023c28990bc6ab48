import numpy as np
import pytest
from scipy import signal as sps

from steadytrace.dsp.filters import odd_length, resample, zero_phase


@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize(("band_hz", "kind"), [(40, "lowpass"), ((47, 53), "bandstop")])
def test_zero_phase_is_sosfiltfilt_down_the_rows(band_hz, kind, order):
    x = np.random.default_rng(0).standard_normal((200, 2))
    expected = sps.sosfiltfilt(sps.butter(order, band_hz, kind, fs=360, output="sos"), x, axis=0)
    assert np.array_equal(zero_phase(x, 360, band_hz, kind, order), expected)


def test_resampling_keeps_a_tone_in_its_place():
    def tone(fs):
        return np.sin(2 * np.pi * 5 * np.arange(2 * fs) / fs)

    np.testing.assert_allclose(resample(tone(360), 360, 500)[50:-50], tone(500)[50:-50], atol=3e-3)


def test_odd_lengths_are_the_papers():
    assert (odd_length(1.0, 360), odd_length(3.3, 360)) == (361, 1189)
