"""Figs 1 and 2, and the figures over all windows."""

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from steadytrace.figures import style

_AXIS_LABELS = {
    "correlation": "Correlation",
    "mse_mv2": "MSE (mV²)",
    "r_squared": "R²",
    "snr_gain_db": "SNR gain (dB)",
}


def filter_response(title: str, response: pd.DataFrame) -> Figure:
    figure, axes = style.new_figure(title, 1, 3, size_in=(9, 3), sharex=True)
    labels = {
        "magnitude_db": "Magnitude (dB)",
        "phase_rad": "Phase (rad)",
        "delay_s": "Group delay (s)",
    }
    for panel, (column, label) in zip(axes, labels.items(), strict=True):
        panel.plot(response["frequency_hz"], response[column], linewidth=1.4)
        panel.axvline(0.5, color=style.NOISY, linestyle=":")
        panel.set(xlabel="Frequency (Hz)", ylabel=label)
    axes[-1].set_ylim(0, 1.2 * response["delay_s"].max())
    return figure


def published_on_reproduced(scores: pd.DataFrame, paper: pd.DataFrame) -> Figure:
    figure, axes = style.new_figure(
        "An & Stylios's 56 values on the distributions over all windows",
        2,
        4,
        size_in=(11, 6),
        sharey=True,
        sharex="col",
    )
    methods = list(scores["method"].unique())
    for row, (kind, printed) in zip(axes, paper.groupby("kind", sort=False), strict=True):
        windows = scores[scores["kind"] == kind]
        for panel, (score, label) in zip(row, _AXIS_LABELS.items(), strict=True):
            sns.boxplot(
                windows,
                x=score,
                y="method",
                order=methods,
                whis=(5, 95),
                showfliers=False,
                color="#CFE5F3",
                linecolor=style.BLUE,
                width=0.55,
                ax=panel,
            )
            places = [methods.index(method) for method in printed["method"]]
            panel.plot(printed[score], places, "D", color=style.PUBLISHED, markersize=5)
            panel.set(xlabel=label, ylabel="", xscale="log" if score == "mse_mv2" else "linear")
        row[0].set_title(f"{str(kind).capitalize()} ECG, {len(windows) // len(methods)} windows")
    keys = {
        "published": Line2D([], [], color=style.PUBLISHED, marker="D", linestyle=""),
        "reproduced: median, quartiles and 5-95%": Line2D([], [], color=style.BLUE),
    }
    figure.legend(keys.values(), keys.keys(), loc="outside upper right", ncols=2)
    return figure


def reference_quality(quality: pd.DataFrame) -> Figure:
    groups = quality.groupby("spoiled_by", sort=False)
    figure, axes = style.new_figure(
        "RLS against the IIR filter as its reference gets worse (median and 5-95% of windows)",
        1,
        len(groups),
        size_in=(10, 3.8),
        sharey=True,
    )
    for panel, (stray, rows) in zip(axes, groups, strict=True):
        places = np.arange(len(rows))
        for method, marker in (("rls", "o"), ("iir", "")):
            colour = style.method_colour(method)
            low, high = rows[f"{method}_low_db"], rows[f"{method}_high_db"]
            panel.fill_between(places, low, high, color=colour, alpha=0.15, linewidth=0)
            panel.plot(places, rows[f"{method}_gain_db"], marker=marker, color=colour, label=method)
        panel.set_xticks(places, [f"{value:g}" for value in rows["correlation"]])
        panel.set(title=f"Reference mixed with {stray}", xlabel="Its correlation with the noise")
    axes[0].set_ylabel("SNR gain (dB)")
    axes[0].legend()
    return figure
