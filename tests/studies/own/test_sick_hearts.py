"""The measures of beats, labels and marks, tried on cleaners whose faults are known."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage, signal

from steadytrace.dsp.filters import zero_phase
from steadytrace.dsp.gaps import bridged
from steadytrace.io.bedside import ASYSTOLE, BRADYCARDIA, read_bedside
from steadytrace.io.corpus import FS
from steadytrace.metrics.beats import BeatCounts, detect_beats
from steadytrace.metrics.pulse import find_pulses, is_steady
from steadytrace.outcome import Cleaned, Span
from steadytrace.simulate.ecg import synthetic_ecg
from steadytrace.simulate.stand_ins import stand_in_bedside
from steadytrace.studies.own import altered, intensive_care, intervals, labels, recognition
from steadytrace.studies.own.harm import harm_table
from steadytrace.studies.own.measures import Logbook, add_left_as_recorded, beats_of

PULSE, MARKED = "challenge-2015: unmarked 10 s with a steady pulse", "challenge-2015: all ECG"
ALARMS = "challenge-2015: true asystole and bradycardia"


@pytest.fixture
def score(monkeypatch):
    """Runs an experiment with `auto` replaced, and returns its figures by their cases."""

    def run(auto, experiment, *arguments):
        def beats_by_each(outputs, fs):
            return {"auto": beats_of(outputs["auto"])}

        monkeypatch.setattr(intensive_care, "clean_with_each", lambda *x: {"auto": auto(*x)})
        monkeypatch.setattr(intensive_care, "beats_by_each", beats_by_each)
        for module in (altered, intensive_care, intervals, recognition):
            monkeypatch.setattr(module, "clean_with_details", auto)
        log = Logbook()
        experiment(log, *arguments)
        return harm_table(log.table()).groupby("case").auto.agg(list)

    return run


def reporting(beats_s, *spans):
    def auto(samples, fs):
        beats = np.round(np.multiply(beats_s, fs)).astype(int)
        return Cleaned(samples, spans=spans, beats=beats, kind="ecg")

    return auto


def true_beats_s(record):
    return find_pulses(record.others["ABP"], record.fs).samples / record.fs - 0.2


def test_the_pulse_finder_finds_each_beat_and_no_dicrotic_wave():
    beats = np.arange(100, 4900, 200)
    since_s = np.arange(200) / 250
    systolic, dicrotic = (np.exp(-(((since_s - at_s) / 0.07) ** 2)) for at_s in (0.15, 0.45))
    shape = systolic + 0.2 * dicrotic

    def steady(beats, sizes_mmhg=50, level_mmhg=70):
        pulses = np.bincount(beats, np.broadcast_to(sizes_mmhg, len(beats)), 5000)
        pressure_mmhg = level_mmhg + np.convolve(pulses, shape)[:5000]
        found = find_pulses(pressure_mmhg, 250)
        assert found.samples == pytest.approx(beats + 25, abs=10)
        return is_steady(pressure_mmhg, found, 1000, 3500)

    assert steady(beats)
    assert not steady(np.delete(beats, 10))
    assert not steady(beats[beats < 3000])
    assert not steady(beats, np.where(np.arange(len(beats)) == 10, 22, 50))
    assert not steady(beats, level_mmhg=0)


def test_a_real_pulse_agrees_with_its_ecg(mirror):
    record = read_bedside(mirror / "challenge-2015/1.0.0", "training/b516s")
    assert (record.true_alarm, len(record.leads_mv)) == (BRADYCARDIA, 2)
    pulses = find_pulses(record.others["ABP"], record.fs).samples
    assert len(pulses) == pytest.approx(len(detect_beats(record.leads_mv["II"], record.fs)), abs=2)


def test_a_wrong_count_is_excused_only_by_a_mark(score):
    record = stand_in_bedside("v100s", 1)
    beats_s = true_beats_s(record)
    halved_s = np.concatenate([beats_s[beats_s < 60][::2], beats_s[beats_s >= 60]])
    right, wrong, partly_marked = (
        score(auto, intensive_care.measure_bedside, record)
        for auto in (reporting(beats_s), reporting(halved_s), reporting(halved_s, Span(0, 21, "")))
    )
    assert right[PULSE] == [0]
    assert wrong[PULSE] == pytest.approx([100 * 6 / 30])
    assert partly_marked[PULSE] == pytest.approx([100 * 3 / 27])
    assert partly_marked[MARKED] == pytest.approx([7])
    assert right["challenge-2015: readable leads"] == [0]
    assert right["challenge-2015: pulse and breathing, whole"] == [100]


def test_a_lead_that_is_not_recognised_escapes_no_count(score):
    record = stand_in_bedside("a104s", 1)
    found = score(lambda x, fs: Cleaned(x, kind="unknown"), intensive_care.measure_bedside, record)
    assert found[PULSE] == found["challenge-2015: readable 10 s strips"] == [100]
    assert found[ALARMS] == [0, 0]


def test_noise_is_not_readable_and_an_empty_channel_is_left_out(score):
    record = stand_in_bedside("v100s", 1)
    noise = np.random.default_rng(0).normal(size=75_000)
    record = replace(record, leads_mv={"II": noise, "V": noise * np.nan})
    record.others["PLETH"][:] = np.nan
    found = score(reporting([]), intensive_care.measure_bedside, record)
    assert not any("readable" in case for case in found.index)


@pytest.mark.parametrize("name", ["a104s", "b124s"])
def test_false_beats_hide_a_true_alarm(score, name):
    record, regular_s = stand_in_bedside(name, 1), np.arange(0.5, 300, 0.8)
    for auto, expected in (
        (reporting(true_beats_s(record)), [100, 100]),
        (reporting(regular_s), [0, 0]),
        (reporting(regular_s, Span(285, 286, "")), [100, 0]),
        (reporting(regular_s, Span(290, 300, "")), [100, 100]),
    ):
        assert score(auto, intensive_care.measure_bedside, record)[ALARMS] == expected


@pytest.mark.parametrize(
    ("start_s", "intervals_s", "shown"),
    [
        (290, [4.1], {ASYSTOLE, BRADYCARDIA}),
        (290, [1.55] * 4, {BRADYCARDIA}),
        (290, [1.45] * 6, set()),
        (270, [8.0], set()),
    ],
)
def test_the_alarms_have_the_challenges_definitions(start_s, intervals_s, shown):
    times_s = np.cumsum([0.5] * 2 * start_s + intervals_s + [0.5] * 60)
    alarms = (ASYSTOLE, BRADYCARDIA)
    assert {one for one in alarms if intensive_care.shows_alarm(times_s, times_s[-1], one)} == shown


def test_labels_are_counted_as_ec57_says():
    pairs = ["VV", "EV", "VN", "V-", "NV", "-V", "FV", "FN", "QV", "/V", "AS", "FS", "//", "f/"]
    true, given = np.array([list(pair) for pair in pairs]).T
    samples = 360 * np.arange(len(pairs))
    ecg = synthetic_ecg(15, FS, np.random.default_rng(0))
    ecg = replace(ecg, beat_samples=samples[true != "-"], beat_symbols=true[true != "-"])
    cleaned = Cleaned(
        ecg.main_lead_mv, beats=samples[given != "-"], beat_labels=given[given != "-"]
    )
    assert labels.count_label(labels.VENTRICULAR, ecg, cleaned) == BeatCounts(2, 2, 2)
    assert labels.count_label(labels.EARLY, ecg, cleaned) == BeatCounts(1, 0, 1)
    assert labels.count_label(labels.PACED, ecg, cleaned) == BeatCounts(1, 1, 0)
    assert labels.count_label(labels.VENTRICULAR, ecg, Cleaned(samples)) == BeatCounts(0, 4, 0)


def test_added_beats_count_as_erased_unless_they_are_kept_or_marked(score):
    ecg = synthetic_ecg(30, FS, np.random.default_rng(0))
    for auto, expected in (
        (lambda x, fs: Cleaned(x), 0),
        (lambda x, fs: Cleaned(ecg.main_lead_mv), 100),
        (lambda x, fs: Cleaned(ecg.main_lead_mv, spans=(Span(0, 30, ""),)), 0),
    ):
        assert list(score(auto, altered.added_beats, ecg, 1)) == [[expected]] * 2


@pytest.mark.parametrize(("cutoff_hz", "share"), [(0.5, 1.0), (3.0, 0.5)])
def test_a_span_left_as_recorded_may_lose_its_wander_and_no_more(cutoff_hz, share):
    time_s = np.arange(7500) / 250
    input_mv = np.sin(2 * np.pi * 3 * time_s) + 3 * np.sin(2 * np.pi * 0.1 * time_s)
    input_mv[3000:3500] = np.nan
    output_mv = zero_phase(bridged(input_mv), 250, cutoff_hz, "highpass") + 0 * input_mv
    output_mv[time_s > 20] = 0
    spans = (Span(10, 20, "", code="fibrillation"), Span(20, 30, "", code="artefact"))
    log = Logbook()
    add_left_as_recorded(log, "1", input_mv, Cleaned(output_mv, spans=spans), 250)
    assert log.table().value.item() == pytest.approx(share, abs=0.03)


def test_rmssd_needs_times_between_samples_and_one_point_of_the_complex(score):
    def peaks(exact):
        def auto(samples, fs):
            smooth = ndimage.gaussian_filter1d(samples, 0.006 * fs)
            at, _ = signal.find_peaks(smooth, height=0.5, distance=0.2 * fs)
            before, peak, after = (smooth[at + k] for k in (-1, 0, 1))
            shift = (before - after) / (before - 2 * peak + after) / 2
            return Cleaned(samples, beat_times_s=(at + exact * shift) / fs)

        return score(auto, intervals.measure_rmssd, "1", 1)

    narrow, block = intervals.RMSSD["narrow"], intervals.RMSSD["notched"]
    assert peaks(exact=True)[narrow][0] < 1 < peaks(exact=False)[narrow][0]
    assert peaks(exact=True)[block][0] > 10
