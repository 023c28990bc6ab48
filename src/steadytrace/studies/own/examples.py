"""The stretches that the figures show. Each is fixed by a rule, not picked for its looks."""

import numpy as np
import pandas as pd

from steadytrace.cleaning import clean_with_details
from steadytrace.studies.own import safety
from steadytrace.studies.own.measures import marked
from steadytrace.studies.own.patients import Patients
from steadytrace.studies.own.safety import Readings, Trial

_SHOWN_S = 8.0
_LEAST_VENTRICULAR = 3


def before_after(patients: Patients, scores: pd.DataFrame, method: str) -> pd.DataFrame:
    """Electrode motion at 0 dB in the patient of median gain, of those with ventricular beats.

    The stretch is centred on that patient's middle ventricular beat. `scores` holds that case's
    gains alone, of `method` and of iir.
    """
    cases = {ecg.name: patients.case(ecg, "em") for ecg in patients.excerpts()}
    ectopic = [
        name for name, case in cases.items() if case.is_ventricular.sum() >= _LEAST_VENTRICULAR
    ]
    gains = scores[scores.method == method].set_index("record")["value"]
    ranked = gains[ectopic or list(cases)].sort_values(kind="stable")
    record = ranked.index[(len(ranked) - 1) // 2]
    case = cases[record]
    beats = case.beats[case.is_ventricular] if ectopic else case.beats
    cleaned = clean_with_details(case.noisy_mv, case.fs, method)
    iir = scores[scores.method == "iir"].set_index("record")["value"]
    trial = Trial(case, cleaned, beats[len(beats) // 2] / case.fs)
    return _stretch(trial).assign(
        method=method, record=record, gain_db=ranked[record], iir_gain_db=iir[record]
    )


def safety_examples(readings: Readings, method: str) -> pd.DataFrame:
    """For each check under the most noise, the case that is the median by its first measure."""
    stretches = []
    for check in (safety.LONE, safety.FLUTTER, safety.PAUSE, safety.BURSTS):
        own = [item for item in readings if item[2].check == check]
        if not own:
            continue
        noise, measure = own[-1][1], own[0][2].measure
        alike = [
            (r.value, record, r.trial) for record, n, r in own if (n, r.measure) == (noise, measure)
        ]
        _, record, trial = sorted(alike, key=lambda item: item[0])[(len(alike) - 1) // 2]
        stretches.append(_stretch(trial).assign(check=check, noise=noise, record=record))
    return pd.concat(stretches).assign(method=method)


def _stretch(trial: Trial) -> pd.DataFrame:
    case, length = trial.case, round(_SHOWN_S * trial.case.fs)
    samples = np.arange(len(case.truth_mv))
    traces = pd.DataFrame(
        {
            "time_s": samples / case.fs,
            "truth_mv": case.truth_mv,
            "noisy_mv": case.noisy_mv,
            "iir_mv": clean_with_details(case.noisy_mv, case.fs, "iir").signal,
            "cleaned_mv": trial.cleaned.signal,
            "marked": marked(trial.cleaned, case.fs),
            "ventricular": np.isin(samples, case.beats[case.is_ventricular]),
        }
    )
    start = np.clip(round(trial.at_s * case.fs) - length // 2, 0, len(samples) - length)
    return traces[start : start + length]
