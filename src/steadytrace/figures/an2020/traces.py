"""Figs 3 and 6-9: single windows, before and after cleaning."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from steadytrace.arrays import Floats
from steadytrace.figures import style


def zero_phase(ecg_mv: Floats, forward_mv: Floats, both_ways_mv: Floats, fs: float) -> Figure:
    figure, axes = style.new_figure(
        "Fig. 3: the 0.5 Hz IIR filter, forward only and with zero phase", size_in=(9, 3.4)
    )
    time_s = np.arange(len(ecg_mv)) / fs
    shown = np.abs(time_s - time_s[-1] / 2) <= 1.5  # the middle, where both have settled
    axes.plot(time_s[shown], ecg_mv[shown], color=style.TRUTH, label="as recorded")
    axes.plot(time_s[shown], forward_mv[shown], color=style.ORANGE, label="forward only")
    axes.plot(time_s[shown], both_ways_mv[shown], color=style.BLUE, label="forward and backward")
    axes.set(xlabel="Time (s)", ylabel="ECG (mV)")
    figure.legend(loc="outside right upper")
    return figure


def signals(title: str, truth_mv: Floats, noise_mv: Floats, fs: float) -> Figure:
    figure, axes = style.new_figure(title, 3, size_in=(9, 5), sharex=True, sharey=True)
    panels = {
        "(a) ECG": (truth_mv, style.TRUTH),
        "(b) baseline wander": (noise_mv, style.ORANGE),
        "(c) their sum, which the methods get": (truth_mv + noise_mv, style.BLUE),
    }
    for panel, (name, (trace, colour)) in zip(axes, panels.items(), strict=True):
        panel.plot(np.arange(len(trace)) / fs, trace, color=colour, linewidth=0.8)
        panel.set(title=name, ylabel="mV")
    axes[-1].set_xlabel("Time (s)")
    return figure


def cleaned(
    title: str,
    truth_mv: Floats,
    cleaned_mv: Mapping[str, Floats],
    gains_db: Mapping[str, float],
    fs: float,
) -> Figure:
    """Each method's output, in colour, over the truth in black."""
    figure, axes = style.new_figure(
        title, (len(cleaned_mv) + 1) // 2, 2, size_in=(11, 7.5), sharex=True, sharey=True
    )
    time_s = np.arange(len(truth_mv)) / fs
    for panel, (method, trace) in zip(axes.flat, cleaned_mv.items(), strict=False):
        panel.plot(time_s, truth_mv, color=style.TRUTH, linewidth=0.6, label="without added noise")
        panel.plot(time_s, trace, color=style.RED, linewidth=0.6, label="cleaned")
        panel.set_title(f"{method}: gain {gains_db[method]:.1f} dB")
    for panel in axes[-1]:
        panel.set_xlabel("Time (s)")
    for panel in axes[:, 0]:
        panel.set_ylabel("mV")
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    return figure
