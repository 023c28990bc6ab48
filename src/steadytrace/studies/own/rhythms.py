"""Ventricular fibrillation, ventricular beats, and finding beats, in whole records."""

import numpy as np

from steadytrace.arrays import Floats, Ints, Mask
from steadytrace.cleaning import clean_with_details
from steadytrace.dsp.filters import zero_phase
from steadytrace.dsp.gaps import bridged
from steadytrace.dsp.runs import true_runs
from steadytrace.io.corpus import VENTRICULAR_SYMBOLS, LabelledEcg
from steadytrace.metrics.beats import detect_beats, match_beats
from steadytrace.simulate.mixing import power_gain
from steadytrace.studies.benchmark.cases import TRUTH_CUTOFF_HZ
from steadytrace.studies.own import labels, recognition
from steadytrace.studies.own.measures import (
    STRIP_S,
    Logbook,
    Outputs,
    add_left_as_recorded,
    around,
    beats_by_each,
    clean_with_each,
    kept,
    marked,
    strips_of,
)
from steadytrace.studies.own.recordings import Recordings

FIBRILLATION = "fibrillation"
FIBRILLATION_IN_MOTION = "fibrillation under em"
VENTRICULAR = "ventricular beats"
LONE = "lone ventricular beats"
BEATS = "beats"
RUNNING = "beats while running"
RUNNING_QRS = "QRS while running"
PACED_BEATS = "beats of paced hearts"

MOTION_SNR_DB = 6.0
QRS_S = (-0.10, 0.15)  # about a beat's label; it holds a wide complex whole
_STRIP_SNRS_DB = (6.0, 0.0)
_MOST_STRIPS = 10  # for each record, so that no patient outweighs the rest


def fibrillation(log: Logbook, recordings: Recordings) -> None:
    """The share kept of each second of flutter or fibrillation, as recorded and under motion."""
    for ecg, inside in recordings.arrests():
        lead_mv, fs = ecg.main_lead_mv, ecg.fs
        seconds = _whole_seconds(inside, np.isfinite(lead_mv), round(fs))
        if not len(seconds):
            continue
        # The SNR is that of the episodes, which are often smaller than the beats before them.
        waves_mv = zero_phase(bridged(lead_mv), fs, TRUTH_CUTOFF_HZ, "highpass")[seconds]
        motion_mv = recordings.motion_mv(len(lead_mv), fs, ecg.name)
        moving_mv = lead_mv + motion_mv * power_gain(waves_mv, motion_mv[seconds], MOTION_SNR_DB)
        for check, input_mv in ((FIBRILLATION, lead_mv), (FIBRILLATION_IN_MOTION, moving_mv)):
            outputs = clean_with_each(input_mv, fs)
            _add_kept(log, check, ecg, input_mv, outputs, seconds)
            add_left_as_recorded(log, ecg.name, input_mv, outputs["auto"], fs)


def _whole_seconds(inside: Mask, is_known: Mask, second: int) -> Ints:
    """The samples of each episode, a second a row. A second that is mostly a gap is left out."""
    starts = [
        at for start, stop in true_runs(inside) for at in range(start, stop - second + 1, second)
    ]
    seconds = np.array(starts, np.int64)[:, None] + np.arange(second)
    return seconds[is_known[seconds].mean(axis=1) >= 0.5]


def whole_record(log: Logbook, ecg: LabelledEcg) -> None:
    """The share kept of each ventricular beat, and the beats found with their labels."""
    outputs = clean_with_each(ecg.main_lead_mv, ecg.fs)
    complexes = around(_ventricular(ecg), QRS_S, ecg.fs, len(ecg.signals_mv))
    _add_kept(log, VENTRICULAR, ecg, ecg.main_lead_mv, outputs, complexes)
    _add_beats(log, BEATS, ecg, outputs)
    labels.add_labels(log, ecg, outputs["auto"], in_motion=False)


def whole_record_in_motion(log: Logbook, ecg: LabelledEcg, recordings: Recordings) -> None:
    """The labels under electrode motion, and whether readable strips are still recognised."""
    lead_mv, fs = ecg.main_lead_mv, ecg.fs
    truth_mv = zero_phase(lead_mv, fs, TRUTH_CUTOFF_HZ, "highpass")
    motion_mv = recordings.motion_mv(len(lead_mv), fs, ecg.name)

    def moving_mv(snr_db: float) -> Floats:
        return lead_mv + motion_mv * power_gain(truth_mv, motion_mv, snr_db)

    labels.add_labels(log, ecg, clean_with_details(moving_mv(MOTION_SNR_DB), fs), in_motion=True)
    windows, most = strips_of(len(lead_mv), fs), _MOST_STRIPS // len(_STRIP_SNRS_DB)
    for snr_db in _STRIP_SNRS_DB:
        noisy_mv, name = moving_mv(snr_db), f"{ecg.name} at {snr_db:g} dB"
        found = detect_beats(noisy_mv, fs)
        readable = windows[recognition.agree(ecg.beat_samples, found, fs, windows)]
        recognition.add_strips(log, recognition.NOISY_STRIPS, name, noisy_mv, fs, readable, most)


def paced_record(log: Logbook, ecg: LabelledEcg) -> None:
    """The beats found under a pacemaker, and those that are labelled as paced."""
    outputs = clean_with_each(ecg.main_lead_mv, ecg.fs)
    _add_beats(log, PACED_BEATS, ecg, outputs)
    counts = labels.count_label(labels.PACED, ecg, outputs["auto"])
    log.add_counts(labels.check_of(labels.PACED), ecg.name, "auto", counts)


def lone_beats(log: Logbook, ecg: LabelledEcg) -> None:
    """The first ten ventricular beats that have no other within 5 s, each in a strip of 10 s."""
    times_s, reach_s = _ventricular(ecg) / ecg.fs, STRIP_S / 2
    apart = np.diff(times_s, prepend=0, append=len(ecg.signals_mv) / ecg.fs) > reach_s
    for at_s in times_s[apart[:-1] & apart[1:]][:_MOST_STRIPS]:
        strip = ecg.excerpt(at_s - reach_s, STRIP_S)
        lead_mv = strip.main_lead_mv
        qrs = around(_ventricular(strip), QRS_S, ecg.fs, len(lead_mv))
        outputs = clean_with_each(lead_mv, ecg.fs)
        _add_kept(log, LONE, strip, lead_mv, outputs, qrs, at_s - reach_s)


def running(log: Logbook, recordings: Recordings) -> None:
    """The beats found in a runner's chest ECG, and the share kept of each QRS."""
    for ecg in recordings.runners():
        outputs = clean_with_each(ecg.main_lead_mv, ecg.fs)
        complexes = around(ecg.beat_samples, QRS_S, ecg.fs, len(ecg.signals_mv))
        _add_kept(log, RUNNING_QRS, ecg, ecg.main_lead_mv, outputs, complexes)
        _add_beats(log, RUNNING, ecg, outputs)


def _ventricular(ecg: LabelledEcg) -> Ints:
    return ecg.beat_samples[np.isin(ecg.beat_symbols, VENTRICULAR_SYMBOLS)]


def _add_kept(
    log: Logbook,
    check: str,
    ecg: LabelledEcg,
    input_mv: Floats,
    outputs: Outputs,
    windows: Ints,
    start_s: float = 0.0,
) -> None:
    """A window counts as marked if at least half of it is. `start_s` is the excerpt's."""
    if not len(windows):
        return
    times_s = windows.mean(axis=1) / ecg.fs
    for method, cleaned in outputs.items():
        shares = kept(ecg.main_lead_mv, cleaned.signal, ecg.fs, windows)
        is_marked = marked(cleaned, ecg.fs)[windows].mean(axis=1) >= 0.5
        log.add(check, ecg.name, method, shares, at_s=start_s + times_s, marked=is_marked)
        if method == "auto":
            least, at_s = shares.min(), times_s[shares.argmin()]
            title = f"{ecg.name} at {start_s + at_s:.0f} s: {least:.0%} kept"
            log.show(check, title, 1 - least, at_s, ecg.fs, input_mv, cleaned)


def _add_beats(log: Logbook, check: str, ecg: LabelledEcg, outputs: Outputs) -> None:
    for method, found in beats_by_each(outputs, ecg.fs).items():
        log.add_counts(check, ecg.name, method, match_beats(ecg.beat_samples, found, ecg.fs))
