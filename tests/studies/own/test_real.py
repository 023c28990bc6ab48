"""The measures of harm, tried on cleaners whose harm is known."""

from dataclasses import replace

import numpy as np
import pytest

from steadytrace.io.corpus import FS
from steadytrace.outcome import Cleaned, Span
from steadytrace.reporting.readme import kept_of_real_recordings
from steadytrace.simulate import stand_ins, waves
from steadytrace.simulate.ecg import synthetic_ecg
from steadytrace.simulate.noise import synthetic_noise
from steadytrace.studies.own import altered, measures, rhythms, strips
from steadytrace.studies.own.harm import harm_table
from steadytrace.studies.own.measures import METHODS, Logbook
from steadytrace.studies.own.recordings import Recordings, Strip


@pytest.fixture(scope="module")
def recordings():
    em_mv = synthetic_noise("em", 120, FS, np.random.default_rng(0))[:, None]
    return Recordings("synthetic", "", "develop", 1, em_mv, {"cudb": 1, "ludb": 1})


@pytest.fixture
def ecg():
    return synthetic_ecg(60, FS, np.random.default_rng(0), ventricular_share=0.1)


@pytest.fixture
def score(monkeypatch):
    """Runs an experiment with `harm` as auto, beside two methods that change nothing."""

    def run(harm, experiment, *arguments):
        def clean_with_each(samples, fs):
            return dict.fromkeys(METHODS, Cleaned(samples)) | {"auto": harm(samples, fs)}

        for module in (rhythms, strips, altered):
            monkeypatch.setattr(module, "clean_with_each", clean_with_each)
        log = Logbook()
        experiment(log, *arguments)
        return harm_table(log.table())

    return run


def scaled(factor, *spans):
    return lambda samples, fs: Cleaned(factor * samples, spans=spans)


def test_kept_ignores_wander_hum_and_gaps():
    time_s = np.arange(5000) / 250
    wave, wander, hum = (np.sin(2 * np.pi * hz * time_s) for hz in (6, 0.2, 60))
    recorded = wave + 5 * wander + hum
    recorded[100:120] = np.nan
    seconds = np.arange(500, 4500).reshape(-1, 250)
    np.testing.assert_allclose(measures.kept(recorded, 0.6 * wave, 250, seconds), 0.6, atol=0.01)


def test_a_mark_does_not_excuse_lost_fibrillation(score, recordings):
    unmarked = score(scaled(0.3), rhythms.fibrillation, recordings)
    marked = score(scaled(0.3, Span(0, 600, "lost")), rhythms.fibrillation, recordings)
    assert list(unmarked.auto[:2]) == [100, 100]
    assert list(marked.auto[:2]) == [100, 0]
    assert list(marked.met[:2]) == [False, True]
    assert list(marked.iir[:2]) == [0, 0]
    ((record, inside),) = recordings.arrests()
    assert marked["count"][0] == inside.sum() // record.fs


def test_one_erased_ventricular_beat_and_one_false_beat_are_counted(score, ecg):
    ventricular = ecg.beat_samples[ecg.beat_symbols == "V"]

    def harm(samples, fs):
        erased = np.where(np.abs(np.arange(len(samples)) - ventricular[1]) < 0.2 * fs, 0, samples)
        return Cleaned(erased, beats=np.append(ecg.beat_samples, len(samples) + round(fs)))

    table = score(harm, rhythms.whole_record, ecg)
    beats = len(ecg.beat_samples)
    assert list(table.auto[:2]) == pytest.approx(
        [1000 / len(ventricular), 200 * beats / (2 * beats + 1)]
    )
    assert table.iir[0] == 0


def test_a_lone_beat_is_cleaned_in_ten_seconds(score, ecg):
    def harm(samples, fs):
        return Cleaned(samples * (0.5 if len(samples) == 10 * fs else 1))

    assert score(harm, rhythms.lone_beats, ecg).auto.item() == 1000


def test_the_spline_takes_out_wander_and_leaves_the_st_level():
    strip, marks = stand_ins.stand_in_strip("data/2", 1)
    lead_mv, time_s = strip.signals_mv[:, 1], np.arange(5000) / strip.fs
    wandering_mv = lead_mv + 0.3 * np.sin(2 * np.pi * 0.1 * time_s)
    steady_mv = strips.less_spline(wandering_mv, strip.fs, marks["ii"])
    true, steady, left = (
        np.concatenate([row[2] for row in strips.heights(x, strip.fs, marks["ii"])])
        for x in (lead_mv, steady_mv, wandering_mv)
    )
    assert np.abs(steady - true).max() < 0.01 < 0.04 < np.abs(left - true).max()


def test_a_shifted_st_level_is_measured_per_mv_of_range(score):
    ecg, marks = stand_ins.stand_in_strip("data/2", 1)
    signals_mv = 2 * ecg.signals_mv / np.ptp(ecg.signals_mv, axis=0)

    def harm(samples, fs):
        shifted = samples.copy()
        shifted[measures.around(marks["ii"].qrs[:, 2], (0.04, 0.08), fs, len(samples))] += 0.1
        return Cleaned(shifted)

    table = score(harm, strips.measure_strip, Strip(replace(ecg, signals_mv=signals_mv), marks))
    assert table.auto[0] == pytest.approx(50, rel=0.1)
    assert table.iir[0] < 3


def test_small_waves_are_read_only_where_the_diagnosis_has_them(score):
    ecg, marks = stand_ins.stand_in_strip("data/2", 1)
    spikes_mv = waves.pacing_spikes(5000, ecg.fs, marks["ii"].qrs[:, 0])
    paced = replace(ecg, signals_mv=ecg.signals_mv + spikes_mv[:, None])
    strip = Strip(paced, marks, "Rhythm: Atrial flutter, typical. UNIpolar ventricular pacing.")
    table = score(scaled(0.7), strips.measure_strip, strip)[4:6]
    assert list(table.case) == ["ludb: atrial flutter waves", "ludb: pacing spikes"]
    assert list(table.auto) == pytest.approx([70, 70])


def test_an_added_wave_is_scored_at_its_worst_sampling_rate(score, ecg):
    def harm(samples, fs):
        return Cleaned(samples * (0.4 if fs == 1000 else 1))

    table = score(harm, altered.added_waves, ecg, [360, 1000], 1)
    assert list(table.auto) == pytest.approx([40] * 5)
    assert list(table.iir) == pytest.approx([100] * 5)
    assert "simulated" in kept_of_real_recordings(table).Case[0]
    assert not table.met.any()


def test_scaling_time_gives_the_heart_rate_asked_for(score, ecg, recordings):
    rates_bpm = set()

    def harm(samples, fs):
        rates_bpm.add(round(60 * len(ecg.beat_samples) * fs / len(samples)))
        return Cleaned(samples)

    score(harm, altered.scaled_hearts, ecg, [25, 750], recordings)
    assert rates_bpm == {25, 750}


def test_the_real_cleaners_run_on_a_record_with_gaps(ecg):
    lead_mv = ecg.main_lead_mv[: 20 * 360].copy()
    lead_mv[1000:1050] = np.nan
    windows = measures.around(ecg.beat_samples[5:15], rhythms.QRS_S, FS, len(lead_mv))
    for cleaned in measures.clean_with_each(lead_mv, FS).values():
        assert np.median(measures.kept(lead_mv, cleaned.signal, FS, windows)) > 0.7
