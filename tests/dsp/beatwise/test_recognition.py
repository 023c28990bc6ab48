import numpy as np
import pandas as pd
import pytest
import wfdb

from steadytrace.dsp.beatwise.recognition import is_ecg
from steadytrace.simulate.ecg import synthetic_ecg
from steadytrace.simulate.interference import burst_noise
from steadytrace.simulate.mixing import power_gain
from steadytrace.simulate.noise import synthetic_noise

FS = 360.0
TIME_S = np.arange(30 * FS) / FS


def ecg(duration_s=30.0):
    return synthetic_ecg(duration_s, FS, np.random.default_rng(0)).signals_mv


@pytest.mark.parametrize("kind", ["em", "ma", "bw"])
@pytest.mark.parametrize("lead", [0, 1])
def test_an_ecg_under_noise_twice_its_size(kind, lead):
    truth, noise = ecg()[:, lead], synthetic_noise(kind, 30, FS, np.random.default_rng(1))
    assert is_ecg(-truth + power_gain(truth, noise, -6) * noise, FS)


def test_an_ecg_with_bursts_with_hum_of_three_beats_or_after_a_flat_start():
    truth = ecg()[:, 0]
    assert is_ecg(truth + burst_noise(30, FS, np.random.default_rng(1)), FS)
    assert is_ecg(truth + np.sin(2 * np.pi * 50.3 * TIME_S), FS)
    assert is_ecg(ecg(2.5)[:, 0], FS)
    assert is_ecg(np.append(np.zeros(len(truth)), truth), FS)


def test_noise_tones_pulses_and_flat_lines_are_not():
    white = np.random.default_rng(0).normal(size=len(TIME_S))
    pulse = np.exp(3 * np.sin(2 * np.pi * 1.2 * TIME_S)) + 0.01 * white
    for signal in (white, white.cumsum(), np.sin(60 * TIME_S), pulse, np.ones(len(white))):
        assert not is_ecg(signal, FS)


def test_real_recordings(recordings):
    monitor = pd.read_csv(recordings / "bidmc_01.csv", skipinitialspace=True)
    verdicts = {name: is_ecg(monitor[name].to_numpy(), 125) for name in monitor.columns[1:]}
    assert verdicts == {"RESP": False, "PLETH": False, "V": True, "AVR": True, "II": True}
    assert is_ecg(np.loadtxt(recordings / "ecg50hz.dat"), 1000)
    assert not is_ecg(np.loadtxt(recordings / "emg_1.txt"), 1000)
    assert not is_ecg(pd.read_csv(recordings / "eog_100hz.csv")["vEOG"].to_numpy(), 100)
    eeg = pd.read_csv(recordings / "openbci_gui_v6.txt", comment="%").iloc[:, 1]
    assert not is_ecg(eeg.to_numpy(), 250)


def test_a_real_ecg_while_jumping(mirror):
    record = wfdb.rdrecord(str(mirror / "macecgdb" / "1.0.0" / "test19_00j"))
    assert is_ecg(record.p_signal[:, 0], record.fs)
