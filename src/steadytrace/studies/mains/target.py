"""1 mV of drifting hum with harmonics on labelled ECG: `mains` against `notch`."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from steadytrace.arrays import Floats
from steadytrace.cleaning import clean
from steadytrace.dsp.mains import NOMINAL_HZ
from steadytrace.io.corpus import VENTRICULAR_SYMBOLS, LabelledEcg
from steadytrace.metrics.clinical import clinical_errors, find_landmarks
from steadytrace.metrics.fidelity import snr_gain_db
from steadytrace.metrics.intervals import bootstrap
from steadytrace.seeds import stream
from steadytrace.simulate.interference import mains_noise

HUM_MV = 1.0
TARGET_DB = 30.0
# No entry is told the frequency. The narrow notch harms the QRS less than the default.
ENTRIES: dict[str, tuple[str, dict[str, Any]]] = {
    "mains": ("mains", {}),
    "notch": ("notch", {}),
    "narrow notch": ("notch", {"width_hz": 2.0, "order": 2}),
}


def trial(ecg: LabelledEcg, nominal_hz: float, seed: int) -> dict[str, Floats]:
    """The truth, the same with hum, and each entry's output for both, in mV."""
    truth = clean(ecg.main_lead_mv, ecg.fs, "iir")
    rng = stream(seed, "mains", ecg.name, nominal_hz)
    noisy = truth + HUM_MV * mains_noise(len(truth) / ecg.fs, ecg.fs, rng, nominal_hz)
    outputs = {
        name: clean(noisy, ecg.fs, method, **parameters)
        for name, (method, parameters) in ENTRIES.items()
    }
    alone = {
        f"{name} without hum": clean(truth, ecg.fs, method, mains_hz=nominal_hz, **parameters)
        for name, (method, parameters) in ENTRIES.items()
    }
    return {"truth": truth, "noisy": noisy} | outputs | alone


def score(ecgs: Iterable[LabelledEcg], seed: int) -> pd.DataFrame:
    """`qrs_damage_uv` is the error on the ECG alone, so hum that is left does not count."""
    rows = []
    for ecg in ecgs:
        is_ventricular = np.isin(ecg.beat_symbols, VENTRICULAR_SYMBOLS)
        for nominal_hz in NOMINAL_HZ:
            mv = trial(ecg, nominal_hz, seed)
            truth = mv["truth"]
            marks = find_landmarks(truth, ecg.fs, ecg.beat_samples, is_ventricular)
            for name in ENTRIES:
                error_uv, damage_uv = (
                    clinical_errors(truth, mv[output], marks)["qrs_error_uv"]
                    for output in (name, f"{name} without hum")
                )
                rows.append(
                    {
                        "record": ecg.name,
                        "nominal_hz": nominal_hz,
                        "method": name,
                        "gain_db": float(snr_gain_db(truth, mv["noisy"], mv[name])),
                        "qrs_error_uv": error_uv,
                        "qrs_damage_uv": damage_uv,
                    }
                )
    return pd.DataFrame(rows)


def targets(scores: pd.DataFrame, seed: int) -> pd.DataFrame:
    """A target is met if the median patient meets it; the worst patient stands beside it."""
    rows = []
    for nominal_hz, of_grid in scores.groupby("nominal_hz"):
        table = of_grid.pivot(index="record", columns="method")
        notch = table.xs("notch", axis=1, level="method").median()
        for target, name, goal, sign in (
            ("gain of 30 dB or more", "gain_db", TARGET_DB, 1),
            ("QRS error below notch's (µV)", "qrs_error_uv", notch["qrs_error_uv"], -1),
            ("and below notch's without any hum (µV)", "qrs_error_uv", notch["qrs_damage_uv"], -1),
        ):
            values = table[name, "mains"].dropna()
            median = bootstrap(values, stream(seed, "mains", "interval"))
            worst = (sign * values).idxmin()
            rows.append(
                {
                    "case": f"{HUM_MV:g} mV drifting {nominal_hz:g} Hz mains with harmonics",
                    "target": target,
                    "goal": goal,
                    "median": median.value,
                    "low": median.low,
                    "high": median.high,
                    "worst": values[worst],
                    "worst_record": worst,
                    "met": sign * median.value >= sign * goal,
                }
            )
    return pd.DataFrame(rows)


def findings(scores: pd.DataFrame) -> list[str]:
    ours, notch = (scores[scores["method"] == name] for name in ("mains", "notch"))
    return [
        f"On {HUM_MV:g} mV of simulated drifting hum with harmonics, mains gains a median "
        f"{ours['gain_db'].median():.1f} dB (worst patient {ours['gain_db'].min():.1f} dB; target "
        f"{TARGET_DB:g} dB) and notch {notch['gain_db'].median():.1f} dB.",
        f"The median QRS error is {ours['qrs_error_uv'].median():.1f} µV after mains and "
        f"{notch['qrs_error_uv'].median():.1f} µV after notch, which makes an error of "
        f"{notch['qrs_damage_uv'].median():.1f} µV even without hum.",
    ]
