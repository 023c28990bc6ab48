"""From one row for each subject to the tables that are published."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from steadytrace.metrics.intervals import band
from steadytrace.studies.rosell1995.filtering import METHOD


def banded(table: pd.DataFrame, keys: Sequence[str], column: str) -> pd.DataFrame:
    """The median and 5-95% band of a column, for each combination of the keys."""
    rows = [[*key, *band(group[column])] for key, group in table.groupby(list(keys), sort=False)]
    return pd.DataFrame(rows, columns=[*keys, column, "low", "high"])


def over_cohorts(
    table: pd.DataFrame, keys: Sequence[str], column: str, statistics: Sequence[str]
) -> pd.DataFrame:
    """Statistics of each cohort's subjects, as the paper gives them; then their band."""
    cohorts = table.groupby([*keys, "cohort"], sort=False)[column].agg(list(statistics))
    long = cohorts.reset_index().melt([*keys, "cohort"], var_name="statistic", value_name="median")
    return banded(long, [*keys, "statistic"], "median")


def table1(channels: pd.DataFrame, published: Mapping[str, Any]) -> pd.DataFrame:
    printed = {
        ("apnoea", "mean"): published["apnoea_mean_correlation"],
        ("apnoea", "min"): published["least_apnoea_correlation"],
    }
    table = over_cohorts(channels, ["manoeuvre"], "correlation", ["mean", "min"])
    return _beside(table, ["manoeuvre", "statistic"], printed)


def table2(channels: pd.DataFrame, published: Mapping[str, Any]) -> pd.DataFrame:
    table = over_cohorts(channels, ["manoeuvre"], "ratio", ["mean", "std"])
    return _beside(table, ["manoeuvre", "statistic"], _means_and_spreads(published["ratios"]))


def improvements(scores: pd.DataFrame, published: Mapping[str, Any]) -> pd.DataFrame:
    """The foot of Table III, in percent, for the filter and its controls."""
    parts = []
    for channel, values in published["improvement_percent"].items():
        table = over_cohorts(scores, ["output", "manoeuvre"], f"over_{channel}", ["mean", "std"])
        printed = {(METHOD, *key): value for key, value in _means_and_spreads(values).items()}
        parts.append(
            _beside(table, ["output", "manoeuvre", "statistic"], printed).assign(over=channel)
        )
    return pd.concat(parts, ignore_index=True)


def _means_and_spreads(values: Mapping[str, Sequence[float]]) -> dict[Any, float]:
    return {
        (name, statistic): value
        for name, pair in values.items()
        for statistic, value in zip(("mean", "std"), pair, strict=True)
    }


def _beside(table: pd.DataFrame, keys: list[str], printed: Mapping[Any, float]) -> pd.DataFrame:
    rows = table[keys].itertuples(index=False, name=None)
    return table.assign(published=[printed.get(key, float("nan")) for key in rows])
