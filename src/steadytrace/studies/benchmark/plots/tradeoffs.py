"""Gain against the input's SNR, against the damage done, and against the time taken."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from steadytrace.figures.style import NOISY
from steadytrace.studies.benchmark.plots.common import (
    GAIN,
    INFORMATION_TITLES,
    NOISE_TITLES,
    Looks,
    add_legend,
    entrants,
    method_looks,
    panel_grid,
    present,
    select,
)

Panels = dict[str, pd.DataFrame]


def gain_against_snr(board: pd.DataFrame) -> Figure:
    rows = _by_default(board).dropna(subset="snr_db")
    panels = _panels(rows, present(NOISE_TITLES, rows.noise))
    figure, axes = panel_grid("Median gain against input SNR, with defaults", len(panels))
    looks = method_looks(board)
    for axis, (title, shown) in zip(axes, panels.items(), strict=True):
        axis.axhline(0, color=NOISY, linewidth=0.7)
        for method, line in shown.groupby("method"):
            axis.plot(line.snr_db, line.snr_gain_db, markersize=4, **looks[str(method)])
        axis.set(title=title, xlabel="input SNR (dB)", ylabel=GAIN, xticks=rows.snr_db.unique())
    add_legend(figure, looks)
    return figure


def gain_against_st_error(board: pd.DataFrame) -> Figure:
    rows = select(_by_default(board), snr_db=0)
    return _gain_against("ST error (µV)", "st_error_uv", rows, ["em", "bw"], method_looks(board))


def gain_against_cost(board: pd.DataFrame, timing: pd.DataFrame) -> Figure:
    rows = select(_by_default(board), snr_db=0).merge(timing, on=["method", "information", "noise"])
    label = "CPU time (ns per sample)"
    return _gain_against(label, "ns_per_sample", rows, ["em", "mains"], method_looks(board))


def _gain_against(
    label: str, x: str, rows: pd.DataFrame, noises: list[str], looks: Looks
) -> Figure:
    panels = _panels(rows, present(noises, rows.noise))
    heading = f"Gain against {label} at 0 dB, with defaults: up and left is better"
    figure, axes = panel_grid(heading, len(panels))
    for axis, (title, shown) in zip(axes, panels.items(), strict=True):
        _scatter(axis, shown, x, looks)
        axis.set(title=title, xlabel=label)
    add_legend(figure, {name: looks[name] for name in present(looks, rows.method)})
    return figure


def _by_default(board: pd.DataFrame) -> pd.DataFrame:
    return select(entrants(board), truth="highpassed", setting="default")


def _panels(rows: pd.DataFrame, noises: list[str]) -> Panels:
    """Each of these noises with no reference, then electrode motion with each reference."""
    aided = present(INFORMATION_TITLES, rows.information)[1:]
    pairs = [*(("none", noise) for noise in noises), *((kind, "em") for kind in aided)]
    return {
        f"{NOISE_TITLES[noise]},\n{INFORMATION_TITLES[information]}": select(
            rows, information=information, noise=noise
        )
        for information, noise in pairs
    }


def _scatter(axis: Axes, rows: pd.DataFrame, x: str, looks: Looks) -> None:
    for row in rows.to_dict("records"):
        look = looks[row["method"]]
        axis.vlines(row[x], row["gain_low"], row["gain_high"], color=look["color"], alpha=0.5)
        axis.plot(row[x], row["snr_gain_db"], **look)
    axis.set(xscale="log", ylabel=GAIN)
    # At least a decade, so that there are always labelled ticks.
    low, high = axis.get_xlim()
    widen = max(1, (10 * low / high) ** 0.5)
    axis.set_xlim(low / widen, high * widen)
    axis.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
    axis.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axis.xaxis.set_minor_formatter(NullFormatter())
