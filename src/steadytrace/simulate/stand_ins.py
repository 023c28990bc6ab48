"""Built-in records that take the place of PhysioNet's when those cannot be had.

A stand-in shares only its name, and about its length and rate, with the real record.
"""

from dataclasses import replace

import numpy as np

from steadytrace.arrays import Floats, Mask
from steadytrace.io.annotated import DELINEATED_LEADS, Waves
from steadytrace.io.bedside import ALARM_S, ASYSTOLE, BRADYCARDIA, Bedside
from steadytrace.io.corpus import FS, LabelledEcg
from steadytrace.seeds import stream
from steadytrace.simulate.ecg import Rhythm, draw_ecg, sinus_rhythm, synthetic_ecg
from steadytrace.simulate.noise import synthetic_noise
from steadytrace.simulate.waves import ventricular_fibrillation

DURATION_S = 650_000 / FS
_CUDB_S = 508.0
_CUDB_FS = 250.0
_EPISODE_S = (40.0, 150.0)
_LUDB_S = 10.0
_LUDB_FS = 500.0
_LUDB_LEADS = ("i", "ii", "iii", "avr", "avl", "avf", "v1", "v2", "v3", "v4", "v5", "v6")
_LUDB_NOISE_MV = 0.005  # each lead's own, so that no lead is an exact mixture of the others
# The onset, peak and end of the built-in beat's waves near 70 a minute, in seconds from R.
_BOUNDS_S = {"p": (-0.22, -0.17, -0.12), "qrs": (-0.05, 0.0, 0.055), "t": (0.16, 0.275, 0.37)}
_WRIST_S = 308.0
_WRIST_FS = 256.0
_RUNNING_BPM = 130.0
_BEDSIDE_FS = 250.0
_TRUE_ALARMS = {"a": ASYSTOLE, "b": BRADYCARDIA}  # by the first letter of the record's name
_EVENT_S = 12.0


def stand_in_ecg(record: str, seed: int) -> LabelledEcg:
    rng = stream(seed, "stand-in", record)
    ecg = synthetic_ecg(
        DURATION_S,
        FS,
        rng,
        heart_rate_bpm=rng.uniform(55, 95),
        ventricular_share=rng.uniform(0.03, 0.09),
        couplet_share=0.2,
    )
    return replace(ecg, name=record)


def stand_in_noise(kind: str, seed: int) -> Floats:
    rng = stream(seed, "stand-in", kind)
    return np.column_stack([synthetic_noise(kind, DURATION_S, FS, rng) for _ in range(2)])


def stand_in_arrest(record: str, seed: int) -> tuple[LabelledEcg, Mask]:
    """For a cudb record: one lead, and the samples of its one episode of fibrillation."""
    rng = stream(seed, "stand-in", record)
    ecg = synthetic_ecg(_CUDB_S, _CUDB_FS, rng, heart_rate_bpm=rng.uniform(60, 110))
    sinus_mv = ecg.main_lead_mv
    since_s = np.arange(len(sinus_mv)) / ecg.fs - rng.uniform(0.3, 0.6) * _CUDB_S
    inside = (since_s >= 0) & (since_s < rng.uniform(*_EPISODE_S))
    lead_mv = np.where(inside, ventricular_fibrillation(len(sinus_mv), ecg.fs, rng), sinus_mv)
    beats = ecg.beat_samples[~inside[ecg.beat_samples]]
    symbols = np.full(len(beats), "N")
    return LabelledEcg(record, lead_mv[:, None], ecg.fs, ("ECG",), beats, symbols), inside


def stand_in_strip(record: str, seed: int) -> tuple[LabelledEcg, dict[str, Waves]]:
    """For a ludb record: twelve mixtures of the two built-in leads, and their waves' bounds."""
    rng = stream(seed, "stand-in", record)
    ecg = synthetic_ecg(_LUDB_S, _LUDB_FS, rng, heart_rate_bpm=rng.uniform(60, 80))
    angles = rng.uniform(0, 2 * np.pi, len(_LUDB_LEADS))
    leads_mv = ecg.signals_mv @ [np.cos(angles), np.sin(angles)]
    leads_mv += rng.normal(0, _LUDB_NOISE_MV, leads_mv.shape)
    beats = ecg.beat_samples[1:-1]  # as in ludb, where the first and the last are not marked
    waves = Waves(
        **{
            wave: beats[:, None] + np.round(np.multiply(bounds_s, ecg.fs)).astype(np.int64)
            for wave, bounds_s in _BOUNDS_S.items()
        }
    )
    strip = LabelledEcg(record, leads_mv, ecg.fs, _LUDB_LEADS, beats, np.full(len(beats), "Q"))
    return strip, dict.fromkeys(DELINEATED_LEADS, waves)


def stand_in_runner(record: str, seed: int) -> LabelledEcg:
    """For a record of the wrist database: a fast heart under electrode motion of half its size."""
    rng = stream(seed, "stand-in", record)
    ecg = synthetic_ecg(_WRIST_S, _WRIST_FS, rng, heart_rate_bpm=_RUNNING_BPM)
    motion_mv = synthetic_noise("em", _WRIST_S, _WRIST_FS, rng)
    lead_mv = ecg.main_lead_mv + 0.5 * motion_mv * ecg.main_lead_mv.std() / motion_mv.std()
    return replace(ecg, name=record, signals_mv=lead_mv[:, None], leads=("chest_ecg",))


def stand_in_bedside(record: str, seed: int) -> Bedside:
    """For a challenge-2015 record: two leads, two pulses and breathing, up to the alarm.

    Before an alarm for asystole the heart stops, and before one for bradycardia it drops two beats
    in three.
    """
    rng, name, fs = stream(seed, "stand-in", record), record.rpartition("/")[2], _BEDSIDE_FS
    alarm, times_s = (
        _TRUE_ALARMS.get(name[0]),
        sinus_rhythm(ALARM_S, rng, rng.uniform(60, 90)).times_s,
    )
    if alarm:
        goes_on = (alarm == BRADYCARDIA) & (np.arange(len(times_s)) % 3 == 0)
        times_s = times_s[(times_s < ALARM_S - _EVENT_S) | goes_on]
    ecg = draw_ecg(Rhythm(times_s, np.full(len(times_s), "N")), ALARM_S, fs, rng)
    length, since_s = len(ecg.signals_mv), np.arange(round(2 * fs)) / fs

    def pulse(transit_s: float, rise_s: float) -> Floats:
        rising = np.maximum(since_s - transit_s, 0) / rise_s
        beats = np.bincount(ecg.beat_samples, minlength=length)
        return np.convolve(beats, rising * np.exp(1 - rising))[:length]

    others = {
        "ABP": 70 + 45 * pulse(0.15, 0.12),
        "PLETH": pulse(0.3, 0.18),
        "RESP": np.sin(2 * np.pi * rng.uniform(0.2, 0.3) * np.arange(length) / fs),
    }
    leads_mv = rng.normal(ecg.signals_mv, _LUDB_NOISE_MV).T
    return Bedside(name, fs, dict(zip(("II", "V"), leads_mv, strict=True)), others, alarm)
