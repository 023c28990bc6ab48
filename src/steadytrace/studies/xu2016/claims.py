"""The verdicts on the paper's numbers and statements, and the study in three sentences."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from steadytrace.claims import Claim
from steadytrace.metrics.intervals import Interval, band
from steadytrace.simulate.xu2016 import FRONT_ENDS
from steadytrace.studies.xu2016 import summaries
from steadytrace.studies.xu2016.pulls import TARGET_DEPTH, TARGET_MV

_SET_UPS = {"body": "shielded leads, poor ground", "leads": "bare leads, good ground"}
_PAPER = ("paper", "envelope")
_INTERVAL = "Median over subjects with its 95% bootstrap interval"


@dataclass(frozen=True)
class Evidence:
    """The study's tables, trial by trial. `real` is None without the real recordings."""

    worked: pd.DataFrame
    vibration: pd.DataFrame
    correlations: pd.DataFrame
    saturation: pd.DataFrame
    pulls: pd.DataFrame
    gain_map: pd.DataFrame
    real: pd.DataFrame | None
    seed: int

    def score(self, coupling: str, entry: tuple[str, str], name: str) -> Interval:
        return summaries.over_subjects(self.trials(coupling, entry), name, self.seed)

    def trials(self, coupling: str, entry: tuple[str, str]) -> pd.DataFrame:
        keys = self.pulls[["coupling", "setting", "reference"]]
        return self.pulls[(keys == [coupling, *entry]).all(axis=1)]

    def lead(self, coupling: str, entry: tuple[str, str], control: tuple[str, str]) -> Interval:
        leads = summaries.lead_db(self.pulls, coupling, entry, control)
        return summaries.over_subjects(leads, "lead_db", self.seed)

    def real_score(self, database: str, name: str) -> Interval:
        if self.real is None:
            return Interval(np.nan, np.nan, np.nan)
        chosen = (self.real["database"] == database) & (self.real["samples"] == "between beats")
        return summaries.over_subjects(summaries.real_leads(self.real[chosen]), name, self.seed)


def judge(evidence: Evidence, published: Mapping[str, Any]) -> list[Claim]:
    tests = (_closed_form, _vibration, _dip, _agreement, _removal, _supply, _real)
    return [claim for test in tests for claim in test(evidence, published)]


def _closed_form(evidence: Evidence, published: Mapping[str, Any]) -> Iterator[Claim]:
    values, tolerances = evidence.worked.set_index("quantity"), published["tolerances"]
    statements = {
        "leads_uv": "Eq. 5: 6 nA through an imbalance of 20 kΩ (µV)",
        "common_mode_mv": "Eq. 12: common mode from 0.2 µA through 50 kΩ (mV)",
        "poor_common_mode_mv": "Eq. 12: common mode from 1 µA through 50 kΩ (mV)",
        "body_uv": "Eq. 16: the part of 50 mV of common mode that becomes differential (µV)",
        "lower_sideband_uv": "Eq. 10: a sideband of A·Aw/2 at fp − fm (µV)",
        "upper_sideband_uv": "Eq. 10: a sideband of A·Aw/2 at fp + fm (µV)",
    }
    for quantity, statement in statements.items():
        formula, circuit = values.loc[quantity, ["formula", "circuit"]]
        stated = published["worked"].get(quantity, formula)
        holds = abs(circuit / stated - 1) <= tolerances["circuit_relative"]
        note = f"Nodal, Zin = 10 MΩ; holds within {tolerances['circuit_relative']:.0%}."
        yield Claim(statement, "analytic", holds, stated, circuit, note=note)
    formula, circuit = values.loc["phase_deg", ["formula", "circuit"]]
    yield Claim(
        "Eq. 8: the impedance difference has the phase (φ1 + φ2)/2 (degrees)",
        "analytic",
        abs(circuit - formula) <= tolerances["phase_deg"],
        formula,
        circuit,
        note="From eqs 6 and 7 with A1 = 3·A2. Eq. 8 is right only for A1 = A2; the sidebands' "
        "size does not depend on it.",
    )


def _vibration(evidence: Evidence, published: Mapping[str, Any]) -> Iterator[Claim]:
    tolerance = published["tolerances"]["correlation"]
    for coupling, set_up in _SET_UPS.items():
        replicas = evidence.correlations[evidence.correlations["coupling"] == coupling]
        r, stated = band(replicas["r_means"]), published["correlation"][coupling]
        yield Claim(
            f"R between artefact and PLIM over five forces ({set_up})",
            "simulation",
            abs(r.value - stated) <= tolerance,
            stated,
            *r,
            f"Median and 5-95% band of {len(replicas)} replicas; holds within {tolerance:g}. A "
            f"weak test: force alone gives {replicas['r_force'].median():.2f}. Over single trials "
            f"R is {replicas['r_trials'].median():.2f}, which the assumed scatter sets.",
        )
    means = evidence.vibration.groupby(["coupling", "force_n"])[["artefact", "plim"]].mean()
    rises = means.loc["leads"].diff().dropna().to_numpy() > 0
    yield Claim(
        f"Artefact and PLIM rise at every step of force ({_SET_UPS['leads']})",
        "simulation",
        rises.all(),
        rises.size,
        rises.sum(),
        note="Steps at which the mean rises, of both curves; holds if all do. The model takes "
        "motion as proportional to force, so this tests only that the circuit keeps the order.",
    )


def _dip(evidence: Evidence, _: Mapping[str, Any]) -> Iterator[Claim]:
    ratios = evidence.saturation.set_index("ground_rise").max(axis=1)
    yield Claim(
        "Amplifier saturation explains the fall of both lines from 50 to 60 N (ratio)",
        "simulation",
        ratios[1.0] < 1,
        "below 1",
        ratios[1.0],
        note="The larger of the two lines' ratios, with a common mode that reaches the rail; 1.2 "
        "is linear. A common mode that does not depend on the force lowers every trial alike.",
    )
    yield Claim(
        "Rise of the ground's impedance from 50 to 60 N that would give that fall (factor)",
        "calibration",
        None,
        "not stated",
        ratios.index[ratios < 1].min(),
        note="The least step of saturation.csv at which both lines fall. It is set from the fall, "
        "and used nowhere else.",
    )


def _agreement(evidence: Evidence, published: Mapping[str, Any]) -> Iterator[Claim]:
    for coupling, set_up in _SET_UPS.items():
        stated = published["nmse_percent"][coupling]
        means = {
            name: evidence.trials(coupling, ("paper", name))
            .groupby(["mains_hz", "repeat"])["nmse_percent"]
            .mean()
            for name in ("accelerometer", "constant", "centred accelerometer")
        }
        nmse = band(means["accelerometer"])
        allowed = published["tolerances"]["nmse_sd"] * stated["sd"]
        yield Claim(
            f"Normalised MSE between the PLIM and accelerometer outputs (%; {set_up})",
            "simulation",
            abs(nmse.value - stated["mean"]) <= allowed,
            stated["mean"],
            *nmse,
            f"Mean over subjects: median and 5-95% band of replicas; holds within {allowed:g}. "
            f"Against a constant reference it is {means['constant'].median():.1f}%, and against an "
            f"accelerometer without gravity {means['centred accelerometer'].median():.0f}%.",
        )


def _removal(evidence: Evidence, published: Mapping[str, Any]) -> Iterator[Claim]:
    tolerances = published["tolerances"]
    corner_hz = evidence.worked.set_index("quantity").loc["corner_hz", "circuit"]
    for coupling in FRONT_ENDS:
        gain = evidence.score(coupling, _PAPER, "gain_db")
        high_pass = evidence.score(coupling, ("iir", "none"), "gain_db")
        yield Claim(
            f"The filter removes motion artefact (gain in dB; {_SET_UPS[coupling]})",
            "simulation",
            gain.value >= tolerances["effective_db"],
            "effectively",
            *gain,
            f"{_INTERVAL}; holds from {tolerances['effective_db']:g} dB. The 0.5 Hz high-pass "
            f"gains {high_pass.value:.1f} dB.",
        )
        lead = evidence.lead(coupling, _PAPER, ("paper", "constant"))
        stranger = evidence.lead(coupling, _PAPER, ("paper", "other trial"))
        yield Claim(
            f"It is the envelope that removes it (dB over a constant; {_SET_UPS[coupling]})",
            "simulation",
            lead.value >= tolerances["difference_db"],
            "yes",
            *lead,
            f"{_INTERVAL}; holds from {tolerances['difference_db']:g} dB. Over another trial's "
            f"envelope: {stranger.value:.2f} dB. With a mean in its reference, this NLMS is a "
            f"high-pass at {corner_hz:.1f} Hz.",
        )
    kept = evidence.score("leads", _PAPER, "slow_waves_kept")
    control = evidence.score("leads", ("paper", "constant"), "slow_waves_kept")
    yield Claim(
        "The filter distorts the T wave (share of the ECG at 1-5 Hz that is kept)",
        "simulation",
        kept.value < tolerances["slow_waves_kept"],
        "distorted",
        *kept,
        f"{_INTERVAL}; holds below {tolerances['slow_waves_kept']:g}. The paper blames the overlap "
        f"with the motion's band, but a constant reference keeps {control.value:.2f}.",
    )


def _supply(evidence: Evidence, published: Mapping[str, Any]) -> Iterator[Claim]:
    tolerance = published["tolerances"]["difference_db"]
    cells = evidence.gain_map
    cells = cells[(cells["amplitude_mv"] == TARGET_MV) & (cells["depth"] == TARGET_DEPTH)]
    for setting, rows in cells.groupby("setting", sort=False):
        gains = rows.pivot(index=["record", "repeat"], columns="supply", values="gain_db")
        losses = (gains["steady"] - gains["swinging"]).rename("loss_db").reset_index()
        loss = summaries.over_subjects(losses, "loss_db", evidence.seed)
        yield Claim(
            f"Swings of the mains amplitude have no effect (loss in dB; {setting} setting)",
            "simulation",
            loss.value < tolerance,
            "no effect",
            *loss,
            f"{_INTERVAL}, for swings of up to 20% over 3-20 s with drift and harmonics, on "
            f"{TARGET_MV:g} mV at {TARGET_DEPTH:.0%} modulation; holds below {tolerance:g} dB.",
        )


def _real(evidence: Evidence, _: Mapping[str, Any]) -> Iterator[Claim]:
    for database in ("macecgdb", "ecgiddb"):
        lead, over_chance, r = (
            evidence.real_score(database, name)
            for name in ("over_control_band", "over_reversed", "mains_band")
        )
        size_mv = evidence.real_score(database, "envelope_mv").value
        yield Claim(
            f"The envelope of real hum follows motion ({database}; |r| over a band without mains)",
            "data",
            lead.low > 0 and over_chance.low > 0,
            "yes",
            *lead,
            f"Between beats; median over records with its 95% bootstrap interval. |r| is "
            f"{r.value:.2f}, and {over_chance.value:+.2f} ({over_chance.low:+.2f} to "
            f"{over_chance.high:+.2f}) over the envelope reversed; holds if both intervals lie "
            f"above 0. Not the paper's recordings: the median envelope is {1e3 * size_mv:.0f} µV.",
        )


def targets(evidence: Evidence, published: Mapping[str, Any]) -> pd.DataFrame:
    """The envelope setting's lead over each control, on strong hum."""
    rows = []
    for control in (("paper", "constant"), ("envelope", "constant"), ("envelope", "other trial")):
        lead = evidence.lead("strong", ("envelope", "envelope"), control)
        goal_db = published["target_lead_db"]
        names = {"control_setting": control[0], "control_reference": control[1]}
        scores = {"lead_db": lead.value, "low": lead.low, "high": lead.high}
        rows.append(names | scores | {"target_db": goal_db, "met": lead.value >= goal_db})
    return pd.DataFrame(rows)


def findings(evidence: Evidence) -> list[str]:
    paper, constant = (
        evidence.score("leads", entry, "gain_db").value for entry in (_PAPER, ("paper", "constant"))
    )
    lead = evidence.lead("strong", ("envelope", "envelope"), ("paper", "constant"))
    lines = [
        f"In simulated lead pulls Xu et al.'s filter gains {paper:.1f} dB with the mains envelope "
        f"as its reference, and {constant:.1f} dB with a constant.",
        f"On {TARGET_MV:g} mV of simulated hum at {TARGET_DEPTH:.0%} modulation, fitting the "
        f"envelope's changes scores {lead.value:+.1f} dB against that constant "
        f"(95% interval {lead.low:+.1f} to {lead.high:+.1f}).",
    ]
    if evidence.real is not None:
        parts = [
            f"{evidence.real_score(database, 'mains_band').value:.2f} in {database} (a band "
            f"without mains: {evidence.real_score(database, 'control_band').value:.2f})"
            for database in ("macecgdb", "ecgiddb")
        ]
        lines.append(
            f"Between real beats, the envelope's median |r| with motion is {' and '.join(parts)}."
        )
    return lines
