import numpy as np
import pytest
from scipy import signal as sps

from steadytrace import Stream
from steadytrace.live import STREAMING
from steadytrace.simulate.ecg import synthetic_ecg
from steadytrace.studies.benchmark.cases import build_case
from steadytrace.studies.benchmark.delay import OFFLINE, plan, score_delays
from steadytrace.studies.benchmark.plots.delays import gain_against_delay

ECG = synthetic_ecg(26, 360, np.random.default_rng(0))
NOISES = {"em": np.random.default_rng(1).standard_normal((30_000, 2)).cumsum(axis=0)}


def test_every_method_that_streams_is_tried_live_and_offline():
    assert list(STREAMING) == Stream.methods()
    tried = {(method, delay_s) for _, method, delay_s in plan([*STREAMING, "emd"], [0, 0.5])}
    assert tried >= {(method, delay_s) for method in STREAMING for delay_s in (0.5, OFFLINE)}
    assert {method for method, _ in tried} == set(STREAMING)


def test_the_table_scores_the_settled_part_and_skips_a_delay_that_is_too_short():
    table = score_delays([ECG], NOISES, ["fir", "iir", "notch"], [0, 2], seed=1)
    assert table.query("method == 'fir'").delay_s.tolist() == [2, OFFLINE]

    case, scored = build_case(ECG, "em", 0, "second", NOISES, seed=1), slice(20 * 360, 24 * 360)
    causal = sps.sosfilt(sps.butter(2, 0.5, "highpass", fs=360, output="sos"), case.noisy_mv)
    gain_db = 10 * np.log10(case.noise_mv[scored].var() / (causal - case.truth_mv)[scored].var())
    at_once = table.query("method == 'iir' and delay_s == 0")
    assert at_once.snr_gain_db.item() == pytest.approx(gain_db, abs=1e-6)
    assert len(gain_against_delay(table).axes) == 4
