"""The verdicts on the paper's circuit, correlations and filter."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from steadytrace.claims import Claim
from steadytrace.metrics.intervals import bootstrap, interval_in
from steadytrace.seeds import stream
from steadytrace.studies.handover import Published, Results
from steadytrace.studies.ko2012.bench import gain_change
from steadytrace.studies.ko2012.filtering import arp_limit_percent
from steadytrace.studies.ko2012.model import INPUT_OHM, Site

_CONTROLS = {
    "constant": "a constant reference",
    "other_trial": "another trial's reference",
    "high_pass": "the 0.5 Hz high-pass",
}
_INTERVAL = "Mean and 95% bootstrap interval over the virtual subjects"


def judge(results: Results) -> list[Claim]:
    published, seed = results.published, results.seed
    trials = results["trials"].query("setting == 'paper'")
    hcp = trials.query("filter == 'hcp'")
    return [
        *_table1(results["table1"], published),
        *_impedance_swing(published),
        *_correlations(hcp, results["calibration"].iloc[0], published),
        *_snr(results["filters"], published),
        *_controls(trials, seed),
        *_arp(hcp, published, seed),
        _r_peaks(results["r_peaks"], published),
    ]


def _table1(table: pd.DataFrame, published: Published) -> Iterator[Claim]:
    tolerance = published["tolerances"]["table1_relative"]
    for row in table.itertuples():
        name = f"Table I: the heart's share in the HCP channel at Z5 = {row.bridge_ohm:g} Ω (%)"
        values = row.published_percent, row.circuit_percent
        if row.bridge_ohm == published["table1_input_ohm"]:
            note = f"This row sets Z1 + Z3 = {2 * Site.skin_ohm / 1e3:g} kΩ through eq. 2."
            yield Claim(name, "calibration", None, *values, note=note)
        else:
            holds = abs(row.circuit_percent / row.published_percent - 1) <= tolerance
            note = f"The circuit at 1 Hz; holds within {tolerance:.0%}. It tests the table's form."
            yield Claim(name, "analytic", holds, *values, note=note)
    ohm, limit = published["leak"]["up_to_ohm"], published["leak"]["below_percent"]
    most = table.loc[table["bridge_ohm"] <= ohm, "whole_ecg_percent"].max()
    yield Claim(
        f"Up to Z5 = {ohm:g} Ω, under {limit:g}% of the ECG reaches the HCP channel (%)",
        "analytic",
        most < limit,
        limit,
        most,
        note="RMS of a whole ECG through the RC electrodes, with Z1 + Z3 from Table I.",
    )


def _impedance_swing(published: Published) -> Iterator[Claim]:
    series_ohm, share = Site.skin_ohm + Site.electrode_ohm, published["swing_percent"] / 100
    yield Claim(
        "Noise from a 50-150% swing of the impedances (% of the signal)",
        "calibration",
        None,
        published["swing_percent"],
        100 * gain_change(series_ohm, 1.0, 1.5),
        note=f"Read as the change from rest, it sets Z1 + Z2 = {series_ohm / 1e3:g} kΩ. Read peak "
        f"to peak it needs about {share * INPUT_OHM / 1e3:.0f} kΩ, less than Table I's Z1 alone.",
    )
    limit_mv = published["tolerances"]["very_small_share"] * published["ecg_mv"]
    artefact_mv = 1e3 * published["half_cell_v"] * share
    yield Claim(
        "The influence of an impedance change is very small (mV)",
        "analytic",
        artefact_mv < limit_mv,
        "very small",
        artefact_mv,
        note=f"In eq. 1 the same {share:.2%} also multiplies the half-cell potential, here its "
        f"least value, when one electrode moves. Holds under {limit_mv:g} mV. A ground electrode "
        "of the same metal would cancel most of that potential, but eq. 1 has none.",
    )


def _correlations(hcp: pd.DataFrame, fitted: pd.Series, published: Published) -> Iterator[Claim]:
    paper, tolerances, r = published["correlation"], published["tolerances"], hcp["correlation"]
    yield Claim(
        "Mean correlation of the HCP channel with the artefact",
        "calibration",
        None,
        paper["mean"],
        r.mean(),
        note=f"It sets the delay between the pairs: {1e3 * fitted['delay_s']:.0f} ms in a pull.",
    )
    yield Claim(
        "Highest correlation, under repeated pushes",
        "calibration",
        None,
        paper["push"],
        r[hcp["motion"] == "push"].max(),
        note="Because of this value, a push is given almost no delay.",
    )
    low, high = (factor * paper["sd"] for factor in tolerances["sd_factors"])
    weak = "Weak evidence: it follows from assumed spreads, and only the mean was fitted."
    yield Claim(
        "Standard deviation of the correlation",
        "simulation",
        low <= r.std() <= high,
        paper["sd"],
        r.std(),
        note=f"Over {len(r)} trials; holds from {low:.2f} to {high:.2f}. {weak}",
    )
    least = np.percentile(r, tolerances["least_percentile"])
    yield Claim(
        "Lowest correlation",
        "simulation",
        abs(least - paper["least"]) <= tolerances["least_correlation"],
        paper["least"],
        least,
        note=f"Percentile {tolerances['least_percentile']}, where the least of ten values lies; "
        f"holds within {tolerances['least_correlation']:g}. {weak}",
    )


def _snr(filters: pd.DataFrame, published: Published) -> Iterator[Claim]:
    rows = filters.query("setting == 'paper'").set_index("filter")
    paper, tolerance = published["snr_db"], published["tolerances"]["snr_db"]
    before, after = (interval_in(rows.loc[name], "snr_db") for name in ("unfiltered", "hcp"))
    note = "It sets the size of the artefact."
    yield Claim("SNR before LMS (dB)", "calibration", None, paper["before"], *before, note)
    controls = ", ".join(f"{text} {rows['snr_db'][name]:.1f}" for name, text in _CONTROLS.items())
    yield Claim(
        "SNR after LMS (dB)",
        "simulation",
        abs(after.value - paper["after"]) <= tolerance,
        paper["after"],
        *after,
        f"{_INTERVAL}; holds within {tolerance:g} dB. Controls: {controls}. The paper gives its "
        "step without the rate or the reference's unit; here they are 360 Hz and unit power.",
    )


def _controls(trials: pd.DataFrame, seed: int) -> Iterator[Claim]:
    subjects = trials.pivot_table("snr_db", "record", "filter")
    for name, text in _CONTROLS.items():
        lead = bootstrap(subjects["hcp"] - subjects[name], stream(seed, "ko2012", name), np.mean)
        yield Claim(
            f"The gain is owed to the HCP reference: SNR over {text} (dB)",
            "simulation",
            lead.low > 0,
            "implied",
            *lead,
            f"{_INTERVAL}; holds if the interval lies above zero. The paper runs no control.",
        )


def _arp(hcp: pd.DataFrame, published: Published, seed: int) -> Iterator[Claim]:
    below, limit = (
        published["weak_reference"][key] for key in ("below_correlation", "arp_percent")
    )
    one_weight = float(arp_limit_percent(np.array(below)))
    yield Claim(
        f"At r = {below:g}, one fixed weight removes under {limit:g}% of the artefact (%)",
        "analytic",
        one_weight < limit,
        limit,
        one_weight,
        note="1 − √(1 − r²), with ARP as a ratio of amplitudes; the paper does not define it. "
        f"As a ratio of powers the limit is {100 * below**2:.0f}%.",
    )
    weak = hcp.loc[hcp["correlation"] < below, "arp_percent"]
    share, needed = (weak < limit).mean(), published["tolerances"]["trial_share"]
    yield Claim(
        f"LMS removes under {limit:g}% of the artefact when r < {below:g} (share of trials)",
        "simulation",
        share >= needed,
        1,
        share,
        note=f"Of {len(weak)} such trials; holds from {needed:g}. An adapting filter of several "
        "taps can undo part of a delay, and so pass the limit of one fixed weight.",
    )
    ranks = [
        one["correlation"].corr(one["arp_percent"], "spearman") for _, one in hcp.groupby("record")
    ]
    trend = bootstrap(ranks, stream(seed, "ko2012", "trend"), np.mean)
    yield Claim(
        "ARP rises with the correlation (Spearman's ρ within a subject)",
        "simulation",
        trend.low > 0,
        "yes",
        *trend,
        f"{_INTERVAL}; holds if the interval lies above zero.",
    )


def _r_peaks(table: pd.DataFrame, published: Published) -> Claim:
    level_db, needed = (published["r_peaks"][key] for key in ("from_snr_db", "accuracy_percent"))
    unfiltered = table.query("filter == 'unfiltered'").set_index("input_snr_db")
    worst = unfiltered.loc[unfiltered.loc[level_db:, "accuracy_percent"].idxmin()]
    accuracy = interval_in(worst, "accuracy_percent")
    return Claim(
        f"From an SNR of {level_db:g} dB, R peaks are found with over {needed:g}% accuracy (%)",
        "simulation",
        accuracy.value > needed,
        needed,
        *accuracy,
        f"{_INTERVAL}, at the worst such level. At {unfiltered.index[0]:g} dB it is "
        f"{unfiltered['accuracy_percent'].iloc[0]:.0f}%. The detector is SleepECG's.",
    )


def findings(results: Results) -> list[str]:
    """The study in a few sentences."""
    snr = results["filters"].query("setting == 'paper'").set_index("filter")["snr_db"]
    controls = ", ".join(f"{text} {snr[name]:.1f} dB" for name, text in _CONTROLS.items())
    cells = results["grid"].pivot(index=["step", "taps"], columns="filter", values="snr_db")
    step, taps = best = cells["hcp"].idxmax()
    gains = cells.loc[best] - cells["unfiltered"][best]
    return [
        f"In simulation, Ko's LMS takes the SNR from {snr['unfiltered']:.1f} dB (an input) to "
        f"{snr['hcp']:.1f} dB; the paper measured {results.published['snr_db']['after']:g} dB.",
        f"The controls reach: {controls}.",
        f"The grid's best cell, picked afterwards (step {step:g}, {taps} taps), gains "
        f"{gains['hcp']:.1f} dB with the HCP reference and {gains['constant']:.1f} dB with a "
        "constant one.",
    ]
