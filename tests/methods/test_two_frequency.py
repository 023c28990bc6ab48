import numpy as np
import padasip
import pytest
from hypothesis import given
from hypothesis import strategies as st

from steadytrace.cleaning import clean, clean_with_details
from steadytrace.dsp.limited_rls import limited_rls
from steadytrace.methods.two_frequency import learn_k1
from steadytrace.outcome import Notice

FS = 50.0


def channels(fs=FS, breathing_ratio=1.1, motion_ratio=0.84):
    """Eqs 2 and 3 without noise: 20 s of breathing, then 40 s of motion alone."""
    time_s = np.arange(round(60 * fs)) / fs
    breathing = np.sin(2 * np.pi * 0.25 * time_s) * (time_s < 20)
    motion = 5 * np.sin(2 * np.pi * 0.4 * time_s) * (time_s >= 20)
    return breathing + motion, breathing / breathing_ratio + motion / motion_ratio


@pytest.mark.parametrize("taps", [1, 4])
def test_without_a_limit_the_kernel_is_padasips_rls(taps):
    primary, reference = np.random.default_rng(0).standard_normal((2, 400))
    history = padasip.input_from_history(np.r_[np.zeros(taps - 1), reference], taps)
    expected = padasip.filters.FilterRLS(taps, mu=0.997, eps=0.1, w="zeros").run(primary, history)
    error = limited_rls(primary, reference, taps, 0.997, 0.1, np.inf)
    np.testing.assert_allclose(error, expected[1], atol=1e-9)


def test_a_long_silent_reference_does_not_wind_the_filter_up():
    reference = np.r_[np.zeros(20_000), np.random.default_rng(0).standard_normal(200)]
    error = limited_rls(3 * reference, reference, 2, 0.9, 0.1, 10.0)
    assert np.abs(error[-100:]).max() < 1e-6


def test_the_first_stage_is_padasips_lms():
    rng = np.random.default_rng(0)
    high = rng.standard_normal(1000)
    high = (high - high.mean()) / high.std()
    low = 0.9 * high + 0.2 * rng.standard_normal(1000)
    low -= low.mean()
    lms = padasip.filters.FilterLMS(1, mu=2 * 0.003, w=np.polyfit(high, low, 1)[:1])
    lms.run(low, high[:, None])
    assert learn_k1(high, low, FS, 1 / (2 * 0.003 * FS)) == pytest.approx(lms.w[0])


@given(st.floats(1.05, 1.2), st.floats(0.6, 0.9), st.sampled_from([25.0, 50.0, 500.0]))
def test_breathing_stays_and_motion_goes(breathing_ratio, motion_ratio, fs):
    high, low = channels(fs, breathing_ratio, motion_ratio)
    output = clean(high, fs, "two_frequency", low)
    quiet, moving = slice(round(20 * fs)), slice(round(25 * fs), None)
    np.testing.assert_allclose(output[quiet], (high + low)[quiet] / 2, atol=1e-6)
    assert np.abs(output[moving]).max() < 0.01


def test_the_limiter_leaves_what_a_weight_of_ten_cannot_cancel():
    high, low = channels(motion_ratio=1.15)
    left = (high + low) / 2 + 10 * (low - high / 1.1)
    np.testing.assert_allclose(clean(high, FS, "two_frequency", low)[-500:], left[-500:], atol=1e-6)
    assert np.abs(clean(high, FS, "two_frequency", low, limit=None)[-500:]).max() < 0.01


def test_the_calibration_stretch_can_lie_anywhere_or_be_replaced_by_a_ratio():
    high, low = (channel[::-1] for channel in channels())
    late = clean(high, FS, "two_frequency", low, calibration_start_s=40)
    np.testing.assert_allclose(late, clean(high, FS, "two_frequency", low, ratio=1.1), atol=1e-6)
    assert late[-1000:].std() > 0.6
    assert clean(high, FS, "two_frequency", low)[-250:].std() < 0.5  # calibrated on motion


def test_it_says_when_it_cannot_calibrate():
    high, low = channels()
    with pytest.warns(Notice, match="correlate by only"):
        clean(high, FS, "two_frequency", np.random.default_rng(0).standard_normal(len(high)))
    flat = clean_with_details(high + 7, FS, "two_frequency", np.ones(len(high)))
    np.testing.assert_allclose(flat.signal, high, atol=1e-9)
    assert "flat" in flat.notices[0]
    with pytest.raises(ValueError, match="past the end"):
        clean(high, FS, "two_frequency", low, calibration_start_s=60)


@pytest.mark.parametrize(
    "bad", [{"calibration_start_s": -1}, {"limit": 0}, {"order": 1.5}, {"memory_s": "long"}]
)
def test_bad_parameters_are_named(bad):
    high, low = channels()
    with pytest.raises(ValueError, match=next(iter(bad))):
        clean(high, FS, "two_frequency", low, **bad)
