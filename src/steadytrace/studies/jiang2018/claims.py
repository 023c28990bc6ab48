"""The verdicts on the paper's table, its arithmetic, its notch and its shaken leads."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import signal

from steadytrace.claims import Claim
from steadytrace.dsp.filters import butterworth
from steadytrace.metrics.intervals import interval_in
from steadytrace.studies.handover import Published, Results
from steadytrace.studies.jiang2018.model import DRIVES, FS, MAINS_HZ, MAINS_PEAK_V, Bench
from steadytrace.studies.jiang2018.robustness import CLEAR_LEAD_DB

_MEAN = "Mean and 95% bootstrap interval over the virtual subjects"


def judge(results: Results) -> list[Claim]:
    published = results.published
    lines = results["lines"].set_index(["experiment", "channel"])
    claims = [*_table1(results, lines, published), *_arithmetic(published)]
    for experiment in published["table1"]:
        claims += _spectrum(experiment, lines.loc[experiment], published)
        claims += _notch(experiment, lines.loc[experiment], results["notch_damage"], published)
    return [*claims, *_order(results, published), *_shaking(results["shaking"], published)]


def _table1(results: Results, lines: pd.DataFrame, published: Published) -> Iterator[Claim]:
    bench, tolerance = results["calibration"].iloc[0], published["tolerances"]["table1_db"]
    yield Claim(
        "Fig. 9, ECG: the 50 Hz line without a shield (dB)",
        "calibration",
        None,
        published["active_db"]["ecg"] + published["table1"]["ecg"]["active"],
        *interval_in(lines.loc["ecg", "none"], "line_50_db"),
        f"It sets each lead's coupling to the mains: {1e12 * bench['lead_mains_farad']:.2f} pF.",
    )
    fitted = {
        (
            "ecg",
            "ground",
        ): f"It sets the right leg's series resistance: {bench['drl_ohm'] / 1e6:.2g} "
        f"MΩ, which leaves {bench['common_mode_mv']:.0f} mV of common mode.",
        ("ecg", "bias"): "It sets the share of the common mode that the bias shield follows: "
        f"{bench['bias_gain']:.2f}.",
    }
    for _, row in results["table1"].iterrows():
        experiment, drive = row["experiment"], row["channel"]
        name = f"Table 1, {experiment.upper()}: {drive} shield below no shield (dB)"
        values = row["published_db"], *interval_in(row, "suppression_db")
        if note := fitted.get((experiment, drive)):
            yield Claim(name, "calibration", None, *values, note)
            continue
        ceiling_db = lines.loc[experiment, "no_mains"]["suppression_db"]
        yield Claim(
            name,
            "simulation",
            abs(row["suppression_db"] - row["published_db"]) <= tolerance,
            *values,
            f"{_MEAN}; holds within {tolerance:g} dB. The circuit is the one fitted on ECG. With "
            f"the mains off, the signal's own spectrum would read {ceiling_db:.1f} dB.",
        )


def _arithmetic(published: Published) -> Iterator[Claim]:
    cable, shield = published["cable_current"], published["driven_shield"]
    hum_mv = 1e3 * cable["ampere"] * 2 * cable["electrode_ohm"]
    yield Claim(
        "0.1 µA through two electrodes of 5 kΩ gives 1 mV",
        "analytic",
        abs(hum_mv / cable["mv"] - 1) <= published["tolerances"]["closed_form_relative"],
        cable["mv"],
        hum_mv,
        note="Ohm's law.",
    )
    divider = shield["driver_ohm"] / (shield["coupling_ohm"] + shield["driver_ohm"])
    shield_uv = 1e6 * MAINS_PEAK_V / np.sqrt(2) * divider
    yield Claim(
        "The mains puts a few dozen µV on a driven shield (µV RMS)",
        "analytic",
        shield_uv < shield["below_uv"],
        "a few dozen",
        shield_uv,
        note=f"Vpow·Z0/(Z1 + Z0) with Z1 = {shield['coupling_ohm'] / 1e6:g} MΩ and Z0 = "
        f"{shield['driver_ohm']:g} Ω; holds under {shield['below_uv']:g} µV.",
    )
    design = butterworth(3, (MAINS_HZ - 3, MAINS_HZ + 3), "bandstop", FS)
    response = signal.freqz_sos(design, [MAINS_HZ, 2 * MAINS_HZ], fs=FS)[1]
    pass_db, harmonic_db = -20 * np.log10(np.abs(response))
    yield Claim(
        "A 3rd-order Butterworth notch, 6 Hz wide, takes 120 dB off 50 Hz (dB)",
        "analytic",
        2 * pass_db >= published["notch_depth_db"],
        published["notch_depth_db"],
        2 * pass_db,
        note=f"47-53 Hz, forward and backward; holds if at least as deep. One pass gives "
        f"{pass_db:.0f} dB, since the null lies at the geometric centre, just under 50 Hz.",
    )
    yield Claim(
        "The notch leaves the harmonics (dB taken off 100 Hz)",
        "analytic",
        2 * harmonic_db < published["tolerances"]["unchanged_db"],
        "yes",
        2 * harmonic_db,
        note="The same design at the nearest harmonic.",
    )


def _spectrum(experiment: str, lines: pd.DataFrame, published: Published) -> Iterator[Claim]:
    name, tolerances = experiment.upper(), published["tolerances"]
    level = interval_in(lines.loc["active"], "line_50_db")
    if experiment != "ecg":  # there it only repeats Table 1, the unshielded line being fitted
        yield Claim(
            f"Fig. 9, {name}: the 50 Hz line with the active shield (dB)",
            "simulation",
            abs(level[0] - published["active_db"][experiment]) <= tolerances["level_db"],
            published["active_db"][experiment],
            *level,
            f"{_MEAN}; holds within {tolerances['level_db']:g} dB. With the mains off it is "
            f"{lines['line_50_db']['no_mains']:.1f} dB: that much is the signal, not the shield.",
        )
    over_floor = lines.filter(regex=r"line_\d+_db$") - lines.loc["no_mains"].filter(
        regex=r"line_\d+_db$"
    )
    left_db = over_floor.loc["active"].max()
    yield Claim(
        f"{name}: the active shield leaves no line at 50, 100 or 150 Hz (dB over the floor)",
        "simulation",
        left_db < tolerances["line_db"],
        "yes",
        left_db,
        note=f"The highest of the three, against the same recording with the mains off; holds "
        f"under {tolerances['line_db']:g} dB. Unshielded: {over_floor.loc['none'].max():.0f} dB.",
    )


def _notch(
    experiment: str, lines: pd.DataFrame, damage: pd.DataFrame, published: Published
) -> Iterator[Claim]:
    name, tolerances = experiment.upper(), published["tolerances"]
    row = damage.set_index("experiment").loc[experiment]
    yield Claim(
        f"{name}: the notch cuts a hole in the signal's spectrum (dB lost over 47-53 Hz)",
        "simulation",
        row["hole_db"] >= tolerances["hole_db"],
        "yes",
        *interval_in(row, "hole_db"),
        f"{_MEAN}; holds from {tolerances['hole_db']:g} dB. The RMS error that it adds is "
        f"{row['distortion_percent']:.1f}% of the signal, and {row['largest_error_uv']:.0f} µV at "
        "its peak.",
    )
    errors = lines["error_uv"]
    yield Claim(
        f"{name}: the active shield is nearer the truth than the notch (RMS error, µV)",
        "simulation",
        errors["active"] < errors["notch"],
        "yes",
        *interval_in(lines.loc["active"], "error_uv"),
        f"{_MEAN}; holds below the notch's {errors['notch']:.1f} µV.",
    )


def _order(results: Results, published: Published) -> Iterator[Claim]:
    needed = published["tolerances"]["subject_share"]
    levels = results["subjects"].pivot(
        index=["experiment", "record"], columns="channel", values="line_50_db"
    )
    falls = (np.diff(levels[list(DRIVES)]) < 0).all(axis=1)
    shares = pd.Series(falls, levels.index).groupby("experiment").mean()
    each = ", ".join(f"{name.upper()} {share:.0%}" for name, share in shares.items())
    yield Claim(
        "In every subject the hum falls from no shield to ground, bias and active (share)",
        "simulation",
        shares.min() >= needed,
        1,
        shares.min(),
        note=f"{each}; holds if all reach {needed:.0%}. Where the hum nears the signal's own "
        "spectrum, the order is chance. The mean order of the first three was fitted.",
    )
    ordering = results["ordering"]
    widest = ordering[ordering["spread"] == ordering["spread"].max()].set_index("step")
    steps = ", ".join(f"{step} {share:.0%}" for step, share in widest["share"].items())
    share, low, high, spread = widest.loc["whole order", ["share", "low", "high", "spread"]]
    yield Claim(
        "That order belongs to the drives, whatever the components (share of benches)",
        "simulation",
        share >= needed,
        "implied",
        share,
        low,
        high,
        f"Values within a factor of {spread:g}, each step by {CLEAR_LEAD_DB:g} dB or more; exact "
        f"95% interval; holds from {needed:.0%}. By step: {steps}.",
    )


def _shaking(table: pd.DataFrame, published: Published) -> Iterator[Claim]:
    rows, unchanged_db = table.set_index("channel"), published["tolerances"]["unchanged_db"]
    yield Claim(
        "Fig. 10: shaking disturbs the unshielded channel (rise in RMS, dB)",
        "calibration",
        None,
        "greatly",
        *interval_in(rows.loc["none"], "rise_db"),
        f"The subject is given a static charge of {Bench.static_v:g} V so that it does.",
    )
    yield Claim(
        "Fig. 10: shaking disturbs the channel with the ground shield (rise in RMS, dB)",
        "calibration",
        None,
        "slightly",
        *interval_in(rows.loc["ground"], "rise_db"),
        "The shield is put on the negative rail of a single supply so that it does.",
    )
    for drive, disturbed in ("bias", True), ("active", False):
        verb, side = ("disturbs", "above") if disturbed else ("does not disturb", "under")
        yield Claim(
            f"Fig. 10: shaking {verb} the channel with the {drive} shield (rise in RMS, dB)",
            "simulation",
            (rows["rise_db"][drive] > unchanged_db) == disturbed,
            "yes",
            *interval_in(rows.loc[drive], "rise_db"),
            f"{_MEAN}; holds {side} {unchanged_db:g} dB. Only the paper's mechanism is modelled: "
            "a changing CL and RL act on the steady voltage between core and shield.",
        )


def findings(results: Results) -> list[str]:
    """The study in a few sentences."""
    table = results["table1"].query("experiment != 'ecg' or channel == 'active'")
    tolerance = results.published["tolerances"]["table1_db"]
    near = (table["suppression_db"] - table["published_db"]).abs() <= tolerance
    whole = results["ordering"].query("step == 'whole order'").sort_values("spread").iloc[-1]
    damage = results["notch_damage"].set_index("experiment")["distortion_percent"]
    return [
        f"A simulated circuit with three values fitted on Jiang's ECG experiment predicts "
        f"{near.sum()} of the other {len(near)} entries of Table 1 within {tolerance:g} dB.",
        f"The order none, ground, bias, active survives in {whole['share']:.0%} of circuits whose "
        f"values lie within a factor of {whole['spread']:g}.",
        "On hum-free signals the notch adds an RMS error of "
        + ", ".join(f"{percent:.1f}% ({name.upper()})" for name, percent in damage.items())
        + ".",
    ]
