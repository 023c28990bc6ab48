"""The real default method, from a file to its beats, quality and joined leads."""

import re

import numpy as np
import pandas as pd
import pytest
import wfdb

import steadytrace
from steadytrace.io.writing import write
from steadytrace.metrics.beats import match_beats
from steadytrace.seeds import stream
from steadytrace.simulate.ecg import synthetic_ecg
from steadytrace.simulate.noise import synthetic_noise

FS, DURATION_S = 250, 20
CLEAN = ["clean", "in.npz", "-o", "out.npz"]


def person(name, bpm):
    return synthetic_ecg(DURATION_S, FS, stream(0, name), heart_rate_bpm=bpm)


def motion():
    return synthetic_noise("em", DURATION_S, FS, stream(0, "motion"))


def test_two_people_at_one_rate_are_each_cleaned_as_the_library_would(run):
    anne, ben = person("anne", 70), person("ben", 70)
    a, b = anne.signals_mv[:, 0], ben.signals_mv[:, 0]
    signals = np.column_stack([a, b, 0 * a, 0.3 * motion() - a, b / 2])
    write("in.npz", signals, FS, ["ECG A1", "ECG B1", "ECG off", "ECG A2", "ECG B2"])
    out = run(*CLEAN, "--beats", "--quality").out
    cleaned, beats = np.load("out.npz")["signals"], pd.read_csv("out.beats.csv")
    quality = pd.read_csv("out.quality.csv").quality.to_numpy().reshape(5, DURATION_S).T

    assert list(beats.channel.unique()) == ["ECG A1+ECG A2", "ECG B1+ECG B2"]
    rates = re.findall(r"\(cleaned together\): \d+ beats, heart rate (\d+) bpm", out)
    found = [own.to_numpy() for _, own in beats.groupby("channel")["sample"]]
    for group, truth, own, rate in zip([[0, 3], [1, 4]], [anne, ben], found, rates, strict=True):
        expected = steadytrace.clean_with_details(signals[:, group], FS, together=True)
        np.testing.assert_allclose(cleaned[:, group], expected.signal, atol=1e-9)
        np.testing.assert_allclose(quality[:, group], expected.quality, atol=1e-3)
        assert match_beats(truth.beat_samples, own, FS).errors <= 1
        assert int(rate) == pytest.approx(60 * FS / np.diff(truth.beat_samples).mean(), abs=1)
    assert not cleaned[:, 2].any()


@pytest.mark.parametrize("unreadable", ["keep", "gap"])
def test_marked_spans_hold_what_the_library_gives(run, unreadable):
    ecg = person("anne", 70).signals_mv[:, 0]
    burst = 30 * motion() * np.pad(np.hanning(4 * FS), 8 * FS)
    signals = np.column_stack([ecg + burst, burst / 2 - ecg])
    write("in.npz", signals, FS, ["I", "II"])
    assert "marked" in run(*CLEAN, "--unreadable", unreadable).out
    expected = steadytrace.clean_with_details(signals, FS, together=True, unreadable=unreadable)
    np.testing.assert_allclose(np.load("out.npz")["signals"], expected.signal, atol=1e-9)


def test_a_real_record_gets_the_cardiologists_beats(run, mirror):
    record = str(mirror / "mitdb/1.0.0/119")
    write("in.npz", wfdb.rdrecord(record, sampto=10_800).p_signal, 360, ["MLII", "V1"])
    assert "(cleaned together)" in run("clean", "in.npz", "-o", "out.hea", "--beats").out
    labels = wfdb.rdann(record, "atr", sampto=10_800)
    labelled = labels.sample[np.isin(labels.symbol, ["N", "V"])]
    assert match_beats(labelled, wfdb.rdann("out", "qrs").sample, 360).errors <= 1
