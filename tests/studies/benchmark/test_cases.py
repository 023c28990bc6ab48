from dataclasses import replace

import numpy as np
import pytest

from steadytrace.io.corpus import FS
from steadytrace.simulate.mixing import qrs_height
from steadytrace.studies.benchmark.cases import NOISES, TRUTHS, build_case
from steadytrace.studies.benchmark.design import Batch, Entry, Trial
from steadytrace.studies.halves import DS1, DS2, PACED


def test_the_split_is_of_all_of_mitdb(mirror):
    records = sorted(path.stem for path in (mirror / "mitdb" / "1.0.0").glob("*.atr"))
    assert sorted(DS1 + DS2 + PACED) == [name for name in records if name.isdigit()]


@pytest.mark.parametrize("truth", TRUTHS)
@pytest.mark.parametrize("noise", [noise for noise in NOISES if noise != "none"])
def test_the_input_is_the_truth_plus_noise_at_the_stated_snr(record, noise_records, noise, truth):
    low, high = (
        build_case(record(), noise, snr_db, "second", noise_records, truth=truth)
        for snr_db in (-6, 14)
    )
    added = low.noisy_mv - low.truth_mv
    measured = added[added != 0] if noise.startswith("intermittent") else added
    assert 10 * np.log10(low.truth_mv.var() / measured.var()) == pytest.approx(-6)
    np.testing.assert_allclose(high.noisy_mv - high.truth_mv, added / 10, atol=1e-12)


@pytest.mark.parametrize(("duration_s", "count"), [(10, 1), (60, 4), (120, 9)])
@pytest.mark.parametrize("seed", range(3))
def test_intermittent_noise_comes_in_bursts_of_1_to_3_s(
    record, noise_records, duration_s, count, seed
):
    ecg = record(duration_s=duration_s)
    case = build_case(ecg, "intermittent", 0, "first", noise_records, seed=seed)
    starts, stops = np.flatnonzero(np.diff(case.noise_mv != 0)).reshape(-1, 2).T / FS
    assert len(starts) == count
    assert np.all((stops - starts > 0.99) & (stops - starts < 3.01))
    assert 1.99 < starts[0] < stops[-1] < duration_s - 1.99


def test_only_the_recorded_truth_keeps_the_records_own_wander(record, noise_records):
    wander = np.sin(2 * np.pi * 0.1 * np.arange(20 * FS) / FS)
    ecg = replace(record(), signals_mv=record().signals_mv + wander[:, None])
    for truth, kept in {"highpassed": 0, "recorded": 1, "builtin": 0}.items():
        case = build_case(ecg, "none", None, "second", noise_records, truth=truth)
        assert np.array_equal(case.noisy_mv, case.truth_mv)
        assert 2 * np.mean(case.truth_mv * wander) == pytest.approx(kept, abs=0.03)


@pytest.mark.parametrize("duration_s", [20, 200])
def test_tuning_and_reporting_share_no_noise(design, record, noise_records, duration_s):
    middle = len(noise_records["em"]) // 2
    spoilt = {kind: noise.copy() for kind, noise in noise_records.items()}
    for noise in spoilt.values():
        noise[middle:] = np.nan
    batch = Batch(replace(design, noises=["em", "mix"]), [record("101", duration_s)], spoilt)
    assert [np.isfinite(case.noisy_mv).all() for _, case in batch.tuning_cases()] == [True, True]
    for noise in spoilt.values():
        noise[:] = noise[::-1]
    assert all(np.isfinite(case.noisy_mv).all() for _, case in batch.report_cases())


def test_the_largest_bursts_clip_and_take_the_ecg_with_them(record, noise_records):
    case = build_case(record(duration_s=300), "burst", None, "second", noise_records)
    qrs_mv = qrs_height(case.truth_mv, case.beats[~case.is_ventricular], FS)
    assert 20 < np.abs(case.noise_mv).max() / qrs_mv <= 30
    assert np.sum(np.abs(case.noisy_mv) == 15 * qrs_mv) > FS / 10


def test_each_lead_and_seed_has_noise_of_its_own(record, noise_records):
    first, again, lead, seed = (
        build_case(record(), "em", None, "first", noise_records, **options)
        for options in ({}, {}, {"lead": 1}, {"seed": 1})
    )
    assert np.array_equal(first.reference("sensors"), again.reference("sensors"))
    assert not np.allclose(first.noise_mv, seed.noise_mv)
    assert not np.allclose(first.noise_mv, lead.noise_mv)
    assert not np.allclose(first.truth_mv, lead.truth_mv)


def test_only_the_factorial_design_departs_from_the_headline_twice(design):
    trial = Trial("100", 0, "builtin", "em", 12)
    assert design.entries(trial) == []
    assert len(replace(design, factorial=True).entries(trial)) == 4
    assert Entry("true", "tuned") in design.entries(Trial("100", 0, "highpassed", "em", 0))


def test_strips_are_the_headline_case_cut_up(design, record, noise_records):
    batch = Batch(replace(design, strip_noises=["em"]), [record(duration_s=25)], noise_records)
    cases, headline = dict(batch.report_cases()), Trial("100", 0, "highpassed", "em", 0)
    cut = [trial for trial in cases if trial.strip]
    assert cut == [headline._replace(strip=1), headline._replace(strip=2)]
    assert batch.design.entries(cut[0]) == [Entry("none", "default")]
    whole, second = cases[headline], cases[cut[1]]
    assert np.array_equal(second.noisy_mv, whole.noisy_mv[3600:7200])
    assert list(second.beats + 3600) == [beat for beat in whole.beats if 3600 <= beat < 7200]


def test_intermittent_noise_changes_no_tuning(design):
    few = replace(design, tuning_records_per_noise=1)
    more = replace(few, noises=["bw", "intermittent", "em", "none"])
    for name in design.tune_on:
        assert list(more.tuning_trials(name)) == list(few.tuning_trials(name))
