"""What the downloads lack, made from real records by adding waves and by scaling time."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from steadytrace.arrays import Floats, Ints
from steadytrace.cleaning import clean_with_details
from steadytrace.dsp.filters import resample, zero_phase
from steadytrace.io.corpus import LabelledEcg
from steadytrace.metrics.fidelity import snr_gain_db
from steadytrace.seeds import stream
from steadytrace.simulate import waves
from steadytrace.simulate.ecg import sinus_rhythm
from steadytrace.simulate.mixing import power_gain, qrs_height
from steadytrace.simulate.shapes import beats_of_shape
from steadytrace.studies.benchmark.cases import TRUTH_CUTOFF_HZ
from steadytrace.studies.own.measures import (
    Logbook,
    add_left_as_recorded,
    around,
    clean_with_each,
    in_band,
    kept,
    marked,
    share_kept,
)
from steadytrace.studies.own.recordings import Recordings
from steadytrace.studies.own.rhythms import MOTION_SNR_DB, QRS_S

ATRIAL = {
    "added atrial flutter waves": waves.atrial_flutter,
    "added atrial fibrillation waves": waves.atrial_fibrillation,
    "added dissociated P waves": waves.dissociated_p_waves,
}
PACED = "added pacing spikes"
UNCAPTURED = "added pacing spikes that capture nothing"
SCALED_QRS = "QRS of a time-scaled heart"
SCALED_GAIN = "gain on em in a time-scaled heart"
SCALED_SPANS = "spans left as recorded in a time-scaled heart"
ADDED_BEATS = "added beats"
SECOND_HEART = "added second heart"

_SPIKE_LEAD_S = 0.05  # before the beat's label, which is about where its QRS starts
_UNCAPTURED_PERIOD_S = 60 / 70  # a pacemaker's usual base rate
# Each added beat's shape, and its height over that of the lead's own QRS.
_ADDED_BEATS = {
    "small": ("narrow", 0.15),
    "tall": ("narrow", 3.0),
    "wide": ("wide", 1.0),
    "notched": ("notched", 0.7),
    "slow": ("slow", 0.5),
}
_BEATS_ADDED = 5  # to each excerpt
_FETAL_HEIGHTS = (0.1, 0.3)  # over the mother's QRS, as in an abdominal lead
_FETAL_BPM = (120.0, 160.0)
_FETAL_QRS_S = (-0.03, 0.03)
# Where the excerpt is replaced, as shares of its length.
_FIBRILLATING = (0.2, 0.45)
_CALIBRATING = (0.65, 0.9)


def added_waves(log: Logbook, ecg: LabelledEcg, rates_hz: Sequence[float], seed: int) -> None:
    """The share kept of each generated wave, at each sampling rate.

    The ECG is cleaned with and without the wave, and the difference is projected on the wave.
    """
    for fs in rates_hz:
        lead_mv = resample(ecg.main_lead_mv, ecg.fs, fs)
        beats = np.round(ecg.beat_samples * fs / ecg.fs).astype(np.int64)
        without = clean_with_each(lead_mv, fs)
        for check, wave_mv in _waves(len(lead_mv), fs, beats, stream(seed, "waves", ecg.name)):
            for method, cleaned in clean_with_each(lead_mv + wave_mv, fs).items():
                left_mv = cleaned.signal - without[method].signal
                pair = (in_band(x, fs) if check in ATRIAL else x for x in (wave_mv, left_mv))
                log.add(check, ecg.name, method, share_kept(*pair), detail=f"{fs:g} Hz")


def _waves(
    length: int, fs: float, beats: Ints, rng: np.random.Generator
) -> Iterator[tuple[str, Floats]]:
    for check, draw in ATRIAL.items():
        yield check, draw(length, fs, rng)
    yield PACED, waves.pacing_spikes(length, fs, beats - round(_SPIKE_LEAD_S * fs))
    period = round(_UNCAPTURED_PERIOD_S * fs)
    yield UNCAPTURED, waves.pacing_spikes(length, fs, np.arange(period // 2, length, period))


def added_beats(log: Logbook, ecg: LabelledEcg, seed: int) -> None:
    """The share kept of each beat of a strange shape, upright and inverted, and of a fetus's."""
    lead_mv, fs, rng = ecg.main_lead_mv, ecg.fs, stream(seed, "added beats", ecg.name)
    height_mv, length = qrs_height(lead_mv, ecg.beat_samples, fs), len(lead_mv)
    without_mv = clean_with_details(lead_mv, fs).signal

    def add(check: str, detail: str, wave_mv: Floats, windows: Ints) -> None:
        cleaned = clean_with_details(lead_mv + wave_mv, fs)
        shares = kept(wave_mv, cleaned.signal - without_mv, fs, windows)
        at_s, is_marked = (
            windows.mean(axis=1) / fs,
            marked(cleaned, fs)[windows].mean(axis=1) >= 0.5,
        )
        log.add(check, ecg.name, "auto", shares, at_s=at_s, marked=is_marked, detail=detail)

    # Each lies after a T wave, and before the next P wave.
    between = (ecg.beat_samples[:-1] + 0.6 * np.diff(ecg.beat_samples)).astype(np.int64)
    for (name, (shape, height)), sign in product(_ADDED_BEATS.items(), (1, -1)):
        beats = np.array([rng.choice(part) for part in np.array_split(between, _BEATS_ADDED)])
        wave_mv = sign * height * height_mv * beats_of_shape(shape, beats / fs, length, fs, rng)
        add(ADDED_BEATS, name, wave_mv, around(beats, QRS_S, fs, length))
    for height in _FETAL_HEIGHTS:
        times_s = sinus_rhythm(length / fs, rng, rng.uniform(*_FETAL_BPM)).times_s
        wave_mv = height * height_mv * beats_of_shape("fetal", times_s, length, fs, rng)
        windows = around(np.round(times_s * fs).astype(np.int64), _FETAL_QRS_S, fs, length)
        add(SECOND_HEART, f"{height:.0%} of the QRS", wave_mv, windows)


def _interrupted(lead_mv: Floats, fs: float, rng: np.random.Generator) -> Floats:
    """The lead with fibrillation in one stretch, and a square wave of 1 mV and 1 Hz in another."""
    samples = np.arange(len(lead_mv))
    shares, square_mv = samples / len(lead_mv), (samples / fs % 1 < 0.5) - 0.5
    return np.select(
        [(shares > start) & (shares < stop) for start, stop in (_FIBRILLATING, _CALIBRATING)],
        [waves.ventricular_fibrillation(len(lead_mv), fs, rng), square_mv],
        lead_mv,
    )


def scaled_hearts(
    log: Logbook, ecg: LabelledEcg, rates_bpm: Sequence[float], recordings: Recordings
) -> None:
    """The same samples, declared at the sampling rate that gives each heart rate.

    The share kept is read in the record's own time, so the band and the window scale with the
    heart. The motion does not: an electrode moves no faster on a faster heart.
    """
    lead_mv = ecg.main_lead_mv
    truth_mv = zero_phase(lead_mv, ecg.fs, TRUTH_CUTOFF_HZ, "highpass")
    own_bpm = 60 * len(ecg.beat_samples) / (len(lead_mv) / ecg.fs)
    complexes = around(ecg.beat_samples, QRS_S, ecg.fs, len(lead_mv))
    broken_mv = _interrupted(truth_mv, ecg.fs, stream(recordings.seed, "interrupted", ecg.name))
    for rate_bpm in rates_bpm:
        fs, detail = float(round(ecg.fs * rate_bpm / own_bpm)), f"{rate_bpm:g} bpm"
        for method, cleaned in clean_with_each(lead_mv, fs).items():
            shares = kept(lead_mv, cleaned.signal, ecg.fs, complexes)
            log.add(SCALED_QRS, ecg.name, method, np.median(shares), detail=detail)
        motion_mv = recordings.motion_mv(len(lead_mv), fs, ecg.name)
        noisy_mv = truth_mv + motion_mv * power_gain(truth_mv, motion_mv, 0.0)
        for method, cleaned in clean_with_each(noisy_mv, fs).items():
            gain_db = snr_gain_db(truth_mv, noisy_mv, cleaned.signal - cleaned.signal.mean())
            log.add(SCALED_GAIN, ecg.name, method, gain_db, detail=detail)
        noisy_mv = broken_mv + motion_mv * power_gain(truth_mv, motion_mv, MOTION_SNR_DB)
        name, cleaned = f"{ecg.name} at {detail}", clean_with_details(noisy_mv, fs)
        add_left_as_recorded(log, name, noisy_mv, cleaned, fs, SCALED_SPANS, pace=fs / ecg.fs)
