"""Trials reduced to medians with intervals."""

import numpy as np
import pandas as pd

from steadytrace.metrics.intervals import Interval, over_subjects
from steadytrace.studies.handover import Results

Entry = tuple[str, str]  # a setting of the filter, and its reference


def pulls_of(results: Results, coupling: str, entry: Entry) -> pd.DataFrame:
    keys = results["pulls"][["coupling", "setting", "reference"]]
    return results["pulls"][(keys == [coupling, *entry]).all(axis=1)]


def pull_score(results: Results, coupling: str, entry: Entry, score: str) -> Interval:
    return over_subjects(pulls_of(results, coupling, entry), score, results.seed, "xu2016")


def lead_over(results: Results, coupling: str, entry: Entry, control: Entry) -> Interval:
    """The gain of one entry over that of another in dB, paired trial by trial."""
    pulls = results["pulls"]
    gains = pulls[pulls["coupling"] == coupling].pivot(
        index=["record", "repeat", "mains_hz"], columns=["setting", "reference"], values="gain_db"
    )
    leads = (gains[entry] - gains[control]).rename("lead_db").reset_index()
    return over_subjects(leads, "lead_db", results.seed, "xu2016")


def targets(results: Results) -> pd.DataFrame:
    """The envelope setting's lead over each control, on strong hum."""
    rows = []
    for control in (("paper", "constant"), ("envelope", "constant"), ("envelope", "other trial")):
        lead = lead_over(results, "strong", ("envelope", "envelope"), control)
        goal_db = results.published["target_lead_db"]
        names = {"control_setting": control[0], "control_reference": control[1]}
        scores = {"lead_db": lead.value, "low": lead.low, "high": lead.high}
        rows.append(names | scores | {"target_db": goal_db, "met": lead.value >= goal_db})
    return pd.DataFrame(rows)


def real_score(results: Results, database: str, score: str) -> Interval:
    """A score between the beats of one database; NaN in a run without the real recordings."""
    if "real_records" not in results:
        return Interval(np.nan, np.nan, np.nan)
    real = results["real_records"]
    chosen = (real["database"] == database) & (real["samples"] == "between beats")
    return over_subjects(real_leads(real[chosen]), score, results.seed, "xu2016")


def real_leads(real: pd.DataFrame) -> pd.DataFrame:
    """Adds how far the mains band's |r| lies above each control's."""
    return real.assign(
        over_control_band=real["mains_band"] - real["control_band"],
        over_reversed=real["mains_band"] - real["reversed"],
    )
