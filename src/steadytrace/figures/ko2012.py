"""The figures of the Ko et al. study."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from steadytrace.figures import style
from steadytrace.figures.style import new_figure

_FILTERS = {
    "unfiltered": ("Unfiltered", style.NOISY),
    "hcp": ("LMS, HCP reference", style.GREEN),
    "constant": ("LMS, constant reference", style.ORANGE),
    "other_trial": ("LMS, another trial's reference", style.PURPLE),
    "high_pass": ("0.5 Hz high-pass", style.BLUE),
}


def sine(traces: pd.DataFrame, table1: pd.DataFrame) -> Figure:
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
    return _one_legend(figure)


def motions(examples: pd.DataFrame) -> Figure:
    title = "Fig. 7: the two channels at the arm, in each motion's median trial"
    figure, axes = new_figure(title, 2, 2, (10, 5.5), sharex=True)
    for axis, (motion, trace) in zip(
        axes.flat, examples.groupby("motion", sort=False), strict=True
    ):
        axis.plot("time_s", "artefact_mv", data=trace, color=style.RED, label="ECG channel")
        axis.plot("time_s", "reference_mv", data=trace, color=style.GREEN, label="HCP channel")
        axis.set(title=f"{motion}, r = {trace['r'].iloc[0]:.2f}", ylabel="mV")
    for axis in axes[-1]:
        axis.set_xlabel("Time (s)")
    return _one_legend(figure)


def filtered(examples: pd.DataFrame) -> Figure:
    title = "Fig. 8: the paper's LMS and its controls, with the true ECG in black"
    shown = examples[examples["motion"].isin(["push", "pull"])].groupby("motion", sort=False)
    figure, axes = new_figure(title, len(_FILTERS), 2, (11, 8), sharex=True, sharey="col")
    for column, (motion, trace) in zip(axes.T, shown, strict=True):
        for axis, (name, (label, colour)) in zip(column, _FILTERS.items(), strict=True):
            axis.plot("time_s", "truth_mv", data=trace, color=style.TRUTH, linewidth=0.5)
            axis.plot("time_s", f"{name}_mv", data=trace, color=colour)
            axis.set(title=f"{label} ({motion}, r = {trace['r'].iloc[0]:.2f})", ylabel="mV")
        column[-1].set_xlabel("Time (s)")
    return figure


def arp(trials: pd.DataFrame, limit: pd.DataFrame, weak: dict[str, float]) -> Figure:
    settings = trials.groupby("setting", sort=False)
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
        axis.plot(
            "correlation", "arp_percent", "k--", data=limit, label="Limit of one fixed weight"
        )
        r, most = weak["below_correlation"], weak["arp_percent"]
        axis.plot([0, r], [most, most], color=style.PUBLISHED, label="The paper's bound")
        axis.set(title=f"Setting: {setting}", xlabel="Correlation", xlim=(0, 1), ylim=(-100, 100))
    axes[0, 0].set_ylabel("ARP (%)")
    return _one_legend(figure)


def r_peaks(table: pd.DataFrame, claimed: dict[str, float]) -> Figure:
    figure, axis = new_figure("R-peak accuracy against the SNR before filtering")
    _curves(axis, table, "input_snr_db", "accuracy_percent")
    point = claimed["from_snr_db"], claimed["accuracy_percent"]
    axis.plot(*point, "*", color=style.PUBLISHED, markersize=10, label="The paper's bound")
    axis.set(xlabel="SNR (dB)", ylabel="Accuracy (%)")
    return _one_legend(figure)


def sweep(title: str, table: pd.DataFrame, column: str, label: str, scale: str) -> Figure:
    """The correlation, and the SNR for each setting, along one swept value."""
    settings = table.groupby("setting", sort=False)
    figure, axes = new_figure(title, 1, 1 + len(settings), (11, 4))
    _curves(axes[0], settings.get_group("paper").query("filter == 'hcp'"), column, "correlation")
    axes[0].set(xlabel=label, xscale=scale, ylabel="Correlation with the artefact")
    for axis, (setting, rows) in zip(axes[1:], settings, strict=True):
        axis.sharey(axes[1])
        _curves(axis, rows, column, "snr_db")
        axis.set(title=f"Setting: {setting}", xlabel=label, xscale=scale, ylabel="SNR (dB)")
    return _one_legend(figure)


def grid(table: pd.DataFrame) -> Figure:
    panels = table.groupby("taps")
    title = "The step and the number of taps"
    figure, axes = new_figure(title, 1, len(panels), (11, 4), sharey=True, squeeze=False)
    for axis, (taps, rows) in zip(axes.flat, panels, strict=True):
        _curves(axis, rows, "step", "snr_db")
        axis.set(title=f"Taps: {taps}", xlabel="Step", xscale="log")
    axes[0, 0].set_ylabel("SNR (dB)")
    return _one_legend(figure)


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
