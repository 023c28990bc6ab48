import numpy as np
import pytest
from scipy import signal

from steadytrace import clean
from steadytrace.cleaning import clean_with_details
from steadytrace.methods import auto
from steadytrace.metrics.fidelity import snr_db, snr_gain_db
from steadytrace.outcome import Cleaned, Span
from steadytrace.seeds import stream
from steadytrace.simulate.ecg import synthetic_ecg
from steadytrace.simulate.interference import mains_noise


def band_noise(band_hz, fs, duration_s, seed):
    sos = signal.butter(2, band_hz, "bandpass", fs=fs, output="sos")
    noise = signal.sosfilt(sos, stream(seed).standard_normal(duration_s * fs))
    return noise / noise.std()


def breathing(fs, duration_s=120, rate_hz=0.2):
    return np.sin(2 * np.pi * rate_hz * np.arange(duration_s * fs) / fs)


def test_an_ecg_goes_through_mains_and_then_neural():
    noisy = synthetic_ecg(20, 360, stream(0)).main_lead_mv + mains_noise(20, 360, stream(1), 60)
    cleaned = clean_with_details(noisy, 360)
    expected = clean_with_details(clean(noisy, 360, "mains"), 360, "neural")
    np.testing.assert_array_equal(cleaned.signal, expected.signal)
    assert "60 Hz" in cleaned.notes[0]
    assert "neural" in cleaned.notes[1]


def test_notes_notices_and_spans_are_passed_on(monkeypatch):
    lost = Span(1.0, 2.0, "burst")
    answer = Cleaned(np.zeros(640), ("did",), ("could not",), (lost,))
    monkeypatch.setattr(auto.neural, "clean_at_pace", lambda *_, **__: answer)
    cleaned = clean_with_details(np.zeros(640), 64, kind="ecg", mains_hz=60)
    assert cleaned.spans == (lost,)
    assert cleaned.notes[-1] == "did"
    assert "Nyquist" in cleaned.notices[0]
    assert cleaned.notices[1] == "could not"


def test_an_emg_loses_hum_and_wander():
    emg = band_noise((30, 250), 1000, 30, 2)
    noisy = emg + 3 * band_noise((0.1, 1), 1000, 30, 3) + mains_noise(30, 1000, stream(4), 50)
    cleaned = clean_with_details(noisy, 1000)
    assert "EMG" in cleaned.notes[1]
    assert snr_db(emg, cleaned.signal) > 15


@pytest.mark.parametrize(
    ("fs", "rate_hz", "least_db"), [(25, 0.3, 20), (125, 0.1, 15), (1000, 0.25, 20)]
)
def test_breathing_survives(fs, rate_hz, least_db):
    truth = breathing(fs, rate_hz=rate_hz)
    truth += 0.01 * stream(5).standard_normal(len(truth))
    assert snr_db(truth, clean(truth + 500, fs, kind="other")) > least_db


def skin_conductance(fs):
    since_s = np.maximum(np.arange(30 * fs) / fs - np.array([[5], [14], [22]]), 0)
    responses = np.sum(np.exp(-since_s / 4) - np.exp(-since_s / 0.7), axis=0)
    return 4 + responses + 0.01 * band_noise((20, 200), fs, 30, 1)


def blood_pressure(fs):
    phase = np.arange(30 * fs) / fs * 1.2 % 1
    waves = [(0.2, 0.07, 40), (0.45, 0.12, 15)]
    return 80 + sum(mmhg * np.exp(-0.5 * ((phase - at) / width) ** 2) for at, width, mmhg in waves)


@pytest.mark.parametrize("make", [skin_conductance, blood_pressure, breathing])
def test_what_is_not_recognised_keeps_its_level_and_gets_a_notice(make):
    cleaned = clean_with_details(make(500), 500)
    np.testing.assert_array_equal(cleaned.signal, make(500))
    assert 'kind="ecg"' in cleaned.notices[0]
    assert "--kind ecg" in cleaned.notices[0]
    assert not clean_with_details(make(500), 500, kind="unknown").notices


def test_a_railways_line_stays_but_does_not_spoil_the_cleaning():
    truth = synthetic_ecg(30, 250, stream(0)).main_lead_mv
    line, motion = 0.4 * breathing(250, 30, 16.7), 0.1 * band_noise((0.5, 5), 250, 30, 1)
    cleaned = clean_with_details(truth + line + motion, 250)
    assert "--mains 16.7" in cleaned.notices[0]
    without_line = clean_with_details(truth + motion, 250)
    assert cleaned.spans == without_line.spans
    np.testing.assert_allclose(cleaned.beats, without_line.beats, atol=1)
    assert np.std(cleaned.signal - line - without_line.signal) < 0.05 * line.std()


def test_a_reference_is_used_on_a_signal_that_is_no_ecg():
    truth, motion = breathing(50), band_noise((0.2, 3), 50, 120, 6)
    noisy = truth + 2 * np.roll(motion, 2)
    assert snr_gain_db(truth, noisy, clean(noisy, 50, reference=motion + 9.81)) > 15


def test_a_useless_reference_is_left_out():
    eeg = band_noise((1, 20), 250, 60, 7)
    cleaned = clean_with_details(eeg, 250, reference=band_noise((1, 20), 250, 60, 8), kind="eeg")
    np.testing.assert_array_equal(cleaned.signal, clean(eeg, 250, kind="eeg"))
    assert "not used" in cleaned.notes[-1]


@pytest.mark.parametrize(("kind", "cutoff_hz"), [("emg", 10), ("eeg", 0.3), ("eog", 0.05)])
def test_a_forced_kind_halves_a_sine_at_its_cut_off(kind, cutoff_hz):
    wave = breathing(250, 200, cutoff_hz)
    middle = slice(15000, 35000)
    assert clean(wave, 250, kind=kind)[middle].std() == pytest.approx(wave.std() / 2, rel=0.03)


def test_what_is_no_biopotential_comes_back_unchanged_with_its_hum():
    pressure = 90 + 20 * breathing(250, 20, 1.2) + mains_noise(20, 250, stream(1), 50)
    np.testing.assert_array_equal(clean(pressure, 250, kind="none"), pressure)


def test_an_unknown_kind_lists_the_valid_ones():
    with pytest.raises(ValueError, match="kind must be one of ecg, emg"):
        clean(np.zeros(100), 100, kind="ppg")


@pytest.mark.parametrize(
    ("name", "layout", "fs", "choice"),
    [
        ("ecg50hz.dat", {}, 1000, "ECG: cleaned with neural"),
        ("bitalino_opensignals.txt", {"usecols": 5}, 1000, "ECG: cleaned with neural"),
        ("emg_1.txt", {}, 1000, "EMG"),
        ("eog_100hz.csv", {"skiprows": 1}, 100, "kept"),
        ("openbci_gui_v6.txt", {"skiprows": 5, "delimiter": ",", "usecols": 1}, 250, "kept"),
        ("bidmc_01.csv", {"skiprows": 1, "delimiter": ",", "usecols": 1}, 125, "kept"),
        ("bidmc_01.csv", {"skiprows": 1, "delimiter": ",", "usecols": 2}, 125, "kept"),
    ],
)
def test_the_choice_on_real_recordings(recordings, name, layout, fs, choice):
    assert choice in clean_with_details(np.loadtxt(recordings / name, **layout), fs).notes[1]
