from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from steadytrace.claims import claims_table
from steadytrace.metrics.fidelity import correlation
from steadytrace.seeds import stream
from steadytrace.simulate.ecg import synthetic_ecg
from steadytrace.simulate.noise import synthetic_noise
from steadytrace.studies.handover import Inputs, Results
from steadytrace.studies.rosell1995 import STUDY, protocol, sweeps, theory
from steadytrace.studies.rosell1995.filtering import METHOD, breathing_in, filtered
from steadytrace.studies.rosell1995.model import FS, PROTOCOL, Physics, Step
from steadytrace.studies.rosell1995.population import Population, fit_noise

ROOT = Path(__file__).parents[2]
PUBLISHED = yaml.safe_load((ROOT / "config/published/rosell1995.yaml").read_text())
IDEAL = Population(
    PUBLISHED, Physics(), [np.arange(0, 1800, 0.83)], synthetic_noise("em", 900, FS, stream(1)), 2
)
FULL = IDEAL.with_physics(
    cardiac=0.05, contact_lag_s=0.05, contact_curvature=0.1, contact_drift=0.1
)
SETTINGS = {
    "subjects": 9,
    "cohorts": 3,
    "sweep_cohorts": 1,
    "parameters": {},
    "physics": asdict(FULL.physics),
    "vary_physics": {"noise": [0, 0.3]},
    "orders": [8],
    "gain_errors": [-0.05, 0.1],
    "input_sars_db": [5],
    "cardiac_sizes": [1.0],
}


@pytest.fixture(scope="module")
def results():
    ecg = replace(synthetic_ecg(10, 360, stream(1)), beat_samples=np.arange(0, 648_000, 299))
    noises_mv = {"em": synthetic_noise("em", 900, 360, stream(1))}
    found = STUDY.run(Inputs({}, SETTINGS, PUBLISHED, 2, ecgs=[ecg], noises_mv=noises_mv))
    return Results(found, SETTINGS, PUBLISHED)


def verdicts(results):
    judged = STUDY.judge(results)
    return claims_table("rosell1995", judged, "synthetic").set_index("claim")


@given(st.sampled_from(["arms", "legs", "apnoea"]), st.integers(0, 99))
def test_ideal_channels_are_eqs_2_and_3(motion, number):
    subject = IDEAL.subject(0, number)
    session = IDEAL.record(subject, [Step("both", 30, "ribcage", motion)], number)
    artefact = session.low - session.volume
    expected = subject.ratios["ribcage"] * session.volume + subject.ratios[motion] * artefact
    np.testing.assert_allclose(session.high, expected, atol=1e-9)
    assert artefact.std() == pytest.approx(subject.motion_sizes[motion], rel=0.1)


def test_with_skin_contact_the_reference_is_no_copy_of_the_artefact():
    subject = FULL.subject(0, 0)
    session = FULL.with_physics(cardiac=0).record(subject, [Step("arms", 60, None, "arms")], 0)
    reference = session.low - session.high / subject.ratios["normal"]
    assert 0.9 < abs(correlation(session.high, reference)) < 0.995


def test_the_noise_has_its_set_size_after_the_front_end():
    session = IDEAL.with_physics(noise=0.2).record(IDEAL.subject(0, 0), [Step("pause", 400)], 0)
    np.testing.assert_allclose([session.high.std(), session.low.std()], 0.2, rtol=0.03)
    assert abs(correlation(session.high, session.low)) < 0.04


def test_subjects_follow_table_2():
    subjects = [IDEAL.subject(0, number) for number in range(1500)]
    for name, (mean, spread) in PUBLISHED["ratios"].items():
        drawn = np.array([subject.ratios[name] for subject in subjects])
        assert drawn.mean() == pytest.approx(mean, abs=0.1 * spread)
        assert drawn.std() == pytest.approx(spread, rel=0.08)


def test_the_fitted_noise_agrees_with_the_closed_form():
    # Equal channels of unit power correlate by 1 / (1 + noise²).
    alike = {"ratios": PUBLISHED["ratios"] | {"apnoea": [1, 0]}}
    alike["low_sar_percent"] = {"apnoea": [100, 100]}
    noise = fit_noise(replace(IDEAL, published=PUBLISHED | alike), 1)
    assert noise == pytest.approx(np.sqrt(1 / 0.96 - 1), rel=0.04)
    with pytest.raises(ValueError, match="skin contact alone"):
        fit_noise(replace(FULL, published=PUBLISHED | {"apnoea_mean_correlation": 0.99999}), 1)


def test_the_filter_weighs_the_noises_as_eq_10_says_and_not_as_eq_11_prints():
    subject = IDEAL.subject(0, 0)
    subject = replace(subject, ratios=subject.ratios | {"arms": 0.84}, motion_sizes={"arms": 5})
    session = IDEAL.record(subject, [Step("arms", 200, None, "arms")], 0)
    noises = 0.01 * stream(3).standard_normal((2, len(session.high)))
    noisy = replace(session, high=session.high + noises[0], low=session.low + noises[1])
    output = next(filtered([noisy], ratio=1.1))[1][METHOD]
    measured = np.linalg.lstsq(noises.T[1000:], output[1000:])[0]
    np.testing.assert_allclose(measured, [4.0, -3.4], atol=0.06)
    weights = theory.output_weights(1.1, theory.cancelling_k2(1.1, 0.84))
    np.testing.assert_allclose(weights[1:], measured, atol=0.03)


def test_the_settled_filter_follows_eq_14(results):
    rows = results["gain_error"].query("limiter == 'off' and output == @METHOD")
    medians = rows[rows["model"] == sweeps.SETTLED].groupby("gain_error")["sar_db"].median()
    distance = 1.1 / 0.84 - 1
    by_hand = [10 * np.log10(((e - distance) / e) ** 2) - 5 for e in medians.index]
    np.testing.assert_allclose(medians, by_hand, atol=PUBLISHED["tolerances"]["eq14_db"])
    np.testing.assert_allclose(rows["eq14_db"].unique(), by_hand)


def test_the_limiter_leaves_the_breathing_that_the_closed_form_says():
    session = IDEAL.record(IDEAL.subject(0, 0), [Step("normal", 120, "normal")], 0)
    ratio = IDEAL.subject(0, 0).ratios["normal"]
    output = next(filtered([session], ratio=ratio / 1.05))[1][METHOD]
    gain = breathing_in(output[1000:], session.volume[1000:])[0] / ratio
    assert gain == pytest.approx(theory.output_weights(ratio, -10, 0.05).signal)


def test_the_filter_beats_its_controls_and_loses_with_noise(results):
    arms = results["scores"].query("manoeuvre == 'arms'").groupby("output")["over_LF"].median()
    assert arms[METHOD] > 100
    assert arms[["constant", "other_trial"]].abs().max() < 40
    rows = results["varied"].query("varied == 'noise' and output == @METHOD")
    by_noise = rows.groupby("level")["over_LF"].median()
    assert by_noise[0.0] > 2 * by_noise[0.3]


def test_a_subject_does_not_depend_on_how_many_are_drawn():
    few, more = (protocol.record_cohorts(FULL, *shape)[0][1] for shape in ((1, 2), (2, 3)))
    np.testing.assert_array_equal(few.high, more.high)
    assert len(few.high) == 135 * FS
    assert list(few.steps) == [step.name for step in PROTOCOL]


def test_what_set_the_simulator_is_never_evidence(results):
    table = verdicts(results)
    inputs = table.filter(
        regex="^Table II,|SAR at LF|mean correlation|HF/LF of the cardiac", axis=0
    )
    assert len(inputs) == 17 == (table["verdict"] == "input").sum()
    assert set(inputs["verdict"]) == {"input"}
    assert list(table.filter(like="Eq. 11", axis=0)["verdict"]) == ["holds", "fails", "fails"]
    assert table["reproduced"].notna().all()


def test_the_verdicts_turn_when_a_control_takes_the_filters_place(results):
    names = {METHOD: "constant", "constant": METHOD}
    scores = results["scores"].replace({"output": names})
    swapped = replace(results, found=results.found | {"scores": scores})
    for words in (
        "The second carrier",
        "higher frequencies",
        "legs: mean of the improvement over LF",
    ):
        assert verdicts(swapped).filter(like=words, axis=0)["verdict"].item() == "fails"
    for words in ("The second carrier", "higher frequencies"):
        assert verdicts(results).filter(like=words, axis=0)["verdict"].item() == "holds"
