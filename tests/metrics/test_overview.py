import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal as sps

from steadytrace.dsp.runs import true_runs
from steadytrace.metrics import overview


@given(st.lists(st.booleans()))
def test_runs_rebuild_their_mask(flags):
    rebuilt = np.zeros(len(flags), dtype=bool)
    for start, stop in true_runs(np.array(flags, dtype=bool)):
        rebuilt[start:stop] = True
    assert rebuilt.tolist() == flags


def test_an_outline_is_small_and_keeps_a_one_sample_spike():
    samples = np.zeros(1_000_003)
    samples[777_777], samples[777_778] = 5, np.nan
    line = overview.outline(samples, 100)
    assert len(line.time_s) <= 1200
    assert line.high.max() == 5
    assert line.time_s[line.high.argmax()] == pytest.approx(7777.77, abs=9)


def test_the_spectrum_is_welchs():
    samples = np.random.default_rng(0).normal(size=8000)
    hz, density_db = overview.spectrum(samples, 100)
    expected_hz, density = sps.welch(samples, 100, nperseg=800)
    np.testing.assert_allclose(hz, expected_hz[1:])
    np.testing.assert_allclose(density_db, 10 * np.log10(density[1:]), atol=1e-9)


def test_the_close_up_holds_the_largest_change():
    before = np.random.default_rng(0).normal(size=6000)
    after = before.copy()
    after[4100:4200] += 9
    change = overview.describe_change(before, after, 100)
    assert change.after.detail.time_s[0] <= 41 < 42 <= change.after.detail.time_s[-1]
    assert change.removed_rms == pytest.approx(np.std(before - after))


def test_clipping_is_told_from_rounded_peaks():
    counts = np.round(100 * np.sin(np.arange(10_000) / 50))
    assert overview.clipped_samples(counts) == 0
    assert overview.clipped_samples(np.minimum(counts, 80)) == np.sum(counts >= 80)
    assert overview.clipped_samples(np.zeros(10)) == 0


@pytest.mark.parametrize("noise", [0.5, 3, 10])
def test_clipping_is_found_on_rails_that_carry_noise(noise):
    rng = np.random.default_rng(0)
    wave = 2500 * np.sin(np.arange(10_000) / 200) + 600 * np.sin(np.arange(10_000) / 13)
    jitter = rng.normal(0, noise, len(wave))
    clipped = overview.clipped_samples(np.round(np.clip(wave, -2400, 2600) + jitter))
    assert clipped == pytest.approx(np.sum((wave < -2400) | (wave > 2600)), rel=0.2)
    assert overview.clipped_samples(np.round(wave + jitter)) == 0


def test_the_resting_level_of_a_one_sided_signal_is_no_rail():
    pulses = np.maximum(np.sin(np.arange(10_000) / 50), 0) ** 8
    assert overview.clipped_samples(pulses + np.random.default_rng(0).normal(0, 0.002, 10_000)) == 0
