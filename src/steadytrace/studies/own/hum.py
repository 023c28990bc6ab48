"""The benchmark's 1 mV of drifting hum with harmonics: `mains` against `notch`.

The benchmark gives each patient hum at 50 or at 60 Hz, by lot. This study reads those scores, and
adds the same hum at the other frequency, a narrow notch, and the harm done when there is no hum.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from steadytrace.arrays import Floats
from steadytrace.cleaning import clean_with_details
from steadytrace.dsp.mains import NOMINAL_HZ
from steadytrace.io.corpus import LabelledEcg
from steadytrace.studies.own.patients import Patients, scores_of

HUM_MV = 1.0  # the own size of the benchmark's noise `mains`
# No entry is told the frequency. The narrow notch harms the QRS less than the default.
ENTRIES: dict[str, tuple[str, dict[str, Any]]] = {
    "mains": ("mains", {}),
    "notch": ("notch", {}),
    "narrow notch": ("notch", {"width_hz": 2.0, "order": 2}),
}
_SHOWN_HZ = 50.0
_SHOWN_S = 2.0


def score(patients: Patients) -> pd.DataFrame:
    """A row for each patient, mains frequency and entry.

    `qrs_damage_uv` is the error on the ECG alone, so hum that is left does not count.
    `on_leaderboard` marks the frequency that the benchmark drew for that patient.
    """
    return pd.DataFrame([row for ecg in patients.excerpts() for row in _rows(patients, ecg)])


def _rows(patients: Patients, ecg: LabelledEcg) -> Iterator[dict[str, Any]]:
    drawn = patients.case(ecg, "mains", None)
    for nominal_hz in NOMINAL_HZ:
        case = patients.case(ecg, "mains", None, mains_hz=nominal_hz)
        on_leaderboard = np.array_equal(case.noise_mv, drawn.noise_mv)
        for name, (method, parameters) in ENTRIES.items():
            if on_leaderboard and not parameters:
                scores = patients.scores(ecg, method, "mains", None)
            else:
                scores = scores_of(case, _cleaned(name, case.noisy_mv, case.fs))
            damage = scores_of(case, _cleaned(name, case.truth_mv, case.fs, mains_hz=nominal_hz))
            yield {
                "record": ecg.name,
                "nominal_hz": nominal_hz,
                "method": name,
                "gain_db": scores["snr_gain_db"],
                "qrs_error_uv": scores["qrs_error_uv"],
                "qrs_damage_uv": damage["qrs_error_uv"],
                "on_leaderboard": on_leaderboard,
            }


def _cleaned(entry: str, samples_mv: Floats, fs: float, **told: Any) -> Floats:
    method, parameters = ENTRIES[entry]
    return clean_with_details(samples_mv, fs, method, **parameters, **told).signal


def example(patients: Patients) -> dict[str, Floats]:
    """The middle 2 s of the first patient under 50 Hz hum, as the figure shows them, in mV."""
    case = patients.case(patients.excerpts()[0], "mains", None, mains_hz=_SHOWN_HZ)
    time_s = np.arange(len(case.truth_mv)) / case.fs
    traces = {
        "time_s": time_s,
        "truth": case.truth_mv,
        "noisy": case.noisy_mv,
        "mains": _cleaned("mains", case.noisy_mv, case.fs),
        "notch without hum": _cleaned("notch", case.truth_mv, case.fs, mains_hz=_SHOWN_HZ),
    }
    shown = np.abs(time_s - time_s.mean()) <= _SHOWN_S / 2
    return {name: trace[shown] for name, trace in traces.items()}
