import numpy as np
import pandas as pd
import pytest

from steadytrace.io.corpus import FS, NOISES
from steadytrace.outcome import Cleaned
from steadytrace.simulate.ecg import Rhythm, draw_ecg
from steadytrace.simulate.noise import synthetic_noise
from steadytrace.studies.handover import Results
from steadytrace.studies.own import ablation, claims, gains, safety
from steadytrace.studies.own.measures import share_kept
from steadytrace.studies.own.patients import Patients
from steadytrace.studies.own.targets import Target, at_least, at_most, targets


@pytest.fixture(scope="module")
def patients():
    """One patient, with one ventricular beat."""
    rng = np.random.default_rng(0)
    times_s = np.arange(0.4, 69.5, 0.8)
    times_s[43] -= 0.3
    ecg = draw_ecg(Rhythm(times_s, np.where(times_s == times_s[43], "V", "N")), 70, FS, rng)
    noises = {kind: synthetic_noise(kind, 150, FS, rng)[:, None] for kind in NOISES}
    return Patients([ecg], noises, 5, 60, seed=1)


CHECKS = [safety.LONE, safety.ECTOPY, safety.PAUSE, safety.ESCAPE, safety.ST_RAMP]


def verdicts(patients):
    table = safety.tabulate(safety.run_checks(patients, [], []))
    return table.query("noise == 'no noise'").groupby("check")["met"].all().to_dict()


def test_beatwise_passes_the_safety_checks(patients):
    assert verdicts(patients) == dict.fromkeys(CHECKS, True)


def test_a_cleaner_that_draws_a_normal_heart_fails_them_all(patients, monkeypatch):
    def normal_heart(signal, fs, method):
        times_s = np.arange(0.1, len(signal) / fs, 0.8)
        beats = Rhythm(times_s, np.full(len(times_s), "N"))
        return Cleaned(draw_ecg(beats, len(signal) / fs, fs, np.random.default_rng(0)).main_lead_mv)

    monkeypatch.setattr(safety, "clean_with_details", normal_heart)
    assert verdicts(patients) == dict.fromkeys(CHECKS, False)


def test_the_ablation_is_measured_from_the_default(patients):
    table = ablation.ablate(patients)
    changes = table[table.measure == ablation.EM_GAIN].set_index("variant")["change"]
    assert changes[ablation.DEFAULT] == 0
    assert changes["one pass"] != 0
    assert changes["plain means of beats"] != 0
    untouched = table[table.measure == ablation.NO_NOISE].set_index("variant")["change"]
    assert untouched["the model alone, no smoother"] < -3


def test_share_kept_ignores_offset_and_unrelated_noise():
    angle = np.linspace(0, 2 * np.pi, 100, endpoint=False)
    assert share_kept(np.sin(angle), 0.4 * np.sin(angle) + np.cos(angle) + 7) == pytest.approx(0.4)


def test_the_worst_patient_depends_on_the_direction():
    values = pd.Series([1.0, 5.0, 9.0], ["a", "b", "c"])
    limits = (at_least(4), at_most(4), at_most())
    low, high, free = targets(Target({}, values, limit) for limit in limits).to_dict("records")
    assert (low["worst_record"], low["met"], low["worst_met"]) == ("a", True, False)
    assert (high["worst_record"], high["met"]) == ("c", False)
    assert free["met"] is None


def test_missed_targets_are_named():
    cases = [
        "em",
        "bw",
        "ma",
        "drifting",
        "useless",
        "none",
        "none_st",
        "recorded",
        "recorded_st",
        "burst",
        "nstdb",
    ]
    methods = {"beatwise": 10.0, "iir": 11.0, "rls": 2.0, "neurokit2": 30.0}
    rows = [("100", case, *item) for case in cases for item in methods.items()]
    table = targets(
        gains.of_beatwise(pd.DataFrame(rows, columns=["record", "case", "method", "value"]))
    )
    checks = pd.DataFrame(
        {"check": ["pause"], "noise": "em", "measure": "beats", "met": False, "worst_met": False}
    )
    _, missed, unsafe = claims.beatwise_findings(Results({"targets": table, "safety": checks}))
    assert missed.endswith("misses: bw at 0 dB; no noise; no noise (input as recorded); burst.")
    assert unsafe.endswith("fails on: pause (em): beats.")
