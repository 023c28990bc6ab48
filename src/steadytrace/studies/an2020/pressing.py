"""Section 5: RLS with simulated impedance pneumography as its reference, beside the controls."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from steadytrace.arrays import Floats
from steadytrace.cleaning import clean
from steadytrace.dsp.filters import zero_phase
from steadytrace.metrics import fidelity
from steadytrace.seeds import stream
from steadytrace.studies.an2020.model import Causes, draw_causes, measure
from steadytrace.studies.an2020.windows import draw_noise

LOW_PASS_HZ = 40.0
CONTROLS = ("constant", "other_trial", "iir")
AS_PUBLISHED = "as published"
_KNOBS = {"lighter pressing": "pressing", "more breathing in the IP": "depth"}

Parameters = Mapping[str, Mapping[str, Any]]


@dataclass(frozen=True)
class Recorded:
    """Trials × samples: the raw channels, then everything after the paper's low-pass."""

    fs: float
    raw_ecg_mv: Floats
    raw_ip_ohm: Floats
    ecg_mv: Floats
    ip_ohm: Floats
    truth_mv: Floats

    @property
    def correlation(self) -> Floats:
        """The paper's measure, which needs no truth: |r| of the noisy ECG and the IP."""
        return np.abs(fidelity.correlation(self.ecg_mv, self.ip_ohm))


@dataclass(frozen=True)
class Trials:
    fs: float
    heart_mv: Floats
    causes: Sequence[Causes]

    def record(self, potential_mv: float, pressing: float = 1.0, depth: float = 1.0) -> Recorded:
        channels = [measure(one, self.fs, potential_mv, pressing, depth) for one in self.causes]
        ecg_mv = self.heart_mv + [one.artefact_mv + one.mains_mv for one in channels]
        ip_ohm = np.array([one.ip_ohm for one in channels])
        smooth = (_low_pass(rows, self.fs) for rows in (ecg_mv, ip_ohm, self.heart_mv))
        return Recorded(self.fs, ecg_mv, ip_ohm, *smooth)


def _low_pass(rows: Floats, fs: float) -> Floats:
    smooth = zero_phase(rows.T, fs, LOW_PASS_HZ, "lowpass", order=4).T
    return smooth - smooth.mean(axis=1, keepdims=True)


def make_trials(heart_mv: Floats, fs: float, motion: Floats, count: int, seed: int) -> Trials:
    """`count` trials, whose ECGs are spread evenly over the rows of `heart_mv`."""
    rows = heart_mv[np.linspace(0, len(heart_mv) - 1, count).round().astype(int)]
    streams = [stream(seed, "an2020", "pressing", trial) for trial in range(count)]
    tremors = [draw_noise(motion, (1, rows.shape[1]), 1.0, rng)[0] for rng in streams]
    return Trials(
        fs, rows, [draw_causes(x, fs, rng) for x, rng in zip(tremors, streams, strict=True)]
    )


def fit_potential_mv(trials: Trials, correlation: float) -> float:
    """The one fitted value: the skin potential at which the median |r| is the paper's."""

    def excess(potential_mv: float) -> float:
        return float(np.median(trials.record(potential_mv).correlation)) - correlation

    if excess(50.0) < 0:
        raise ValueError(
            f"no skin potential brings the simulated ECG and IP to |r| = {correlation:g}; "
            "use more trials or longer windows"
        )
    return brentq(excess, 0.0, 50.0, xtol=1e-3)


def clean_trials(recorded: Recorded, parameters: Parameters) -> dict[str, Floats]:
    """RLS with the IP, and the controls. `rls` z-scores its reference and returns mV."""
    fs, ecg_mv = recorded.fs, recorded.ecg_mv

    def rls(references: Floats, **overrides: Any) -> Floats:
        settings = {**parameters["rls"], **overrides}
        pairs = zip(ecg_mv, references, strict=True)
        return np.array([clean(x, fs, "rls", reference, **settings) for x, reference in pairs])

    return {
        "rls": rls(recorded.ip_ohm),
        "constant": rls(np.ones_like(ecg_mv), center=False),
        "other_trial": rls(np.roll(recorded.ip_ohm, 1, axis=0)),
        "iir": np.array([clean(x, fs, "iir", **parameters["iir"]) for x in ecg_mv]),
    }


def score_trials(recorded: Recorded, parameters: Parameters) -> pd.DataFrame:
    """One row for each trial."""
    truth_mv, ecg_mv = recorded.truth_mv, recorded.ecg_mv
    cleaned = clean_trials(recorded, parameters)
    return pd.DataFrame(
        {
            "trial": np.arange(len(ecg_mv)),
            "correlation": recorded.correlation,
            "artefact_correlation": abs(fidelity.correlation(ecg_mv - truth_mv, recorded.ip_ohm)),
            "rls_truth_correlation": fidelity.correlation(truth_mv, cleaned["rls"]),
        }
        | {f"{name}_db": fidelity.snr_gain_db(truth_mv, ecg_mv, y) for name, y in cleaned.items()}
    )


def sweep(
    trials: Trials,
    potential_mv: float,
    forces: Sequence[float],
    depths: Sequence[float],
    parameters: Parameters,
) -> pd.DataFrame:
    """The paper's condition, and two ways in which the correlation falls from it."""
    scores = score_trials(trials.record(potential_mv), parameters)
    tables = [scores.assign(sweep=AS_PUBLISHED, level=1.0)]
    for (name, knob), levels in zip(_KNOBS.items(), (forces, depths), strict=True):
        for level in levels:
            recorded = trials.record(potential_mv, **{knob: level})
            tables.append(score_trials(recorded, parameters).assign(sweep=name, level=level))
    return pd.concat(tables, ignore_index=True)


def example(recorded: Recorded, parameters: Parameters) -> dict[str, Any]:
    """The traces of Figs 15 and 16: the trial of median |r|, chosen blind to the outcome."""
    trial = np.argsort(recorded.correlation)[len(recorded.ecg_mv) // 2]
    rows = {name: rows for name, rows in vars(recorded).items() if name != "fs"}
    rows |= clean_trials(recorded, parameters) | {"correlation": recorded.correlation}
    return {"fs": recorded.fs} | {name: values[trial] for name, values in rows.items()}
