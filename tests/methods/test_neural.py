import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import settings as examples
from hypothesis import strategies as st

from steadytrace import clean_with_details
from steadytrace.dsp.filters import zero_phase
from steadytrace.metrics.beats import match_beats
from steadytrace.metrics.fidelity import snr_db, snr_gain_db
from steadytrace.simulate.ecg import synthetic_ecg
from steadytrace.simulate.noise import synthetic_noise

FS = 360


def heart(duration_s=40, fs=FS, seed=0, **options):
    ecg = synthetic_ecg(duration_s, fs, np.random.default_rng(seed), **options)
    return ecg.main_lead_mv - ecg.main_lead_mv.mean(), ecg.beat_samples


def motion(truth, fs=FS, seed=1):
    noise = synthetic_noise("em", len(truth) / fs, fs, np.random.default_rng(seed))
    return (noise - noise.mean()) * truth.std() / noise.std()


def with_burst(truth, start_s=18, end_s=23):
    inside = slice(start_s * FS, end_s * FS)
    burst = zero_phase(np.random.default_rng(2).normal(size=len(truth)), FS, (1, 30), "bandpass")
    noisy = truth.copy()
    noisy[inside] += 8 * burst[inside] / burst.std()
    return noisy


def neural(signal, fs=FS, **parameters):
    return clean_with_details(signal, fs, "neural", **parameters)


def marked(done, fs=FS):
    inside = np.zeros(len(done.signal), bool)
    for span in done.spans:
        inside[round(span.start_s * fs) : round(span.end_s * fs)] = True
    return inside


def test_a_clean_ecg_is_left_alone_and_trusted():
    truth, beats = heart(ventricular_share=0.1, couplet_share=0.3)
    truth = zero_phase(truth, FS, 0.5, "highpass")
    done = neural(truth)
    assert snr_db(truth, done.signal) > 25
    assert done.quality.shape == (40,) and done.quality.min() > 0.8 and not done.spans
    assert done.beats.dtype.kind == "i" and len(done.beats) == len(beats)
    assert np.abs(done.beats - beats).max() <= 0.012 * FS


@pytest.mark.parametrize("fs", [100, 250, 360, 1000])
def test_motion_is_removed_at_any_rate(fs):
    truth, beats = heart(fs=fs)
    noisy = truth + motion(truth, fs)
    done = neural(noisy, fs)
    assert snr_gain_db(truth, noisy, done.signal) > 10
    assert match_beats(beats, done.beats, fs).errors == 0


def test_polarity_changes_only_the_sign():
    truth, _ = heart()
    upright, inverted = (neural(sign * (truth + motion(truth))) for sign in (1, -1))
    np.testing.assert_allclose(inverted.signal, -upright.signal, atol=1e-4)
    assert np.array_equal(inverted.beats, upright.beats)


def test_what_lies_above_the_band_is_left_alone():
    truth, _ = heart(20, 2000)
    tone = 0.05 * np.sin(2 * np.pi * 333 * np.arange(len(truth)) / 2000)
    output = neural(truth + motion(truth, 2000) + tone, 2000).signal
    assert output @ tone / (tone @ tone) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("rate_bpm", [25, 180, 400, 750])
def test_every_heart(rate_bpm):
    slowed = min(rate_bpm, 70 if rate_bpm > 200 else rate_bpm)
    truth, beats = heart(90, heart_rate_bpm=slowed)
    fs = FS * rate_bpm / slowed
    done = neural(truth + 0.5 * motion(truth), fs)
    assert match_beats(beats, done.beats, FS).errors <= 1
    assert len(done.quality) == np.ceil(len(truth) / fs) and not done.spans
    assert snr_db(truth, done.signal) > 11


def test_no_beat_is_lost_or_doubled_where_blocks_meet():
    truth, beats = heart(600, 128, heart_rate_bpm=140)
    done = neural(truth, 128)
    assert match_beats(beats, done.beats, 128).errors == 0 and done.quality.min() > 0.8


def test_the_marks_follow_the_quality_and_hold_what_was_asked():
    truth, _ = heart()
    noisy = with_burst(truth)
    suppressed, kept, gapped = (
        neural(noisy, unreadable=how) for how in ("suppress", "keep", "gap")
    )
    inside = marked(suppressed)
    assert inside[19 * FS : 22 * FS].all() and not inside[: 16 * FS].any()
    assert np.array_equal(inside[::FS], suppressed.quality < 0.5)
    assert suppressed.spans == kept.spans == gapped.spans
    assert suppressed.signal[inside].std() < 0.1 * noisy[inside].std()
    assert snr_db(noisy[inside], kept.signal[inside]) > 15
    assert np.array_equal(np.isnan(gapped.signal), inside)
    for other in (kept, gapped):
        assert np.array_equal(other.signal[~inside], suppressed.signal[~inside])


@pytest.mark.parametrize("lost", [np.nan, 0.0, 5.0], ids=["gap", "flat", "rail"])
def test_no_beat_and_no_trust_where_the_samples_show_nothing(lost):
    truth, beats = heart()
    signal = truth + 0.3 * motion(truth)
    signal[15 * FS : 20 * FS] = lost
    done = neural(signal)
    assert not np.any((done.beats > 15.1 * FS) & (done.beats < 19.9 * FS))
    assert np.all(done.quality[15:20] == 0) and done.quality[:12].min() > 0.5
    assert match_beats(beats[beats < 14 * FS], done.beats, FS).missed == 0


@pytest.mark.parametrize("kind", ["white", "em", "flat"])
def test_a_channel_with_no_heart_is_not_trusted(kind):
    rng = np.random.default_rng(0)
    signals = {"white": rng.normal(size=30 * FS), "em": synthetic_noise("em", 30, FS, rng)}
    done = neural(signals.get(kind, np.zeros(30 * FS)))
    assert len(done.beats) <= 2 and marked(done).mean() > 0.9


def test_fibrillation_is_kept_marked_and_named():
    truth, _ = heart(60)
    rng, inside = np.random.default_rng(3), slice(20 * FS, 40 * FS)
    waves = zero_phase(rng.normal(size=len(truth)), FS, (3.5, 6.5), "bandpass")
    truth[inside] = 0.25 * waves[inside] / waves.std()
    done = neural(truth + 0.5 * motion(truth))
    assert done.signal[inside] @ truth[inside] / (truth[inside] @ truth[inside]) > 0.9
    assert marked(done)[inside].mean() > 0.9 and "fibrillation" in done.notices[0]


@examples(max_examples=12)
@given(st.floats(2, 14), st.floats(60, 700), st.integers(0, 99), st.floats(0, 30))
def test_beats_and_quality_are_well_formed(duration_s, fs, seed, size):
    truth, _ = heart(duration_s, fs, seed)
    done = neural(truth + size * motion(truth, fs, seed), fs)
    assert np.all(np.diff(done.beats) > 0) and np.all((done.beats >= 0) & (done.beats < len(truth)))
    assert len(done.quality) == np.ceil(len(truth) / fs)
    assert np.all((done.quality >= 0) & (done.quality <= 1))
    assert all(0 <= span.start_s < span.end_s <= len(truth) / fs for span in done.spans)


def test_cleaning_needs_no_pytorch():
    program = (
        "import sys, numpy, steadytrace; "
        "steadytrace.clean_with_details(numpy.sin(numpy.arange(3600) / 9), 360, 'neural'); "
        "assert 'torch' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
