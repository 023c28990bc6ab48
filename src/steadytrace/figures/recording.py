"""A user's recording before and after cleaning."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, NullFormatter

from steadytrace.arrays import Floats, Letters
from steadytrace.figures.style import CLEANED, GREEN, NOISY, ORANGE, RED, new_figure, stamp
from steadytrace.metrics.overview import Change, Outline, View, outline
from steadytrace.outcome import BEAT_LABELS, Span

_WIDTH_IN = 13
_ROW_IN = 1.4
_QUALITY_ROW_IN = 0.7
_SPECTRUM_RANGE_DB = 100
_MOST_BEATS_DRAWN = 200  # in one axes; more would merge into a bar
_MOST_LETTERS = 40  # likewise
_MOST_CODES = 4


@dataclass(frozen=True)
class Panel:
    """One channel, cleaned by one method."""

    name: str
    unit: str
    change: Change
    spans: Sequence[Span] = ()
    beats_s: Floats | None = None
    quality: Floats | None = None  # for each second
    beat_labels: Letters | None = None


def before_and_after(title: str, panels: Sequence[Panel]) -> Figure:
    """For each channel: before, after and removed, whole and close up, and their spectra.

    A channel's beats are drawn above its cleaned trace, and its quality in a row below.
    """
    heights_in = [[_ROW_IN] * 3 + [_QUALITY_ROW_IN] * (p.quality is not None) for p in panels]
    rows_in = [height for heights in heights_in for height in heights]
    ratios = {"width_ratios": [3, 3, 1.8], "height_ratios": rows_in}
    figure, axes = new_figure(
        _literal(title), len(rows_in), 3, (_WIDTH_IN, 0.6 + sum(rows_in)), **ratios
    )
    blocks = np.split(axes, np.cumsum([len(heights) for heights in heights_in])[:-1])
    for panel, block in zip(panels, blocks, strict=True):
        _draw_panel(figure, block, panel)
    marked = "Shaded: not recovered; read no beats there. " if any(p.spans for p in panels) else ""
    beats = "Triangles: beats. " if any(p.beats_s is not None for p in panels) else ""
    letters = sorted({own for panel in panels for own in _letters(panel).tolist()} - {""})
    beats += "".join(f"{own}: {BEAT_LABELS.get(own, 'other')}. " for own in letters)
    stamp(figure, f"{marked}{beats}Outlined: the close-up. A research tool, not a medical device.")
    return figure


def _draw_panel(figure: Figure, block: np.ndarray, panel: Panel) -> None:
    change = panel.change
    rows = [("before", change.before, NOISY), ("after", change.after, CLEANED)]
    rows.append(("removed", change.removed, ORANGE))
    spectra = _merged(figure, list(block[:, 2]))
    for (label, view, colour), (whole, detail, _) in zip(rows, block[:3], strict=True):
        _draw_view(whole, detail, view, colour, panel.spans)
        whole.set_ylabel(_with_unit(label, panel.unit))
        layer = 3 if view is change.after else 2
        spectra.plot(view.hz, view.density_db, colour, label=label, linewidth=0.8, zorder=layer)
    for column, unit_s in enumerate((_time_unit(change.after)[0], 1.0)):
        if panel.beats_s is not None:
            _draw_beats(block[1, column], panel.beats_s / unit_s, _letters(panel))
        _name_spans(block[1, column], panel.spans, unit_s)
        if panel.quality is not None:
            _draw_quality(block[3, column], panel.quality, unit_s, block[2, column].get_xlim())
            block[3, 0].set_ylabel("quality")
    _finish_spectra(spectra, change.before, panel.unit)
    spectra.legend(loc="lower left", frameon=True, edgecolor="none")
    block[0, 0].set_title(_literal(panel.name), weight="bold")
    block[0, 1].set_title("Close-up, where most was removed" if change.removed_rms else "Close-up")
    _label_time(block[-1, 0], block[-1, 1], change.before)


def _letters(panel: Panel) -> Letters:
    """Each beat's letter, or "" if it is normal or its method labels no beat."""
    labels = panel.beat_labels
    if labels is None or np.all(labels == "Q"):
        return np.full(0 if panel.beats_s is None else len(panel.beats_s), "")
    return np.where(labels == "N", "", labels)


def _draw_beats(axes: Axes, times: Floats, letters: Letters) -> None:
    """Triangles and letters along the top, in room that is made for them above the trace."""
    start, end = axes.get_xlim()
    is_shown = (times >= start) & (times <= end)
    low, high = axes.get_ylim()
    axes.set_ylim(low, high + 0.14 * (high - low))
    top = axes.get_xaxis_transform()
    odd = np.flatnonzero(is_shown & (letters != ""))
    if len(odd) <= _MOST_LETTERS:
        is_shown[odd] = False
        for beat in odd:
            look: dict[str, Any] = {"ha": "center", "va": "center", "weight": "bold", "size": 8}
            axes.text(times[beat], 0.94, letters[beat], color=RED, transform=top, **look)
    if np.count_nonzero(is_shown) <= _MOST_BEATS_DRAWN:
        for colour, is_own in ((GREEN, letters == ""), (RED, letters != "")):
            shown = times[is_shown & is_own]
            level = np.full(len(shown), 0.95)
            axes.plot(shown, level, "v", color=colour, markersize=3, transform=top)


def _name_spans(axes: Axes, spans: Sequence[Span], unit_s: float) -> None:
    """Each span's code at its foot, if there are few enough to read."""
    start, end = axes.get_xlim()
    shown = [span for span in spans if span.end_s / unit_s > start and span.start_s / unit_s < end]
    for row, span in enumerate(shown if len(shown) <= _MOST_CODES else []):
        middle = (max(span.start_s / unit_s, start) + min(span.end_s / unit_s, end)) / 2
        code = axes.text(middle, 0.02 + 0.11 * (row % 2), span.code.replace("_", " "), color=RED)
        code.set(transform=axes.get_xaxis_transform(), ha="center", size=8, in_layout=False)
        code.set_bbox({"facecolor": "white", "edgecolor": "none", "alpha": 0.7, "pad": 1})


def _draw_quality(axes: Axes, quality: Floats, unit_s: float, limits: tuple[float, float]) -> None:
    """A step for each second. Where many share a pixel, the range from their worst to best."""
    first, last = max(int(limits[0] * unit_s), 0), int(limits[1] * unit_s) + 1
    line = outline(quality[first:last], 1.0, first)
    time = np.append(line.time_s, last) / unit_s
    low, high = (np.append(values, values[-1]) for values in (line.low, line.high))
    axes.fill_between(time, low, high, step="post", color=GREEN, linewidth=1.0)
    axes.set(xlim=limits, ylim=(-0.08, 1.08), yticks=[0, 1])
    axes.ticklabel_format(useOffset=False)


def method_row(view: View, original: View, unit: str, spans: Sequence[Span] = ()) -> Figure:
    """One method's output on the scale of the original, so that rows can be compared."""
    figure, (whole, detail, spectra) = new_figure(
        "", 1, 3, (_WIDTH_IN, 2.1), width_ratios=[3, 3, 1.8]
    )
    colour = "#555555" if view is original else CLEANED
    _draw_view(whole, detail, view, colour, spans)
    _match_scale(whole, view.whole, original.whole)
    _match_scale(detail, view.detail, original.detail)
    whole.set_ylabel(_literal(unit))
    _label_time(whole, detail, view)
    spectra.plot(original.hz, original.density_db, color=NOISY, linewidth=0.8)
    spectra.plot(view.hz, view.density_db, color=colour, linewidth=0.8)
    _finish_spectra(spectra, original, unit)
    return figure


def _literal(text: str) -> str:
    """A user's text, which Matplotlib would otherwise typeset between dollar signs."""
    return (text if len(text) <= 100 else f"{text[:99]}…").replace("$", r"\$")


def _with_unit(label: str, unit: str) -> str:
    return _literal(f"{label} ({unit})" if unit else label)


def _merged(figure: Figure, column: Sequence[Axes]) -> Axes:
    """One tall axes in place of several."""
    first, last = column[0].get_subplotspec(), column[-1].get_subplotspec()
    assert first and last
    for axes in column:
        axes.remove()
    return figure.add_subplot(first.get_gridspec()[first.rowspan.start : last.rowspan.stop, -1])


def _time_unit(view: View) -> tuple[float, str]:
    length_s = np.ptp(view.whole.time_s)
    return (3600.0, "h") if length_s > 10_800 else (60.0, "min") if length_s > 600 else (1.0, "s")


def _label_time(whole: Axes, detail: Axes, view: View) -> None:
    whole.set_xlabel(f"time ({_time_unit(view)[1]})")
    detail.set_xlabel("time (s)")


def _draw_view(whole: Axes, detail: Axes, view: View, colour: str, spans: Sequence[Span]) -> None:
    unit_s = _time_unit(view)[0]
    _draw_outline(whole, view.whole, unit_s, colour, spans)
    _draw_outline(detail, view.detail, 1.0, colour, spans)
    start, end = view.detail.time_s[[0, -1]] / unit_s
    whole.axvspan(start, end, fill=False, edgecolor="#222222", linewidth=0.6, clip_on=False)


def _draw_outline(
    axes: Axes, line: Outline, unit_s: float, colour: str, spans: Sequence[Span]
) -> None:
    time = line.time_s / unit_s
    zigzag = np.column_stack([line.low, line.high])
    falling = np.gradient(zigzag.sum(axis=1)) < 0 if len(zigzag) > 1 else False
    zigzag[falling] = zigzag[falling][..., ::-1]  # or a steep fall would be drawn as a saw
    axes.plot(np.repeat(time, 2), zigzag.ravel(), color=colour, linewidth=0.7)
    if len(time) > 1:
        axes.set_xlim(time[0], time[-1])
    if spans:
        marked = _marked(line.time_s, spans)
        height = axes.get_xaxis_transform()
        axes.fill_between(time, 0, 1, marked, transform=height, color=RED, alpha=0.2)
    axes.ticklabel_format(useOffset=False)


def _marked(time_s: Floats, spans: Sequence[Span]) -> list[bool]:
    """Which bins a span touches, so that even a brief span shows in a day."""
    marked = np.zeros(len(time_s), dtype=bool)
    for span in spans:
        if span.end_s >= time_s[0] and span.start_s <= time_s[-1]:
            first, last = np.searchsorted(time_s, [span.start_s, span.end_s])
            marked[max(first - 1, 0) : last + 1] = True
    return marked.tolist()


def _match_scale(axes: Axes, line: Outline, original: Outline) -> None:
    """As tall as the original's, around the line's own level: a method may drop the offset."""
    low, high = np.fmin.reduce(line.low), np.fmax.reduce(line.high)
    height = max(np.fmax.reduce(original.high) - np.fmin.reduce(original.low), high - low)
    if height > 0:
        axes.set_ylim((low + high) / 2 - 0.53 * height, (low + high) / 2 + 0.53 * height)


def _finish_spectra(axes: Axes, original: View, unit: str) -> None:
    axes.set_xlabel("frequency (Hz)")
    axes.set_ylabel(_with_unit("power", f"dB re 1 {unit}²/Hz" if unit else "dB"))
    known = original.density_db[np.isfinite(original.density_db)]
    if known.size > 1:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter(FormatStrFormatter("%g"))
        axes.xaxis.set_minor_formatter(NullFormatter())
        axes.set_ylim(max(known.min() - 15, known.max() - _SPECTRUM_RANGE_DB), known.max() + 5)
