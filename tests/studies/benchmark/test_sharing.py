"""The studies of our own methods give the benchmark's figures, whether they read them or not."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from steadytrace.io.tables import write_table
from steadytrace.registry import get_method
from steadytrace.studies.benchmark.design import Batch
from steadytrace.studies.benchmark.evaluation import Entrant, evaluate
from steadytrace.studies.benchmark.leaderboard import leaderboard
from steadytrace.studies.handover import Results
from steadytrace.studies.own import claims, hum
from steadytrace.studies.own import patients as patients_module
from steadytrace.studies.own.patients import Patients, load_patients


@pytest.fixture(scope="module")
def batch(design, report_batch):
    design = replace(design, truths=["highpassed"], noises=["em", "mains", "burst", "none"])
    return Batch(design, report_batch.ecgs, report_batch.noise_records)


@pytest.fixture(scope="module")
def alone(batch):
    return Patients(batch.ecgs, batch.noise_records, 0, None, batch.design.seed)


def benchmarked(name, batch):
    return evaluate([Entrant(get_method(name), {"defaults": {}}, {})], batch)


@pytest.mark.parametrize(
    "asked",
    [("iir", "em", 12), ("iir", "burst"), ("iir", "none"), ("rls", "em", 0, "true")],
    ids=str,
)
def test_a_score_that_is_read_is_the_one_measured_alone(batch, alone, asked, tmp_path, monkeypatch):
    write_table(tmp_path / "scores.csv", benchmarked(asked[0], batch))
    reading = load_patients([], [], [tmp_path / "scores.csv"], start_s=0, duration_s=None, seed=0)
    measured = alone.scores(batch.ecgs[1], *asked)
    monkeypatch.delattr(patients_module, "clean_with_details")
    np.testing.assert_equal(reading.scores(batch.ecgs[1], *asked), measured)


def test_the_mains_study_quotes_the_leaderboard(batch, alone):
    sentence = claims.mains_findings(Results({"scores": hum.score(alone)}))[0]
    for name, words in {"mains": "mains gains a median", "notch": "and notch"}.items():
        board = leaderboard(benchmarked(name, batch).query("noise == 'mains'"), seed=0)
        (gain_db,) = board.query("snr_db.isna() and setting == 'default'").snr_gain_db
        assert f"{words} {gain_db:.1f} dB" in sentence


def test_a_method_scores_the_same_in_a_team_as_alone(batch):
    names = ["iir", "notch", "rls"]
    team = evaluate([Entrant(get_method(name), {"defaults": {}}, {}) for name in names], batch)
    for name, rows in team.drop(columns="ns_per_sample").groupby("method"):
        alone = benchmarked(name, batch).drop(columns="ns_per_sample")
        pd.testing.assert_frame_equal(rows.reset_index(drop=True), alone, check_dtype=False)
    assert sorted(set(team.method)) == names
