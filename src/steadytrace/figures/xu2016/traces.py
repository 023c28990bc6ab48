"""Figs 2, 6 and 8-10: one subject's signals."""

from collections.abc import Mapping

from matplotlib.figure import Figure

from steadytrace.arrays import Floats
from steadytrace.figures import style

Traces = Mapping[str, Floats]
SET_UPS = {"body": "shielded leads, poor ground", "leads": "bare leads, good ground"}


def expected_spectrum(traces: Traces) -> Figure:
    figure, axis = style.new_figure("Fig. 2: one movement at 7 Hz, and 50 Hz mains", size_in=(7, 3))
    hz, amplitude_mv = traces["ideal_spectrum"]
    axis.vlines(hz, 0, 1e3 * amplitude_mv, linewidth=2)
    for line_hz, name in ((7, "artefact"), (43, "fp − fm"), (50, "mains"), (57, "fp + fm")):
        height_uv = 1e3 * amplitude_mv[hz.searchsorted(line_hz)]
        axis.text(line_hz, height_uv + 2, name, ha="center")
    axis.set(xlabel="Frequency (Hz)", ylabel="Amplitude (µV)", ylim=(0, 135))
    return figure


def vibration(traces: Traces) -> Figure:
    title = f"Fig. 6: 7 Hz vibration at 20 N; {SET_UPS['body']}"
    figure, (top, bottom) = style.new_figure(title, 2, size_in=(9, 4.5))
    top.plot(traces["time_s"], traces["shaken"], linewidth=0.4)
    top.set(xlabel="Time (s)", ylabel="mV")
    hz, amplitude_mv = traces["shaken_spectrum"]
    bottom.semilogy(hz[1:], amplitude_mv[1:], linewidth=0.7)
    marked = hz.searchsorted(traces["shaken_lines_hz"] - hz[1] / 2)
    bottom.plot(hz[marked], amplitude_mv[marked], "o", fillstyle="none", label="7 Hz and fp ± 7 Hz")
    bottom.legend(loc="upper right")
    bottom.set(xlabel="Frequency (Hz)", ylabel="Amplitude (mV)")
    return figure


def lower_branch(traces: Traces) -> Figure:
    title = f"Fig. 8: demodulation during lead pulls; {SET_UPS['body']}"
    figure, axes = style.new_figure(title, 3, size_in=(9, 5.5), sharex=True)
    panels = {"raw": "a) Raw", "band": "b) fp ± 10 Hz", "envelope": "c) Its envelope"}
    for axis, (name, label) in zip(axes, panels.items(), strict=True):
        axis.plot(traces["time_s"], traces[f"body_{name}"], linewidth=0.5)
        axis.set(title=label, ylabel="mV")
    axes[-1].set_xlabel("Time (s)")
    return figure


def cleaned(traces: Traces, number: int, coupling: str) -> Figure:
    panels = {
        "primary": "a) After the low-pass and the band-stop",
        "paper": "b) The paper's filter with the envelope",
        "accelerometer": "c) With the accelerometer",
        "constant": "Control: with a constant",
        "fitted": "The envelope setting",
    }
    title = f"Fig. {number}: lead pulls; {SET_UPS[coupling]} (black: without motion)"
    figure, axes = style.new_figure(title, len(panels), size_in=(9, 7.5), sharex=True, sharey=True)
    for axis, (name, label) in zip(axes, panels.items(), strict=True):
        axis.plot(traces["time_s"], traces[f"{coupling}_truth"], color=style.TRUTH, linewidth=0.6)
        axis.plot(traces["time_s"], traces[f"{coupling}_{name}"], color=style.RED, linewidth=0.7)
        axis.set(title=label, ylabel="mV")
    axes[-1].set_xlabel("Time (s)")
    return figure
