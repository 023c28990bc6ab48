"""`auto` on a live ECG whose truth is known: what it gains, and what it must let through."""

import numpy as np
import pytest

import steadytrace
from steadytrace import Stream
from steadytrace.dsp.filters import zero_phase
from steadytrace.metrics.beats import match_beats
from steadytrace.simulate import waves
from steadytrace.simulate.ecg import sinus_rhythm
from steadytrace.simulate.noise import synthetic_noise
from steadytrace.simulate.shapes import beats_of_shape

FS = 250
TIME_S = np.arange(30 * FS) / FS
BEATS_S = sinus_rhythm(30, np.random.default_rng(0), 70).times_s
CHANGE_S = BEATS_S[14] + 0.5  # after a T wave, at about 13 s
IS_AFTER = TIME_S > CHANGE_S


def heart(shape, times_s):
    return beats_of_shape(shape, times_s, len(TIME_S), FS, np.random.default_rng(1))


HEART = heart("narrow", BEATS_S)
MOTION = synthetic_noise("em", 30, FS, np.random.default_rng(2))
MOTION = MOTION.reshape(len(TIME_S), -1)[:, 0] * HEART.std() / MOTION.std()  # at 0 dB


def live(samples, reference=None, fs=FS, **parameters):
    stream = Stream(fs, **parameters)
    return stream.join([stream.push(samples, reference), stream.flush()])


def between(start_s, end_s=29):
    return slice(round(start_s * FS), round(end_s * FS))


def wrong_beats(done, true_s, start_s, end_s=29):
    true, found = (
        np.round(FS * s[(s > start_s) & (s < end_s)]).astype(int)
        for s in (true_s, done.beat_times_s)
    )
    counts = match_beats(true, found, FS)
    return counts.missed + counts.false


def codes_at(done, time_s):
    return [span.code for span in done.spans if span.start_s <= time_s < span.end_s]


def error_db(done, start_s=15):
    return 10 * np.log10(np.var((done.signal - HEART)[between(start_s)]) / HEART.var())


def test_it_comes_near_the_offline_result_and_a_reference_helps():
    noisy = HEART + MOTION + 0.2 * np.sin(2 * np.pi * 50 * TIME_S)
    done = live(noisy)
    assert error_db(done) < min(error_db(steadytrace.clean_with_details(noisy, FS)) + 5, -8)
    assert wrong_beats(done, BEATS_S, 10) <= 1
    assert len(done.quality) == 30
    assert error_db(live(noisy, MOTION)) < error_db(done) - 3


def test_until_it_knows_the_heart_it_removes_only_wander_and_says_so():
    fast = zero_phase(MOTION, FS, 3, "highpass")
    done = live((HEART + fast + 7)[: 10 * FS])
    assert "only wander and hum" in done.notes[0] and "the heart is known" in done.notes[-1]
    assert np.isnan(done.quality[:3]).all() and done.quality[-1] > 0.5
    early = between(1, 3)
    assert zero_phase(done.signal - (HEART + fast)[: 10 * FS], FS, 3, "highpass")[early].std() < (
        0.3 * fast[early].std()
    )


def test_a_clean_heart_keeps_its_shape_and_its_intervals():
    done = live(HEART, kind=None)
    assert done.kind == "ecg" and not done.spans and error_db(done) < -22
    true_s = BEATS_S[np.abs(done.beat_times_s[:, None] - BEATS_S).argmin(axis=1)]
    assert len(true_s) > 25 and np.std(done.beat_times_s - true_s) < 0.001
    assert set(done.beat_labels) == {"N"}


@pytest.mark.parametrize("shape", ["wide", "narrow"])
def test_a_sudden_tachycardia_comes_through_from_its_first_beat(shape):
    fast_s = np.arange(CHANGE_S + 0.1, 18, 0.35)
    truth = heart("narrow", BEATS_S[BEATS_S < CHANGE_S]) + heart(shape, fast_s)
    done = live((truth + MOTION / 4)[: 18 * FS])
    for at_s in fast_s[:-1]:
        beat = between(at_s - 0.1, at_s + 0.15)
        assert np.polyfit(truth[beat], done.signal[beat], 1)[0] > 0.7
    assert wrong_beats(done, fast_s, CHANGE_S, fast_s[-2] + 0.15) <= 2


def test_a_standstill_comes_through_at_once_and_is_marked():
    p_waves = waves.dissociated_p_waves(len(TIME_S), FS, np.random.default_rng(3))
    done = live(np.where(IS_AFTER, p_waves / 2, HEART) + MOTION / 8)
    assert np.abs(done.signal[between(CHANGE_S)]).max() < 0.3
    assert set(done.beat_labels[done.beat_times_s > CHANGE_S]) <= {"Q"}
    assert codes_at(done, CHANGE_S + 15) in (["no_beat"], ["fibrillation"])


def test_fibrillation_is_kept_from_its_start_and_then_marked():
    fibrillation = waves.ventricular_fibrillation(len(TIME_S), FS, np.random.default_rng(4))
    done = live((np.where(IS_AFTER, fibrillation, HEART) + MOTION / 8)[: 22 * FS])
    for second in range(8):
        own = between(CHANGE_S + second, CHANGE_S + second + 1)
        assert np.polyfit(fibrillation[own], done.signal[own], 1)[0] > 0.7
    assert codes_at(done, CHANGE_S + 7) == ["fibrillation"]


def test_it_goes_on_after_a_lead_comes_off_and_after_a_gap():
    samples = HEART + MOTION / 4
    samples[between(8, 14)], samples[between(18, 23)] = 5, np.nan
    done = live(samples, unreadable="gap")
    assert codes_at(done, 12) == ["flat"] and np.isnan(done.signal[between(11, 13)]).all()
    assert not done.quality[[12, 20]].any()
    assert wrong_beats(done, np.empty(0), 8.2, 13.8) == wrong_beats(done, BEATS_S, 24) == 0
    assert error_db(done, 25) < -12


@pytest.mark.parametrize("gain", [0.1, -8])
def test_it_follows_a_change_of_gain(gain):
    done = live((HEART + MOTION / 4) * np.where(IS_AFTER, gain, 1))
    assert any("size of the beats changed" in note for note in done.notes)
    assert wrong_beats(done, BEATS_S, 22) == 0 and done.quality[22:].min() > 0.5
    assert np.var((done.signal / gain - HEART)[between(22)]) < 0.06 * HEART.var()


def test_an_ecg_that_never_shows_a_heart_is_marked():
    done = live(np.zeros(12 * FS))
    assert codes_at(done, 11) == ["no_beat"] and not len(done.beats)


def test_another_kind_of_signal_is_not_shown_to_the_network():
    muscle = zero_phase(np.random.default_rng(5).standard_normal(8 * FS), FS, 40, "highpass")
    unknown, named = live(muscle + 3, kind=None), live(muscle + 3, kind="emg")
    assert unknown.kind == "unknown" and np.allclose(unknown.signal, muscle + 3)
    assert named.kind == "emg" and np.std(named.signal) == pytest.approx(muscle.std(), rel=0.05)
    assert abs(named.signal[FS:].mean()) < 0.01


def test_a_small_heart_is_read_at_its_own_pace_within_the_delay():
    pace = 6
    stream, samples = Stream(pace * FS, delay_s=0.2), np.tile(HEART, 2)[: 36 * FS]
    parts = [stream.push(chunk) for chunk in samples.reshape(-1, 50)]
    held = 50 * np.arange(1, len(parts) + 1) - np.cumsum([len(part.signal) for part in parts])
    assert held.max() <= 0.2 * pace * FS
    beats_s = pace * stream.join(parts).beat_times_s
    true_s = BEATS_S[(BEATS_S > 26) & (BEATS_S < 29)]
    assert np.abs(beats_s[:, None] - true_s).min(axis=0).max() < 0.02
