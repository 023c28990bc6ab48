"""The rows of claims.csv: one for each number or statement of a paper."""

import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Literal

import pandas as pd

Basis = Literal["data", "analytic", "simulation", "calibration"]
COLUMNS = ["paper", "claim", "published", "reproduced", "low", "high", "basis", "verdict", "note"]
VERDICTS = ["holds", "fails", "input", "not assessed"]


@dataclass(frozen=True)
class Claim:
    """`holds` is None only for a calibration, which is no evidence either way.

    `low` and `high` bound the reproduced value; `note` says which interval they are and what
    the test was. `published` is a number, or a few words where the paper gives none.
    """

    claim: str
    basis: Basis
    holds: bool | None
    published: float | str
    reproduced: float
    low: float = math.nan
    high: float = math.nan
    note: str = ""

    def __post_init__(self) -> None:
        if (self.holds is None) != (self.basis == "calibration"):
            raise ValueError(f"{self.claim}: holds is None for a calibration, and only then")


def claims_table(paper: str, claims: Iterable[Claim], source: str) -> pd.DataFrame:
    """The rows for one paper; `source` is physionet or synthetic."""
    rows = []
    for claim in claims:
        row = asdict(claim) | {"paper": paper, "verdict": "holds" if claim.holds else "fails"}
        if not isinstance(claim.published, str):
            row["published"] = f"{claim.published:.6g}"
        if claim.basis == "calibration":
            row["verdict"] = "input"
        elif claim.basis == "data" and source != "physionet":
            row |= dict.fromkeys(["reproduced", "low", "high"], math.nan)
            row |= {"verdict": "not assessed", "note": "Needs the real recordings."}
        rows.append(row)
    return pd.DataFrame(rows, columns=COLUMNS)


def count_verdicts(claims: pd.DataFrame) -> pd.DataFrame:
    """Papers down, in their order of appearance, and verdicts across."""
    counts = pd.crosstab(claims["paper"], claims["verdict"])
    return counts.reindex(index=claims["paper"].unique(), columns=VERDICTS, fill_value=0)
