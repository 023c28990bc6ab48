"""The real records that training may use, and nothing that results are reported on."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import wfdb
from scipy.ndimage import maximum_filter1d

from steadytrace.arrays import Floats, Ints, Mask, Singles
from steadytrace.dsp.filters import resample, zero_phase
from steadytrace.dsp.gaps import bridged
from steadytrace.dsp.neural.network import SHAPE_LABELS
from steadytrace.dsp.runs import true_runs
from steadytrace.io import annotated, corpus, mitbih
from steadytrace.io.physionet import folder_with
from steadytrace.studies.benchmark.cases import TRUTH_CUTOFF_HZ
from steadytrace.studies.halves import TRAINED_MITDB, record_names

RECORDS = {
    "mitdb": list(TRAINED_MITDB),
    "nstdb": list(corpus.NOISES),
    "cudb": record_names("cudb", "develop", {}),
    "ludb": record_names("ludb", "develop", {}),
    "challenge-2015": record_names("challenge-2015", "develop", {}),
}
BANK_FS = 512.0  # high enough for linear interpolation between samples
VENTRICULAR_S = (-0.14, 0.5)  # about the R peak
_LONGEST_INTERVAL_S = 2.5  # a longer one in cudb may hold beats that nobody labelled
_RAIL_MV = 4.5  # cudb clips a little above this
_LEAST_EPISODE_S = 4.0
_OTHER_SIGNALS = ("PLETH", "ABP", "RESP")

NORMAL = float(SHAPE_LABELS.index("N"))
VENTRICULAR = float(SHAPE_LABELS.index("V"))
PACED = float(SHAPE_LABELS.index("/"))
# By MIT-BIH's symbol. A fusion of two kinds of beat is neither, so it has no shape to learn.
_SHAPES = dict.fromkeys("NLRejAaJS", NORMAL) | dict.fromkeys("VE", VENTRICULAR) | {"/": PACED}


@dataclass(frozen=True)
class Source:
    """A record at `BANK_FS`, less its wander.

    Attributes:
        leads: Leads × samples.
        beats_s: The time of each beat.
        ectopic: For each beat, whether it is of another type than the record's commonest.
        shapes: For each beat, its place in `SHAPE_LABELS`, or NaN if that is not known.
        labels: The samples that hold each of the things that `Heart.labels` names. One that is
            left out is not known.
        spoilt: For each sample, whether it is too noisy or too poorly labelled to be a truth.
    """

    leads: Singles
    beats_s: Floats
    ectopic: Mask
    shapes: Floats
    labels: dict[str, Mask]
    spoilt: Mask


@dataclass(frozen=True)
class Material:
    """Sources by database, and what is cut from them. Every trace is at `BANK_FS`."""

    holter: list[Source]
    arrests: list[Source]
    strips: list[Source]
    ventricular_beats: list[Singles]  # for each patient, beats × leads × samples
    fibrillation: list[Singles]
    noises: dict[str, Singles]  # channels × samples, from the first half of each record
    other_signals: list[Singles]  # pulses, pressures and breathing
    bedside: list[Singles]  # ECG with real artefact, of which no more is known than that it is ECG


def load_material(cache: str | Path) -> Material:
    """Read `RECORDS` from the download cache."""

    def folders(database: str) -> list[tuple[Path, str]]:
        return [(folder_with(database, name, cache), name) for name in RECORDS[database]]

    holter, ventricular = [], []
    for folder, name in folders("mitdb"):
        ecg = mitbih.read_labelled(folder, name)
        noisy = annotated.read_noisy(folder, name, 0) | annotated.read_noisy(folder, name, 1)
        labels = {"fibrillation": annotated.read_fibrillation(folder, name)}
        if "/" not in ecg.beat_symbols:
            labels["spike"] = np.zeros(len(noisy), bool)
        holter.append(_source(ecg, labels, noisy))
        ventricular.append(_cut_ventricular(holter[-1], ecg))
    arrests = [_arrest(folder, name) for folder, name in folders("cudb")]
    strips = [_strip(folder, name) for folder, name in folders("ludb")]
    episodes = [
        source.leads[0, start:stop]
        for source in [*arrests, *holter]
        for start, stop in true_runs(
            source.labels["fibrillation"] & (np.abs(source.leads[0]) < 0.7 * _RAIL_MV)
        )
        if stop - start > _LEAST_EPISODE_S * BANK_FS
    ]
    noises = {}
    for folder, name in folders("nstdb"):
        record = mitbih.read_noise(folder, name)
        noises[name] = resample(record[: len(record) // 2], corpus.FS, BANK_FS).T.astype(np.float32)
    strips = [strip for strip in strips if len(strip.beats_s) > 3]
    channels = [pair for record in folders("challenge-2015") for pair in _channels(*record)]
    others = [trace for name, trace in channels if name in _OTHER_SIGNALS]
    bedside = [trace for name, trace in channels if name not in _OTHER_SIGNALS]
    ventricular = [beats for beats in ventricular if len(beats)]
    return Material(holter, arrests, strips, ventricular, episodes, noises, others, bedside)


def _channels(folder: Path, name: str) -> list[tuple[str, Singles]]:
    record = wfdb.rdrecord(str(folder / name))
    traces = (resample(bridged(_centred(x)), record.fs, BANK_FS) for x in record.p_signal.T)
    return [(c, x.astype(np.float32)) for c, x in zip(record.sig_name, traces, strict=True)]


def _centred(samples: Floats) -> Floats:
    return samples if np.isnan(samples).all() else samples - np.nanmean(samples)


def _strip(folder: Path, name: str) -> Source:
    """ludb gives no beat a type, but its diagnoses say in which strips all beats are of one."""
    ecg, waves = annotated.read_delineated(folder, name)
    diagnoses = " ".join(wfdb.rdheader(str(folder / name)).comments).lower()
    nowhere = np.zeros(len(ecg.signals_mv), bool)
    labels = {"fibrillation": nowhere, "p_wave": nowhere.copy(), "t_wave": nowhere.copy()}
    for label, marked in (("p_wave", waves["ii"].p), ("t_wave", waves["ii"].t)):
        for onset, _, end in marked:
            labels[label][onset:end] = True
    if "pacing" in diagnoses or "synchrony" in diagnoses:
        symbol = "/" if "iii degree" in diagnoses else "Q"
    else:
        symbol, labels["spike"] = "Q" if "ventricular extrasystole" in diagnoses else "N", nowhere
    symbols = np.full(len(ecg.beat_samples), symbol)
    return _source(replace(ecg, beat_symbols=symbols), labels, nowhere)


def _arrest(folder: Path, name: str) -> Source:
    ecg = mitbih.read_labelled(folder, name)
    samples = ecg.signals_mv[:, 0]
    samples[:] = bridged(samples)
    fibrillating = annotated.read_fibrillation(folder, name)
    intervals = np.diff(ecg.beat_samples, prepend=0, append=len(samples))
    unlabelled = np.repeat(intervals > _LONGEST_INTERVAL_S * ecg.fs, intervals)
    railed = maximum_filter1d(np.abs(samples) > _RAIL_MV, round(4 * ecg.fs))
    # Artefact in an episode stays in the truth: near fibrillation, nothing is known not to be it.
    near_episode = maximum_filter1d(fibrillating, round(4 * ecg.fs))
    spoilt = (annotated.read_noisy(folder, name, 0) | unlabelled | railed) & ~near_episode
    untyped = replace(ecg, beat_symbols=np.full(len(ecg.beat_samples), "Q"))  # cudb calls all N
    return _source(untyped, {"fibrillation": fibrillating}, spoilt)


def _source(ecg: corpus.LabelledEcg, labels: dict[str, Mask], spoilt: Mask) -> Source:
    steady = zero_phase(ecg.signals_mv, ecg.fs, TRUTH_CUTOFF_HZ, "highpass")
    leads = np.ascontiguousarray(resample(steady, ecg.fs, BANK_FS).T, np.float32)
    nearest: Ints = (np.arange(leads.shape[1]) * ecg.fs / BANK_FS).astype(np.int64)
    symbols, counts = np.unique(ecg.beat_symbols, return_counts=True)
    ectopic = ecg.beat_symbols != (symbols[counts.argmax()] if len(counts) else "")
    shapes = np.array([_SHAPES.get(symbol, np.nan) for symbol in ecg.beat_symbols])
    labels = {name: inside[nearest] for name, inside in labels.items()}
    return Source(leads, ecg.beat_samples / ecg.fs, ectopic, shapes, labels, spoilt[nearest])


def _cut_ventricular(source: Source, ecg: corpus.LabelledEcg) -> Singles:
    """The ventricular beats that have no other beat, and no noise, within their span."""
    offsets = np.arange(*(round(edge_s * BANK_FS) for edge_s in VENTRICULAR_S))
    clear = np.diff(source.beats_s, append=0) > VENTRICULAR_S[1] + 0.15
    chosen = clear & np.isin(ecg.beat_symbols, corpus.VENTRICULAR_SYMBOLS) & (source.beats_s > 1)
    samples = np.round(source.beats_s[chosen] * BANK_FS).astype(int)[:, None] + offsets
    return source.leads[:, samples[~source.spoilt[samples].any(axis=1)]].transpose(1, 0, 2)
