import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from steadytrace.cleaning import clean, clean_with_details
from steadytrace.seeds import stream

FS = 1000
TIME_S = np.arange(12 * FS) / FS
MIDDLE = slice(4 * FS, 8 * FS)


def sine(hz):
    return np.sin(2 * np.pi * hz * TIME_S)


@given(st.floats(1, 400))
def test_a_sine_is_scaled_by_the_butterworth_formula_and_not_shifted(hz):
    low, high, warped = np.tan(np.pi * np.array([47, 53, hz]) / FS)
    distance = (warped**2 - low * high) / (warped * (high - low))
    expected = sine(hz) * distance**6 / (1 + distance**6)
    output = clean(sine(hz), FS, "notch", mains_hz=50)
    np.testing.assert_allclose(output[MIDDLE], expected[MIDDLE], atol=1e-6)


@pytest.mark.parametrize("mains_hz", [50, 60])
def test_it_finds_the_mains_and_keeps_the_level(mains_hz):
    wanted = 7 + sine(3) + stream(1).normal(0, 0.01, len(TIME_S))
    cleaned = clean_with_details(wanted + sine(mains_hz + 0.1), FS, "notch")
    assert f"found {mains_hz} Hz" in cleaned.notes[0]
    np.testing.assert_allclose(cleaned.signal[MIDDLE], wanted[MIDDLE], atol=0.01)


def test_without_hum_it_says_that_it_took_the_papers_frequency():
    noise = stream(2).normal(size=len(TIME_S))
    cleaned = clean_with_details(noise, FS, "notch")
    assert "found no mains" in cleaned.notes[0]
    np.testing.assert_array_equal(cleaned.signal, clean(noise, FS, "notch", mains_hz=50))


def test_a_band_that_reaches_nyquist_is_skipped_with_a_notice():
    cleaned = clean_with_details(sine(3), 105, "notch", mains_hz=50)
    assert "Nyquist" in cleaned.notices[0]
    np.testing.assert_array_equal(cleaned.signal, sine(3))


@pytest.mark.parametrize(
    "bad", [{"mains_hz": -50}, {"width_hz": 0}, {"width_hz": 200}, {"order": 1.5}]
)
def test_a_bad_parameter_is_refused_by_name(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        clean(sine(3), FS, "notch", **bad)
