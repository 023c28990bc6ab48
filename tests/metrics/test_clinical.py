import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from steadytrace.metrics.clinical import clinical_errors, find_landmarks, impulse_mv, impulse_result
from steadytrace.simulate.ecg import synthetic_ecg

FS = 360


def ecg(**options):
    return synthetic_ecg(30, FS, np.random.default_rng(0), **{"ventricular_share": 0.2} | options)


def errors(record, estimate_mv):
    truth = record.main_lead_mv
    marks = find_landmarks(truth, FS, record.beat_samples, record.beat_symbols == "V")
    return clinical_errors(truth, estimate_mv, marks)


RECORD = ecg()


@given(st.floats(-100, 100))
def test_an_offset_is_no_error(offset_mv):
    found = errors(RECORD, RECORD.main_lead_mv + offset_mv)
    assert list(found.values()) == pytest.approx([0, 0, 0, 0, 1, 1], abs=1e-6)


@pytest.mark.parametrize("shift_mv", [0.2, -0.1])
def test_an_st_shift_is_read_in_microvolts_and_leaves_r_alone(shift_mv):
    found = errors(RECORD, ecg(st_shift_mv=shift_mv).main_lead_mv)
    assert found["st_error_uv"] == pytest.approx(1000 * abs(shift_mv))
    assert found["r_error_uv"] == pytest.approx(0, abs=1e-6)


def test_a_tenth_less_gain_costs_a_tenth_of_each_wave():
    record = ecg(ventricular_share=0)
    lead, beats = record.main_lead_mv, record.beat_samples[:-1]
    t_mv = np.median([lead[beat + 50 : beat + 150].max() for beat in beats])
    found = errors(record, 0.9 * lead)
    assert found["r_error_uv"] == pytest.approx(100 * np.median(lead[beats]), rel=0.02)
    assert found["t_error_uv"] == pytest.approx(100 * t_mv, rel=0.03)
    assert np.isnan(found["ventricular_shape"])


def test_erased_ventricular_beats_show_apart_from_normal_ones():
    erased = RECORD.main_lead_mv.copy()
    for beat in RECORD.beat_samples[RECORD.beat_symbols == "V"]:
        erased[beat - 40 : beat + 155] = 0
    found = errors(RECORD, erased)
    assert found["ventricular_shape"] == 0
    assert found["normal_shape"] > 0.999


@pytest.mark.parametrize(("cutoff_hz", "passes"), [(0.05, True), (0.5, False)])
def test_the_impulse_response_of_a_one_pole_high_pass_is_the_closed_form(cutoff_hz, passes):
    fs, tau_s = 2000, 1 / (2 * np.pi * cutoff_hz)
    response = signal.lfilter(*signal.butter(1, cutoff_hz, "highpass", fs=fs), impulse_mv(fs))
    result = impulse_result(response, fs)
    undershoot_uv = 3000 * (1 - np.exp(-0.1 / tau_s))
    assert result.offset_uv == pytest.approx(undershoot_uv * np.exp(-0.02 / tau_s), rel=0.02)
    assert result.slope_uv_s == pytest.approx(
        undershoot_uv * np.exp(-0.12 / tau_s) / tau_s, rel=0.02
    )
    assert result.passes == passes  # the standard's limits were set so that 0.05 Hz just passes


def test_erasing_the_impulse_does_not_pass():
    assert impulse_result(impulse_mv(FS), FS).passes
    assert not impulse_result(0 * impulse_mv(FS), FS).passes
