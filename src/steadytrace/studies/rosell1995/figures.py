"""The figures of Rosell, Cohen & Webster 1995."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from steadytrace.figures import style
from steadytrace.figures.style import Drawn
from steadytrace.studies.handover import Results

_ORIGIN = (
    "Simulated subjects: a test of the paper's reasoning, which cannot confirm its measurements"
)
_FILTER = "two_frequency"
_OUTPUTS = {
    _FILTER: ("two-frequency filter", style.method_colour(_FILTER)),
    "constant": ("constant reference", style.PURPLE),
    "other_trial": ("another trial's reference", style.SKY),
}
_MOTIONS = {"arms": "Arm movement", "legs": "Leg movement", "apnoea": "Obstructive apnoea"}
_VARIED = {
    "order": "Order of the filter",
    "noise": "Noise (of breathing's RMS)",
    "cardiac": "Cardiac artefact (of breathing's RMS)",
    "contact_lag_s": "Lag of the skin contact (s)",
    "contact_curvature": "Curvature of the skin contact",
    "contact_drift": "Drift of the skin contact",
}


def fig03_traces(results: Results) -> Drawn:
    """Simulated. The two subjects of the first cohort with the poorest and the best
    signal-to-artefact ratio (SAR) before filtering. The top row is the filter's output; the two
    lowest are controls, whose second stage gets a reference that says nothing about this subject's
    motion.
    """
    examples = results["examples"]
    looks = _OUTPUTS | {"HF": ("Z (185 kHz)", style.TRUTH), "LF": ("Z (57 kHz)", style.TRUTH)}
    order = [_FILTER, "HF", "LF", "constant", "other_trial"]
    figure, axes = style.new_figure(
        "Fig. 3: the seven manoeuvres, in units of normal breathing's RMS; motion is shaded",
        len(order),
        2,
        size_in=(12, 7),
        sharex=True,
        sharey="col",
    )
    time_s = np.arange(examples["LF"].shape[1]) / examples["fs"]
    edges_s = np.append(examples["starts_s"], time_s[-1])
    moving = np.flatnonzero(np.isin(examples["steps"], list(_MOTIONS)))
    for column, rank in enumerate(("(a) poorest", "(b) best")):
        for panel, name in zip(axes[:, column], order, strict=True):
            label, colour = looks[name]
            panel.plot(time_s, examples[name][column], color=colour, linewidth=0.5)
            panel.set_ylabel("" if column else label.replace(" ref", "\nref").replace(" f", "\nf"))
            for step in moving:
                panel.axvspan(*edges_s[step : step + 2], color="#EEEEEE", zorder=0)
        top = axes[0, column].secondary_xaxis("top")
        top.set_xticks((edges_s[1:] + edges_s[:-1]) / 2, examples["steps"], fontsize=8)
        axes[0, column].set_title(f"{rank} SAR at 57 kHz: subject {examples['subjects'][column]}")
        axes[-1, column].set_xlabel("Time (s)")
    return figure, _ORIGIN


def improvement_by_subject(results: Results) -> Drawn:
    """Simulated. The paper's improvement (eq. 15) for each subject of the first cohort, beside two
    controls. On the right of each panel stand the paper's mean and the spread of that mean over all
    cohorts. No value of the simulator was set from these improvements.
    """
    subjects, cohorts = results["table3"], results["improvement"]
    figure, axes = style.new_figure(
        "Improvement of the SAR over 57 kHz: one cohort's subjects, and the mean of a cohort",
        1,
        len(_MOTIONS),
        size_in=(12, 4),
        sharey=True,
    )
    means = cohorts.query("over == 'LF' and statistic == 'mean'").set_index(["manoeuvre", "output"])
    numbers = subjects["subject"].unique()
    place = numbers.max() + 1.5
    for panel, (motion, title) in zip(axes, _MOTIONS.items(), strict=True):
        for shift, (name, (label, colour)) in zip((-0.27, 0, 0.27), _OUTPUTS.items(), strict=True):
            rows = subjects[(subjects["manoeuvre"] == motion) & (subjects["output"] == name)]
            panel.bar(rows["subject"] + shift, rows["over_LF"], 0.27, color=colour, label=label)
            mean = means.loc[motion, name]
            panel.plot([place + shift] * 2, mean[["low", "high"]], color=colour, linewidth=2)
            panel.plot(place + shift, mean["median"], "o", color=colour, markersize=4)
        printed = means.loc[(motion, _FILTER), "published"]
        panel.plot(place - 0.7, printed, "D", color=style.PUBLISHED, label="published mean")
        panel.axhline(0, color=style.NOISY)
        panel.set_xticks([*numbers, place], [*map(str, numbers), "mean,\n5-95%"])
        panel.set(title=title, xlabel="Subject")
    axes[0].set_ylabel("Improvement (%)")
    axes[-1].legend()
    return figure, _ORIGIN


def _curve(panel: Axes, x: pd.Series, rows: pd.DataFrame, column: str, **look: Any) -> None:
    panel.fill_between(x, rows["low"], rows["high"], color=look["color"], alpha=0.15, linewidth=0)
    panel.plot(x, rows[column], marker=".", **look)


def sar_against_gain_error(results: Results) -> Drawn:
    """Simulated. An error in K1 leaks breathing into the reference, and the filter then cancels it:
    eq. 14 says that a better input gives a worse output. Above, the conditions that the equation
    assumes. Below, with noise, the skin contact and the paper's forgetting factor.
    """
    table = results["gain_error"].sort_values("gain_error", kind="stable")
    figure, axes = style.new_figure(
        "SAR against the error in K1, for breathing with arm movement (median and 5-95% of runs)",
        table["model"].nunique(),
        table["high_sar_db"].nunique(),
        size_in=(12, 6.5),
        sharex=True,
        sharey=True,
        squeeze=False,
    )
    looks = {(name, "on"): look for name, look in _OUTPUTS.items()}
    looks[_FILTER, "off"] = ("the filter without limiter", style.BLUE)
    panels = table.groupby(["model", "high_sar_db"], sort=False)
    for panel, ((model, sar_db), points) in zip(axes.flat, panels, strict=True):
        for (name, limiter), (label, colour) in looks.items():
            rows = points[(points["output"] == name) & (points["limiter"] == limiter)]
            width = 3 if (name, limiter) == (_FILTER, "on") else 1  # often hidden otherwise
            look = {"color": colour, "label": label, "linewidth": width}
            _curve(panel, 100 * rows["gain_error"], rows, "sar_db", **look)
        panel.plot(100 * rows["gain_error"], rows["eq14_db"], "k--", label="eq. 14")
        panel.axhline(sar_db, color=style.NOISY, linestyle=":", label="input, at 185 kHz")
        panel.set_title(f"{model.capitalize()}; input {sar_db:g} dB", fontsize=9)
    for panel in axes[-1]:
        panel.set_xlabel("Error in K1 (%)")
    for panel in axes[:, 0]:
        panel.set_ylabel("SAR of the output (dB)")
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside right center")
    return figure, _ORIGIN


def sensitivity(results: Results) -> Drawn:
    """Simulated. The improvement for arm movement as the filter's order or one value of the
    simulator changes, and the improvement in a pause in breathing as the cardiac artefact grows.
    """
    varied, cardiac = results["sensitivity"], results["cardiac"]
    arms = varied[varied["manoeuvre"] == "arms"].groupby("varied", sort=False)
    sweeps = [(_MOTIONS["arms"], _VARIED[str(key)], rows) for key, rows in arms]
    sweeps.append(("Pause in breathing", _VARIED["cardiac"], cardiac.assign(level=cardiac["size"])))
    figure, axes = style.new_figure(
        "What the improvement depends on (median and 5-95% of subjects)",
        1,
        len(sweeps),
        size_in=(3 * len(sweeps), 3.8),
    )
    for panel, (title, quantity, points) in zip(axes, sweeps, strict=True):
        for name, (label, colour) in _OUTPUTS.items():
            rows = points[points["output"] == name].sort_values("level")
            _curve(panel, rows["level"], rows, "over_LF", color=colour, label=label)
        panel.set(title=title, xlabel=quantity)
    axes[0].set_ylabel("Improvement of the SAR over 57 kHz (%)")
    axes[-1].legend()
    return figure, _ORIGIN
