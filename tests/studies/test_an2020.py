from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from steadytrace.claims import claims_table
from steadytrace.io.mitbih import read_labelled, read_noise
from steadytrace.metrics import fidelity
from steadytrace.seeds import stream
from steadytrace.simulate.ecg import synthetic_ecg
from steadytrace.simulate.noise import synthetic_noise
from steadytrace.studies.an2020 import comparison, responses, tables
from steadytrace.studies.an2020.claims import judge_comparison
from steadytrace.studies.an2020.windows import make_windows

PUBLISHED = yaml.safe_load((Path(__file__).parents[2] / "config/published/an2020.yaml").read_text())
PAPER = tables.published_table(PUBLISHED)
WANDER = synthetic_noise("bw", 300, 360, stream(2))


@pytest.fixture(scope="module")
def ecg():
    return synthetic_ecg(200, 360, stream(1), ventricular_share=0.06, couplet_share=0.5)


@pytest.fixture(scope="module")
def windows(ecg):
    return make_windows(ecg, WANDER, 0.4, 10, None, stream(3))


def scores_about_the_paper(spread):
    """Windows whose scores are the paper's own, times each factor of `spread`."""
    return pd.concat(
        PAPER.assign(start_s=i, **{score: PAPER[score] * factor for score in tables.SCORES})
        for i, factor in enumerate(spread)
    )


def verdicts(scores, source="physionet"):
    return claims_table("an2020", judge_comparison(scores, PUBLISHED), source).set_index("claim")


def test_windows_have_the_set_noise_power_and_the_right_kind(ecg, windows):
    np.testing.assert_allclose(fidelity.power(windows.noise_mv), 0.4)
    ventricular_s = ecg.beat_samples[ecg.beat_symbols == "V"] / 360
    assert set(windows.start_s[windows.kinds == "abnormal"]) == set(ventricular_s // 10 * 10)
    assert windows.ventricular_beats[windows.example("abnormal")] >= 2


def test_a_record_without_ventricular_beats_is_refused():
    with pytest.raises(ValueError, match="with and without ventricular"):
        make_windows(synthetic_ecg(40, 360, stream(1)), WANDER, 0.4, 10, None, stream(3))


def test_a_spoiled_reference_has_the_asked_correlation(windows):
    stray = stream(4).normal(size=windows.noise_mv.shape) + windows.noise_mv
    reference = comparison.with_correlation(windows.noise_mv, stray, 0.8)
    np.testing.assert_allclose(fidelity.correlation(windows.noise_mv, reference), 0.8)


def test_rls_loses_its_lead_as_the_reference_worsens(windows):
    table = comparison.degrade_reference(
        windows, WANDER, [1, 0.9, 0.5], {"rls": {}, "iir": {}}, stream(5)
    )
    spoiled = table[table["spoiled_by"] == "unrelated wander"]
    assert spoiled["rls_gain_db"].is_monotonic_decreasing
    assert list(spoiled["rls_gain_db"] > spoiled["iir_gain_db"])[::2] == [True, False]


def test_table_values_hold_only_inside_the_band():
    for spread, verdict in (([0.9, 1, 1.1], "holds"), ([1.1, 1.2, 1.3], "fails")):
        values = verdicts(scores_about_the_paper(spread)).filter(like="Table", axis=0)
        assert list(values["verdict"]) == [verdict] * 56


def test_orderings_hold_on_the_papers_scores_and_fail_on_their_reverse():
    for spread, verdict in (([0.9, 1.1], "holds"), ([-0.9, -1.1], "fails")):
        claims = verdicts(scores_about_the_paper(spread))
        orderings = claims[claims["basis"] == "data"].filter(regex="^(?!Table)", axis=0)
        assert set(orderings["verdict"]) == {verdict}


def test_the_two_slips_fail_and_no_data_claim_is_assessed_on_synthetic_signals():
    claims = verdicts(scores_about_the_paper([0.9, 1.1]), "synthetic")
    assert set(claims[claims["basis"] == "data"]["verdict"]) == {"not assessed"}
    failed = claims[claims["verdict"] == "fails"]
    by_hand = [10 * np.log10(0.0128 / 0.0061) + 15.1285, 180 / 2**9]
    np.testing.assert_allclose(failed["reproduced"], by_hand, rtol=0.01)


def test_both_filters_cut_at_half_a_hertz():
    for response, level_db in ((responses.fir_response(1188), -6), (responses.iir_response(), -3)):
        at_cutoff_db = np.interp(0.5, response["frequency_hz"], response["magnitude_db"])
        assert at_cutoff_db == pytest.approx(level_db, abs=0.1)


def test_the_real_record_brackets_the_papers_iir_row(mirror):
    windows = make_windows(
        read_labelled(mirror / "mitdb/1.0.0", "106"),
        read_noise(mirror / "nstdb/1.0.0", "bw")[325_000:, 0],
        tables.implied_noise_power_mv2(PAPER),
        10,
        None,
        stream(2020),
    )
    scores = comparison.score_windows(
        windows, {"iir": comparison.clean_windows(windows, "iir", {})}
    )
    table = tables.compare(scores, PAPER, "normal")
    assert table["published"].between(table["low"], table["high"]).all()
