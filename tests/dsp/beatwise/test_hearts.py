"""Hearts other than a resting adult's: small and fast, slow, and with steep T waves."""

import numpy as np
import pytest
import wfdb

from steadytrace import clean_with_details
from steadytrace.dsp.beatwise.fitting import fit_block
from steadytrace.dsp.beatwise.pace import time_scale
from steadytrace.dsp.beatwise.settings import Settings
from steadytrace.dsp.filters import resample
from steadytrace.metrics.fidelity import snr_db, snr_gain_db
from steadytrace.simulate.ecg import synthetic_ecg
from steadytrace.simulate.mixing import power_gain
from steadytrace.simulate.noise import synthetic_noise

FS = 500.0
SETTINGS = Settings(0.15, 1.0, 2, 5, True, True, True)


def adult(duration_s=30.0, fs=FS, **rhythm):
    return synthetic_ecg(duration_s, fs, np.random.default_rng(0), **rhythm)


def small_heart(speed, fs, duration_s=10.0):
    """An adult's ECG at 75 beats a minute, played `speed` times as fast."""
    ecg = adult(duration_s * speed, fs / speed, heart_rate_bpm=75).main_lead_mv
    return ecg - ecg.mean()


def with_noise(truth, fs, kind, level_db=0):
    noise = synthetic_noise(kind, len(truth) / fs, fs, np.random.default_rng(1))
    return truth + power_gain(truth, noise, level_db) * noise


def beats_s(signal, fs=FS):
    block = fit_block(signal, fs, np.empty((len(signal), 0)), SETTINGS)
    return block.fit.beats.positions / block.frame.model_fs


@pytest.mark.parametrize("kind", ["em", "ma"])
@pytest.mark.parametrize(("speed", "fs"), [(2, 500), (5, 1000), (8, 1000), (10, 2000)])
def test_the_scale_of_a_small_heart_is_found_under_noise(speed, fs, kind):
    noisy = with_noise(small_heart(speed, fs), fs, kind)
    assert time_scale(noisy, fs) == pytest.approx(speed, rel=0.2)
    assert time_scale(-1e3 * noisy, fs) == time_scale(noisy, fs)


@pytest.mark.parametrize("kind", ["em", "ma"])
@pytest.mark.parametrize(("bpm", "ectopy"), [(25, 0), (70, 0), (150, 0), (220, 0), (120, 1)])
def test_an_adult_is_never_scaled(bpm, ectopy, kind):
    ecg = adult(10, heart_rate_bpm=bpm, ventricular_share=ectopy).main_lead_mv
    assert time_scale(ecg, FS) == time_scale(with_noise(ecg, FS, kind), FS) == 1.0


def test_hum_noise_and_a_stimulator_are_no_small_heart():
    time_s = np.arange(10 * FS) / FS
    hiss = np.random.default_rng(0).normal(size=len(time_s))
    stimulated = adult(10).main_lead_mv + 2.0 * (np.arange(len(time_s)) % 100 == 0)
    for signal in (hiss, np.sin(2 * np.pi * 16.7 * time_s), stimulated, np.zeros(len(time_s))):
        assert time_scale(signal, FS) == 1.0


@pytest.mark.parametrize(("record", "start_s"), [("cu08", 444), ("cu16", 300), ("cu04", 160)])
def test_real_flutter_and_fibrillation_are_not_scaled(mirror, record, start_s):
    ecg = wfdb.rdrecord(str(mirror / "cudb/1.0.0" / record)).p_signal[:, 0]
    assert time_scale(np.nan_to_num(ecg[250 * start_s :][:2500]), 250) == 1.0


@pytest.mark.parametrize(("speed", "fs"), [(2, 500), (5, 1000), (10, 2000)])
def test_a_small_heart_is_cleaned_like_an_adults(speed, fs):
    truth = small_heart(speed, fs, 60 / speed)
    noisy = with_noise(truth, fs / speed, "em")
    cleaned = clean_with_details(noisy, fs, "beatwise")
    as_adult = clean_with_details(noisy, fs / speed, "beatwise").signal
    assert snr_gain_db(truth, noisy, cleaned.signal) > snr_gain_db(truth, noisy, as_adult) - 1.5
    assert snr_db(truth, clean_with_details(truth, fs, "beatwise").signal) > 25


@pytest.mark.parametrize(("speed", "fs"), [(5, 1000), (8, 1000), (10, 4000)])
def test_a_rodents_r_waves_keep_their_height_and_their_samples(speed, fs):
    ecg = adult(8 * speed, fs / speed, heart_rate_bpm=75)
    truth = ecg.main_lead_mv - ecg.main_lead_mv.mean()
    cleaned = clean_with_details(with_noise(truth, fs, "em", 6), fs, "beatwise")
    peaks = ecg.beat_samples[1:-1]
    np.testing.assert_allclose(cleaned.signal[peaks], truth[peaks], rtol=0.15)
    np.testing.assert_allclose(cleaned.beats[1 : len(peaks) + 1], peaks, atol=0.01 * fs / speed + 1)
    assert len(cleaned.quality) == 8


def test_a_small_hearts_spans_are_in_true_time():
    noisy = small_heart(8, 1000)
    noisy[4000:5000] += 30 * np.random.default_rng(0).normal(size=1000)
    (span,) = clean_with_details(noisy, 1000, "beatwise").spans
    assert span.start_s in (3, 4) and span.end_s in (5, 6)  # marks are whole seconds


@pytest.mark.parametrize("bpm", [25, 30, 40])
def test_a_slow_heart_is_neither_missed_nor_marked(bpm):
    ecg = adult(60, heart_rate_bpm=bpm)
    truth = ecg.main_lead_mv - ecg.main_lead_mv.mean()
    noisy = with_noise(truth, FS, "em", 6)
    np.testing.assert_allclose(beats_s(noisy), ecg.beat_samples / FS, atol=0.03)
    assert not clean_with_details(noisy, FS, "beatwise").spans
    assert snr_db(truth, clean_with_details(truth, FS, "beatwise").signal) > 20


@pytest.mark.parametrize("height", [-1.3, 2.0])
def test_a_steep_t_wave_is_no_beat(height):
    time_s = np.arange(30 * FS) / FS
    peaks_s = np.arange(0.5, 29.5, 0.93)
    waves = [(0, 0.012, 1), (0.03, 0.012, -0.5), (0.25, 0.03, height)]
    ecg = sum(
        size * np.exp(-0.5 * ((time_s - peak_s - delay_s) / width_s) ** 2)
        for peak_s in peaks_s
        for delay_s, width_s, size in waves
    )
    np.testing.assert_allclose(beats_s(with_noise(ecg, FS, "ma", 30)), peaks_s, atol=0.05)


@pytest.mark.parametrize(("record", "lead", "count"), [(48, 6, 9), (64, 8, 11), (72, 8, 10)])
def test_real_t_waves_and_atrial_spikes_are_no_beats(mirror, record, lead, count):
    ecg = wfdb.rdrecord(str(mirror / f"ludb/1.0.1/data/{record}")).p_signal[:, lead]
    found_s = beats_s(ecg)
    assert len(found_s) == pytest.approx(count, abs=1)
    assert np.diff(found_s).min() > 0.6


@pytest.mark.parametrize("bpm", [70, 100, 140])
def test_bigeminy_is_not_taken_for_t_waves(bpm):
    ecg = adult(heart_rate_bpm=bpm, ventricular_share=1)
    assert len(beats_s(resample(ecg.main_lead_mv, FS, 250), 250)) == len(ecg.beat_samples)
