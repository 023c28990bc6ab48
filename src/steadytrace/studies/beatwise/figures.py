"""Figures of the `beatwise` study."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from steadytrace.figures.style import TRUTH, YELLOW, Drawn, method_colour, new_figure
from steadytrace.studies.handover import Results

_INPUT = "#666666"


def before_after(results: Results) -> Drawn:
    """Electrode motion at 0 dB, cleaned with no reference.

    Of the patients with three or more ventricular beats in the excerpt, this is the one whose gain
    is the median, and the stretch is centred on the middle one of those beats. The grey band is the
    ECG before the noise was added.
    """
    stretch = results["example"]
    first = stretch.iloc[0]
    title = "Electrode motion as strong as the ECG, removed with no reference"
    figure, axes = new_figure(title, 3, size_in=(10, 5.6), sharex=True, sharey=True)
    panels = (
        ("noisy_mv", _INPUT, "The input"),
        ("iir_mv", method_colour("iir"), f"A 0.5 Hz high-pass gains {first.iir_gain_db:.1f} dB"),
        ("cleaned_mv", method_colour(first.method), f"{first.method} gains {first.gain_db:.1f} dB"),
    )
    for ax, (column, colour, label) in zip(axes, panels, strict=True):
        _over_truth(ax, stretch, column, colour)
        ax.set_title(label, color=colour, weight="bold")
        ax.set_ylabel("mV")
    _annotate(axes[-1], stretch)
    axes[-1].set_xlabel("Time (s)")
    figure.legend(axes[0].lines[:1], ["the ECG without the noise"], loc="upper right")
    return figure, (
        f"MIT-BIH record {first.record} with nstdb electrode motion at 0 dB: the median patient "
        "of those with ventricular beats (V). Gains are for the excerpt, not this stretch."
    )


def safety_examples(results: Results) -> Drawn:
    """Each safety check under its strongest noise, in the case that is the median by the check's
    first measure. Shading shows the spans that beatwise marks as not recovered. Bursts run far off
    the scale.
    """
    checks = list(results["safety_examples"].groupby("check", sort=False))
    size_in = (11, 0.7 + 1.8 * len(checks))
    title = "Hearts that must not be made normal: the median case of each check"
    figure, axes = new_figure(title, len(checks), 2, size_in, squeeze=False, sharey="row")
    for (before, after), (check, stretch) in zip(axes, checks, strict=True):
        first = stretch.iloc[0]
        _over_truth(before, stretch, "noisy_mv", _INPUT)
        _over_truth(after, stretch, "cleaned_mv", method_colour(first.method))
        reach_mv = 1.6 * stretch.truth_mv.abs().max()
        before.set(title=f"{str(check).capitalize()}: record {first.record}, {first.noise}")
        before.set(ylabel="mV", ylim=(-reach_mv, reach_mv))
        after.set_title(
            f"After {first.method}" + "; shaded where it marks a span" * int(stretch.marked.any())
        )
        _annotate(after, stretch)
    for ax in axes[-1]:
        ax.set_xlabel("Time (s)")
    figure.legend(axes[0, 0].lines[:1], ["the ECG without the noise"], loc="upper right")
    origin = "MIT-BIH with nstdb electrode motion added; the pause and the bursts are simulated"
    return figure, origin


def _over_truth(ax: Axes, stretch: pd.DataFrame, column: str, colour: str) -> None:
    ax.plot(stretch.time_s, stretch.truth_mv, color=TRUTH, alpha=0.22, linewidth=2.6)
    ax.plot(stretch.time_s, stretch[column], color=colour, linewidth=0.9)
    ax.margins(x=0)


def _annotate(ax: Axes, stretch: pd.DataFrame) -> None:
    """Shade marked spans, and letter the labelled ventricular beats."""
    across = ax.get_xaxis_transform()
    where = np.asarray(stretch.marked)
    ax.fill_between(stretch.time_s, 0, 1, where, color=YELLOW, alpha=0.18, lw=0, transform=across)
    for time_s in stretch.time_s[stretch.ventricular]:
        ax.text(time_s, 0.98, "V", ha="center", va="top", color=TRUTH, transform=across)
