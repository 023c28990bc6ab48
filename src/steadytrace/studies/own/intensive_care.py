"""Beats against the pulse and the true alarms, and what is taken for an ECG, in challenge-2015."""

import numpy as np

from steadytrace.arrays import Floats, Ints, Mask
from steadytrace.cleaning import clean_with_details
from steadytrace.dsp.gaps import bridged
from steadytrace.io.bedside import ALARM_S, ASYSTOLE, BRADYCARDIA, Bedside
from steadytrace.metrics.beats import detect_beats, match_beats
from steadytrace.metrics.pulse import find_pulses, is_steady
from steadytrace.outcome import Cleaned
from steadytrace.studies.own import recognition
from steadytrace.studies.own.measures import (
    Logbook,
    add_left_as_recorded,
    beats_by_each,
    clean_with_each,
    marked,
    strips_of,
)

AGAINST_PULSE = "beat count against the pulse"
TIME_MARKED = "time marked in intensive care"
ALARMS = "true alarms"
ALARMS_BETWEEN_MARKS = "true alarms, by the beats outside the marks"

MOST_OFF = 0.25  # of the number of pulses
_TRANSIT_S = 0.2  # about how long after its QRS a pulse reaches the wrist
_DELAYS_S = np.arange(0, 0.85, 0.05)  # the transit, and what a monitor's own filters add to it
_MOST_MISSING = 0.1  # of a window; a longer gap shows in the output, and holds no beats to find
# The challenge's definitions.
_ASYSTOLE_S = 4.0
_BRADYCARDIA_BPM = 40.0
_BRADYCARDIA_BEATS = 5
_BEFORE_ALARM_S = 16.0  # a monitor has 10 s to sound, and five slow beats take 6 s


def measure_bedside(log: Logbook, record: Bedside) -> None:
    """Clean each channel alone and whole, with no hint of its kind, and take every reading."""
    fs = record.fs
    for lead, lead_mv in record.leads_mv.items():
        name, windows = f"{record.name} {lead}", strips_of(len(lead_mv), fs)
        windows = windows[np.isnan(lead_mv[windows]).mean(axis=1) <= _MOST_MISSING]
        if not len(windows):
            continue
        outputs = clean_with_each(lead_mv, fs)
        cleaned, beats = outputs["auto"], beats_by_each(outputs, fs)
        shares = marked(cleaned, fs)[windows].mean(axis=1)
        log.add(TIME_MARKED, name, "auto", shares, at_s=windows[:, 0] / fs)
        add_left_as_recorded(log, name, lead_mv, cleaned, fs)
        if "ABP" in record.others:
            _add_counts(log, name, lead_mv, record.others["ABP"], fs, windows, outputs, beats)
        if record.true_alarm in (ASYSTOLE, BRADYCARDIA):
            for method, found in beats.items():
                _add_alarm(log, name, method, outputs[method], found, fs, record.true_alarm)
        readable = windows[_agrees_with_a_pulse(lead_mv, record, windows)]
        if 2 * len(readable) >= len(windows):
            recognition.add_kind(log, recognition.LEADS, name, cleaned)
        recognition.add_strips(log, recognition.STRIPS, name, lead_mv, fs, readable, most=3)

    for kind, samples in record.others.items():
        name, windows = f"{record.name} {kind}", strips_of(len(samples), fs)
        windows = windows[np.isfinite(samples[windows]).all(axis=1)]
        if len(windows):
            recognition.add_kind(log, recognition.OTHERS, name, clean_with_details(samples, fs))
            recognition.add_strips(log, recognition.OTHER_STRIPS, name, samples, fs, windows, 1)


def _count(samples: Ints, windows: Ints) -> Ints:
    return np.searchsorted(samples, windows[:, -1], "right") - np.searchsorted(
        samples, windows[:, 0]
    )


def _add_counts(
    log: Logbook,
    name: str,
    lead_mv: Floats,
    pressure_mmhg: Floats,
    fs: float,
    windows: Ints,
    outputs: dict[str, Cleaned],
    beats: dict[str, Ints],
) -> None:
    """How far the number of beats is off, as a share of the pulses, in each steady window.

    A lead that is given no beats and no marks, as it is not taken for an ECG, is off by them all.
    """
    pulses = find_pulses(pressure_mmhg, fs)
    windows = windows[[is_steady(pressure_mmhg, pulses, row[0], row[-1] + 1) for row in windows]]
    if not len(windows):
        return
    true, times_s = _count(pulses.samples, windows), windows[:, 0] / fs
    for method, cleaned in outputs.items():
        counts = _count(beats[method] + round(_TRANSIT_S * fs), windows)
        off, is_marked = np.abs(counts - true) / true, marked(cleaned, fs)[windows].any(axis=1)
        detail = np.select([counts < true, counts > true], ["too few", "too many"], "as many")
        log.add(AGAINST_PULSE, name, method, off, at_s=times_s, marked=is_marked, detail=detail)
        if method == "auto" and not is_marked.all():
            k, every = np.where(is_marked, -1, off).argmax(), np.arange(len(lead_mv))
            title = f"{name}: {counts[k]} beats, {true[k]} pulses"
            title += ", not taken for an ECG" * (cleaned.kind != "ecg")
            traces = {
                "pressure_mmhg": pressure_mmhg,
                "is_beat": np.isin(every, beats[method]),
                "is_pulse": np.isin(every, pulses.samples),
            }
            middle_s, shown_s = windows[k].mean() / fs, windows.shape[1] / fs
            log.show(AGAINST_PULSE, title, off[k], middle_s, fs, lead_mv, cleaned, shown_s, traces)


def shows_alarm(times_s: Floats, end_s: float, alarm: str) -> bool:
    """Whether these beats show the event just before the alarm. A standstill shows either kind."""

    def lasts(edges_s: Floats, intervals: int, least_s: float) -> bool:
        starts_s, ends_s = edges_s[:-intervals], edges_s[intervals:]
        is_near = (ends_s > ALARM_S - _BEFORE_ALARM_S) & (starts_s < ALARM_S)
        return bool(np.any(is_near & (ends_s - starts_s >= least_s)))

    edges_s, intervals = np.concatenate([[0], times_s, [end_s]]), _BRADYCARDIA_BEATS - 1
    is_slow = lasts(edges_s, intervals, intervals * 60 / _BRADYCARDIA_BPM)
    return lasts(edges_s, 1, _ASYSTOLE_S) or (alarm == BRADYCARDIA and is_slow)


def _add_alarm(
    log: Logbook, name: str, method: str, cleaned: Cleaned, beats: Ints, fs: float, alarm: str
) -> None:
    """Any mark in the time before the alarm meets the target, so a stricter reading is added."""
    inside, end_s = marked(cleaned, fs), len(cleaned.signal) / fs
    is_marked = inside[round((ALARM_S - _BEFORE_ALARM_S) * fs) : round(ALARM_S * fs)].any()
    # Finding no beats is not the same as not looking for them.
    looked = method != "auto" or cleaned.beats is not None
    shown = looked and shows_alarm(beats / fs, end_s, alarm)
    log.add(ALARMS, name, method, shown or is_marked, marked=is_marked, detail=alarm)
    shown = looked and shows_alarm(beats[~inside[beats]] / fs, end_s, alarm)
    log.add(ALARMS_BETWEEN_MARKS, name, method, shown, marked=is_marked, detail=alarm)


def _agrees_with_a_pulse(lead_mv: Floats, record: Bedside, windows: Ints) -> Mask:
    """In each window: does the independent detector find the beats that ABP or PLETH shows?"""
    fs, agrees = record.fs, np.zeros(len(windows), bool)
    found = detect_beats(bridged(lead_mv), fs)
    for kind in {"ABP", "PLETH"} & {*record.others}:
        pulses = find_pulses(record.others[kind], fs).samples
        shifted = [pulses - round(delay_s * fs) for delay_s in _DELAYS_S]
        felt = shifted[np.argmax([match_beats(one, found, fs).matched for one in shifted])]
        agrees |= recognition.agree(felt, found, fs, windows)
    return agrees
