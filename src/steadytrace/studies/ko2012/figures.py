"""The figures of the Ko et al. study."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from steadytrace.figures import style
from steadytrace.figures.style import Drawn, new_figure
from steadytrace.studies.handover import Results
from steadytrace.studies.ko2012.filtering import arp_limit_percent

_ORIGIN = "Simulated electrodes with MIT-BIH ECG and nstdb motion; not a measurement"
_FILTERS = {
    "unfiltered": ("Unfiltered", style.NOISY),
    "hcp": ("LMS, HCP reference", style.GREEN),
    "constant": ("LMS, constant reference", style.ORANGE),
    "other_trial": ("LMS, another trial's reference", style.PURPLE),
    "high_pass": ("0.5 Hz high-pass", style.BLUE),
}


def fig06_bridge(results: Results) -> Drawn:
    """Simulated. The two channels while one half-cell potential is a 1 Hz sine, with the smallest
    and largest bridge of Table I, and that table against the solved circuit. The 1000 ohm row set
    the skin's resistance.
    """
    traces, table1 = results["sine"], results["table1"]
    title = "Fig. 6 and Table I: the bridge Z5 hides the heart and keeps the half-cell potential"
    figure, axes = new_figure(title, 1, 3, (11, 3.6))
    for axis, ohm in zip(axes, traces["bridge_ohm"].agg(["min", "max"]), strict=False):
        trace = traces[traces["bridge_ohm"] == ohm]
        axis.plot("time_s", "ecg_mv", data=trace, color=style.RED, label="ECG channel")
        axis.plot("time_s", "hcp_mv", data=trace, color=style.GREEN, label="HCP channel")
        axis.set(title=f"Z5 = {ohm:g} Ω", xlabel="Time (s)", ylabel="mV")
    axes[2].loglog("bridge_ohm", "circuit_percent", data=table1, color=style.TRUTH, label="Circuit")
    axes[2].loglog("bridge_ohm", "published_percent", "o", data=table1, label="Table I")
    axes[2].set(xlabel="Z5 (Ω)", ylabel="Heart's share in the HCP channel (%)")
    return _one_legend(figure), _ORIGIN


def fig07_motions(results: Results) -> Drawn:
    """Simulated. The artefact in the ECG channel and the bridged channel, for the trial with the
    median correlation of each motion. One hidden motion drives both through different electrodes.
    """
    trials = results["examples"].groupby("motion", sort=False)
    title = "Fig. 7: the two channels at the arm, in each motion's median trial"
    figure, axes = new_figure(title, 2, 2, (10, 5.5), sharex=True)
    for axis, (motion, trace) in zip(axes.flat, trials, strict=True):
        axis.plot("time_s", "artefact_mv", data=trace, color=style.RED, label="ECG channel")
        axis.plot("time_s", "reference_mv", data=trace, color=style.GREEN, label="HCP channel")
        axis.set(title=f"{motion}, r = {trace['r'].iloc[0]:.2f}", ylabel="mV")
    for axis in axes[-1]:
        axis.set_xlabel("Time (s)")
    return _one_legend(figure), _ORIGIN


def fig08_filtered(results: Results) -> Drawn:
    """Simulated. The paper's LMS setting on the median push and the median pull, beside its three
    controls. The thin black line is the true ECG.
    """
    title = "Fig. 8: the paper's LMS and its controls, with the true ECG in black"
    shown = results["examples"].query("motion in ('push', 'pull')").groupby("motion", sort=False)
    figure, axes = new_figure(title, len(_FILTERS), 2, (11, 8), sharex=True, sharey="col")
    for column, (motion, trace) in zip(axes.T, shown, strict=True):
        for axis, (name, (label, colour)) in zip(column, _FILTERS.items(), strict=True):
            axis.plot("time_s", "truth_mv", data=trace, color=style.TRUTH, linewidth=0.5)
            axis.plot("time_s", f"{name}_mv", data=trace, color=colour)
            axis.set(title=f"{label} ({motion}, r = {trace['r'].iloc[0]:.2f})", ylabel="mV")
        column[-1].set_xlabel("Time (s)")
    return figure, _ORIGIN


def fig09_arp(results: Results) -> Drawn:
    """Simulated. Artefact reduction against correlation.

    Dots are trials with the HCP reference; lines are the medians of each fifth of the trials. Below
    zero the filter does more harm than the artefact did; the axes are cut at -100% and at r = 0.
    """
    weak, curve = results.published["weak_reference"], np.sin(np.linspace(0, np.pi / 2, 50))
    settings = results["trials"].groupby("setting", sort=False)
    title = "Fig. 9: artefact reduction against the reference's correlation"
    figure, axes = new_figure(title, 1, len(settings), (10, 4.5), sharey=True, squeeze=False)
    for axis, (setting, scores) in zip(axes.flat, settings, strict=True):
        for name in "constant", "other_trial", "high_pass", "hcp":
            label, colour = _FILTERS[name]
            rows = scores[scores["filter"] == name]
            if name == "hcp":
                axis.scatter(rows["correlation"], rows["arp_percent"], 6, colour, alpha=0.4)
            fifths = pd.qcut(rows["correlation"], 5)
            medians = rows.groupby(fifths, observed=True)[["correlation", "arp_percent"]].median()
            axis.plot("correlation", "arp_percent", "o-", data=medians, color=colour, label=label)
        axis.plot(curve, arp_limit_percent(curve), "k--", label="Limit of one fixed weight")
        r, most = weak["below_correlation"], weak["arp_percent"]
        axis.plot([0, r], [most, most], color=style.PUBLISHED, label="The paper's bound")
        axis.set(title=f"Setting: {setting}", xlabel="Correlation", xlim=(0, 1), ylim=(-100, 100))
    axes[0, 0].set_ylabel("ARP (%)")
    return _one_legend(figure), _ORIGIN


def r_peak_accuracy(results: Results) -> Drawn:
    """Simulated. Matched beats over matched, missed and false beats, with every trial scaled to
    each SNR. LMS has the paper's setting. The band is the 95% interval over subjects with the HCP
    reference.
    """
    table, claimed = results["r_peaks"], results.published["r_peaks"]
    figure, axis = new_figure("R-peak accuracy against the SNR before filtering")
    _curves(axis, table, "input_snr_db", "accuracy_percent")
    point = claimed["from_snr_db"], claimed["accuracy_percent"]
    axis.plot(*point, "*", color=style.PUBLISHED, markersize=10, label="The paper's bound")
    axis.set(xlabel="SNR (dB)", ylabel="Accuracy (%)")
    return _one_legend(figure), _ORIGIN


def bridge_effect(results: Results) -> Drawn:
    """Simulated. Worn on the chest, a large bridge lets the heart into the reference, and LMS then
    cancels the ECG. The band is the 95% interval over subjects with the HCP reference.
    """
    title = "The bridge Z5, worn on the chest"
    return _sweep(title, results["bridges"], "bridge_ohm", "Z5 (Ω)", "log")


def delay_effect(results: Results) -> Drawn:
    """Simulated. Every trial with the same delay between the two pairs; a positive delay makes the
    reference late. The band is the 95% interval over subjects with the HCP reference.
    """
    title = "The delay between the pairs"
    return _sweep(title, results["delays"], "delay_ms", "Reference late by (ms)", "linear")


def step_and_taps(results: Results) -> Drawn:
    """Simulated. SNR over the grid of steps and taps, with the controls.

    The paper uses a step of 0.01 and 4 taps. The band is the 95% interval over subjects with the
    HCP reference. A trial that diverges is scored as unfiltered; grid.csv counts them.
    """
    panels = results["grid"].groupby("taps")
    title = "The step and the number of taps"
    figure, axes = new_figure(title, 1, len(panels), (11, 4), sharey=True, squeeze=False)
    for axis, (taps, rows) in zip(axes.flat, panels, strict=True):
        _curves(axis, rows, "step", "snr_db")
        axis.set(title=f"Taps: {taps}", xlabel="Step", xscale="log")
    axes[0, 0].set_ylabel("SNR (dB)")
    return _one_legend(figure), _ORIGIN


def _sweep(title: str, table: pd.DataFrame, column: str, label: str, scale: str) -> Drawn:
    """The correlation, and the SNR for each setting, along one swept value."""
    settings = table.groupby("setting", sort=False)
    figure, axes = new_figure(title, 1, 1 + len(settings), (11, 4))
    _curves(axes[0], settings.get_group("paper").query("filter == 'hcp'"), column, "correlation")
    axes[0].set(xlabel=label, xscale=scale, ylabel="Correlation with the artefact")
    for axis, (setting, rows) in zip(axes[1:], settings, strict=True):
        axis.sharey(axes[1])
        _curves(axis, rows, column, "snr_db")
        axis.set(title=f"Setting: {setting}", xlabel=label, xscale=scale, ylabel="SNR (dB)")
    return _one_legend(figure), _ORIGIN


def _curves(axis: Axes, table: pd.DataFrame, x: str, y: str) -> None:
    for name, rows in table.sort_values(x).groupby("filter"):
        label, colour = _FILTERS[name]
        axis.plot(rows[x], rows[y], ".-", color=colour, label=label)
        if name == "hcp":  # five bands would hide each other; the tables have them all
            axis.fill_between(
                rows[x], rows[f"{y}_low"], rows[f"{y}_high"], color=colour, alpha=0.1, lw=0
            )


def _one_legend(figure: Figure) -> Figure:
    """Each label once, beside the panels."""
    lines = {line.get_label(): line for axis in figure.axes for line in axis.get_lines()}
    figure.legend(handles=list(lines.values()), loc="outside right center")
    return figure
