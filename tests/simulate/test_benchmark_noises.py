"""The benchmark's simulated noises and references, and the two definitions of SNR."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage, signal

from steadytrace.io.mitbih import read_labelled, read_noise
from steadytrace.simulate.interference import burst_noise, mains_noise
from steadytrace.simulate.mixing import nst_gain, power_gain
from steadytrace.simulate.noise import synthetic_noise
from steadytrace.simulate.references import REFERENCES, make_reference

FS = 360
seeds = st.integers(0, 2**32).map(np.random.default_rng)


@given(seeds, st.sampled_from([50, 60]))
def test_hum_is_off_nominal_drifts_and_swings_within_its_limits(rng, nominal_hz):
    band = signal.butter(4, [nominal_hz - 8, nominal_hz + 8], "bandpass", fs=FS, output="sos")
    fundamental = signal.sosfiltfilt(band, mains_noise(60, FS, rng, nominal_hz))
    analytic = signal.hilbert(fundamental)[3 * FS : -3 * FS]
    frequency_hz = np.diff(np.unwrap(np.angle(analytic))[::FS]) / (2 * np.pi)
    assert np.abs(frequency_hz - nominal_hz).max() < 0.51
    assert 0.005 < np.ptp(frequency_hz) < 0.21
    assert 0.01 < np.abs(np.abs(analytic) - 1).max() < 0.21


@pytest.mark.parametrize(("fs", "harmonics"), [(1000, [1, 2, 3, 4, 5]), (360, [1, 2])])
def test_hum_has_the_harmonics_that_fit_and_no_alias(fs, harmonics):
    hum = mains_noise(30, fs, np.random.default_rng(0), 60)
    frequency_hz, density = signal.welch(hum, fs, nperseg=fs)
    peaks, _ = signal.find_peaks(np.append(density, 0), height=1e-6 * density.max())
    assert frequency_hz[peaks] / 60 == pytest.approx(harmonics, abs=0.05)


def test_hum_comes_at_both_frequencies():
    hums = [mains_noise(2, FS, np.random.default_rng(seed)) for seed in range(12)]
    assert {round(np.abs(np.fft.rfft(hum)).argmax() / 2, -1) for hum in hums} == {50, 60}


def test_bursts_span_their_lengths_and_heights_between_silences():
    noise = burst_noise(1800, FS, np.random.default_rng(0))
    bursts = ndimage.find_objects(ndimage.label(noise != 0)[0])[:-1]
    lengths_s = np.array([len(noise[burst]) / FS for burst in bursts])
    peaks = np.array([np.abs(noise[burst]).max() for burst in bursts])
    assert 0.49 < lengths_s.min() < 0.6 and 9 < lengths_s.max() <= 10
    assert 1 <= peaks.min() < 1.2 and 25 < peaks.max() <= 30
    assert np.mean(noise == 0) > 0.6


@given(seeds, st.floats(-20, 40))
def test_the_power_ratio_is_the_one_asked_for(rng, snr_db):
    ecg, noise = rng.normal(5, 2, 500), rng.normal(-3, 0.1, 500)
    added = power_gain(ecg, noise, snr_db) * noise
    assert 10 * np.log10(ecg.var() / added.var()) == pytest.approx(snr_db, abs=1e-9)


def test_by_nst_a_sine_has_its_true_power_and_slow_steps_are_no_noise():
    time_s = np.arange(20 * FS) / FS
    sine = np.sin(2 * np.pi * 30 * time_s)
    beats = np.arange(1, 19) * FS
    assert nst_gain(2 * sine, beats, sine + np.floor(time_s), FS, 20) == pytest.approx(0.2)


def test_flat_noise_has_no_snr():
    with pytest.raises(ValueError, match="flat"):
        power_gain(np.arange(9.0), np.ones(9), 0)


@pytest.mark.parametrize("record", ["118e00", "118e06", "119e00", "119e06"])
def test_the_nst_gain_is_the_one_in_nstdbs_own_records(mirror, record):
    stressed = read_labelled(mirror / "nstdb" / "1.0.0", record)
    ecg = read_labelled(mirror / "mitdb" / "1.0.0", record[:3])
    em = read_noise(mirror / "nstdb" / "1.0.0", "em")
    normal = ecg.beat_samples[ecg.beat_symbols != "V"]
    noisy = slice(301 * FS, 419 * FS)  # within the first two noisy minutes
    for lead in (0, 1):
        added = (stressed.signals_mv - ecg.signals_mv)[noisy, lead]
        theirs = np.polyfit(em[noisy, lead], added, 1)[0]
        ours = nst_gain(ecg.signals_mv[:, lead], normal, em[:, lead], FS, int(record[-2:]))
        # em's second channel has an RMS of 21 ADC units, so half a unit is over 2%.
        assert ours == pytest.approx(theirs, rel=0.02)


@pytest.fixture(scope="module")
def motion():
    return synthetic_noise("em", 120, FS, np.random.default_rng(1))


def reference(kind, noise):
    return make_reference(kind, noise, FS, np.random.default_rng(2))


def explained(noise, columns):
    """The share of the noise's variance that a fixed mix of the columns accounts for."""
    design = np.column_stack([columns, np.ones(len(noise))])
    return 1 - np.linalg.lstsq(design, noise)[1][0] / len(noise) / noise.var()


def test_the_sensors_know_much_of_the_motion_but_are_no_copy_of_it(motion):
    assert np.array_equal(reference("true", motion)[:, 0], motion)
    assert 0.6 < explained(motion, reference("sensors", motion)) < 0.95
    assert explained(motion, reference("useless", motion)) < 0.05


def test_the_sensors_are_blind_to_hum():
    hum = mains_noise(30, FS, np.random.default_rng(3))
    assert explained(hum, reference("sensors", hum)) < 0.01


def test_the_drifting_gain_swings_by_half_over_30_s_with_3_percent_noise(motion):
    drifting = reference("drifting", motion)[:, 0]
    angle = 2 * np.pi * np.arange(len(motion)) / FS / 30
    design = np.column_stack([motion, motion * np.sin(angle), motion * np.cos(angle)])
    weights = np.linalg.lstsq(design, drifting)[0]
    assert (weights[0], np.hypot(*weights[1:])) == pytest.approx((1, 0.5), abs=0.005)
    assert np.std(drifting - design @ weights) / motion.std() == pytest.approx(0.03, rel=0.02)


@pytest.mark.parametrize("kind", REFERENCES)
def test_every_reference_exists_when_there_is_no_noise(kind):
    assert np.isfinite(reference(kind, np.zeros(3600))).all()
