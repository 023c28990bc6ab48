from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from steadytrace.metrics.fidelity import correlation
from steadytrace.seeds import stream
from steadytrace.simulate.ecg import synthetic_ecg
from steadytrace.simulate.noise import synthetic_noise
from steadytrace.studies.handover import Inputs, Results
from steadytrace.studies.ko2012 import STUDY, filtering
from steadytrace.studies.ko2012.trials import Protocol, calibrate, simulate

PUBLISHED = yaml.safe_load(
    (Path(__file__).parents[2] / "config/published/ko2012.yaml").read_bytes()
)
CONFIG = {
    "repeats": 2,
    "sweep_repeats": 1,
    "trial_s": 8,
    "bridge_ohm": 100,
    "settings": {"paper": {"step": 0.01, "taps": 4}, "slower": {"step": 0.001, "taps": 4}},
    "grid": {
        "steps": [0.001],
        "taps": [1],
        "bridges_ohm": [100, 1e6],
        "delays_ms": [0, 200],
        "snrs_db": [-18],
    },
}


@pytest.fixture(scope="module")
def protocol():
    ecgs = [replace(synthetic_ecg(80, 360, stream(i)), name=str(i)) for i in range(3)]
    noises = {kind: synthetic_noise(kind, 200, 360, stream(1, kind)) for kind in ("bw", "em")}
    return Protocol(ecgs, noises, 2, 8, seed=1)


@pytest.fixture(scope="module")
def tables(protocol):
    return STUDY.run(
        Inputs({}, CONFIG, PUBLISHED, 1, ecgs=protocol.ecgs, noises_mv=protocol.noises)
    )


def test_the_calibration_meets_its_targets_and_is_reported_as_an_input(tables):
    judged = {claim.claim: claim for claim in STUDY.judge(Results(tables, CONFIG, PUBLISHED))}
    for name in "SNR before LMS (dB)", "Mean correlation of the HCP channel with the artefact":
        assert judged[name].basis == "calibration"
        assert judged[name].reproduced == pytest.approx(judged[name].published, abs=1e-3)


def test_a_correlation_out_of_reach_is_refused(protocol):
    with pytest.raises(ValueError, match="no delay"):
        calibrate(simulate(protocol, 100), 0.9999, 3.7)


def test_the_reference_is_not_the_artefact_copied(protocol):
    trials = simulate(protocol, 100)
    undelayed = correlation(trials.artefact_mv, trials.hcp_mv)
    assert np.median(undelayed) > 0.8
    assert undelayed.max() < 0.999


def test_a_trial_does_not_depend_on_the_others(protocol):
    every = simulate(protocol, 100)
    alone = simulate(replace(protocol, ecgs=protocol.ecgs[1:2], repeats=1), 100)
    np.testing.assert_allclose(alone.reference_mv(), every.reference_mv()[8:12], atol=1e-9)


def test_with_a_slow_step_only_the_true_reference_helps_much(tables):
    arp = tables["filters"].query("setting == 'slower'").set_index("filter")["arp_percent"]
    assert arp["hcp"] > 25
    assert max(arp["constant"], arp["other_trial"]) < 15


@pytest.mark.parametrize("sweep", ["bridges", "delays"])
def test_a_large_bridge_or_delay_spoils_the_reference(tables, sweep):
    good, bad = tables[sweep].query("setting == 'slower' and filter == 'hcp'").itertuples()
    assert good.correlation > bad.correlation + 0.1
    assert good.snr_db > bad.snr_db + 2


def test_a_diverging_step_is_counted_and_gains_nothing(protocol):
    scores = filtering.score(simulate(protocol, 100), {"step": 5.0, "taps": 4})
    means = scores.groupby("filter")[["diverged_percent", "arp_percent"]].mean()
    assert means.loc["hcp"].tolist() == [100, 0]
    assert means["diverged_percent"][["unfiltered", "high_pass"]].tolist() == [0, 0]


@given(st.floats(0.05, 5))
def test_a_least_squares_weight_reaches_the_arp_limit(stray):
    artefact, other = stream(2).normal(size=(2, 500))
    artefact, reference = (x - x.mean() for x in (artefact, artefact + stray * other))
    left = artefact - np.polyfit(reference, artefact, 1)[0] * reference
    limit = filtering.arp_limit_percent(correlation(artefact, reference))
    assert filtering.arp_percent(np.zeros(500), artefact, left) == pytest.approx(limit)


def test_verdicts_follow_the_published_numbers(tables):
    after_db = tables["filters"].query("setting == 'paper' and filter == 'hcp'")["snr_db"].item()
    for miss_db, holds in (0.9, True), (1.1, False):
        published = PUBLISHED | {"snr_db": {"before": 3.7, "after": after_db + miss_db}}
        results = Results(tables, CONFIG, published)
        verdicts = {claim.claim: claim.holds for claim in STUDY.judge(results)}
        assert verdicts["SNR after LMS (dB)"] == holds
    assert f"{after_db:.1f} dB" in STUDY.findings(results)[0]
