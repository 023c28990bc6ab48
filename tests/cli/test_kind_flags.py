from pathlib import Path

import edfio
import numpy as np
import pytest
from scipy import signal as sps

import steadytrace
from steadytrace.io.writing import write
from steadytrace.simulate.walk import FS, synthetic_walk

CLEAN = ["clean", "in.npz", "-o", "out.npz"]


@pytest.fixture
def mixed(run):
    """in.npz: the same samples under four names, so that only the name can tell them apart."""
    samples = synthetic_walk(10, motion=0.1).noisy_mv
    names, units = ["EMG trapezius", "C3-M2", "A2", "CH4"], ["uV", "uV", "", "mmHg"]
    write("in.npz", np.tile(samples[:, None], 4), FS, names, units)
    return samples


def written():
    return np.load("out.npz")["signals"]


def assert_cleaned_as(samples, kinds):
    for column, kind in zip(written().T, kinds, strict=True):
        np.testing.assert_array_equal(column, steadytrace.clean(samples, FS, kind=kind))


def test_name_and_unit_decide_first_and_the_samples_last(run, mixed):
    out = run(*CLEAN).out
    assert_cleaned_as(mixed, ["emg", "eeg", "eeg", "none"])
    np.testing.assert_array_equal(written()[:, 3], mixed)
    assert "CH4: left unchanged\n  kind: no biopotential, from its unit (mmHg)" in out
    assert "kind: emg, from its name\n" in out
    assert "as asked" not in out

    write("in.npz", mixed, FS, ["A2"])
    assert "kind: ecg, from its samples" in run(*CLEAN).out
    write("in.npz", np.sin(np.arange(2000) / 200), FS, ["A2"])
    assert "kind: unknown, from its samples" in run(*CLEAN).out


@pytest.mark.parametrize(
    ("flags", "kinds"),
    [
        ("--kind EOG", "eog eog eog eog"),
        ("--set kind=unknown", "unknown unknown unknown unknown"),
        ("--kind ch4=other --kind 0,1=none", "none none eeg other"),
        ("--kind A2=emg --kind eog", "eog eog emg eog"),
        ("--set kind=None", "emg eeg eeg none"),
    ],
)
def test_the_users_word_comes_before_all(run, mixed, flags, kinds):
    run(*CLEAN, *flags.split())
    assert_cleaned_as(mixed, kinds.split())


def test_one_kind_for_all_warns_of_the_names_that_it_overrules(run, mixed):
    done = run(*CLEAN, "--kind", "eeg")
    assert done.out.count("kind: eeg, as asked") == 4
    assert "CH4 is taken as eeg like all channels, though it is no biopotential" in done.err
    assert "C3-M2" not in done.err


def test_a_kind_brings_in_a_channel_that_would_be_left_out(run, mixed):
    write("in.npz", np.column_stack([mixed, mixed]), FS, ["Analog Channel 0", "EEG"])
    run(*CLEAN, "--kind", "Analog Channel 0=emg")
    assert_cleaned_as(mixed, ["emg", "eeg"])


@pytest.mark.parametrize(("name", "unit"), [("EDA", "µS"), ("temperature", "°C"), ("Pleth", "")])
def test_a_file_without_a_biopotential_is_written_unchanged(run, name, unit):
    samples = 5 + np.sin(np.arange(1000) / 70)
    samples[10:20] = np.nan
    write("in.npz", samples, 100, [name], [unit])
    done = run(*CLEAN, "--beats", "--quality", "--plot", "plot.svg")
    np.testing.assert_array_equal(written()[:, 0], samples)
    assert "no channel is taken as a biopotential" in done.err
    assert "out.beats.csv has no rows" in done.err
    assert f"{name}: left unchanged" in Path("plot.svg").read_text(encoding="utf-8")


def test_a_chosen_filter_spares_a_pressure_unless_it_is_meant_for_it(run, mixed):
    filtered = steadytrace.clean(mixed, FS, "iir")
    run(*CLEAN, "--method", "iir")
    np.testing.assert_array_equal(written()[:, 2:].T, [filtered, mixed])
    run(*CLEAN, "--method", "iir", "--channel", "CH4,A2", "--kind", "A2=none")
    np.testing.assert_array_equal(written().T, [filtered, mixed])
    write("in.npz", mixed, FS, ["Resp"])
    run(*CLEAN, "--method", "iir")
    np.testing.assert_array_equal(written()[:, 0], filtered)


def test_the_slow_envelope_of_an_emg_is_not_high_passed(run):
    envelope = edfio.EdfSignal(3 + np.sin(np.arange(20.0)), 1, label="EMG submental")
    eeg = edfio.EdfSignal(np.sin(np.arange(2000.0)), 100, label="EEG Fpz-Cz")
    edfio.Edf([eeg, envelope]).write("in.edf")
    run("clean", "in.edf", "-o", "out.npz", "--channel", "EMG submental")
    assert written().mean() == pytest.approx(3, abs=0.1)


def test_info_and_compare_say_what_decided(run, mixed):
    write("in.npz", np.tile(mixed[:, None], 3), FS, ["ABP", "chin", "CH3"])
    lines = run("info", "in.npz").out.splitlines()[3:6]
    said = ["no biopotential, from its name", "emg, from its name", "ecg, from its samples"]
    assert [text in line for text, line in zip(said, lines, strict=True)] == [True] * 3
    out = run("compare", "in.npz", "--method", "auto").out
    assert "kind of chin: emg, from its name" in out
    assert "taken as an EMG" in Path("in.compare.html").read_text()
    out = run("compare", "in.npz", "--method", "auto", "--channel", "ABP").out
    assert "removed 0 RMS" in out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--kind eccg", "did you mean 'ecg'"),
        ("--kind V9=ecg", "no channel 'V9'"),
        ("--kind A2=", "KIND or CHANNEL=KIND"),
        ("--kind emg --set kind=ecg", "the kinds ecg and emg"),
    ],
)
def test_a_wrong_kind_is_explained(run, mixed, flags, message):
    assert message in run(*CLEAN, *flags.split(), ok=False).err
    assert not Path("out.npz").exists()


@pytest.mark.parametrize(
    ("file", "fs", "band_hz"), [("emg_1.txt", None, [20, 450]), ("eog_100hz.csv", 100, [0.2, 35])]
)
@pytest.mark.parametrize("size", [0.5, 2])
def test_a_real_signal_with_a_heartbeat_in_it_is_kept(run, recordings, file, fs, band_hz, size):
    real = steadytrace.read(recordings / file, fs)
    samples = real.signals[:6000, 0] - real.signals[:6000, 0].mean()
    ecg = steadytrace.read(recordings / "a103l.hea").signals[:15_000, 0]
    ecg = np.interp(np.arange(6000) / real.fs, np.arange(15_000) / 250, ecg - ecg.mean())
    write("in.npz", samples + size * samples.std() / ecg.std() * ecg, real.fs, real.channels)
    run(*CLEAN)
    band = sps.butter(2, band_hz, "bandpass", fs=real.fs, output="sos")
    kept, wanted = sps.sosfiltfilt(band, [written()[:, 0], samples])
    assert kept @ wanted / (wanted @ wanted) > 0.85
