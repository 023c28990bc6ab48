"""The layouts that the figures of stretches of ECG share."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from steadytrace.figures.style import TRUTH, YELLOW, method_colour, new_figure

INPUT = "#666666"
_MOST_BEFORE_AFTER = 5


def side_by_side(title: str, stretches: list[pd.DataFrame]) -> Figure:
    """The input and the output of each of the first stretches, in a row."""
    shown = stretches[:_MOST_BEFORE_AFTER]
    figure, axes = two_columns(title, len(shown), sharey="row")
    for (before, after), stretch in zip(axes, shown, strict=False):
        trace(before, stretch, "input_mv", color=INPUT)
        trace(after, stretch, "output_mv", color=method_colour("auto"))
        annotate(after, stretch)
        before.set(title="The input", ylabel="mV")
        after.set_title(f"After auto, {stretch.title.iloc[0]}")
    return figure


def gallery(title: str, stretches: list[pd.DataFrame], input_label: str) -> Figure:
    """Each stretch's output on top of its input."""
    figure, axes = two_columns(title, (len(stretches) + 1) // 2)
    for ax, stretch in zip(axes.flat, stretches, strict=False):
        trace(ax, stretch, "input_mv", color=TRUTH, alpha=0.25, linewidth=2.4)
        trace(ax, stretch, "output_mv", color=method_colour("auto"))
        annotate(ax, stretch)
        ax.set(title=stretch.title.iloc[0], ylabel="mV")
    finish(figure, axes, len(stretches), [input_label, "after auto"])
    return figure


def finish(figure: Figure, axes: np.ndarray, used: int, labels: list[str]) -> None:
    """Name the first lines of the first panel, and hide the panels that are left over."""
    if used:
        lines = axes[0, 0].lines[: len(labels)]
        figure.legend(lines, labels, loc="upper right", ncols=len(labels))
    for spare in axes.flat[used:]:
        spare.set_axis_off()


def two_columns(title: str, rows: int, **grid: str) -> tuple[Figure, np.ndarray]:
    """Two columns of axes, or one empty row that says so."""
    size_in = (11, 0.9 + 1.45 * max(rows, 1))
    figure, axes = new_figure(title, max(rows, 1), 2, size_in, squeeze=False, **grid)
    if not rows:
        axes[0, 0].set_title("The records of this run hold no such case.")
    for ax in axes[-1]:
        ax.set_xlabel("Time (s)")
    return figure, axes


def trace(ax: Axes, stretch: pd.DataFrame, column: str, **look: Any) -> None:
    """About its median, since an offset is no part of an ECG."""
    centred_mv = stretch[column] - stretch[column].median()
    ax.plot(stretch.time_s, centred_mv, **{"linewidth": 0.8} | look)
    ax.margins(x=0)


def annotate(ax: Axes, stretch: pd.DataFrame) -> None:
    """Shade the marked spans, and point at the chosen reading or letter the ventricular beats."""
    across, where = ax.get_xaxis_transform(), np.asarray(stretch.marked)
    ax.fill_between(stretch.time_s, 0, 1, where, color=YELLOW, alpha=0.18, lw=0, transform=across)
    if "at_s" in stretch:
        ax.plot(stretch.at_s.iloc[0], 0.03, "^", color=TRUTH, markersize=5, transform=across)
    for time_s in stretch.time_s[stretch.ventricular] if "ventricular" in stretch else ():
        ax.text(time_s, 0.98, "V", ha="center", va="top", color=TRUTH, transform=across)


def over_truth(ax: Axes, stretch: pd.DataFrame, column: str, colour: str) -> None:
    """A trace on top of the ECG without the noise."""
    ax.plot(stretch.time_s, stretch.truth_mv, color=TRUTH, alpha=0.22, linewidth=2.6)
    ax.plot(stretch.time_s, stretch[column], color=colour, linewidth=0.9)
    ax.margins(x=0)
