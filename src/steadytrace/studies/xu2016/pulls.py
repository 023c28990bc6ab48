"""Section 2.3.2, the pulled lead: the paper's filter beside its controls, over many conditions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from steadytrace.arrays import Floats
from steadytrace.dsp import mains_envelope as chain
from steadytrace.methods import iir
from steadytrace.metrics.fidelity import mse, snr_gain_db
from steadytrace.studies.xu2016 import model
from steadytrace.studies.xu2016.subjects import Subject

CANCELLERS = {"paper": chain.paper_nlms, "envelope": chain.fit_envelope}
TARGET_MV, TARGET_DEPTH = 2.0, 0.1
_T_WAVE_BAND_HZ = (1.0, 5.0)


@dataclass(frozen=True)
class Trial:
    """`truth_mv` is what the upper branch gives without motion, so a gain counts motion only."""

    subject: Subject
    raw_mv: Floats
    band_mv: Floats
    envelope_mv: Floats
    primary_mv: Floats
    truth_mv: Floats

    def gain_db(self, output_mv: Floats) -> float:
        part = self.subject.analysed
        return float(snr_gain_db(self.truth_mv[part], self.primary_mv[part], output_mv[part]))

    def cancel(self, setting: str, reference: Floats | None) -> Floats:
        """None is the constant reference."""
        reference = np.ones(len(self.raw_mv)) if reference is None else reference
        return CANCELLERS[setting](self.primary_mv, self.subject.fs, reference)

    def accelerometer(self) -> Floats:
        subject = self.subject
        return model.accelerometer_m_s2(subject.motion, subject.fs, subject.stream("accelerometer"))


def pull(subject: Subject, front_end: model.FrontEnd, mains_hz: float, supply: str) -> Trial:
    fs, rng = subject.fs, subject.stream("pull", mains_hz)
    electrodes = model.in_motion(subject.skin, subject.motion, subject.unrelated, fs, rng)
    wave = model.supply(supply, mains_hz, len(subject.ecg_mv), fs, rng)
    raw_mv = model.record_mv(front_end, electrodes, wave, subject.ecg_mv, rng)
    still_mv = model.record_mv(front_end, model.at_rest(subject.skin), wave, subject.ecg_mv)
    band_mv = chain.mains_band(raw_mv, fs, mains_hz)
    primary_mv, truth_mv = (chain.upper_branch(x, fs, mains_hz) for x in (raw_mv, still_mv))
    envelope_mv = chain.envelope(band_mv, fs, mains_hz)
    return Trial(subject, raw_mv, band_mv, envelope_mv, primary_mv, truth_mv)


def pull_with(
    subject: Subject, amplitude_mv: float, depth: float, mains_hz: float, supply: str = "steady"
) -> Trial:
    """A pull with the hum and its modulation set, through the leads."""
    front_end = replace(
        model.FRONT_ENDS["leads"],
        lead_current_a=1e-3 * amplitude_mv / subject.skin.imbalance_ohm,
        body_current_a=0.0,
    )
    modulated = replace(subject, skin=replace(subject.skin, depth=depth))
    return pull(modulated, front_end, mains_hz, supply)


def compare(subjects: Sequence[Subject], mains_hz: Sequence[float]) -> pd.DataFrame:
    """Both settings with every reference, in the paper's two set-ups and at the target's hum."""
    rows = []
    for coupling, hz in product([*model.FRONT_ENDS, "strong"], mains_hz):
        trials = [
            pull_with(subject, TARGET_MV, TARGET_DEPTH, hz)
            if coupling == "strong"
            else pull(subject, model.FRONT_ENDS[coupling], hz, "steady")
            for subject in subjects
        ]
        for trial, other in zip(trials, [*trials[1:], trials[0]], strict=True):
            labels = trial.subject.labels | {"coupling": coupling, "mains_hz": hz}
            rows += [labels | scores for scores in _score(trial, other)]
    return pd.DataFrame(rows)


def _score(trial: Trial, other: Trial) -> list[dict[str, object]]:
    acceleration, part = trial.accelerometer(), trial.subject.analysed
    references = {
        "envelope": trial.envelope_mv,
        "constant": None,
        "other trial": other.envelope_mv,
        "accelerometer": acceleration,
    }
    outputs = {
        (setting, name): trial.cancel(setting, reference)
        for setting, (name, reference) in product(CANCELLERS, references.items())
    }
    outputs["paper", "centred accelerometer"] = trial.cancel(
        "paper", acceleration - acceleration.mean()
    )
    outputs["iir", "none"] = iir.clean(trial.primary_mv, trial.subject.fs)
    kept = {("paper", name): _slow_waves_kept(trial, x) for name, x in references.items()}
    papers_mv = outputs["paper", "envelope"][part]
    return [
        {
            "setting": setting,
            "reference": name,
            "gain_db": trial.gain_db(output_mv),
            # Eq. 22, with this output in the place of the accelerometer's.
            "nmse_percent": 100 * mse(papers_mv, output_mv[part]) / np.var(output_mv[part]),
            "slow_waves_kept": kept.get((setting, name), np.nan),
        }
        for (setting, name), output_mv in outputs.items()
    ]


def _slow_waves_kept(trial: Trial, reference: Floats | None) -> float:
    """The in-phase share of the ECG that the paper's filter passes, in the band of the T wave.

    For a given reference NLMS is linear in its input, so the ECG's part can be run on its own.
    """
    output_mv = replace(trial, primary_mv=trial.truth_mv).cancel("paper", reference)
    truth, output = (np.fft.rfft(x[trial.subject.analysed]) for x in (trial.truth_mv, output_mv))
    hz = np.linspace(0, trial.subject.fs / 2, len(truth))
    band = (hz >= _T_WAVE_BAND_HZ[0]) & (hz <= _T_WAVE_BAND_HZ[1])
    return float(np.vdot(truth[band], output[band]).real / np.vdot(truth[band], truth[band]).real)


def _with_control(trial: Trial) -> list[dict[str, object]]:
    """Each setting's gain, and its lead over the same setting with a constant reference."""
    rows: list[dict[str, object]] = []
    for setting in CANCELLERS:
        gain_db, control_db = (
            trial.gain_db(trial.cancel(setting, reference))
            for reference in (trial.envelope_mv, None)
        )
        scores = {"setting": setting, "gain_db": gain_db, "lead_db": gain_db - control_db}
        rows.append(trial.subject.labels | scores)
    return rows


def gain_map(subjects: Sequence[Subject], axes: Mapping[str, Any], mains_hz: float) -> pd.DataFrame:
    rows = []
    for supply, amplitude_mv, depth in product(
        model.SUPPLIES, axes["amplitudes_mv"], axes["depths"]
    ):
        cell = {"supply": supply, "amplitude_mv": amplitude_mv, "depth": depth}
        for subject in subjects:
            trial = pull_with(subject, amplitude_mv, depth, mains_hz, supply)
            rows += [cell | scores for scores in _with_control(trial)]
    return pd.DataFrame(rows)


def unshared_sweep(
    subjects: Sequence[Subject], shares: Sequence[float], mains_hz: float
) -> pd.DataFrame:
    """The assumption that matters most: how much of the artefact the impedance does not see."""
    rows = []
    for share, subject in product(shares, subjects):
        changed = replace(subject, skin=replace(subject.skin, unshared=share))
        trial = pull_with(changed, TARGET_MV, TARGET_DEPTH, mains_hz)
        rows += [{"unshared": share} | scores for scores in _with_control(trial)]
    return pd.DataFrame(rows)


def nlms_grid(
    subjects: Sequence[Subject], grid: Mapping[str, Sequence[Any]], mains_hz: float
) -> pd.DataFrame:
    """The paper's filter with other constants, each against its own constant reference."""
    rows = []
    for subject in subjects:
        trial = pull_with(subject, TARGET_MV, TARGET_DEPTH, mains_hz)
        for values in product(*grid.values()):
            point = dict(zip(grid, values, strict=True))
            gain_db, control_db = (
                trial.gain_db(chain.paper_nlms(trial.primary_mv, subject.fs, reference, **point))
                for reference in (trial.envelope_mv, np.ones(len(trial.raw_mv)))
            )
            scores = {"gain_db": gain_db, "lead_db": gain_db - control_db}
            rows.append(subject.labels | point | scores)
    return pd.DataFrame(rows)
