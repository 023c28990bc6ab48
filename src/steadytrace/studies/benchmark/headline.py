"""What a reader wants first: one row for each entrant, and three sentences."""

from collections.abc import Mapping

import pandas as pd

from steadytrace.studies.benchmark.cases import FOUR_TIMES_DB
from steadytrace.studies.benchmark.design import (
    HEADLINE_NOISE,
    HEADLINE_SNR_DB,
    HEADLINE_TRUTH,
    NO_REFERENCE,
)
from steadytrace.studies.benchmark.leaderboard import UNPROCESSED, YARDSTICK

_ENTRANT = ["information", "method"]
# A column of the headline: its noise, SNR, setting and score. No SNR is the noise's own size.
_COLUMNS = {
    "em_tuned_db": ("em", HEADLINE_SNR_DB, "tuned", "snr_gain_db"),
    "bw_gain_db": ("bw", HEADLINE_SNR_DB, "default", "snr_gain_db"),
    "ma_gain_db": ("ma", HEADLINE_SNR_DB, "default", "snr_gain_db"),
    "intermittent_gain_db": ("intermittent", HEADLINE_SNR_DB, "default", "snr_gain_db"),
    "intermittent_4x_gain_db": ("intermittent", FOUR_TIMES_DB, "default", "snr_gain_db"),
    "mains_1mv_gain_db": ("mains", None, "default", "snr_gain_db"),
    "em_st_error_uv": ("em", HEADLINE_SNR_DB, "default", "st_error_uv"),
    "no_noise_st_error_uv": ("none", None, "default", "st_error_uv"),
}


def _rows(
    board: pd.DataFrame,
    noise: str = HEADLINE_NOISE,
    snr_db: float | None = HEADLINE_SNR_DB,
    setting: str = "default",
) -> pd.DataFrame:
    at_level = board.snr_db.isna() if snr_db is None else board.snr_db == snr_db
    chosen = (board.truth == HEADLINE_TRUTH) & (board.noise == noise) & (board.setting == setting)
    return board[chosen & at_level]


def headline(
    board: pd.DataFrame, left_out: Mapping[str, str], strips: pd.DataFrame | None = None
) -> pd.DataFrame:
    """In order of gain on electrode motion within each list; methods left out come last.

    `strips` is the leaderboard of the strips of 10 s.
    """
    first = _rows(board).set_index(_ENTRANT)
    table = pd.DataFrame({"em_gain_db": _tenths(first.snr_gain_db)})
    spans = zip(_tenths(first.gain_low), _tenths(first.gain_high), strict=True)
    table["em_interval_db"] = [f"{low:.1f} to {high:.1f}" for low, high in spans]
    for name, (noise, snr_db, setting, score) in _COLUMNS.items():
        values = _rows(board, noise, snr_db, setting).set_index(_ENTRANT)[score]
        table[name] = values.round() if name.endswith("_uv") else _tenths(values)
    if strips is not None:
        table["em_strip_gain_db"] = _tenths(_rows(strips).set_index(_ENTRANT).snr_gain_db)
    counts = board.groupby(_ENTRANT)[["failed", "cases"]].sum()
    table["failed"] = counts.failed.astype(str) + " of " + counts.cases.astype(str)
    absent = [
        {"information": "not run", "method": name, "note": reason}
        for name, reason in sorted(left_out.items())
    ]
    table["note"] = ""
    return pd.concat([table.reset_index(), pd.DataFrame(absent)], ignore_index=True)


def _tenths(values: pd.Series) -> pd.Series:
    return values.round(1) + 0.0  # adding 0 turns -0 into 0


def findings(board: pd.DataFrame, impulse: pd.DataFrame, source: str) -> str:
    """Sentences that are true whichever method wins."""
    entrants = board[board.method != UNPROCESSED]
    sentences = [_unaided(entrants, source), _aided(entrants), _harm(entrants, impulse)]
    return "".join(f"{sentence}\n" for sentence in sentences if sentence)


def _unaided(board: pd.DataFrame, source: str) -> str:
    ranked = _rows(board[board.information == NO_REFERENCE])
    best, yardstick = ranked.iloc[0], ranked[ranked.method == YARDSTICK].iloc[0]
    who = "synthetic stand-ins" if source == "synthetic" else "held-out MIT-BIH patients"
    sentence = (
        f"On electrode motion at {HEADLINE_SNR_DB} dB with no reference, {best.method} gains most "
        f"with its defaults: a median {best.snr_gain_db:.1f} dB over {best.patients} {who} "
        f"(95% interval {best.gain_low:.1f} to {best.gain_high:.1f}), with an ST error of "
        f"{best.st_error_uv:.0f} µV"
    )
    if best.method == YARDSTICK:
        return f"{sentence}."
    return (
        f"{sentence}; {YARDSTICK} gains {yardstick.snr_gain_db:.1f} dB, with "
        f"{yardstick.st_error_uv:.0f} µV."
    )


def _aided(board: pd.DataFrame) -> str:
    wording = {
        "true": "the true noise",
        "sensors": "simulated motion sensors",
        "drifting": "a drifting copy of the noise",
        "useless": "a useless one",
    }
    aided = board[board.information != NO_REFERENCE]
    winners = _rows(aided, setting="tuned").drop_duplicates("information")
    parts = [
        f"{row.snr_gain_db:.1f} dB with {wording[row.information]} ({row.method})"
        for row in winners.itertuples()
    ]
    return (
        f"Given a reference, the best tuned gain on that noise is {', '.join(parts)}."
        if parts
        else ""
    )


def _harm(board: pd.DataFrame, impulse: pd.DataFrame) -> str:
    tested = impulse[impulse.method != UNPROCESSED]
    passing = sorted(tested.method[tested.passes])
    names = f" ({', '.join(passing)})" if passing else ""
    return (
        f"{len(passing)} of {len(tested)} methods pass the 3 mV impulse test with their "
        f"defaults{names}, and {board.failed.sum()} of the {board.cases.sum()} runs on the "
        "leaderboard failed or diverged."
    )
