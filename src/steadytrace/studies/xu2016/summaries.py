"""Trials reduced to medians with intervals."""

from collections.abc import Sequence

import pandas as pd

from steadytrace.metrics.intervals import Interval, bootstrap
from steadytrace.seeds import stream


def over_subjects(rows: pd.DataFrame, score: str, seed: int) -> Interval:
    """The median over people, each the mean of their repeats, with its 95% bootstrap interval."""
    return bootstrap(rows.groupby("record")[score].mean(), stream(seed, "xu2016", "interval"))


def summarise(
    rows: pd.DataFrame, by: Sequence[str], scores: Sequence[str], seed: int
) -> pd.DataFrame:
    """For each group and score: `score`, `score_low` and `score_high`."""
    summaries = []
    for key, group in rows.groupby(list(by), sort=False):
        summary = dict(zip(by, key, strict=True))
        for score in scores:
            names = (score, f"{score}_low", f"{score}_high")
            summary |= zip(names, over_subjects(group, score, seed), strict=True)
        summaries.append(summary)
    return pd.DataFrame(summaries)


def lead_db(
    pulls: pd.DataFrame, coupling: str, entry: Sequence[str], control: Sequence[str]
) -> pd.DataFrame:
    """Trial by trial, the gain of one (setting, reference) over that of another."""
    gains = pulls[pulls["coupling"] == coupling].pivot(
        index=["record", "repeat", "mains_hz"], columns=["setting", "reference"], values="gain_db"
    )
    return (gains[tuple(entry)] - gains[tuple(control)]).rename("lead_db").reset_index()


def real_leads(real: pd.DataFrame) -> pd.DataFrame:
    """Adds how far the mains band's |r| lies above each control's."""
    return real.assign(
        over_control_band=real["mains_band"] - real["control_band"],
        over_reversed=real["mains_band"] - real["reversed"],
    )
