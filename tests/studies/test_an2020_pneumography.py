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
from steadytrace.studies.an2020 import claims, harm, pressing
from steadytrace.studies.an2020.model import Causes, measure

FS = 360.0
PUBLISHED = yaml.safe_load((Path(__file__).parents[2] / "config/published/an2020.yaml").read_text())


@pytest.fixture(scope="module")
def trials():
    heart_mv = synthetic_ecg(80, FS, stream(1)).main_lead_mv.reshape(8, -1)
    return pressing.make_trials(heart_mv, FS, synthetic_noise("em", 100, FS, stream(2)), 8, 3)


@pytest.fixture(scope="module")
def scores(trials):
    potential_mv = pressing.fit_potential_mv(trials, 0.8)
    table = pressing.sweep(trials, potential_mv, [0.4, 0.05], [5], {"rls": {}, "iir": {}})
    return table.assign(potential_mv=potential_mv)


@given(st.floats(0.1, 5))
def test_a_held_press_settles_at_the_closed_form(force):
    silent = np.zeros(6000)
    held = measure(Causes(silent + force, -1.0, silent, silent, silent), 100.0, 2.0)
    assert held.artefact_mv[-1] == pytest.approx(-2 * 0.7 * 2 * np.tanh(force / 2))
    assert held.ip_ohm[-1] == pytest.approx(15 * ((1 + force) ** (-2 / 3) - 1))


def test_the_reference_is_no_copy_of_the_artefact_and_holds_breathing(trials):
    causes = trials.causes[0]
    silent = np.zeros_like(causes.force)
    ideal = measure(replace(causes, lung_volume=silent, sensor_ohm=silent), FS, 1.0)
    assert 0.8 < abs(correlation(ideal.artefact_mv, ideal.ip_ohm)) < 0.99
    assert correlation(measure(causes, FS, 1.0, pressing=0).ip_ohm, causes.lung_volume) > 0.9


def test_the_fit_reaches_the_correlation_or_says_that_it_cannot(trials, scores):
    assert scores[scores["level"] == 1]["correlation"].median() == pytest.approx(0.8, abs=0.002)
    with pytest.raises(ValueError, match="no skin potential"):
        pressing.fit_potential_mv(trials, 0.999)


@pytest.mark.parametrize(
    ("lead_db", "expected"),
    [([-3, 5, 1], 0.4), ([1, 5, 1], 0), ([1, -1, 1], 1), ([4, 1, -3], 0.7 + 0.025)],
)
def test_the_crossing_is_the_first_on_the_way_down(lead_db, expected):
    assert harm.crossing(np.array([0.1, 0.8, 0.5]), np.array(lead_db)) == pytest.approx(expected)


def test_rls_helps_under_firm_presses_and_harms_under_faint_ones(scores):
    limits = harm.thresholds(scores, stream(4))
    row = limits.set_index(["sweep", "against"]).loc["lighter pressing", "doing nothing"]
    assert row["swept_from"] < row["harm_below"] < row["swept_to"]
    assert row["low"] <= row["harm_below"] <= row["high"]
    assert f"doing nothing below |r| = {row['harm_below']:.2f}" in claims.pressing_finding(
        scores, limits
    )


def test_the_verdicts_turn_when_the_reference_is_another_trials(scores):
    def verdict(table, words):
        return next(c.holds for c in claims.judge_pressing(table, PUBLISHED) if words in c.claim)

    swapped = scores.assign(rls_db=scores["other_trial_db"])
    for words in ("removes most", "good reference", "better than"):
        assert verdict(scores, words)
        assert not verdict(swapped, words)
    assert verdict(scores, "Section 5: |r|") is None
