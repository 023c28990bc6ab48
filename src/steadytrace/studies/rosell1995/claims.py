"""The verdicts: what set the simulator, what follows from the equations, and what is predicted."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from steadytrace.claims import Claim
from steadytrace.metrics.intervals import band
from steadytrace.studies.handover import Published, Results
from steadytrace.studies.rosell1995 import theory
from steadytrace.studies.rosell1995.filtering import CONTROLS, METHOD
from steadytrace.studies.rosell1995.model import BREATHINGS
from steadytrace.studies.rosell1995.sweeps import AS_BUILT, SETTLED

_COHORTS = "Median and 5-95% band of simulated cohorts"
_SUBJECTS = "Median and 5-95% band of simulated subjects"
_STATISTICS = {"mean": "mean", "std": "standard deviation", "min": "least"}


def judge(results: Results) -> list[Claim]:
    published = results.published
    return [
        *_inputs(results),
        *analytic(published),
        *_correlations(results["channels"], results["table1"], published),
        *_improvements(results["scores"], results["improvement"], published),
        _orders(results["varied"], published),
        *_gain_error(results["gain_error"], published),
        *_other_artefacts(results),
    ]


def _of_filter(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["output"] == METHOD]


def _input(claim: str, published: float | str, values: Any, note: str) -> Claim:
    return replace(Claim(claim, "calibration", None, published, *values), note=note)


def _predicted(claim: str, holds: Any, published: float | str, values: Any, note: str) -> Claim:
    return replace(Claim(claim, "simulation", bool(holds), published, *values), note=note)


def _in_band(claim: str, row: Any) -> Claim:
    holds = row.low <= row.published <= row.high
    values = row.median, row.low, row.high
    return _predicted(claim, holds, row.published, values, f"{_COHORTS}; holds inside the band.")


def _inputs(results: Results) -> Iterator[Claim]:
    published = results.published
    row = results["table1"].query("manoeuvre == 'apnoea' and statistic == 'mean'").iloc[0]
    yield _input(
        "Table I, apnoea: mean correlation of HF and LF",
        row["published"],
        row[["median", "low", "high"]],
        f"{_COHORTS}. The noise was fitted to it: {results['physics']['noise'].item():.3f} of "
        "breathing's RMS in each channel.",
    )
    for row in results["table2"].itertuples():
        claim = f"Table II, {row.manoeuvre}: {_STATISTICS[row.statistic]} of HF/LF"
        values = row.median, row.low, row.high
        yield _input(claim, row.published, values, f"{_COHORTS}; subjects are drawn from it.")
    ratio = published["cardiac_ratio"]
    yield _input("HF/LF of the cardiac artefact", ratio, [ratio], "Every subject is given it.")
    for motion, scores in _of_filter(results["scores"]).groupby("manoeuvre", sort=False):
        yield _input(
            f"Table III, {motion}: SAR at LF (%)",
            stats.gmean(published["low_sar_percent"][motion]),
            band(scores["sar_LF"]),
            f"{_SUBJECTS}; the geometric mean of the legible rows sets the size of the motion.",
        )


def analytic(published: Published) -> Iterator[Claim]:
    ventilation, ratios = theory.ventilation_ratio(published), published["ratios"]
    for limb, level in published["ratio_significance"].items():
        count = published["subjects"]
        test = stats.ttest_ind_from_stats(*ratios[limb], count, *ratios["normal"], count, False)
        claim = f"HF/LF of the {limb} differs from that of breathing (p)"
        note = "Welch's test on Table II; holds at or below the paper's level."
        yield Claim(claim, "analytic", test.pvalue <= level, level, test.pvalue, note=note)

    weights = theory.output_weights(
        ventilation, theory.cancelling_k2(ventilation, ratios["arms"][0])
    )
    printed, tolerance = theory.Weights(**published["eq11"]), published["tolerances"]["eq11"]
    swapped = np.abs(np.subtract(weights[1:], printed[:0:-1])).max()
    for name, found, stated in zip(
        ("breathing", "HF noise", "LF noise"), weights, printed, strict=True
    ):
        note = f"Eq. 10 with Table II's means; holds within {tolerance:g}."
        if name != "breathing":
            note += f" With the two noises swapped, both are within {swapped:.2f}."
        holds = abs(found - stated) <= tolerance
        yield Claim(f"Eq. 11: weight of {name}", "analytic", holds, stated, found, note=note)

    limit, error = published["limit"], published["tolerated_gain_error"]
    left = theory.output_weights(ventilation, -limit, error).signal / weights.signal
    yield Claim(
        "With the limiter, an error of 10% in K1 cannot cancel breathing (share left)",
        "analytic",
        left > 0,
        "yes",
        left,
        note="Without noise, K2 runs to its limit; holds if anything is left. The mean apnoea "
        f"needs K2 = {theory.cancelling_k2(ventilation, ratios['apnoea'][0]):.1f}.",
    )


def _correlations(
    channels: pd.DataFrame, table1: pd.DataFrame, published: Published
) -> Iterator[Claim]:
    row = next(table1.query("manoeuvre == 'apnoea' and statistic == 'min'").itertuples())
    yield _in_band("Table I, apnoea: least correlation", row)
    breathing = channels[channels["manoeuvre"].isin(BREATHINGS)]
    least = band(breathing.groupby("cohort")["correlation"].min())
    stated = published["least_breathing_correlation"]
    claim = "Table I: in breathing the correlation is 0.97 or more (least)"
    note = f"{_COHORTS}; holds if the median reaches it. The noise comes from the apnoea's mean."
    yield _predicted(claim, least.value >= stated, stated, least, note)


def _improvements(
    scores: pd.DataFrame, improvement: pd.DataFrame, published: Published
) -> Iterator[Claim]:
    for row in improvement.dropna(subset="published").itertuples():
        what = f"{_STATISTICS[row.statistic]} of the improvement over {row.over} (%)"
        yield _in_band(f"Table III, {row.manoeuvre}: {what}", row)

    limbs = scores[scores["manoeuvre"] != "apnoea"]
    wide = limbs.pivot(index=["cohort", "subject", "manoeuvre"], columns="output", values="over_LF")
    improved = (wide[METHOD] > 0).groupby(["cohort", "subject"]).all()
    share, stated = band(improved.groupby("cohort").mean()), 1 - 1 / published["subjects"]
    claim = "All but one of nine subjects improve for both arms and legs (share)"
    note = f"{_COHORTS}; holds if the median reaches it."
    yield _predicted(claim, share.value >= stated - 1e-9, stated, share, note)

    means = wide.groupby("cohort").mean()
    lead = band(means[METHOD] - means[list(CONTROLS)].max(axis=1))
    claim = "The second carrier brings the improvement for the limbs (points over the best control)"
    note = f"{_COHORTS}; holds if all of it is above 0."
    yield _predicted(claim, lead.low > 0, "yes", lead, note)

    faster = band(_of_filter(limbs)["faster"])
    claim = "What is left of the artefact lies at higher frequencies (mean frequency over LF's)"
    yield _predicted(
        claim, faster.low > 1, "yes", faster, f"{_SUBJECTS}; holds if all of it is above 1."
    )


def _orders(varied: pd.DataFrame, published: Published) -> Claim:
    rows = _of_filter(varied[varied["varied"] == "order"])
    sar = rows.pivot(index=["cohort", "subject", "manoeuvre"], columns="level", values="sar_out")
    gains_db = 20 * np.log10(sar.drop(columns=0).div(sar[0], axis=0))
    medians_db = gains_db.groupby("manoeuvre").median().stack()
    motion, order = medians_db.idxmax()
    gain_db, most_db = (
        band(gains_db[order].xs(motion, level="manoeuvre")),
        published["tolerances"]["order_gain_db"],
    )
    return _predicted(
        "A higher order brings no significant improvement (dB over order 0)",
        gain_db.value < most_db,
        "yes",
        gain_db,
        f"{_SUBJECTS} at its best ({motion}, order {order:g}); holds under {most_db:g} dB.",
    )


def _gain_error(table: pd.DataFrame, published: Published) -> Iterator[Claim]:
    tolerances, table = published["tolerances"], _of_filter(table)
    free = table[
        (table["limiter"] == "off") & (table["eq14_db"].abs() <= tolerances["eq14_range_db"])
    ]
    miss_db = (free["sar_db"] - free["eq14_db"]).abs().groupby(free["model"]).max()
    miss_db = miss_db.reindex([SETTLED, AS_BUILT])
    yield _predicted(
        "Eq. 14 gives the output's SAR after adaptation (largest miss, dB)",
        miss_db[SETTLED] <= tolerances["eq14_db"],
        0,
        [miss_db[SETTLED]],
        f"Ideal channels, a settled filter and no limiter; holds within {tolerances['eq14_db']:g} "
        f"dB. With noise and the paper's forgetting factor it is {miss_db[AS_BUILT]:.1f} dB.",
    )
    quiet = table[table["high_sar_db"] == table["high_sar_db"].max()]
    quiet = quiet[quiet["gain_error"].abs() <= published["tolerated_gain_error"]]
    worst_db = quiet.groupby(["model", "limiter"])["sar_db"].min()
    where = f"the worst error up to 10%, at an input SAR of {table['high_sar_db'].max():g} dB"
    saved_db = (worst_db.xs("on", level=1) - worst_db.xs("off", level=1))[[SETTLED, AS_BUILT]]
    ideal = quiet[quiet["model"] == SETTLED].pivot(
        index="gain_error", columns="limiter", values="sar_db"
    )
    most_db = ideal["on"] - ideal["off"]
    yield _predicted(
        "The limiter protects breathing from an error in K1 (dB over no limiter)",
        saved_db[SETTLED] > tolerances["eq14_db"],
        "yes",
        [saved_db[SETTLED]],
        f"Ideal channels, {where}; holds above {tolerances['eq14_db']:g} dB. It saves most, "
        f"{most_db.max():.1f} dB, at an error of {most_db.idxmax():.0%}. In the full model the "
        f"worst error gains {saved_db[AS_BUILT]:.1f} dB.",
    )
    correlation = (1 + 10 ** (-worst_db[AS_BUILT, "on"] / 10)) ** -0.5
    least = tolerances["proportional_correlation"]
    claim = "With the limiter the output stays proportional to breathing (correlation)"
    note = f"The full model, {where}; holds from {least:g}."
    yield _predicted(claim, correlation >= least, "yes", [correlation], note)


def _other_artefacts(results: Results) -> Iterator[Claim]:
    published = results.published
    errors = _of_filter(results["together_subjects"])["weight_error"]
    within = errors.abs() <= published["weight_error"]
    least = published["tolerances"]["weight_share"]
    yield _predicted(
        "In breathing with motion, the best weight is within 10% of that for motion alone (share)",
        within.mean() > least,
        1,
        [within.mean()],
        f"Simulated subjects; holds above {least:g}. The simulator adds the two, so this tests the "
        "estimate under noise, and not whether a body adds them.",
    )
    by_size = _of_filter(results["cardiac_subjects"]).groupby("size")["over_constant"]
    sizes = results["physics"]["cardiac"].item(), results["cardiac_subjects"]["size"].max()
    adult, large = (band(by_size.get_group(size)) for size in sizes)
    note = f"{_SUBJECTS}, at {sizes[0]:g} of breathing's RMS; holds unless all of it is above 0."
    claim = (
        "In adults no reduction of the cardiac artefact can be shown (% over a constant reference)"
    )
    yield _predicted(claim, adult.low <= 0, "yes", adult, note)
    note = f"{_SUBJECTS}, at {sizes[1]:g} of breathing's RMS; holds if all of it is above 0."
    claim = "A large cardiac artefact could be reduced (% over a constant reference)"
    yield _predicted(claim, large.low > 0, "feasible", large, note)


def findings(results: Results) -> list[str]:
    """The study in a few sentences."""
    means = results["improvement"].query("over == 'LF' and statistic == 'mean'")
    ours = _of_filter(means)
    found = ", ".join(
        f"{row.median:.0f}% for {row.manoeuvre} (paper {row.published:.0f}%)"
        for row in ours.itertuples()
    )
    control = means[means["output"] != METHOD]["median"].max()
    kept = band(_of_filter(results["scores"])["breathing_kept"])
    published = results.published
    ventilation = theory.ventilation_ratio(published)
    k2 = theory.cancelling_k2(ventilation, published["ratios"]["arms"][0])
    weights = theory.output_weights(ventilation, k2)
    return [
        f"In simulation, the two-frequency filter improves the mean SAR over 57 kHz by {found}; "
        f"the best control reaches {control:.0f}%.",
        f"In a subject's worst kind of breathing it keeps a median {kept.value:.0%} of the "
        f"amplitude, and {kept.low:.0%} or less in one subject of twenty.",
        f"The paper's eq. 10 weighs the HF and LF noise by {weights.high_noise:.1f} and "
        f"{weights.low_noise:.1f}; its eq. 11 prints {published['eq11']['high_noise']:g} and "
        f"{published['eq11']['low_noise']:g}.",
    ]
