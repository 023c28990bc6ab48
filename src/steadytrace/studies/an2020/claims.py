"""The verdicts on the paper's tables, orderings and arithmetic, and on its section 5."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from steadytrace.claims import Claim
from steadytrace.metrics.intervals import band
from steadytrace.studies.an2020 import responses, tables
from steadytrace.studies.an2020.pressing import AS_PUBLISHED
from steadytrace.studies.an2020.windows import KINDS
from steadytrace.studies.handover import Published, Results

_MEDIAN = "Simulated. Median and 5-95% band of trials;"
_SCORE_NAMES = dict(
    zip(tables.SCORES, ["correlation", "MSE (mV²)", "R²", "SNR gain (dB)"], strict=True)
)


def judge(results: Results) -> list[Claim]:
    return [
        *judge_comparison(results["scores"], results.published),
        *judge_pressing(results["pressing_scores"], results.published),
    ]


def judge_comparison(scores: pd.DataFrame, published: Published) -> Iterator[Claim]:
    paper = tables.published_table(published)
    yield from _rows_agree(paper, published)
    yield from _arithmetic(paper, published)
    yield from _orderings(scores, paper, published["tolerances"]["ordering_share"])
    yield from _kinds_compared(scores, paper)
    yield from _table_values(scores, paper)


def _table_values(scores: pd.DataFrame, paper: pd.DataFrame) -> Iterator[Claim]:
    for number, kind in enumerate(KINDS, 1):
        for row in tables.compare(scores, paper, kind).dropna(subset="published").itertuples():
            holds = row.low <= row.published <= row.high
            why = "" if holds else _why_outside(scores, paper, kind, row.method, row.score)
            yield Claim(
                f"Table {number} ({kind}), {row.method}: {_SCORE_NAMES[row.score]}",
                "data",
                holds,
                row.published,
                row.median,
                row.low,
                row.high,
                f"Median and 5-95% band of {row.windows} windows; holds inside the band.{why}",
            )


def _why_outside(
    scores: pd.DataFrame, paper: pd.DataFrame, kind: str, method: str, score: str
) -> str:
    """What the paper leaves open that bears on this value."""
    if method == "emd":
        return " The paper gives no stop rule for sifting; compare the row emd_2_siftings."
    if score not in ("correlation", "r_squared"):
        return ""
    ours, theirs = (
        (table["mse_mv2"] / (1 - table["r_squared"]))[table["kind"] == kind]
        for table in (scores, paper)
    )
    return (
        f" This score rises with the ECG's variance. The table implies {theirs.median():.3f} mV², "
        f"more than in {(ours < theirs.median()).mean():.0%} of the windows."
    )


def _orderings(scores: pd.DataFrame, paper: pd.DataFrame, share: float) -> Iterator[Claim]:
    pairs = tables.orderings(scores, paper)
    for kind in KINDS:
        gains = tables.gains_by_window(scores, kind)[paper["method"].unique()]
        for winner, field, among in (
            ("rls", gains, "all seven methods"),
            ("iir", gains.drop(columns="rls"), "the six without a reference"),
        ):
            wins = field.idxmax(axis=1).value_counts(normalize=True)
            yield Claim(
                f"{winner} gains most of {among} on {kind} ECG",
                "data",
                wins.get(winner, 0.0) > share,
                "yes",
                wins.get(winner, 0.0),
                note=f"Share of windows; holds above {share:g}. Most often first: "
                f"{wins.index[0]}, in {wins.iloc[0]:.0%}.",
            )
        of_kind = pairs[pairs["kind"] == kind]
        swapped = of_kind[of_kind["share"] <= share]
        names = ", ".join(swapped["better"] + " over " + swapped["worse"])
        yield Claim(
            f"The seven methods rank by SNR gain as in the table, on {kind} ECG",
            "data",
            swapped.empty,
            len(of_kind),
            len(of_kind) - len(swapped),
            note="Pairs that keep the paper's order in most windows; holds if all do."
            + (f" Not so: {names}." if names else ""),
        )


def _kinds_compared(scores: pd.DataFrame, paper: pd.DataFrame) -> Iterator[Claim]:
    gains = {kind: tables.gains_by_window(scores, kind) for kind in KINDS}
    lead_db = {kind: band(gain["rls"] - gain["iir"]) for kind, gain in gains.items()}
    printed = paper.pivot(index="kind", columns="method", values="snr_gain_db")
    printed_lead_db = printed["rls"] - printed["iir"]
    yield Claim(
        "rls's lead over iir is larger on abnormal than on normal ECG (dB)",
        "data",
        lead_db["abnormal"].value > lead_db["normal"].value,
        printed_lead_db["abnormal"] - printed_lead_db["normal"],
        lead_db["abnormal"].value - lead_db["normal"].value,
        note=f"Median lead {lead_db['abnormal'].value:.1f} dB against "
        f"{lead_db['normal'].value:.1f} dB; holds if the difference is positive. The published "
        "difference rests on the 27.4 dB that its own row contradicts.",
    )
    # By correlation: by SNR gain, even the paper's own moving median would be an exception.
    filters = printed.columns.drop("rls")
    fidelity = scores.pivot_table("correlation", "method", "kind", "median").loc[filters]
    worse = (fidelity["abnormal"] < fidelity["normal"]).sum()
    yield Claim(
        "The six methods without a reference distort abnormal ECG more than normal ECG",
        "data",
        worse == len(filters),
        len(filters),
        worse,
        note="Methods whose median correlation is lower on abnormal windows; holds if all are.",
    )


def _rows_agree(paper: pd.DataFrame, published: Published) -> Iterator[Claim]:
    """Whether the headline's row agrees with itself, and then whether the other rows do."""
    tolerances = published["tolerances"]
    power_mv2 = tables.implied_noise_power_mv2(paper)
    implied_db = 10 * np.log10(power_mv2 / paper["mse_mv2"])
    agrees = (implied_db - paper["snr_gain_db"]).abs() <= tolerances["row_consistency_db"]
    headline = paper.index[(paper["kind"] == "abnormal") & (paper["method"] == "rls")][0]
    yield Claim(
        "The headline SNR gain of rls on abnormal ECG follows from its own MSE (dB)",
        "analytic",
        agrees[headline],
        paper["snr_gain_db"][headline],
        implied_db[headline],
        note="By eqs 8 and 10, gain = 10 lg(noise power / MSE), and the rows share one noise. "
        f"Holds within {tolerances['row_consistency_db']:g} dB.",
    )
    others = agrees.drop(headline)
    yield Claim(
        "The other rows' SNR gains follow from their MSE",
        "analytic",
        others.all(),
        len(others),
        others.sum(),
        note="Rows that agree with one noise power, by the same test.",
    )


def _arithmetic(paper: pd.DataFrame, published: Published) -> Iterator[Claim]:
    tolerances = published["tolerances"]
    band_hz, stated_hz = responses.approximation_band_hz(9), published["wavelet_band_hz"]
    yield Claim(
        "Nine wavelet levels leave 0-0.7 Hz in the approximation (upper edge, Hz)",
        "analytic",
        abs(band_hz / stated_hz - 1) <= tolerances["wavelet_band_relative"],
        stated_hz,
        band_hz,
        note="Half-power edge of the db8 cascade at 360 Hz. Eight levels give "
        f"{responses.approximation_band_hz(8):.2f} Hz; the tables show both.",
    )
    delay_s = responses.fir_response(published["fir_order"])["delay_s"].median()
    yield Claim(
        "The FIR filter delays the signal by 1.65 s",
        "analytic",
        abs(delay_s - published["fir_delay_s"]) <= tolerances["fir_delay_s"],
        published["fir_delay_s"],
        delay_s,
        note="Group delay of the Hamming design of the stated order.",
    )
    yield Claim(
        "Power of the added wander (mV²)",
        "calibration",
        None,
        "not stated",
        tables.implied_noise_power_mv2(paper),
        note="Inferred from the tables as MSE × 10^(gain/10); every noise window is scaled to it.",
    )


def judge_pressing(scores: pd.DataFrame, published: Published) -> Iterator[Claim]:
    tolerances = published["tolerances"]
    trials = scores[scores["sweep"] == AS_PUBLISHED]
    yield Claim(
        "Section 5: |r| of the noisy ECG and the impedance pneumography (IP)",
        "calibration",
        None,
        published["pressing_correlation"],
        *band(trials["correlation"]),
        f"{_MEDIAN} the skin potential was fitted to it ({trials['potential_mv'].iloc[0]:.2f} mV).",
    )
    controls_db = trials[["constant_db", "other_trial_db"]].max(axis=1)
    tests = {
        "RLS with the IP removes most of the artefact (SNR gain, dB)": (
            trials["rls_db"],
            tolerances["most_removed_db"],
        ),
        "it leaves the ECG undistorted (correlation with the truth)": (
            trials["rls_truth_correlation"],
            tolerances["undistorted_correlation"],
        ),
        "the IP is a good reference (dB over a constant or another trial's IP)": (
            trials["rls_db"] - controls_db,
            tolerances["most_removed_db"],
        ),
        "RLS with the IP does better than the 0.5 Hz high-pass (dB)": (
            trials["rls_db"] - trials["iir_db"],
            0,
        ),
    }
    for statement, (values, least) in tests.items():
        spread = band(values)
        note = f"{_MEDIAN} holds if the median is above {least:g}."
        yield Claim(
            f"Section 5: {statement}", "simulation", spread.value > least, "yes", *spread, note
        )
    rank = scores["correlation"].corr(scores["rls_db"], method="spearman")
    yield Claim(
        "Section 6: |r| of the noisy ECG and the IP tells how well RLS will do",
        "simulation",
        rank > tolerances["telling_rank_correlation"],
        "yes",
        rank,
        note="Simulated. Rank correlation of |r| and SNR gain over all trials of both sweeps; "
        f"holds above {tolerances['telling_rank_correlation']:g}.",
    )


def findings(results: Results) -> list[str]:
    return [
        _tables_finding(results),
        _reference_finding(results["quality"]),
        pressing_finding(results["pressing_scores"], results["harm"]),
    ]


def _tables_finding(results: Results) -> str:
    scores, paper = results["scores"], tables.published_table(results.published)
    headline, _ = _rows_agree(paper, results.published)
    abnormal_db = tables.gains_by_window(scores, "abnormal")["rls"].median()
    opening, where = "An & Stylios's", "on synthetic signals"
    if results.source == "physionet":
        inside = [claim.holds for claim in _table_values(scores, paper)]
        where = "here"
        opening = (
            f"{inside.count(True)} of the {len(inside)} values in An & Stylios's "
            "tables lie inside the 5-95% band over all windows of the record; their"
        )
    return (
        f"{opening} headline gain is {headline.published:.1f} dB, its own MSE gives "
        f"{headline.reproduced:.1f} dB, and the median {where} is {abnormal_db:.1f} dB."
    )


def _reference_finding(quality: pd.DataFrame) -> str:
    spoiled = quality[quality["spoiled_by"] == "unrelated wander"]
    behind = spoiled[spoiled["rls_gain_db"] < spoiled["iir_gain_db"]]["correlation"]
    return "RLS is handed the true noise; with other motion in its reference it " + (
        f"is behind the 0.5 Hz high-pass at a correlation of {behind.max():g}."
        if len(behind)
        else f"still leads the 0.5 Hz high-pass at r = {spoiled['correlation'].min():g}."
    )


def pressing_finding(scores: pd.DataFrame, limits: pd.DataFrame) -> str:
    gain_db = scores[scores["sweep"] == AS_PUBLISHED][["rls_db", "iir_db"]].median()
    lighter = limits[limits["sweep"] == "lighter pressing"]
    harms = " and ".join(
        f"to {row.against} "
        + {0: "nowhere in the sweep", 1: "from the start"}.get(
            row.harm_below, f"below |r| = {row.harm_below:.2f}"
        )
        for row in lighter.itertuples()
    )
    return (
        f"With simulated impedance pneumography as its reference RLS gains {gain_db['rls_db']:.1f} "
        f"dB (the high-pass {gain_db['iir_db']:.1f} dB); as pressing gets lighter it loses {harms}."
    )
