"""Tables 1 and 2 beside their reproduction, and how often each pair of methods keeps its order."""

from collections.abc import Mapping
from itertools import combinations
from typing import Any

import pandas as pd

from steadytrace.metrics.intervals import band

SCORES = ["correlation", "mse_mv2", "r_squared", "snr_gain_db"]


def published_table(published: Mapping[str, Any]) -> pd.DataFrame:
    """The paper's 14 rows, with the noise power that each implies."""
    rows = [
        [kind, method, *values]
        for kind, methods in published["tables"].items()
        for method, values in methods.items()
    ]
    table = pd.DataFrame(rows, columns=["kind", "method", *SCORES])
    return table.assign(noise_power_mv2=table["mse_mv2"] * 10 ** (table["snr_gain_db"] / 10))


def implied_noise_power_mv2(paper: pd.DataFrame) -> float:
    """The paper does not state it. The median over its rows ignores the one that slipped."""
    return float(paper["noise_power_mv2"].median())


def compare(scores: pd.DataFrame, paper: pd.DataFrame, kind: str) -> pd.DataFrame:
    """One table: each published value with the median and 5-95% band over windows."""
    printed = paper[paper["kind"] == kind].set_index("method")
    rows = [
        [method, score, printed[score].get(method), *band(group[score]), len(group)]
        for method, group in scores[scores["kind"] == kind].groupby("method", sort=False)
        for score in SCORES
    ]
    columns = ["method", "score", "published", "median", "low", "high", "windows"]
    return pd.DataFrame(rows, columns=columns)


def gains_by_window(scores: pd.DataFrame, kind: str) -> pd.DataFrame:
    """SNR gain, windows down and methods across."""
    chosen = scores[scores["kind"] == kind]
    return chosen.pivot(index="start_s", columns="method", values="snr_gain_db")


def orderings(scores: pd.DataFrame, paper: pd.DataFrame) -> pd.DataFrame:
    """For each pair of methods, the share of windows in which the paper's better one gains more."""
    rows = []
    for kind, printed in paper.groupby("kind", sort=False):
        gains = gains_by_window(scores, str(kind))
        ranked = printed.sort_values("snr_gain_db", ascending=False)["method"]
        for better, worse in combinations(ranked, 2):
            lead_db = gains[better] - gains[worse]
            rows.append([kind, better, worse, (lead_db > 0).mean(), lead_db.median()])
    return pd.DataFrame(rows, columns=["kind", "better", "worse", "share", "median_lead_db"])
