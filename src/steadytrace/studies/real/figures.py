"""The worst cases of each check. Every stretch is chosen by a rule, and none for its looks."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from steadytrace.figures.style import TRUTH, YELLOW, Drawn, method_colour, new_figure
from steadytrace.studies.handover import Results
from steadytrace.studies.real import altered, rhythms, strips
from steadytrace.studies.real.targets import describe_half

_INPUT = "#666666"
_MOST_BEFORE_AFTER = 5


def fibrillation(results: Results) -> Drawn:
    """Ventricular flutter and fibrillation before and after auto, in the five records in which
    one second loses most. The arrow points at that second, and shading shows what auto marks.
    """
    title = "Ventricular fibrillation with nothing added: the five worst records"
    figure = _before_after(title, _worst(results, rhythms.FIBRILLATION))
    return figure, _origin(results, "cudb as recorded")


def fibrillation_in_motion(results: Results) -> Drawn:
    """The same with electrode motion added at 6 dB below the fibrillation. The share kept is that
    of the recording before the motion was added.
    """
    title = "Ventricular fibrillation under electrode motion at 6 dB: the five worst records"
    figure = _before_after(title, _worst(results, rhythms.FIBRILLATION_IN_MOTION))
    return figure, _origin(results, "cudb with nstdb electrode motion added")


def ventricular_beats(results: Results) -> Drawn:
    """The ventricular beat of which auto keeps least, in each of the ten records where that is
    lowest. Whole records were cleaned. The arrow points at the beat, and shading shows marks.
    """
    title = "Ventricular beats with nothing added: the worst of each record"
    figure = _gallery(title, _worst(results, rhythms.VENTRICULAR), "as recorded")
    return figure, _origin(results, "MIT-BIH as recorded")


def largest_changes(results: Results) -> Drawn:
    """The ten leads of ludb in which auto changes a wave's height or the ST level most, against
    the strip less a spline through its PQ levels. The arrow points at the change.
    """
    title = "Diagnostic strips with nothing added: the ten largest changes"
    figure = _gallery(title, _worst(results, strips.LESS_SPLINE), "as recorded, less the spline")
    return figure, _origin(results, "ludb as recorded, each lead cleaned alone")


def running(results: Results) -> Drawn:
    """A chest ECG taken while running, about the QRS of which auto keeps least."""
    figure = _before_after("Real motion: running", _worst(results, rhythms.RUNNING_QRS))
    return figure, "Record s5_run of PhysioNet's wrist database, as recorded"


def heart_rates(results: Results) -> Drawn:
    """Human records played slower or faster, so that every wave scales with the heart rate. The
    electrode motion keeps its true speed. Real slow hearts and real rodents have other shapes.
    """
    figure, axes = new_figure("From a slow heart to a mouse's, by scaling time", 1, 2, (9, 3.4))
    panels = (
        (altered.SCALED_QRS, "mean", 100, "Nothing added", "QRS kept (%)"),
        (altered.SCALED_GAIN, "median", 1, "Electrode motion at 0 dB", "Median gain (dB)"),
    )
    details = results["details"]
    for ax, (check, statistic, scale, title, label) in zip(axes, panels, strict=True):
        for method, rows in details[details.check == check].groupby("method"):
            rates_bpm = rows.detail.str.removesuffix(" bpm").astype(float)
            colour = method_colour(method)
            ax.plot(rates_bpm, scale * rows[statistic], "o-", color=colour, label=method)
        ax.set(title=title, xscale="log", xlabel="Beats a minute", ylabel=label)
        ax.set_xticks(rates_bpm, [f"{rate:g}" for rate in rates_bpm])
        ax.minorticks_off()
    axes[0].legend()
    return figure, _origin(results, "Simulated by time-scaling MIT-BIH records")


def _origin(results: Results, data: str) -> str:
    return f"{data}: {describe_half(results['targets'])}"


def _worst(results: Results, check: str) -> list[pd.DataFrame]:
    """The stretches of this check, the worst first."""
    stretches = pd.concat([results["rhythm_stretches"], results["wave_stretches"]])
    return [rows for _, rows in stretches[stretches.check == check].groupby("title", sort=False)]


def _before_after(title: str, stretches: list[pd.DataFrame]) -> Figure:
    shown = stretches[:_MOST_BEFORE_AFTER]
    figure, axes = _panels(title, len(shown), sharey="row")
    for (before, after), stretch in zip(axes, shown, strict=False):
        _trace(before, stretch, "input_mv", color=_INPUT)
        _trace(after, stretch, "output_mv", color=method_colour("auto"))
        _annotate(after, stretch)
        before.set(title="The input", ylabel="mV")
        after.set_title(f"After auto, {stretch.title.iloc[0]}")
    return figure


def _gallery(title: str, stretches: list[pd.DataFrame], input_label: str) -> Figure:
    figure, axes = _panels(title, (len(stretches) + 1) // 2)
    for ax, stretch in zip(axes.flat, stretches, strict=False):
        _trace(ax, stretch, "input_mv", color=TRUTH, alpha=0.25, linewidth=2.4)
        _trace(ax, stretch, "output_mv", color=method_colour("auto"))
        _annotate(ax, stretch)
        ax.set(title=stretch.title.iloc[0], ylabel="mV")
    if stretches:
        figure.legend(axes[0, 0].lines[:2], [input_label, "after auto"], loc="upper right", ncols=2)
    for spare in axes.flat[len(stretches) :]:
        spare.set_axis_off()
    return figure


def _panels(title: str, rows: int, **grid: str) -> tuple[Figure, np.ndarray]:
    """Two columns of axes, or one empty row that says so."""
    size_in = (11, 0.9 + 1.45 * max(rows, 1))
    figure, axes = new_figure(title, max(rows, 1), 2, size_in, squeeze=False, **grid)
    if not rows:
        axes[0, 0].set_title("The records of this run hold no such case.")
    for ax in axes[-1]:
        ax.set_xlabel("Time (s)")
    return figure, axes


def _trace(ax: Axes, stretch: pd.DataFrame, column: str, **look: Any) -> None:
    """About its median, since an offset is no part of an ECG."""
    centred_mv = stretch[column] - stretch[column].median()
    ax.plot(stretch.time_s, centred_mv, **{"linewidth": 0.8} | look)
    ax.margins(x=0)


def _annotate(ax: Axes, stretch: pd.DataFrame) -> None:
    """Shade the marked spans, and point at the reading that the stretch was chosen for."""
    across, where = ax.get_xaxis_transform(), np.asarray(stretch.marked)
    ax.fill_between(stretch.time_s, 0, 1, where, color=YELLOW, alpha=0.18, lw=0, transform=across)
    ax.plot(stretch.at_s.iloc[0], 0.03, "^", color=TRUTH, markersize=5, transform=across)
