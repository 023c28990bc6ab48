from dataclasses import replace

import numpy as np
import pytest

from steadytrace.io.hum import HumRecording, read_recordings
from steadytrace.seeds import stream
from steadytrace.simulate.ecg import synthetic_ecg
from steadytrace.studies.own import gains, hum, real_hum
from steadytrace.studies.own.patients import Patients
from steadytrace.studies.own.targets import targets


def test_a_target_is_missed_when_the_scores_miss_it():
    ecgs = [replace(synthetic_ecg(15, 360, stream(i)), name=str(i)) for i in range(2)]
    scores = hum.score(Patients(ecgs, {}, 0, None, seed=0))
    assert set(scores.groupby(["record", "method"]).on_leaderboard.sum()) == {1}
    table = targets(gains.of_mains(scores, 0)).query("goal == 30")
    assert table["met"].all()
    assert table["worst"].min() == scores.query("method == 'mains'")["gain_db"].min()
    assert (
        not targets(gains.of_mains(scores.assign(gain_db=29.0), 0)).query("goal == 30")["met"].any()
    )


def test_found_and_wrong_grids_are_counted():
    time_s = np.arange(5000) / 500
    channels = stream(0).standard_normal((5000, 3))
    channels[:, :2] += 3 * np.sin(2 * np.pi * time_s[:, None] * [50, 60])
    summary = real_hum.summarise(
        real_hum.measure([HumRecording("simulated", "1", channels, 500.0, 50.0)])
    )
    assert summary.loc[0, ["channels", "found", "wrong_grid"]].tolist() == [3, 2, 1]


def test_strong_real_hum_is_found_off_nominal_and_removed(mirror):
    row = real_hum.measure(read_recordings({"ecgiddb": ["Person_02/rec_1"]}, mirror)).iloc[0]
    assert row["found_hz"] == pytest.approx(50.4, abs=0.1)
    assert row["fundamental_before_db"] > 20
    assert abs(row["fundamental_mains_db"]) < 6
