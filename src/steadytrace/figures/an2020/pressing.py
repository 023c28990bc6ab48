"""Section 5: Figs 15 and 16, and the gain of RLS as the correlation falls."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from steadytrace.figures import style

_LOOKS = {
    "rls": ("RLS with the IP", style.method_colour("rls")),
    "iir": ("0.5 Hz high-pass", style.method_colour("iir")),
    "other_trial": ("RLS with another trial's IP", style.ORANGE),
    "constant": ("RLS with a constant", style.PURPLE),
}


def signals(trial: Mapping[str, Any]) -> Figure:
    figure, axes = style.new_figure(
        "Fig. 15: ECG and impedance pneumography (IP) while an electrode is pressed",
        2,
        2,
        size_in=(11, 4.8),
        sharex=True,
    )
    time_s = np.arange(len(trial["ecg_mv"])) / trial["fs"]
    channels = (("ecg_mv", "ECG", "mV", style.TRUTH), ("ip_ohm", "IP", "Ω", style.BLUE))
    for (raw, prepared), (key, name, unit, colour) in zip(axes, channels, strict=True):
        raw.plot(time_s, trial[f"raw_{key}"], color=colour, linewidth=0.6)
        raw.set_ylabel(f"{name} ({unit})")
        prepared.plot(time_s, trial[key] / trial[key].std(), color=colour, linewidth=0.8)
        prepared.set_ylabel(f"{name} (z-score)")
    axes[0, 0].set_title("(a) as recorded")
    axes[0, 1].set_title(f"(b) low-passed at 40 Hz and z-scored: |r| = {trial['correlation']:.2f}")
    for panel in axes[-1]:
        panel.set_xlabel("Time (s)")
    return figure


def cleaned(trial: Mapping[str, Any]) -> Figure:
    figure, axes = style.new_figure(
        "Fig. 16: the same ECG after RLS and after the controls, over the truth in black",
        len(_LOOKS),
        size_in=(9, 7),
        sharex=True,
        sharey=True,
    )
    time_s = np.arange(len(trial["ecg_mv"])) / trial["fs"]
    for panel, (method, (label, colour)) in zip(axes, _LOOKS.items(), strict=True):
        panel.plot(time_s, trial["truth_mv"], color=style.TRUTH, linewidth=0.6)
        panel.plot(time_s, trial[method], color=colour, linewidth=0.9)
        panel.set(title=label, ylabel="mV")
    axes[-1].set_xlabel("Time (s)")
    return figure


def harm(summary: pd.DataFrame, thresholds: pd.DataFrame) -> Figure:
    sweeps = thresholds.groupby("sweep", sort=False)
    figure, axes = style.new_figure(
        "Where RLS starts to do harm (median and 5-95% of trials)",
        1,
        len(sweeps),
        size_in=(10, 4.4),
        sharex=True,
        sharey=True,
    )
    for panel, (sweep, limits) in zip(axes, sweeps, strict=True):
        shown = summary[(summary["sweep"] == sweep) | (summary["level"] == 1)]
        for method, (label, colour) in _LOOKS.items():
            rows = shown[shown["method"] == method].sort_values("correlation")
            ends = rows["low_db"], rows["high_db"]
            panel.fill_between(rows["correlation"], *ends, color=colour, alpha=0.12, linewidth=0)
            panel.plot(rows["correlation"], rows["gain_db"], ".-", color=colour, label=label)
        panel.axhline(0, color=style.NOISY)
        for row in limits.query("0 < harm_below < 1").itertuples():
            panel.axvline(row.harm_below, color=style.TRUTH, linestyle=":")
            panel.annotate(
                f"loses to {row.against}: {row.harm_below:.2f} ",
                (row.harm_below, 0.01),
                xycoords=("data", "axes fraction"),
                rotation=90,
                ha="right",
                va="bottom",
                fontsize=8,
            )
        panel.set(title=f"With {sweep}", xlabel="Median |r| of the noisy ECG and the IP")
    axes[0].set_ylabel("SNR gain (dB)")
    axes[-1].legend(loc="lower left")
    return figure
