"""Sets measurements against their limits. gains.py, harm.py and safety.py say what those are."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

Row = dict[str, Any]
# What the column `data` may say.
NOISY = "real ECG, real noise added"
STAND_INS = "synthetic stand-ins"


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


@dataclass(frozen=True)
class Target:
    """A row of a table of targets.

    Attributes:
        names: The first columns, which say what was measured.
        values: The measurement in each case, indexed by its record.
        limit: What it should be.
        more: Further columns, or ones that replace the usual.
        pooled: The measurement over all records, if that is judged and not the median case.
    """

    names: Row
    values: pd.Series
    limit: Limit
    more: Row = field(default_factory=dict)
    pooled: float | None = None


def targets(rows: Iterable[Target], columns: Sequence[str] | None = None) -> pd.DataFrame:
    """Return each target with its verdict and its worst case, in all columns or in those named."""
    table = []
    for row in rows:
        ranked = row.values.sort_values(ascending=row.limit.higher_is_better, kind="stable")
        verdict = {
            "count": ranked.count(),
            "median": ranked.median(),
            "worst": ranked.iloc[0],
            "worst_record": ranked.index[0],
            "target": str(row.limit),
            "met": row.limit.met_by(ranked.median() if row.pooled is None else row.pooled),
            "worst_met": row.limit.met_by(ranked.iloc[0]),
        }
        table.append(row.names | verdict | row.more)
    return pd.DataFrame(table, columns=columns)


def with_origin(table: pd.DataFrame, half: str, source: str) -> pd.DataFrame:
    """Add whose results these are. A synthetic run's replace what the column `data` says."""
    return table.assign(data=STAND_INS if source == "synthetic" else table["data"], half=half)


def describe_half(table: pd.DataFrame) -> str:
    """Whose results these are, from a table's `data` and `half`."""
    if table.data.iloc[0] == STAND_INS:
        return STAND_INS
    developed = "the half of the patients that is kept for development"
    return developed if table.half.iloc[0] == "develop" else "the reported half of the patients"
