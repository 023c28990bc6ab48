"""Fig. 7, and the figures of the controls."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from steadytrace.figures import style
from steadytrace.figures.xu2016.traces import SET_UPS

_SETTING_COLOURS = {"paper": style.ORANGE, "envelope": style.BLUE, "iir": style.NOISY}
_SUPPLIES = {
    "steady": "Steady mains",
    "drifting": "Drift and harmonics",
    "swinging": "Those and a 20% swing",
}


def against_force(trials: pd.DataFrame, correlations: pd.DataFrame) -> Figure:
    title = "Fig. 7: artefact and PLIM against force (mean ± SD)"
    figure, axes = style.new_figure(title, 1, 2, size_in=(9, 3.5), sharey=True)
    for axis, (coupling, set_up) in zip(axes, SET_UPS.items(), strict=True):
        forces = trials[trials["coupling"] == coupling].groupby("force_n")
        for shift, name, label in ((-0.4, "artefact", "7 Hz"), (0.4, "plim", "fp ± 7 Hz")):
            mean = forces[name].mean()
            axis.errorbar(mean.index + shift, mean, forces[name].std(), marker="o", label=label)
        r = correlations[correlations["coupling"] == coupling]["r_means"].median()
        axis.set(title=f"{set_up.capitalize()}: R = {r:.3f}", xlabel="Force (N)")
    axes[0].set_ylabel("Share of the subject's largest")
    axes[0].legend()
    return figure


def controls(summary: pd.DataFrame) -> Figure:
    title = "Which reference does the work? Median gain with its 95% interval"
    figure, axes = style.new_figure(title, 1, 3, size_in=(10, 4), sharex=True, sharey=True)
    names = SET_UPS | {"strong": "2 mV at 10% modulation"}
    for axis, (coupling, name) in zip(axes, names.items(), strict=True):
        rows = summary[summary["coupling"] == coupling]
        rows = pd.concat(rows[rows["setting"] == setting] for setting in _SETTING_COLOURS)
        labels = (rows["setting"] + " setting: " + rows["reference"]).where(
            rows["setting"] != "iir", "0.5 Hz high-pass"
        )
        gain = rows["gain_db"]
        reach = [gain - rows["gain_db_low"], rows["gain_db_high"] - gain]
        axis.barh(labels, gain, xerr=reach, color=rows["setting"].map(_SETTING_COLOURS))
        axis.set(title=name[0].upper() + name[1:], xlabel="Gain (dB)")
    axes[0].invert_yaxis()
    return figure


def gain_map(summary: pd.DataFrame) -> Figure:
    title = "Gain in dB, and in colour the lead over a constant reference in the same setting"
    figure, axes = style.new_figure(title, 2, 3, size_in=(10, 5.5), sharex=True, sharey=True)
    for row, setting in zip(axes, ("paper", "envelope"), strict=True):
        for axis, (supply, name) in zip(row, _SUPPLIES.items(), strict=True):
            cells = summary[(summary["setting"] == setting) & (summary["supply"] == supply)]
            grid = cells.pivot(index="depth", columns="amplitude_mv")
            lead = grid["lead_db"]
            image = axis.imshow(lead, cmap="RdBu", vmin=-20, vmax=20, origin="lower", aspect="auto")
            for (y, x), gain_db in np.ndenumerate(grid["gain_db"].to_numpy(float)):
                axis.text(x, y, f"{gain_db:.1f}", ha="center", va="center", fontsize=8)
            axis.set_xticks(range(lead.shape[1]), [f"{mv:g}" for mv in lead.columns])
            axis.set_yticks(range(lead.shape[0]), [f"{depth:.0%}" for depth in lead.index])
            axis.set_title(f"{name}; {setting} setting", fontsize=9)
        row[0].set_ylabel("Modulation depth")
    for axis in axes[-1]:
        axis.set_xlabel("Mains amplitude (mV)")
    figure.colorbar(image, ax=axes, label="Lead (dB)")
    return figure


def real_recordings(real: pd.DataFrame) -> Figure:
    title = "|r| of an envelope with the 0.3-10 Hz band: above the line, the mains band tells more"
    figure, axes = style.new_figure(title, 1, 2, size_in=(9, 4.2), sharex=True, sharey=True)
    top = 1.05 * real[["control_band", "mains_band"]].max(axis=None)
    for axis, (samples, rows) in zip(axes, real.groupby("samples"), strict=True):
        for database, records in rows.groupby("database"):
            axis.scatter(records["control_band"], records["mains_band"], s=14, label=database)
        axis.plot([0, top], [0, top], color=style.NOISY)
        axis.set(title=f"Samples: {samples}", xlabel="Bands without mains")
    axes[0].set_ylabel("Mains band")
    axes[0].legend()
    return figure
