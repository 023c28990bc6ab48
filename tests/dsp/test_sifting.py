import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from PyEMD import EMD

from steadytrace.dsp.sifting import modes
from steadytrace.io.mitbih import read_labelled


def assert_as_emd_signal(signal, most, siftings):
    peer = EMD(FIXE=siftings, range_thr=0, total_power_thr=0)
    peer.emd(signal, max_imf=most)
    found = np.reshape(list(modes(signal, most, siftings)), (-1, len(signal)))
    assert found.shape == peer.imfs.shape
    assert_allclose(found, peer.imfs, atol=1e-9)


@settings(max_examples=200)
@given(st.integers(3, 40), st.integers(0, 2**32))
def test_short_noise_meets_every_rule_for_the_ends(length, seed):
    assert_as_emd_signal(np.random.default_rng(seed).standard_normal(length), 2, 3)


@settings(max_examples=200)
@given(st.lists(st.integers(-3, 3), min_size=3, max_size=30))
def test_plateaus(counts):
    assert_as_emd_signal(np.array(counts, float), 1, 1)


def test_sifting_ends_when_only_a_trend_is_left():
    assert_as_emd_signal(np.random.default_rng(0).standard_normal(500).cumsum(), 30, 10)


@pytest.mark.parametrize("record", ["106", "119", "208"])
def test_real_quantised_ecg(mirror, record):
    assert_as_emd_signal(read_labelled(mirror / "mitdb/1.0.0", record).main_lead_mv[:3600], 6, 10)


def test_two_tones_are_separated():
    fast, slow = np.sin(np.arange(4000) / 5), np.sin(np.arange(4000) / 60)
    first, second = modes(fast + slow, 2, 10)
    assert_allclose(first[500:-500], fast[500:-500], atol=0.02)
    assert_allclose(second[1000:-1000], slow[1000:-1000], atol=0.05)


@pytest.mark.parametrize("signal", [[1.0], [1.0, 2.0], np.ones(50), np.arange(50.0)])
def test_a_trend_has_no_modes(signal):
    assert not list(modes(np.array(signal), 6, 10))
