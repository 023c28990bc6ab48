"""The targets for keeping what is a heart's, and for beats that are true."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from steadytrace.studies.own import (
    altered,
    intensive_care,
    intervals,
    labels,
    recognition,
    rhythms,
    strips,
)
from steadytrace.studies.own.measures import LEFT_AS_RECORDED, METHODS, TALLIES
from steadytrace.studies.own.targets import NOISY, Limit, Target, at_least, at_most, targets

Statistic = Callable[[pd.DataFrame], float]
REAL = "real"
ADDED = "real ECG, simulated wave"
SCALED = "real, time-scaled"
SYNTHETIC = "synthetic ECG"
_KEPT = at_least(85)
_IN_MOTION = f", em at {rhythms.MOTION_SNR_DB:g} dB"
_PACED = "mitdb: paced hearts"
_ALARMS = "challenge-2015: true asystole and bradycardia"


@dataclass(frozen=True)
class Measure:
    """A row of the table: a statistic of one check's readings, and its limit for `auto`."""

    check: str
    case: str
    name: str
    statistic: Statistic
    limit: Limit
    data: str = REAL


def _lost(below: float, per: int, *, unmarked: bool) -> Statistic:
    return lambda rows: per * float(np.mean((rows.value < below) & ~(rows.marked & unmarked)))


def _worst_wave(quantile: float) -> Statistic:
    return lambda rows: float(rows.groupby("detail").value.quantile(quantile).max())


def _mean_percent(rows: pd.DataFrame) -> float:
    """A mean, since a median would hide a wave that is erased in a third of the patients."""
    return 100 * float(rows.value.mean())


def _lowest_median(rows: pd.DataFrame) -> float:
    """Of the medians over the records, one for each rate."""
    return float(rows.groupby("detail").value.median().min())


def _lowest_percent(rows: pd.DataFrame) -> float:
    return min(_mean_percent(part) for _, part in rows.groupby("detail"))


def _beat_errors(rows: pd.DataFrame) -> float:
    return float(rows.value[rows.detail != "matched"].sum())


def _f1_percent(rows: pd.DataFrame) -> float:
    twice_matched = 2 * float(rows.value[rows.detail == "matched"].sum())
    total = twice_matched + _beat_errors(rows)
    return 100 * twice_matched / total if total else np.nan


def _off_percent(rows: pd.DataFrame) -> float:
    """Of the unmarked windows alone, so that marking more is no way to lower it."""
    return 100 * float((rows.value[~rows.marked] > intensive_care.MOST_OFF).mean())


def _unrecognised(check: str, case: str, data: str = REAL) -> Measure:
    def percent(rows: pd.DataFrame) -> float:
        return 100 - _mean_percent(rows)

    return Measure(check, case, "not taken for an ECG (%)", percent, at_most(1), data)


def _labelled(label: labels.Label, limit: Limit, *, in_motion: bool = False) -> Measure:
    case = _PACED if label is labels.PACED else "mitdb: beats" + _IN_MOTION * in_motion
    check, measure = (
        labels.check_of(label, in_motion=in_motion),
        f"F1 of the label {label.letter} (%)",
    )
    return Measure(check, case, measure, _f1_percent, limit, NOISY if in_motion else REAL)


def _erased(check: str, case: str) -> Measure:
    measure = "beats with under half kept, unmarked (%)"
    return Measure(check, case, measure, _lost(0.5, 100, unmarked=True), at_most(0), ADDED)


def _as_recorded(check: str, case: str, data: str) -> Measure:
    def least_percent(rows: pd.DataFrame) -> float:
        return 100 * float(rows.value.min())

    measure = 'least kept of a span "left as recorded" (%)'
    return Measure(check, case, measure, least_percent, at_least(90), data)


def _largest(rows: pd.DataFrame) -> float:
    return float(rows.value.max())


def _fibrillation(check: str, case: str, data: str) -> list[Measure]:
    measure = "seconds with under half kept"
    return [
        Measure(check, case, f"{measure} (%)", _lost(0.5, 100, unmarked=False), at_most(2), data),
        Measure(
            check,
            case,
            f"{measure}, unmarked (%)",
            _lost(0.5, 100, unmarked=True),
            at_most(0.3),
            data,
        ),
    ]


def _heights(check: str, wander: str) -> list[Measure]:
    case, measure = f"ludb: P, R, T and ST, against the strip less {wander}", "change (µV per mV)"
    return [
        Measure(check, case, f"median {measure}", _worst_wave(0.5), at_most(10)),
        Measure(check, case, f"99th percentile of the {measure}", _worst_wave(0.99), at_most(50)),
    ]


def _ventricular(check: str, case: str) -> Measure:
    measure = "under 70% kept, unmarked (in 1,000)"
    return Measure(check, case, measure, _lost(0.7, 1000, unmarked=True), at_most(1))


_ARREST = "cudb: ventricular flutter and fibrillation"
_RUNNING = "wrist: chest ECG while running"
_HEARTS = "mitdb: slow and fast hearts"
MEASURES = (
    *_fibrillation(rhythms.FIBRILLATION, _ARREST, REAL),
    *_fibrillation(rhythms.FIBRILLATION_IN_MOTION, _ARREST + _IN_MOTION, NOISY),
    _ventricular(rhythms.VENTRICULAR, "mitdb: ventricular beats"),
    _ventricular(rhythms.LONE, "mitdb: lone ventricular beats in 10 s strips"),
    *_heights(strips.LESS_SPLINE, "a spline"),
    *_heights(strips.LESS_SLOW, "all below 0.5 Hz"),
    *(
        Measure(check, f"ludb: {check}", "kept (%)", _mean_percent, _KEPT)
        for check in (*strips.BETWEEN_BEATS, strips.SPIKES)
    ),
    *(
        Measure(
            check,
            f"mitdb: {check}",
            "kept at the worst sampling rate (%)",
            _lowest_percent,
            _KEPT,
            ADDED,
        )
        for check in (*altered.ATRIAL, altered.PACED, altered.UNCAPTURED)
    ),
    Measure(
        altered.SCALED_QRS,
        _HEARTS,
        "QRS kept at the worst heart rate (%)",
        _lowest_percent,
        _KEPT,
        SCALED,
    ),
    Measure(
        altered.SCALED_GAIN,
        _HEARTS,
        "gain on em at 0 dB at the worst heart rate (dB)",
        _lowest_median,
        at_least(),
        f"{SCALED}, real noise added",
    ),
    Measure(rhythms.BEATS, "mitdb: beats", "F1 (%)", _f1_percent, at_least(99.7)),
    Measure(rhythms.RUNNING, _RUNNING, "missed plus false beats", _beat_errors, at_most()),
    Measure(rhythms.RUNNING_QRS, _RUNNING, "QRS kept (%)", _mean_percent, at_least()),
    Measure(
        intensive_care.AGAINST_PULSE,
        "challenge-2015: unmarked 10 s with a steady pulse",
        "beat count off by over a quarter (%)",
        _off_percent,
        at_most(0.5),
    ),
    Measure(
        intensive_care.TIME_MARKED,
        "challenge-2015: all ECG",
        "time marked (%)",
        _mean_percent,
        at_most(15),
    ),
    Measure(
        intensive_care.ALARMS,
        _ALARMS,
        "leads whose beats show it, or with a mark (%)",
        _mean_percent,
        at_least(100),
    ),
    Measure(
        intensive_care.ALARMS_BETWEEN_MARKS,
        _ALARMS,
        "leads whose unmarked beats show it (%)",
        _mean_percent,
        at_least(),
    ),
    _unrecognised(recognition.LEADS, "challenge-2015: readable leads"),
    _unrecognised(recognition.STRIPS, "challenge-2015: readable 10 s strips"),
    _unrecognised(recognition.NOISY_STRIPS, "mitdb: readable 10 s strips, em at 6 and 0 dB", NOISY),
    _unrecognised(recognition.DIAGNOSTIC_STRIPS, "ludb: leads of 10 s"),
    *(
        Measure(
            check,
            f"challenge-2015: pulse and breathing, {length}",
            "taken for an ECG (%)",
            _mean_percent,
            at_most(most),
        )
        # No more than release 0.2.0 took, on the half for development, rounded up.
        for check, length, most in (
            (recognition.OTHERS, "whole", 18),
            (recognition.OTHER_STRIPS, "10 s strips", 12),
        )
    ),
    _labelled(labels.VENTRICULAR, at_least(90)),
    _labelled(labels.EARLY, at_least()),
    _labelled(labels.VENTRICULAR, at_least(80), in_motion=True),
    _labelled(labels.EARLY, at_least(), in_motion=True),
    Measure(rhythms.PACED_BEATS, _PACED, "F1 (%)", _f1_percent, at_least()),
    _labelled(labels.PACED, at_least()),
    _erased(altered.ADDED_BEATS, "mitdb: added beats of five shapes"),
    _erased(altered.SECOND_HEART, "mitdb: an added fetal heart"),
    _as_recorded(LEFT_AS_RECORDED, "cudb and challenge-2015", REAL),
    _as_recorded(
        altered.SCALED_SPANS,
        f"{_HEARTS} that fibrillate",
        f"{SCALED}, simulated waves and real noise added",
    ),
    *(
        Measure(
            check, check, "largest error at 125 to 500 Hz (ms)", _largest, at_most(1), SYNTHETIC
        )
        for check in intervals.RMSSD.values()
    ),
)


def harm_table(readings: pd.DataFrame) -> pd.DataFrame:
    """A row for each measure that has readings, with the record on which `auto` does worst."""
    by_check = dict(list(readings.groupby("check")))
    rows = [_target(one, by_check[one.check]) for one in MEASURES if one.check in by_check]
    columns = [
        "case",
        "measure",
        "data",
        "count",
        *METHODS,
        "target",
        "met",
        "worst",
        "worst_record",
    ]
    return targets([row for row in rows if row.more["count"]], columns)


def _target(measure: Measure, rows: pd.DataFrame) -> Target:
    pooled = {str(method): measure.statistic(part) for method, part in rows.groupby("method")}
    own = rows[rows.method == "auto"]
    by_record = pd.Series({name: measure.statistic(part) for name, part in own.groupby("record")})
    is_counted = own.detail.isin(TALLIES).all()
    count = int(own.value[own.detail != "false"].sum()) if is_counted else len(own)
    names = {"case": measure.case, "measure": measure.name, "data": measure.data}
    return Target(names, by_record, measure.limit, pooled | {"count": count}, pooled["auto"])


def details(readings: pd.DataFrame) -> pd.DataFrame:
    """The spread of the readings for each wave, sampling rate and heart rate."""
    rows = readings[~readings.detail.isin(TALLIES)].fillna({"detail": ""})
    values = rows.groupby(["check", "detail", "method"], sort=False).value
    spread = {
        "least": values.min(),
        "median": values.median(),
        "mean": values.mean(),
        "p99": values.quantile(0.99),
    }
    return pd.DataFrame({"count": values.size(), **spread, "most": values.max()}).reset_index()
