"""`beatwise` on the built-in ECG, whose truth is exact."""

from functools import cache

import numpy as np
import pytest
import wfdb
from hypothesis import given
from hypothesis import strategies as st

from steadytrace import clean_with_details
from steadytrace.dsp.beatwise import overlap
from steadytrace.dsp.filters import resample, zero_phase
from steadytrace.io.mitbih import read_labelled, read_noise
from steadytrace.metrics.fidelity import snr_db, snr_gain_db
from steadytrace.simulate.ecg import Rhythm, draw_ecg, sinus_rhythm
from steadytrace.simulate.mixing import power_gain
from steadytrace.simulate.noise import synthetic_noise
from steadytrace.simulate.references import make_reference

FS, DURATION_S = 360.0, 90.0
TIME_S = np.arange(DURATION_S * FS) / FS
REGULAR_S = np.arange(0.4, DURATION_S - 0.4, 0.85)


def rng(seed=0):
    return np.random.default_rng(seed)


def heart(times_s, ventricular=(), lead=0, duration_s=DURATION_S, **options):
    symbols = np.where(np.isin(np.arange(len(times_s)), ventricular), "V", "N")
    drawn = draw_ecg(Rhythm(times_s, symbols), duration_s, FS, rng(), **options)
    return zero_phase(drawn.signals_mv[:, lead], FS, 0.5, "highpass")


@cache
def sinus(lead=0, duration_s=DURATION_S):
    beats = sinus_rhythm(duration_s, rng(), ventricular_share=0.08)
    return heart(beats.times_s, np.flatnonzero(beats.symbols == "V"), lead, duration_s)


def noise_for(truth, level_db=0, kind="em"):
    noise = synthetic_noise(kind, len(truth) / FS, FS, rng(1))
    return power_gain(truth, noise, level_db) * noise


def clean(signal, reference=None, fs=FS, **parameters):
    return clean_with_details(signal, fs, "beatwise", reference, **parameters)


def gain_db(truth, noise, reference=None, **parameters):
    return snr_gain_db(truth, truth + noise, clean(truth + noise, reference, **parameters).signal)


def during(start_s, end_s):
    return (start_s <= TIME_S) & (end_s > TIME_S)


def kept(truth, output, where):
    return np.polyfit(truth[where], output[where], 1)[0]


@pytest.mark.parametrize(("kind", "least_db"), [("em", 10), ("ma", 10), ("bw", 15)])
@pytest.mark.parametrize("lead", [0, 1])
def test_gain_without_a_reference(kind, least_db, lead):
    assert gain_db(sinus(lead), noise_for(sinus(lead), kind=kind)) > least_db


def test_a_clean_ecg_is_left_alone():
    cleaned = clean(sinus())
    assert snr_db(sinus(), cleaned.signal) > 28
    assert not cleaned.spans


def test_polarity_only_flips_the_output():
    noisy = sinus() + noise_for(sinus())
    np.testing.assert_allclose(clean(-noisy).signal, -clean(noisy).signal, atol=1e-9)


@pytest.mark.parametrize("fs", [100.0, 250.0, 2000.0])
def test_other_rates_gain_as_much(fs):
    truth, noise = (resample(x, FS, fs) for x in (sinus(), noise_for(sinus())))
    assert gain_db(truth, noise, fs=fs) > gain_db(sinus(), noise_for(sinus())) - 1.5


@pytest.mark.parametrize("delay_s", [0, 0.02])
def test_a_drifting_reference_is_followed(delay_s):
    noise = noise_for(sinus())
    reference = np.roll(make_reference("drifting", noise, FS, rng(2)), round(delay_s * FS))
    assert gain_db(sinus(), noise, reference) > 20


def test_a_useless_reference_is_ignored_alone_or_beside_a_good_one():
    noise = noise_for(sinus())
    good = make_reference("drifting", noise, FS, rng(2))
    useless = make_reference("useless", noise, FS, rng(3))
    assert gain_db(sinus(), noise, useless) == pytest.approx(gain_db(sinus(), noise), abs=0.1)
    both = clean(sinus() + noise, np.hstack([useless, good]))
    assert snr_gain_db(sinus(), sinus() + noise, both.signal) > 20
    assert "1 of 2 references" in both.notes[-1]


def test_a_ventricular_beat_seen_once_survives_because_it_is_spared():
    times_s = REGULAR_S.copy()
    times_s[50] -= 0.3
    truth = heart(times_s, [50])
    beat = during(times_s[50] - 0.1, times_s[50] + 0.4)
    noisy = truth + noise_for(truth, 6)
    assert kept(truth, clean(truth).signal, beat) > 0.95
    assert kept(truth, clean(noisy).signal, beat) > 0.75
    assert kept(truth, clean(noisy, keep_unknown=False).signal, beat) < 0.6


@pytest.mark.parametrize(("record", "start_s"), [("208", 353), ("106", 118)])
def test_frequent_ectopy_and_couplets_of_two_shapes_survive(mirror, record, start_s):
    ecg = read_labelled(mirror / "mitdb/1.0.0", record).excerpt(start_s, 129)
    truth = zero_phase(ecg.main_lead_mv, FS, 0.5, "highpass")
    output = clean(truth).signal
    beats = ecg.beat_samples[1:-1][ecg.beat_symbols[1:-1] == "V"]
    assert min(kept(truth, output, slice(beat - 36, beat + 54)) for beat in beats) > 0.7


def test_an_irregular_rhythm_stays_irregular():
    times_s = np.cumsum(rng().uniform(0.4, 1.2, 100))
    truth = heart(times_s)
    output = clean(truth + noise_for(truth)).signal
    peaks = np.round(times_s * FS).astype(int)
    assert np.all(output[peaks] > 0.7 * truth[peaks])
    assert output[truth < 0.3].max() < 0.7


@pytest.mark.parametrize("kind", ["em", "ma"])
def test_no_beat_appears_in_a_pause(kind):
    truth = heart(REGULAR_S[np.abs(REGULAR_S - 45) > 3])
    output = clean(truth + noise_for(truth, kind=kind)).signal
    assert np.abs(output[during(42.5, 47.5)]).max() < 0.35 * truth.max()


def test_a_wave_in_a_pause_is_kept_unless_the_electrode_makes_such_waves_all_along():
    def wave(at_s):
        return 0.5 * np.exp(-0.5 * ((TIME_S - at_s) / 0.03) ** 2)

    beats_s = REGULAR_S[np.abs(REGULAR_S - 45) > 3]
    truth = heart(beats_s)
    noisy = truth + noise_for(truth, 12) + wave(45)
    assert kept(wave(45), clean(noisy).signal, during(44.8, 45.2)) > 0.7

    knocks = sum(
        rng(k).choice([-1, 1]) * np.exp(-0.5 * ((TIME_S - at_s) / rng(k).uniform(0.02, 0.06)) ** 2)
        for k, at_s in enumerate(beats_s[::3] + rng().uniform(0.3, 0.6, len(beats_s[::3])))
    )
    assert kept(wave(45), clean(noisy + 0.7 * knocks).signal, during(44.8, 45.2)) < 0.35


def test_flutter_is_kept():
    flutter = during(40, 50)
    phase = 2 * np.pi * (4.5 * TIME_S + 0.4 * np.sin(1.3 * TIME_S))
    truth = heart(REGULAR_S[np.abs(REGULAR_S - 45) > 5.3]) + 0.6 * flutter * np.sin(phase)
    cleaned = clean(truth + noise_for(truth, 6))
    assert kept(truth, cleaned.signal, flutter) > 0.8
    (episode,) = (span for span in cleaned.spans if span.code == "fibrillation")
    assert episode.start_s <= 40 and episode.end_s >= 50
    assert all(span.start_s >= 37 and span.end_s <= 53 for span in cleaned.spans)


@pytest.mark.parametrize("noisy", [False, True])
@pytest.mark.parametrize(("record", "start_s"), [("cu08", 444), ("cu16", 256)])
def test_real_fibrillation_is_kept_and_marked(mirror, record, start_s, noisy):
    ecg = wfdb.rdrecord(str(mirror / "cudb/1.0.0" / record)).p_signal[:, 0]
    ecg = np.nan_to_num(ecg[250 * (start_s - 70) : 250 * (start_s + 50)])
    noise = resample(read_noise(mirror / "nstdb/1.0.0", "em")[:43200, 0], FS, 250)
    cleaned = clean(ecg + noisy * power_gain(ecg, noise, 6) * noise, fs=250)
    before, after = (
        zero_phase(x, 250, (1.5, 35), "bandpass").reshape(-1, 250)[70:]
        for x in (ecg, cleaned.signal)
    )
    assert np.min(np.sum(before * after, axis=1) / np.sum(before**2, axis=1)) > 0.5
    assert "fibrillation" in [s.code for s in cleaned.spans if s.start_s < 75 and s.end_s > 110]
    assert cleaned.quality[75:110].max() <= 0.25
    assert not np.any((cleaned.beats > 75 * 250) & (cleaned.beats < 110 * 250))


def test_a_long_clean_pause_is_no_fibrillation():
    truth = heart(REGULAR_S[np.abs(REGULAR_S - 45) > 12])
    spans = clean(truth + 0.003 * rng().normal(size=len(truth))).spans
    assert [span.code for span in spans] == ["no_beat"]


@pytest.mark.parametrize("fs", [360.0, 500.0, 1000.0, 2000.0])
def test_pacing_spikes_survive_even_where_they_do_not_capture(fs):
    beats_s = REGULAR_S[REGULAR_S < 30]
    truth = resample(heart(beats_s, np.arange(len(beats_s)), duration_s=30), FS, fs)
    spikes = np.round(np.append(beats_s - 0.07, beats_s[10] + 0.5) * fs).astype(int)
    paced = truth + resample(noise_for(sinus(), 6), FS, fs)[: len(truth)]
    paced[spikes] += 2.0
    output = clean(paced, fs=fs).signal
    heights = output[spikes] - (output[spikes - 2] + output[spikes + 2]) / 2
    assert heights.min() > 0.85 * 2.0


def test_a_runners_steps_are_not_taken_for_flutter():
    steps = 2 * sinus().std() * np.sin(2 * np.pi * (2.7 * TIME_S + 0.3 * np.sin(TIME_S / 3)))
    assert gain_db(sinus(), steps) > 10


def test_an_st_shift_survives():
    steady, shifted = (
        heart(REGULAR_S, st_shift_mv=np.interp(TIME_S, [30, 60], [0, mv])) for mv in (0, 0.2)
    )
    noise = noise_for(steady)
    beats = np.round(REGULAR_S[(REGULAR_S > 60) & (REGULAR_S < 75)] * FS).astype(int)
    change = clean(shifted + noise).signal - clean(steady + noise).signal
    assert np.mean(change[beats + 40] - change[beats - 29]) == pytest.approx(0.2, rel=0.1)


def test_a_burst_is_suppressed_and_marked_and_no_beats_are_drawn_in_it():
    noisy = np.clip(sinus() + 30 * during(40, 46) * rng().normal(size=len(TIME_S)), -15, 15)
    cleaned = clean(noisy)
    (span,) = cleaned.spans
    assert span.code == "artefact"
    assert 38.5 < span.start_s < 40.2
    assert 45.8 < span.end_s < 47.5
    # The last beat's own T wave reaches into the burst, and belongs in the output.
    expected = sinus() * during(40, 40.15)
    assert np.abs(cleaned.signal - expected)[during(40, 46)].max() < 0.2 * sinus().max()
    assert snr_db(sinus()[during(0, 36)], cleaned.signal[during(0, 36)]) > 20


def test_a_marked_span_can_be_kept_as_recorded_or_left_empty():
    noisy = sinus() + 30 * during(40, 46) * rng().normal(size=len(TIME_S))
    suppressed, keep, gap = (clean(noisy, unreadable=u) for u in ("suppress", "keep", "gap"))
    assert suppressed.spans == keep.spans == gap.spans
    assert snr_db(noisy[during(41, 45)], keep.signal[during(41, 45)]) > 20
    assert np.isnan(gap.signal[during(41, 45)]).all()
    np.testing.assert_array_equal(keep.signal[during(0, 38)], suppressed.signal[during(0, 38)])


def test_quality_falls_with_noise_is_low_in_marks_and_zero_in_gaps():
    noisy = sinus() + during(15, 30) * noise_for(sinus(), -3)
    noisy += 30 * during(40, 46) * rng().normal(size=len(TIME_S))
    quality = clean(np.where(during(60, 65), np.nan, noisy)[:-100]).quality
    assert len(quality) == 90
    assert quality[2:13].min() > quality[16:29].max()
    assert quality[16:29].min() > 0.5
    assert quality[41:45].max() <= 0.25
    assert not quality[60:65].any()
    assert quality[-1] > 0.8


@pytest.mark.parametrize("polarity", [1, -1])
def test_beats_are_the_r_peaks_each_once_across_blocks(polarity):
    # The two blocks meet at 100 s, on a beat. The ventricular beat is seen once.
    times_s = np.arange(0.8, 199.5, 0.8)
    times_s[50] -= 0.3
    truth = heart(times_s, [50], duration_s=200.0)
    beats = clean(polarity * (truth + noise_for(truth, 12))).beats
    assert beats.dtype == np.int64
    np.testing.assert_allclose(beats, times_s * FS, atol=3)


def test_no_beat_is_reported_in_a_gap():
    beats_s = clean(np.where(during(40, 50), np.nan, heart(REGULAR_S))).beats / FS
    np.testing.assert_allclose(beats_s, REGULAR_S[np.abs(REGULAR_S - 45) > 5], atol=0.01)


def test_a_gap_is_not_marked_again():
    cleaned = clean(np.where(during(40, 50), np.nan, sinus()))
    assert not cleaned.spans
    assert snr_db(sinus()[during(52, 90)], cleaned.signal[during(52, 90)]) > 25


def test_a_signal_with_no_beats_is_marked_and_kept():
    hiss = zero_phase(rng().normal(size=len(TIME_S)), FS, 1.0, "highpass")
    cleaned = clean(hiss)
    assert [(s.start_s, round(s.end_s), s.code) for s in cleaned.spans] == [(0, 90, "no_beat")]
    assert snr_db(hiss, cleaned.signal) > 30


def test_blocks_meet_without_a_seam():
    truth = sinus(duration_s=200.0)  # two blocks, which meet in the middle
    assert overlap.BLOCK_S < 200 < 2 * overlap.BLOCK_S - overlap.OVERLAP_S
    error = np.abs(np.diff(clean(truth + noise_for(truth, 6)).signal - truth))
    joint = slice(round(94 * FS), round(106 * FS))
    assert error[joint].max() < np.delete(error, joint).max()
    assert error[joint].mean() < 1.5 * error.mean()


def test_a_span_across_two_blocks_is_reported_once():
    noisy = sinus(duration_s=200.0).copy()
    noisy[round(93 * FS) : round(107 * FS)] += 30 * rng().normal(size=round(14 * FS))
    (span,) = clean(noisy).spans
    assert (span.start_s, span.end_s) == pytest.approx((93, 107), abs=1.5)


def test_too_short_a_signal_gets_a_notice():
    assert "needs 1.5 s" in clean(sinus()[:300]).notices[0]


@pytest.mark.filterwarnings("error")
@given(
    st.lists(st.sampled_from(["ecg", "flat", "spikes", "hiss", "sine"]), min_size=1, max_size=5),
    st.floats(1.5, 8),
    st.sampled_from([50.0, 100.0, 360.0, 1000.0]),
)
def test_any_patchwork_of_signals_gives_a_bounded_result_and_ordered_spans(kinds, piece_s, fs):
    length = int(np.ceil(piece_s * fs))
    pieces = {
        "ecg": resample(sinus()[:3600], FS, fs)[:length],
        "flat": np.ones(length),
        "spikes": 20.0 * (rng().random(length) < 2 / fs),
        "hiss": rng().normal(size=length),
        "sine": np.sin(25 * np.arange(length) / fs),
    }
    signal = np.concatenate([pieces[kind] for kind in kinds])
    cleaned = clean(signal, np.roll(signal, 7), fs)
    assert np.ptp(cleaned.signal) <= 2 * np.ptp(signal)
    edges_s = [edge_s for span in cleaned.spans for edge_s in (span.start_s, span.end_s)]
    assert np.all(np.diff([0, *edges_s, len(signal) / fs + 1e-9]) >= 0)
    assert np.all(np.diff([-1, *cleaned.beats, len(signal)]) > 0)
    assert len(cleaned.quality) == np.ceil(len(signal) / fs)
    assert np.all((cleaned.quality >= 0) & (cleaned.quality <= 1))
