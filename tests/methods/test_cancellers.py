"""lms, nlms and rls through `clean`: against padasip, and with references that break others."""

import re

import numpy as np
import padasip
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_allclose
from scipy import signal as sps

from steadytrace import Notice, clean, clean_with_details
from steadytrace.io.mitbih import read_labelled, read_noise
from steadytrace.outcome import DivergenceError
from steadytrace.simulate.ecg import synthetic_ecg

FS = 360
every_canceller = pytest.mark.parametrize("method", ["lms", "nlms", "rls"])


def standard(x):
    return (x - x.mean()) / x.std()


def scene(duration_s):
    """An ECG, a white reference, and the artefact that the reference causes."""
    rng = np.random.default_rng(5)
    ecg = np.resize(synthetic_ecg(20, FS, rng).main_lead_mv, duration_s * FS)
    reference = standard(rng.standard_normal(len(ecg)))
    return ecg - ecg.mean(), reference, sps.lfilter([0.8, -0.4, 0.2], 1, reference)


@pytest.mark.parametrize(
    ("method", "parameters", "peer", "tolerance"),
    [
        ("lms", {}, padasip.filters.FilterLMS(4, mu=0.01, w="zeros"), 1e-10),
        ("nlms", {"floor": 0}, padasip.filters.FilterNLMS(20, mu=0.003, w="zeros"), 1e-10),
        # The floor acts on the first few samples, while the taps are still empty.
        ("nlms", {}, padasip.filters.FilterNLMS(20, mu=0.003, w="zeros"), 0.02),
        ("rls", {}, padasip.filters.FilterRLS(32, mu=1.0, eps=0.1, w="zeros"), 1e-9),
    ],
)
def test_defaults_agree_with_padasip(method, parameters, peer, tolerance):
    ecg, reference, artefact = scene(8)
    primary = standard(ecg + artefact)
    taps = sliding_window_view(np.pad(reference, (peer.n - 1, 0)), peer.n)
    expected = peer.run(primary, taps)[1]
    assert_allclose(clean(primary, FS, method, reference, **parameters), expected, atol=tolerance)


@every_canceller
def test_each_reference_column_may_have_its_own_unit_and_offset(method):
    ecg, reference, artefact = scene(10)
    columns = np.column_stack([reference, reference[::-1]])
    expected = clean(ecg + artefact, FS, method, columns)
    rescaled = columns * [1e-6, 1e4] + [9.81e-3, -2e6]
    assert_allclose(clean(ecg + artefact, FS, method, rescaled), expected, atol=1e-7)


@every_canceller
def test_a_constant_reference_is_reported(method):
    ecg, _, _ = scene(5)
    with pytest.warns(Notice, match="reference is constant"):
        assert_allclose(clean(ecg + 3, FS, method, np.full(len(ecg), 0.1)), ecg, atol=1e-12)


def test_uncentred_lms_on_a_constant_is_a_first_order_high_pass():
    ecg, _, _ = scene(5)
    cleaned = clean(ecg + 3, FS, "lms", np.full(len(ecg), 9.81), taps=1, center=False)
    assert_allclose(cleaned, sps.lfilter([1, -1], [1, -0.99], ecg + 3), atol=1e-10)


@pytest.mark.parametrize("level", [0.0, 9.81])
@pytest.mark.parametrize("awake_first_s", [0, 60])
@pytest.mark.parametrize(
    ("method", "parameters"),
    [("rls", {"forgetting": 0.998}), ("rls", {}), ("lms", {"step": 0.003})],
)
def test_recovery_after_half_an_hour_of_rest(method, parameters, awake_first_s, level):
    ecg, reference, artefact = scene(awake_first_s + 1800 + 60)
    rest = np.s_[awake_first_s * FS : -60 * FS]
    reference += level  # an accelerometer at rest still reads gravity
    reference[rest], artefact[rest] = level, 0
    cleaned = clean_with_details(ecg + artefact, FS, method, reference, **parameters)
    left = cleaned.signal - ecg
    assert re.search(r"paused for (1799|1800)\.", cleaned.notes[0])
    assert np.abs(cleaned.signal).max() < 2 * np.abs(ecg + artefact).max()
    assert left[rest][5 * FS :].std() < 1e-9
    assert left[-50 * FS :].std() < 0.1 * artefact[-50 * FS :].std()


def test_a_reference_stuck_far_from_where_it_wakes_does_not_spoil_the_scaling():
    ecg, reference, artefact = scene(120)
    reference[: 100 * FS], artefact[: 100 * FS] = 1000, 0
    awake = np.s_[100 * FS :]
    alone = clean((ecg + artefact)[awake], FS, "nlms", reference[awake])
    assert_allclose(clean(ecg + artefact, FS, "nlms", reference)[awake], alone, atol=1e-12)


@pytest.mark.parametrize("forgetting", [0.998, 1.0])
def test_rls_recovers_without_a_spike_when_one_of_two_columns_wakes(forgetting):
    ecg, reference, artefact = scene(300)
    other = reference[::-1].copy()
    reference[: -20 * FS] = artefact[: -20 * FS] = 0
    columns = np.column_stack([reference, other])
    cleaned = clean(ecg + artefact, FS, "rls", columns, forgetting=forgetting)
    assert np.ptp(cleaned) < 2 * np.ptp(ecg + artefact)
    assert (cleaned - ecg)[-10 * FS :].std() < 0.15 * artefact[-10 * FS :].std()


def test_rls_reports_the_spike_when_a_smooth_reference_turns_rough():
    ecg, reference, _ = scene(60)
    reference[: 30 * FS] = np.sin(np.arange(30 * FS) / 20)
    reference[: 30 * FS] += np.roll(ecg, 1)[: 30 * FS] / 100  # a faint leak earns large weights
    with pytest.warns(Notice, match=r"spike .* at 30\.\d s"):
        clean(ecg, FS, "rls", reference, forgetting=0.99)


@pytest.mark.parametrize(("forgetting", "least_gain_db"), [(1.0, 25), (0.998, 10)])
@pytest.mark.parametrize(("columns", "taps"), [([0], 32), ([0, 1], 8)])
def test_rls_is_stable_on_a_whole_record_of_wander(
    mirror, forgetting, least_gain_db, columns, taps
):
    ecg = read_labelled(mirror / "mitdb/1.0.0", "106").main_lead_mv
    wander = read_noise(mirror / "nstdb/1.0.0", "bw")
    noisy = ecg + wander[:, 0]
    cleaned = clean(noisy, FS, "rls", wander[:, columns], taps=taps, forgetting=forgetting)
    assert 10 * np.log10(wander[:, 0].var() / (cleaned - ecg).var()) > least_gain_db
    assert np.ptp(cleaned) < 1.5 * np.ptp(noisy)


@pytest.mark.parametrize("step", [0.6, 50.0], ids=["still finite", "overflowing"])
def test_a_diverging_lms_is_reported_with_a_step_that_works(step):
    ecg, reference, artefact = scene(2)
    with pytest.raises(DivergenceError, match="lms diverged") as refusal:
        clean(ecg + artefact, FS, "lms", reference, step=step)
    advised = float(re.search(r"use step=(\S+)", str(refusal.value))[1])
    assert clean(ecg + artefact, FS, "lms", reference, step=advised).std() < artefact.std()


def test_lms_that_blows_up_in_a_burst_and_comes_back_is_reported():
    ecg, reference, artefact = scene(60)
    reference[5000:5020] *= 15
    with pytest.raises(DivergenceError):
        clean(ecg + artefact, FS, "lms", reference)


def test_nlms_at_the_edge_of_stability_is_reported():
    ecg, reference, artefact = scene(60)
    with pytest.raises(DivergenceError, match="nlms diverged"):
        clean(ecg + artefact, FS, "nlms", reference, step=2, floor=0)


@every_canceller
def test_too_many_weights_are_refused(method):
    with pytest.raises(ValueError, match=r"with 4 reference columns, must be .* from 1 to 256"):
        clean(np.arange(99), FS, method, np.ones((99, 4)), taps=300)
