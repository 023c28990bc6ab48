"""`auto` on real recordings with nothing added. None of them was trained on, but cudb's."""

import numpy as np
import pytest
from scipy.stats import mannwhitneyu

from steadytrace import clean_with_details
from steadytrace.dsp.filters import zero_phase
from steadytrace.io.mitbih import read_labelled
from steadytrace.metrics.beats import match_beats


def kept(before, after, fs, windows):
    x, y = (zero_phase(v, fs, (1.5, 35), "bandpass")[windows] for v in (before, after))
    return np.sum(x * y, axis=1) / np.sum(x * x, axis=1)


@pytest.mark.parametrize("record", ["123", "214"])
def test_lone_ventricular_beats_and_couplets_are_kept(mirror, record):
    ecg = read_labelled(mirror / "mitdb/1.0.0", record)
    done = clean_with_details(ecg.main_lead_mv, ecg.fs)
    beats = ecg.beat_samples[ecg.beat_symbols == "V"]
    shares = kept(ecg.main_lead_mv, done.signal, ecg.fs, beats[:, None] + np.arange(-36, 54))
    assert np.all((shares >= 0.7) | (done.quality[beats // 360] < 0.5))
    assert np.mean(shares >= 0.7) > 0.99


@pytest.mark.parametrize(("record", "start_s"), [("cu08", 444), ("cu16", 253)])
def test_ventricular_fibrillation_is_no_flat_line(mirror, record, start_s):
    samples = read_labelled(mirror / "cudb/1.0.0", record).main_lead_mv
    done = clean_with_details(samples, 250)
    seconds = np.arange(start_s * 250, (start_s + 30) * 250).reshape(30, 250)
    assert kept(np.nan_to_num(samples), np.nan_to_num(done.signal), 250, seconds).min() > 0.85


@pytest.mark.parametrize("lead", [0, 1])
def test_dry_electrodes(recordings, lead):
    stored = np.load(recordings / "dry_electrodes.npz")
    done, beats = clean_with_details(stored["dry_uv"][:, lead], 250), stored["beats"]
    trusted = done.quality >= 0.5
    labelled, found = (own[trusted[own // 250]] for own in (beats, done.beats))
    wrong = match_beats(labelled, done.beats, 250).missed + match_beats(beats, found, 250).false
    swings = np.ptp(done.signal.reshape(-1, 250), axis=1)
    assert match_beats(beats, done.beats, 250).errors <= 220
    assert wrong < 0.03 * len(labelled) and trusted.mean() >= 0.75
    assert swings[trusted].max() < 3 * np.median(swings[trusted])


def test_quality_tells_noisy_handheld_strips_but_not_fibrillation(recordings):
    stored = np.load(recordings / "handheld.npz")
    labels = np.array([key.rsplit("_", 1)[1] for key in stored])
    results = [clean_with_details(stored[key], 300, kind="ecg") for key in stored]
    quality, noisy = np.array([done.quality.mean() for done in results]), labels == "noisy"
    pairs = noisy.sum() * (~noisy).sum()
    assert mannwhitneyu(quality[~noisy], quality[noisy]).statistic / pairs >= 0.95
    assert quality[labels == "fibrillation"].mean() >= quality[labels == "normal"].mean() - 0.05
