"""The figures of the Jiang et al. study."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from steadytrace.figures import style
from steadytrace.figures.style import new_figure

_CHANNELS = {
    "none": ("No shield", style.NOISY),
    "notch": ("No shield, 50 Hz notch", style.PURPLE),
    "ground": ("Ground shield", style.ORANGE),
    "bias": ("Bias shield", style.GREEN),
    "active": ("Active shield", style.BLUE),
}
_DRIVES = [name for name in _CHANNELS if name != "notch"]


def recordings(number: int, experiment: str, traces: pd.DataFrame, spectra: pd.DataFrame) -> Figure:
    trace, spectrum = (table[table["experiment"] == experiment] for table in (traces, spectra))
    title = f"Fig. {number}: {experiment.upper()} under each shield drive, and after the notch"
    figure, axes = new_figure(title, len(_CHANNELS), 2, (10, 7.5), sharex="col", sharey="col")
    at_50 = spectrum.loc[(spectrum["hz"] - 50).abs().idxmin()]
    for (left, right), (name, (label, colour)) in zip(axes, _CHANNELS.items(), strict=True):
        left.plot(trace["time_s"], trace[name], color=colour, linewidth=0.5)
        left.set(title=label, ylabel="mV")
        right.plot(spectrum["hz"], spectrum[name], color=colour, linewidth=0.6)
        right.set(title=f"50 Hz: {at_50[name]:.1f} dB", ylabel="dB", ylim=(-60, 30))
    axes[-1, 0].set_xlabel("Time (s)")
    axes[-1, 1].set_xlabel("Frequency (Hz)")
    return figure


def mean_lines(lines: pd.DataFrame, published: Mapping[str, Any]) -> Figure:
    title = "Fig. 9: the 50 Hz line, mean over subjects (hatched bars were fitted)"
    figure, axes = new_figure(title, 1, 3, (10, 4), sharey=True)
    colours, base_db = [_CHANNELS[name][1] for name in _DRIVES], -40
    for axis, (experiment, below_db) in zip(axes, published["table1"].items(), strict=True):
        rows = lines[lines["experiment"] == experiment].set_index("channel")
        mean, low, high = (rows.loc[_DRIVES, f"line_50_db{end}"] for end in ("", "_low", "_high"))
        hatch = ["//" if experiment == "ecg" and name != "active" else "" for name in _DRIVES]
        axis.bar(_DRIVES, mean - base_db, bottom=base_db, color=colours, hatch=hatch, edgecolor="w")
        axis.vlines(_DRIVES, low, high, color=style.TRUTH)
        unshielded_db = published["active_db"][experiment] + below_db["active"]
        paper = [unshielded_db - below_db.get(name, 0) for name in _DRIVES]
        axis.plot(_DRIVES, paper, "D", color=style.PUBLISHED, mec="w", label="Published")
        axis.axhline(rows["line_50_db"]["no_mains"], color=style.TRUTH, ls=":", label="Mains off")
        axis.set(title=experiment.upper(), xlabel="Shield")
    axes[0].set_ylabel("dB")
    axes[-1].legend()
    return figure


def shaking(traces: pd.DataFrame) -> Figure:
    trace = traces[traces["experiment"] == "shaking"]
    title = "Fig. 10: relaxed EMG with the leads still, then shaken from 1 s"
    figure, axes = new_figure(title, len(_DRIVES), 1, (9, 6), sharex=True, sharey=True)
    for axis, name in zip(axes, _DRIVES, strict=True):
        label, colour = _CHANNELS[name]
        axis.plot(trace["time_s"], trace[name], color=colour, linewidth=0.6)
        axis.set(title=label, ylabel="mV")
    axes[-1].set_xlabel("Time (s)")
    return figure


def notch_damage(traces: pd.DataFrame) -> Figure:
    title = "Error against the true signal: the notch and the active shield"
    figure, axes = new_figure(title, 3, 1, (9, 6))
    for axis, experiment in zip(axes, ("ecg", "eog", "emg"), strict=True):
        trace = traces[traces["experiment"] == experiment]
        for name in "notch", "active":
            label, colour = _CHANNELS[name]
            error_uv = 1e3 * (trace[name] - trace["truth"])
            axis.plot(trace["time_s"], error_uv, color=colour, linewidth=0.5, label=label)
        axis.set(title=experiment.upper(), ylabel="µV")
    axes[-1].set_xlabel("Time (s)")
    figure.legend(handles=axes[0].get_lines(), loc="outside upper right", ncols=2)
    return figure


def components(table: pd.DataFrame) -> Figure:
    panels = table.groupby("component", sort=False)
    columns = min(len(panels), 3)
    rows = -(-len(panels) // columns)
    title = "Hum below the unshielded channel, as one value moves (no noise floor)"
    figure, axes = new_figure(
        title, rows, columns, (10, 1 + 2.5 * rows), sharey=True, squeeze=False
    )
    for axis, (component, sweep) in zip(axes.flat, panels, strict=False):
        for name, curve in sweep.sort_values("value").groupby("channel"):
            label, colour = _CHANNELS[name]
            axis.plot("value", "suppression_db", ".-", data=curve, color=colour, label=label)
            band = "suppression_db_low", "suppression_db_high"
            axis.fill_between("value", *band, data=curve, color=colour, alpha=0.15, lw=0)
        axis.set(xlabel=component, xscale="log" if sweep["value"].min() > 0 else "linear")
    for axis in axes.flat[len(panels) :]:
        axis.set_visible(False)
    for axis in axes[:, 0]:
        axis.set_ylabel("dB")
    figure.legend(handles=axes[0, 0].get_lines(), loc="outside right center")
    return figure
