"""`auto` on hearts that must not come out looking healthy, and on pulses that are no heart."""

import numpy as np
import pytest
import wfdb

from steadytrace import clean_with_details
from steadytrace.dsp.filters import zero_phase
from steadytrace.metrics.beats import match_beats

# Each wave is a Gaussian: its height, its delay and its width in seconds.
P_WAVE = [(0.15, 0, 0.025)]
NARROW = [(0.12, -0.17, 0.022), (-0.1, -0.028, 0.008), (1, 0, 0.01), (-0.25, 0.028, 0.009)]
NORMAL = [*NARROW, (0.3, 0.27, 0.045)]
WIDE = [(-1.2, 0, 0.035), (0.45, 0.28, 0.07)]
SPIKE = [(2.5, 0, 0.002)]


def drawn(times_s, waves, fs, duration_s=30, sizes=1.0):
    since_s = np.arange(duration_s * fs)[:, None] / fs - np.asarray(times_s)
    beats = sum(h * np.exp(-0.5 * ((since_s - at_s) / width_s) ** 2) for h, at_s, width_s in waves)
    return (sizes * beats).sum(axis=1)


def cleaned(signal, fs, **options):
    hiss = np.random.default_rng(0).normal(0, 0.004, len(signal))
    return clean_with_details(signal + hiss, fs, **options)


def sinus(interval_s, scatter_s=0.015, start_s=0.5, end_s=29.5):
    times_s = np.arange(start_s, end_s, interval_s)
    return times_s + np.random.default_rng(1).normal(0, scatter_s, len(times_s))


def errors(times_s, done, fs):
    return match_beats(np.round(np.sort(times_s) * fs).astype(int), done.beats, fs).errors


def kept(wave, output, fs):
    wave, output = (zero_phase(x, fs, (1.5, 35), "bandpass") for x in (wave, output))
    return wave @ output / (wave @ wave)


def is_marked(done, time_s):
    return any(span.start_s <= time_s < span.end_s for span in done.spans)


def rmssd_ms(times_s):
    return 1000 * np.sqrt(np.mean(np.diff(times_s, 2) ** 2))


@pytest.mark.parametrize("rate_hz", [3.1, 8, 12, 14])
def test_a_scanners_pulses_are_not_the_heart(rate_hz):
    beats_s = sinus(0.93)
    heart = drawn(beats_s, NORMAL, 500)
    pulses = drawn(np.arange(0, 30, 1 / rate_hz), [(1, 0, 0.003), (-1, 0.008, 0.003)], 500)
    done = cleaned(heart + pulses, 500)
    assert kept(heart, done.signal - pulses, 500) > 0.9
    assert errors(beats_s, done, 500) == 0 or all(is_marked(done, at_s) for at_s in beats_s)


@pytest.mark.parametrize("atrial", [False, True])
def test_a_spike_is_a_beat_only_if_it_captures_and_then_once(atrial):
    spikes_s = sinus(0.85, 0)
    beats_s = np.delete(spikes_s, [20, 21, 22]) + 0.07
    spikes_s = np.append(spikes_s, spikes_s - 0.17) if atrial else spikes_s
    done = cleaned(drawn(spikes_s, SPIKE, 500) + drawn(beats_s, WIDE, 500), 500)
    assert errors(beats_s, done, 500) == 0 and set(done.beat_labels) == {"/"}


def test_a_tachycardia_under_a_pacemaker_is_kept_and_no_spike_is_a_beat():
    beats_s = sinus(60 / 156, 0.003)
    heart = drawn(beats_s, [(-0.6, 0, 0.045), (0.3, 0.19, 0.055)], 250)
    spikes = drawn(sinus(60 / 65, 0), [(-2, 0, 0.003), (0.6, 0.02, 0.012)], 250)
    done = cleaned(heart + spikes, 250)
    assert kept(heart, done.signal - spikes, 250) > 0.85
    assert errors(beats_s, done, 250) <= 4 or all(is_marked(done, at_s) for at_s in beats_s)


@pytest.mark.parametrize("until_s", [19, 30])
def test_p_waves_in_a_standstill_are_kept_and_are_no_beats(until_s):
    sinus_s = sinus(0.8)
    is_blocked = (sinus_s > 12) & (sinus_s < until_s)
    atria = drawn(sinus_s[is_blocked] - 0.17, P_WAVE, 250)
    ventricles = drawn(sinus_s[~is_blocked], NORMAL, 250)
    done = cleaned(ventricles + atria, 250)
    assert errors(sinus_s[~is_blocked], done, 250) == 0
    assert kept(atria, done.signal, 250) > 0.85


@pytest.mark.parametrize("size", [1, 0.4, 0.17])
def test_bigeminy_has_all_its_beats_with_their_labels_and_no_mark(size):
    normal_s = sinus(1.7, end_s=28.8)
    done = cleaned(size * drawn(normal_s, NORMAL, 250) + drawn(normal_s + 0.5, WIDE, 250), 250)
    assert errors(np.append(normal_s, normal_s + 0.5), done, 250) == 0
    assert "".join(done.beat_labels) == "NV" * len(normal_s) and not done.spans


def test_a_calibration_wave_is_marked_kept_and_holds_no_beat():
    beats_s, times_s = sinus(0.9, start_s=15.8), np.arange(30 * 250) / 250
    square = np.where(times_s < 15, (times_s % 1 < 0.5) - 0.5, 0)
    done = cleaned(square + drawn(beats_s, NORMAL, 250), 250)
    (span,) = done.spans
    assert (span.code, span.start_s) == ("not_heart", 0) and 15 <= span.end_s <= 16
    assert errors(beats_s, done, 250) == 0 and kept(square, done.signal, 250) > 0.95


def test_a_fetus_stays_in_an_abdominal_lead():
    mother_s = sinus(0.8)
    fetus = drawn(sinus(0.42, 0.005), [(0.2, 0, 0.006), (-0.12, 0.016, 0.006)], 500)
    mother = drawn(mother_s, NORMAL, 500)
    done = cleaned(mother + fetus, 500)
    assert kept(fetus, done.signal - mother, 500) > 0.85 and errors(mother_s, done, 500) == 0


@pytest.mark.parametrize("width_s", [0.006, 0.03, 0.09])
@pytest.mark.parametrize("height", [-0.3, 1.5])
def test_a_lone_wave_of_any_width_in_a_quiet_lead_is_kept_or_marked(width_s, height):
    beats_s = sinus(1.1)
    heart, wave = (
        drawn(beats_s, NORMAL, 250),
        drawn([beats_s[12] + 0.6], [(height, 0, width_s)], 250),
    )
    done = cleaned(heart + wave, 250)
    assert kept(wave, done.signal - heart, 250) > 0.7 or is_marked(done, beats_s[12] + 0.6)


@pytest.mark.parametrize("fs", [125, 130, 250, 1000])
@pytest.mark.parametrize("is_notched", [False, True])
def test_intervals_are_finer_than_a_sample(fs, is_notched):
    beats_s = sinus(0.75, 0.002)
    signal = drawn(beats_s, NORMAL, fs)
    if is_notched:  # a second peak that is now the taller, and now not
        signal += drawn(beats_s, [(1, 0.07, 0.011)], fs, sizes=1 + 0.1 * np.sin(2 * beats_s))
    done = cleaned(signal, fs)
    assert rmssd_ms(done.beat_times_s) == pytest.approx(rmssd_ms(beats_s), abs=1)
    assert set(done.beat_labels) == {"N"}


@pytest.mark.parametrize("pace", [1, 5])
def test_a_span_left_as_recorded_is_so_at_any_pace(pace):
    times_s = np.arange(60 * 250) / 250
    signal = drawn(sinus(0.8, end_s=40), NORMAL, 250, 60)
    signal += np.where(times_s > 40, 0.5 * np.sin(2 * np.pi * 2 / pace * times_s), 0)
    done = cleaned(signal, 250 * pace, kind="ecg", unreadable="keep")
    inside = slice(45 * 250, 55 * 250)
    assert is_marked(done, 50 / pace)
    assert signal[inside] @ done.signal[inside] / (signal[inside] @ signal[inside]) > 0.95


def bedside(mirror, record):
    return wfdb.rdrecord(str(mirror / "challenge-2015/1.0.0/training" / record)).p_signal


@pytest.mark.parametrize(
    ("record", "start_s", "end_s", "count"),
    [("b494s", 293, 295.8, 0), ("t496s", 230, 236, 10), ("a186s", 230, 242, 7)],
    ids=["standstill", "dual-chamber pacing", "wide complexes"],
)
def test_the_beats_of_real_sick_hearts(mirror, record, start_s, end_s, count):
    done = clean_with_details(bedside(mirror, record)[:, 0], 250)
    inside = (done.beat_times_s > start_s) & (done.beat_times_s < end_s) & (done.beat_labels != "Q")
    assert abs(inside.sum() - count) <= (count > 0)


@pytest.mark.parametrize("together", [False, True])
def test_a_dying_hearts_beats_are_not_erased_for_the_pulses_beside_them(mirror, together):
    leads = bedside(mirror, "b187l")[:, :2]
    done = clean_with_details(leads, 250, together=together)
    for at_s in (293.7, 297.0, 300.3):
        beat = slice(round((at_s - 0.4) * 250), round((at_s + 0.7) * 250))
        is_excused = not together and is_marked(done, at_s)
        assert kept(leads[beat, 0], done.signal[beat, 0], 250) > 0.7 or is_excused
