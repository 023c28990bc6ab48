"""Dot plots of the leaderboard: a row for each method and a panel for each noise."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from steadytrace.figures.style import BLUE, GREEN, NOISY, ORANGE, RED, new_figure
from steadytrace.studies.benchmark.plots.common import (
    GAIN,
    INFORMATION_TITLES,
    NOISE_TITLES,
    Looks,
    add_legend,
    blank,
    entrants,
    present,
    select,
)

_SETTINGS: Looks = {
    "default": {"color": BLUE, "marker": "o"},
    "tuned": {"color": ORANGE, "marker": "D", "markersize": 4},
}
_TRUTHS: Looks = {
    "highpassed": {"color": BLUE, "marker": "o"},
    "recorded": {"color": ORANGE, "marker": "s"},
    "builtin": {"color": GREEN, "marker": "^"},
}


def unaided(board: pd.DataFrame) -> Figure:
    rows = select(entrants(board), information="none", truth="highpassed", snr_db=0)
    return _dot_plot("No reference: median gain at 0 dB", rows, "setting", _SETTINGS)


def aided(board: pd.DataFrame) -> Figure:
    rows = select(entrants(board), truth="highpassed", snr_db=0)
    title = "With a reference: median gain at 0 dB. Compare methods within a row of panels only"
    return _dot_plot(title, rows[rows.information != "none"], "setting", _SETTINGS)


def truths(board: pd.DataFrame) -> Figure:
    rows = select(entrants(board), information="none", setting="default", snr_db=0)
    title = "The choice of truth: median gain at 0 dB, with defaults and no reference"
    return _dot_plot(title, rows, "truth", _TRUTHS)


def _dot_plot(title: str, rows: pd.DataFrame, series: str, looks: Looks) -> Figure:
    if rows.empty:
        return blank(title, "No method in this run takes a reference.")
    informations = present(INFORMATION_TITLES, rows.information)
    noises = present(NOISE_TITLES, rows.noise)
    looks = {name: looks[name] for name in present(looks, rows[series])}
    line_in = 0.1 + 0.09 * len(looks)
    height_in = 1.3 + len(informations) * (0.35 + line_in * rows.method.nunique())
    size_in = (max(9, 2.4 + 1.6 * len(noises)), height_in)
    figure, axes = new_figure(
        title, len(informations), len(noises), size_in, sharey="row", squeeze=False
    )
    for panels, information in zip(axes, informations, strict=True):
        listed = select(rows, information=information)
        leading = select(listed, noise="em", **{series: next(iter(looks))})
        methods = list(leading.sort_values("rank", kind="stable").method)
        for axis, noise in zip(panels, noises, strict=True):
            _panel(axis, select(listed, noise=noise), methods, series, looks)
        panels[0].set_yticks(range(len(methods)), methods)
        panels[0].set_ylim(len(methods) - 0.5, -0.5)
        panels[0].set_ylabel(INFORMATION_TITLES[information], weight="bold")
    for top, bottom, noise in zip(axes[0], axes[-1], noises, strict=True):
        top.set_title(NOISE_TITLES[noise])
        bottom.set_xlabel(GAIN)
    add_legend(figure, looks)
    return figure


def _panel(axis: Axes, rows: pd.DataFrame, methods: list[str], series: str, looks: Looks) -> None:
    axis.axvline(0, color=NOISY, linewidth=0.7)
    for place in range(0, len(methods), 2):
        axis.axhspan(place - 0.5, place + 0.5, color="#F2F2F2", zorder=0)
    shifts = 0.8 * ((np.arange(len(looks)) + 0.5) / len(looks) - 0.5)
    for shift, (name, look) in zip(shifts, looks.items(), strict=True):
        shown = rows[rows[series] == name]
        y = np.array([methods.index(method) for method in shown.method]) + shift
        axis.hlines(y, shown.gain_low, shown.gain_high, color=look["color"])
        dots: dict[str, Any] = {"linestyle": "", "markersize": 4.5} | look
        axis.plot(shown.snr_gain_db, y, **dots)
        for height, failed in zip(y, shown.failed, strict=True):
            if failed:
                place_in_row = axis.get_yaxis_transform()
                text = f"{failed} failed"
                axis.text(
                    0.02, height, text, transform=place_in_row, color=RED, size=7, va="center"
                )
