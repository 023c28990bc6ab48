"""What the downloads lack, made by altering real records: small waves added, and time scaled."""

from collections.abc import Iterator, Sequence

import numpy as np

from steadytrace.arrays import Floats, Ints
from steadytrace.dsp.filters import resample, zero_phase
from steadytrace.io.corpus import LabelledEcg
from steadytrace.metrics.fidelity import snr_gain_db
from steadytrace.seeds import stream
from steadytrace.simulate import waves
from steadytrace.simulate.mixing import power_gain
from steadytrace.studies.beatwise.measures import share_kept
from steadytrace.studies.benchmark.cases import TRUTH_CUTOFF_HZ
from steadytrace.studies.real.measures import Logbook, around, clean_with_each, in_band, kept
from steadytrace.studies.real.recordings import Recordings
from steadytrace.studies.real.rhythms import QRS_S

ATRIAL = {
    "added atrial flutter waves": waves.atrial_flutter,
    "added atrial fibrillation waves": waves.atrial_fibrillation,
    "added dissociated P waves": waves.dissociated_p_waves,
}
PACED, UNCAPTURED = "added pacing spikes", "added pacing spikes that capture nothing"
SCALED_QRS, SCALED_GAIN = "QRS of a time-scaled heart", "gain on em in a time-scaled heart"

_SPIKE_LEAD_S = 0.05  # before the beat's label, which is about where its QRS starts
_UNCAPTURED_PERIOD_S = 60 / 70  # a pacemaker's usual base rate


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
