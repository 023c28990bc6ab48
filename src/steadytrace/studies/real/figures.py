"""The worst cases of each check. Every stretch is chosen by a rule, and none for its looks."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from steadytrace.figures.style import ORANGE, TRUTH, YELLOW, Drawn, method_colour, new_figure
from steadytrace.studies.handover import Results
from steadytrace.studies.real import altered, intensive_care, rhythms, strips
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


def beats_against_pulse(results: Results) -> Drawn:
    """The unmarked 10 s in which auto's count of beats is furthest from the arterial pulse's, in
    each of the ten leads where that is worst. Dots show the beats that it reports, and the pulses.
    """
    stretches = _worst(results, intensive_care.AGAINST_PULSE)
    title = "Intensive care: where beats and pulse disagree most, unmarked"
    figure, axes = _panels(title, (len(stretches) + 1) // 2)
    for ax, stretch in zip(axes.flat, stretches, strict=False):
        _trace(ax, stretch, "input_mv", color=TRUTH, alpha=0.25, linewidth=2.4)
        _trace(ax, stretch, "output_mv", color=method_colour("auto"))
        low_mv, high_mv = ax.get_ylim()
        ax.set(title=stretch.title.iloc[0], ylabel="mV", ylim=(1.6 * low_mv - 0.6 * high_mv, None))
        # The lowest third of the panel is the pressure's.
        across, pressure = ax.get_xaxis_transform(), stretch.pressure_mmhg
        height = 0.04 + 0.28 * (pressure - pressure.min()) / np.ptp(pressure)
        ax.plot(stretch.time_s, height, color=ORANGE, linewidth=0.8, transform=across)
        for column, level, colour in (
            ("is_beat", 0.97, method_colour("auto")),
            ("is_pulse", 0.02, ORANGE),
        ):
            times_s = stretch.time_s[stretch[column].astype(bool)]
            ax.plot(times_s, [level] * len(times_s), ".", color=colour, transform=across)
    _finish(figure, axes, len(stretches), ["as recorded", "after auto", "arterial pressure"])
    return figure, _origin(results, "challenge-2015 as recorded, each lead cleaned alone")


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
    stretches = pd.concat(results[f"{job}_stretches"] for job in ("rhythm", "wave", "alarm"))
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
    _finish(figure, axes, len(stretches), [input_label, "after auto"])
    return figure


def _finish(figure: Figure, axes: np.ndarray, used: int, labels: list[str]) -> None:
    """Name the first lines of the first panel, and hide the panels that are left over."""
    if used:
        lines = axes[0, 0].lines[: len(labels)]
        figure.legend(lines, labels, loc="upper right", ncols=len(labels))
    for spare in axes.flat[used:]:
        spare.set_axis_off()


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
