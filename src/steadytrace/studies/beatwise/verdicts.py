"""A measure's median and worst value over the cases, and whether they are within a limit."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

Row = dict[str, Any]


@dataclass(frozen=True)
class Limit:
    higher_is_better: bool
    value: float = math.nan  # NaN for a measure that is only reported

    def __str__(self) -> str:
        sign = "≥" if self.higher_is_better else "≤"
        return "" if math.isnan(self.value) else f"{sign} {self.value:.3g}"

    def met_by(self, value: float) -> bool | None:
        if math.isnan(self.value):
            return None
        return bool(value >= self.value if self.higher_is_better else value <= self.value)


def at_least(value: float = math.nan) -> Limit:
    return Limit(True, value)


def at_most(value: float = math.nan) -> Limit:
    return Limit(False, value)


def summarise(values: pd.Series, limit: Limit) -> Row:
    """`values` is indexed by record."""
    ranked = values.dropna().sort_values(ascending=limit.higher_is_better, kind="stable")
    return {
        "count": len(ranked),
        "median": ranked.median(),
        "worst": ranked.iloc[0],
        "worst_record": ranked.index[0],
        "target": str(limit),
        "met": limit.met_by(ranked.median()),
        "worst_met": limit.met_by(ranked.iloc[0]),
    }
