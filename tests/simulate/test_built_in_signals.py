import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from steadytrace.dsp.filters import zero_phase
from steadytrace.io.corpus import load_ecg, save_ecg
from steadytrace.io.mitbih import read_noise
from steadytrace.metrics.beats import detect_beats, match_beats
from steadytrace.seeds import stream
from steadytrace.simulate.ecg import sinus_rhythm, synthetic_ecg
from steadytrace.simulate.noise import synthetic_noise


@given(
    seed=st.integers(0, 2**32),
    fs=st.sampled_from([100, 250, 360, 1000]),
    rate=st.floats(40, 140),
    duration_s=st.floats(2.5, 12),
)
def test_labels_sit_on_the_r_peaks(seed, fs, rate, duration_s):
    ecg = synthetic_ecg(duration_s, fs, stream(seed), heart_rate_bpm=rate, ventricular_share=0.1)
    lead = ecg.main_lead_mv
    assert len(lead) == round(duration_s * fs)
    reach = round(0.04 * fs)
    for beat in ecg.beat_samples[ecg.beat_samples < len(lead) - reach]:
        assert abs(np.argmax(lead[beat - reach : beat + reach]) - reach) <= 0.012 * fs


def test_an_independent_detector_finds_the_labelled_beats():
    ecg = synthetic_ecg(120, 360, stream(1), ventricular_share=0.1, couplet_share=0.3)
    counts = match_beats(ecg.beat_samples, detect_beats(ecg.main_lead_mv, 360), 360)
    assert counts.errors <= 2


def test_rate_and_variability_are_as_set():
    intervals_s = np.diff(sinus_rhythm(1800, stream(2), 80, variability=0.05).times_s)
    assert 60 / intervals_s.mean() == pytest.approx(80, rel=0.01)
    assert intervals_s.std() / intervals_s.mean() == pytest.approx(0.05, rel=0.15)


def test_ventricular_beats_come_early_and_in_couplets_as_set():
    rhythm = sinus_rhythm(3600, stream(3), ventricular_share=0.2, couplet_share=0.25)
    text = "".join(rhythm.symbols)
    assert text.count("NV") / text.count("N") == pytest.approx(0.2, abs=0.03)
    assert text.count("NVV") / text.count("NV") == pytest.approx(0.25, abs=0.06)
    before_s = np.diff(rhythm.times_s)
    assert before_s[rhythm.symbols[1:] == "V"].max() < before_s[rhythm.symbols[1:] == "N"].mean()


def test_the_st_shift_moves_the_st_segment_and_not_the_baseline():
    ramp_mv = np.linspace(0, 0.2, 30 * 360)
    plain = synthetic_ecg(30, 360, stream(4))
    shift_mv = synthetic_ecg(30, 360, stream(4), st_shift_mv=ramp_mv).main_lead_mv
    shift_mv = shift_mv - plain.main_lead_mv
    beats = plain.beat_samples[:-1]
    np.testing.assert_allclose(shift_mv[beats + 40], ramp_mv[beats], atol=1e-9)
    np.testing.assert_allclose(shift_mv[beats - 25], 0, atol=1e-9)


def test_a_stored_record_comes_back_and_an_excerpt_keeps_its_labels(tmp_path):
    ecg = synthetic_ecg(20, 360, stream(5), ventricular_share=0.3)
    save_ecg(tmp_path / "ecg.npz", ecg)
    part = load_ecg(tmp_path / "ecg.npz").excerpt(5, 10)
    inside = (ecg.beat_samples >= 1800) & (ecg.beat_samples < 5400)
    assert list(part.beat_symbols) == list(ecg.beat_symbols[inside])
    peaks_mv = ecg.signals_mv[ecg.beat_samples[inside]]
    np.testing.assert_allclose(part.signals_mv[part.beat_samples], peaks_mv, rtol=1e-6)
    with pytest.raises(ValueError, match="lasts 20 s"):
        ecg.excerpt(15, 10)


def test_the_seed_and_the_names_fix_the_noise():
    first, again, other = (synthetic_noise("em", 5, 360, stream(1, name)) for name in "aab")
    assert np.array_equal(first, again)
    assert not np.allclose(first, other)


def band_shares_db(noise):
    frequency_hz, density = signal.welch(noise, 360, nperseg=2**14, axis=0)
    power = np.histogram(frequency_hz, [0, 0.5, 2, 10, 40, 180], weights=density.sum(axis=1))[0]
    return 10 * np.log10(power / power.sum())


def burstiness(noise):
    """The spread of the logarithm of each second's level."""
    seconds = zero_phase(noise, 360.0, 0.5, "highpass")[: 900 * 360].reshape(900, 360, -1)
    return np.log(seconds.std(axis=1)).std(axis=0).mean()


@pytest.mark.parametrize("kind", ["bw", "em", "ma"])
def test_noise_is_like_the_half_of_nstdb_that_did_not_set_it(kind, mirror):
    real = read_noise(mirror / "nstdb" / "1.0.0", kind)[325_000:]
    real = (real - real.mean(axis=0)) / real.std(axis=0)
    built_in = synthetic_noise(kind, 1800, 360, stream(6, kind))[:, None]
    np.testing.assert_allclose(band_shares_db(built_in), band_shares_db(real), atol=6)
    assert burstiness(built_in) == pytest.approx(burstiness(real), rel=0.5)
