"""Section 2.3.1: the arm on a bar that vibrates at 7 Hz, with five forces."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from steadytrace.arrays import Floats
from steadytrace.studies.xu2016 import model
from steadytrace.studies.xu2016.closed_form import amplitude_spectrum
from steadytrace.studies.xu2016.subjects import Subject

FORCES_N = (20, 30, 40, 50, 60)
_FAR_SHARE = 0.2
_SCATTER = 0.1
_GROUND_RISES = (1.0, 1.05, 1.1, 1.15, 1.2, 1.3, 1.4, 1.5, 2.0)


def record_mv(
    subject: Subject,
    front_end: model.FrontEnd,
    mains_hz: float,
    force_n: float,
    scatter: float = _SCATTER,
) -> Floats:
    """Seconds 10-20 of a trial. The arm lies differently each time, which scatters both effects."""
    rng, fs = subject.stream("vibration", front_end, mains_hz, force_n), subject.fs
    ecg_mv, unrelated = subject.ecg_mv[subject.analysed], subject.unrelated[subject.analysed]
    potential, contact = rng.lognormal(0, scatter, 2)
    skin = subject.skin
    skin = replace(skin, artefact_mv=skin.artefact_mv * potential, depth=skin.depth * contact)
    motion = model.vibration(force_n, len(ecg_mv), fs)
    electrodes = model.in_motion(skin, motion, unrelated, fs, rng, _FAR_SHARE)
    wave = model.supply("steady", mains_hz, len(ecg_mv), fs, rng)
    return model.record_mv(front_end, electrodes, wave, ecg_mv, rng)


def lines_hz(mains_hz: float) -> Floats:
    """The artefact and the two sidebands."""
    return np.array([0, mains_hz, mains_hz]) + model.VIBRATION_HZ * np.array([1, -1, 1])


def _lines_mv(recorded_mv: Floats, fs: float, mains_hz: float) -> dict[str, float]:
    """Section 2.4.1: the amplitude at 7 Hz, and the mean of those at fp ± 7 Hz."""
    hz, amplitude_mv = amplitude_spectrum(recorded_mv, fs)
    artefact_mv, *sidebands_mv = np.interp(lines_hz(mains_hz), hz, amplitude_mv)
    return {"artefact_mv": artefact_mv, "plim_mv": float(np.mean(sidebands_mv))}


def run(subjects: Sequence[Subject], mains_hz: Sequence[float]) -> pd.DataFrame:
    """A row for each trial; `artefact` and `plim` are shares of the subject's largest."""
    rows = []
    for subject, coupling, hz, force_n in product(subjects, model.FRONT_ENDS, mains_hz, FORCES_N):
        recorded_mv = record_mv(subject, model.FRONT_ENDS[coupling], hz, force_n)
        trial = {"coupling": coupling, "mains_hz": hz, "force_n": force_n}
        rows.append(subject.labels | trial | _lines_mv(recorded_mv, subject.fs, hz))
    trials = pd.DataFrame(rows)
    sessions = trials.groupby(["record", "repeat", "coupling", "mains_hz"])
    for name in ("artefact", "plim"):
        trials[name] = trials[f"{name}_mv"] / sessions[f"{name}_mv"].transform("max")
    return trials


def correlations(trials: pd.DataFrame) -> pd.DataFrame:
    """R for each replica of the experiment, over the five means and over single trials.

    `r_force` is the control: R between the artefact and the force, which needs no mains at all.
    """
    rows = []
    for (coupling, mains_hz, repeat), replica in trials.groupby(["coupling", "mains_hz", "repeat"]):
        means = replica.groupby("force_n")[["artefact", "plim"]].mean()
        rows.append(
            {
                "coupling": coupling,
                "mains_hz": mains_hz,
                "repeat": repeat,
                "r_means": means["artefact"].corr(means["plim"]),
                "r_trials": replica["artefact"].corr(replica["plim"]),
                "r_force": means["artefact"].corr(means.index.to_series()),
            }
        )
    return pd.DataFrame(rows)


def saturation(subjects: Sequence[Subject], mains_hz: float) -> pd.DataFrame:
    """Each line at 60 N over that at 50 N, if the poor ground worsens by `ground_rise` between."""
    poor = model.FRONT_ENDS["body"]
    rows = []
    for subject in subjects:
        at_50 = _lines_mv(record_mv(subject, poor, mains_hz, 50, 0.0), subject.fs, mains_hz)
        for rise in _GROUND_RISES:
            worse = replace(poor, ground_ohm=rise * poor.ground_ohm)
            at_60 = _lines_mv(record_mv(subject, worse, mains_hz, 60, 0.0), subject.fs, mains_hz)
            ratios = {key.replace("_mv", "_ratio"): at_60[key] / at_50[key] for key in at_50}
            rows.append({"ground_rise": rise} | ratios)
    return pd.DataFrame(rows).groupby("ground_rise", as_index=False).median()
