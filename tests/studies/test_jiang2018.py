from copy import deepcopy
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from steadytrace.seeds import stream
from steadytrace.simulate.ecg import synthetic_ecg
from steadytrace.simulate.noise import synthetic_noise
from steadytrace.studies.handover import Inputs, Results
from steadytrace.studies.jiang2018 import STUDY, measurements
from steadytrace.studies.jiang2018.model import FS, Bench, digitise, draw_leads
from steadytrace.studies.jiang2018.robustness import suppression_db
from steadytrace.studies.jiang2018.subjects import fit_bench, line_db, make_subject

PUBLISHED = yaml.safe_load(
    (Path(__file__).parents[2] / "config/published/jiang2018.yaml").read_bytes()
)
CONFIG = {"trials": 1, "grid": {"components": {"exposed": [0.1]}, "spreads": [2], "draws": 20}}


@pytest.fixture(scope="module")
def ecgs():
    return [replace(synthetic_ecg(10, 360, stream(i)), name=str(i)) for i in range(4)]


@pytest.fixture(scope="module")
def tables(ecgs):
    noises_mv = {"em": synthetic_noise("em", 60, 360, stream(1))}
    return STUDY.run(Inputs({}, CONFIG, PUBLISHED, 1, ecgs=ecgs, noises_mv=noises_mv))


def test_the_fitted_bars_are_met_and_reported_as_inputs(tables):
    judged = STUDY.judge(Results(tables, CONFIG, PUBLISHED))
    inputs = [claim for claim in judged if claim.basis == "calibration"]
    numeric = [claim for claim in inputs if not isinstance(claim.published, str)]
    assert [claim.reproduced for claim in numeric] == pytest.approx([13.9, 19.3, 23.5], abs=0.2)


def test_the_fit_never_sees_the_other_experiments(ecgs):
    subjects = [make_subject(ecg, 1, 1) for ecg in ecgs[:2]]
    ecg_only = deepcopy(PUBLISHED)
    for name in "eog", "emg":
        del ecg_only["table1"][name], ecg_only["active_db"][name]
    assert fit_bench(subjects, ecg_only) == fit_bench(subjects, PUBLISHED)


def test_a_verdict_turns_at_the_tolerance(tables):
    for miss_db, holds in (2.9, True), (3.1, False):
        table = tables["table1"].assign(published_db=lambda t, by=miss_db: t["suppression_db"] + by)
        results = Results(tables | {"table1": table}, CONFIG, PUBLISHED)
        judged = STUDY.judge(results)
        assert {c.holds for c in judged if c.claim.startswith("Table 1, EOG")} == {holds}
        assert f"predicts {7 * holds} of" in STUDY.findings(results)[0]


@given(st.floats(1e-3, 10), st.floats(0, 6))
def test_a_sine_reads_its_own_peak(peak_mv, phase):
    sine = peak_mv * np.sin(2 * np.pi * 50 * np.arange(4000) / FS + phase)
    assert line_db(sine, 50, 1.0) == pytest.approx(20 * np.log10(peak_mv), abs=1e-6)


def test_the_notch_takes_its_share_of_white_noise():
    damage = measurements.notch_damage(stream(2).normal(size=(20, 30000)))
    # The error's response is 1/(1 + x⁶), whose square integrates to 5π/18 of the width.
    expected = 100 * np.sqrt(6 * 5 * np.pi / 18 / (FS / 2))
    assert damage["distortion_percent"] == pytest.approx(expected, rel=0.05)


@given(st.integers(0, 1000))
def test_a_shield_that_leaves_the_lead_bare_and_has_no_capacitance_does_nothing(seed):
    leads = draw_leads(stream(seed))[:2] * 4
    levels_db = suppression_db(Bench(exposed=1.0, cable_farad=0.0), leads)
    np.testing.assert_allclose(levels_db, 0, atol=0.01)


def test_the_notch_leaves_the_harmonic_that_the_active_shield_removes(tables):
    harmonic_db = tables["lines"].query("experiment == 'eog'").set_index("channel")["line_150_db"]
    assert harmonic_db["notch"] == pytest.approx(harmonic_db["none"], abs=0.1)
    assert harmonic_db["active"] < harmonic_db["none"] - 15


def test_shaking_reaches_the_bare_lead_and_not_the_active_one(tables):
    rise_db = tables["shaking"].set_index("channel")["rise_db"]
    assert rise_db["none"] > 6
    assert abs(rise_db["active"]) < 1


def test_the_converter_clips_at_its_range():
    np.testing.assert_allclose(
        digitise(np.array([-1e3, 1e3]), stream(3)), [-187.5, 187.5], rtol=1e-6
    )
