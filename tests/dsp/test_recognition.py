from functools import cache

import numpy as np
import pandas as pd
import pytest
import wfdb

from steadytrace import clean, clean_with_details
from steadytrace.dsp.filters import resample, zero_phase
from steadytrace.dsp.neural.pace import find_pace
from steadytrace.dsp.recognition import recognise
from steadytrace.io.mitbih import read_noise
from steadytrace.metrics.beats import match_beats
from steadytrace.simulate.ecg import synthetic_ecg
from steadytrace.simulate.emg import synthetic_emg
from steadytrace.simulate.interference import burst_noise
from steadytrace.simulate.mixing import power_gain
from steadytrace.simulate.noise import synthetic_noise

FS = 360.0
TIME_S = np.arange(30 * FS) / FS


def rng(seed=1):
    return np.random.default_rng(seed)


def ecg(duration_s=30.0, fs=FS, **rhythm):
    return synthetic_ecg(duration_s, fs, rng(0), **rhythm).signals_mv


def is_ecg(signal, fs=FS):
    signal = np.asarray(signal, float)
    return recognise(signal, fs, find_pace(signal, fs)).kind == "ecg"


@cache
def real_ecg(mirror, record):
    lead = wfdb.rdrecord(str(mirror / "mitdb/1.0.0" / record), sampto=360 * 130).p_signal[:, 0]
    return zero_phase(lead, FS, 0.5, "highpass")


@pytest.mark.parametrize("kind", ["em", "ma", "bw"])
@pytest.mark.parametrize("lead", [0, 1])
def test_an_ecg_under_noise_twice_its_size(kind, lead):
    truth, noise = ecg()[:, lead], synthetic_noise(kind, 30, FS, rng())
    assert is_ecg(-truth + power_gain(truth, noise, -6) * noise)


def test_an_ecg_with_bursts_with_a_swaying_baseline_of_three_beats_or_after_a_flat_start():
    truth = ecg()[:, 0]
    assert is_ecg(truth + burst_noise(30, FS, rng()))
    assert is_ecg(truth + 0.5 * np.sin(2 * np.pi * 0.3 * TIME_S))
    assert is_ecg(ecg(2.5)[:, 0])
    assert is_ecg(np.append(np.zeros(len(truth)), truth))


@pytest.mark.parametrize(("bpm", "speed"), [(25, 1), (200, 1), (75, 2), (75, 5), (75, 10)])
def test_an_ecg_at_any_rate(bpm, speed):
    assert is_ecg(ecg(10 * speed, 1000 / speed, heart_rate_bpm=bpm)[:, 0], 1000)


def test_noise_tones_pulses_and_flat_lines_are_unknown():
    white = rng(0).normal(size=len(TIME_S))
    pulse = np.exp(3 * np.sin(2 * np.pi * 1.2 * TIME_S)) + 0.01 * white
    for signal in (white, white.cumsum(), np.sin(60 * TIME_S), pulse, np.ones(len(white))):
        assert recognise(signal, FS).kind == "unknown"


@pytest.mark.parametrize(("heart_mv", "kind"), [(0, "emg"), (0.05, "emg"), (0.3, "unknown")])
def test_an_emg_is_high_passed_only_while_its_heartbeat_is_small(heart_mv, kind):
    emg = synthetic_emg(20, 1000, rng(), [(1, 3), (7, 9), (14, 16)])
    assert recognise(emg + heart_mv * ecg(20, 1000)[:, 0], 1000).kind == kind


def test_a_signal_with_a_clear_heartbeat_in_it_is_kept_and_its_beats_are_given():
    breathing = np.exp(1.5 * np.sin(2 * np.pi * 0.3 * TIME_S))
    heart = synthetic_ecg(30, FS, rng(0))
    both = breathing + power_gain(breathing, heart.main_lead_mv, 10) * heart.main_lead_mv
    done = clean_with_details(both, FS)
    assert done.kind == "unknown" and "another signal" in done.notices[0]
    assert np.array_equal(done.signal, both) and not done.spans
    assert match_beats(heart.beat_samples, done.beats, FS).errors == 0


def other_signal(recordings, name):
    if name == "emg":
        return np.loadtxt(recordings / "emg_1.txt"), 1000
    if name == "eog":
        return np.loadtxt(recordings / "eog_100hz.csv", skiprows=1), 100
    if name == "eeg":
        raw = pd.read_csv(recordings / "openbci_gui_v6.txt", comment="%").iloc[:, 7].to_numpy()
        # Sizes are set against the EEG itself, and not against the amplifier's drift and hum.
        return zero_phase(clean(raw, 250, "mains"), 250, 1.0, "highpass"), 250
    return pd.read_csv(recordings / "bidmc_01.csv", skipinitialspace=True)[name].to_numpy(), 125


@pytest.mark.parametrize("heart_db", [-20, -12, -6, -3])
@pytest.mark.parametrize("name", ["emg", "eog", "eeg", "PLETH", "RESP"])
def test_a_real_signal_with_a_real_heartbeat_in_it_is_kept(recordings, mirror, name, heart_db):
    signal, fs = other_signal(recordings, name)
    heart = resample(real_ecg(mirror, "101"), FS, fs)[: len(signal)]
    cleaned = clean_with_details(signal + power_gain(signal, heart, -heart_db) * heart, fs)
    assert np.polyfit(signal, cleaned.signal, 1)[0] > 0.85
    assert "an EMG" in cleaned.notes[1] or "--kind ecg" in cleaned.notices[-1]


@pytest.mark.parametrize("kind", ["em", "ma", "bw"])
@pytest.mark.parametrize("record", ["101", "119"])
def test_a_real_ecg_under_real_noise_twice_its_size(mirror, record, kind):
    truth = real_ecg(mirror, record)[: 60 * 360]
    noise = read_noise(mirror / "nstdb/1.0.0", kind)[: len(truth), 0]
    assert is_ecg(truth + power_gain(truth, noise, -6) * noise)


def test_real_monitor_dry_and_handheld_ecgs(recordings):
    monitor = pd.read_csv(recordings / "bidmc_01.csv", skipinitialspace=True)
    assert [name for name in monitor.columns[1:] if is_ecg(monitor[name], 125)] == [
        "V",
        "AVR",
        "II",
    ]
    assert all(is_ecg(lead, 250) for lead in np.load(recordings / "dry_electrodes.npz")["dry_uv"].T)
    strips = np.load(recordings / "handheld.npz")
    readable = [key for key in strips if not key.endswith("noisy")][::10]
    assert np.mean([is_ecg(strips[key], 300) for key in readable]) > 0.95


def test_twelve_leads_fibrillation_and_jumping(mirror):
    leads = wfdb.rdrecord(str(mirror / "ludb/1.0.1/data/2")).p_signal
    assert all(is_ecg(lead, 500) for lead in leads.T)
    for record in ("cu08", "cu30"):
        samples = wfdb.rdrecord(str(mirror / "cudb/1.0.0" / record)).p_signal[:, 0]
        assert is_ecg(pd.Series(samples).interpolate(limit_direction="both"), 250)
    record = wfdb.rdrecord(str(mirror / "macecgdb/1.0.0/test19_00j"))
    assert is_ecg(record.p_signal[:, 0], record.fs)
