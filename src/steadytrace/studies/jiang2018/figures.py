"""The figures of the Jiang et al. study."""

import pandas as pd

from steadytrace.figures import style
from steadytrace.figures.style import Drawn, new_figure
from steadytrace.studies.handover import Results

_ORIGIN = (
    "Simulated circuit with MIT-BIH ECG, generated EOG and EMG, and nstdb motion; not a measurement"
)
_CHANNELS = {
    "none": ("No shield", style.NOISY),
    "notch": ("No shield, 50 Hz notch", style.PURPLE),
    "ground": ("Ground shield", style.ORANGE),
    "bias": ("Bias shield", style.GREEN),
    "active": ("Active shield", style.BLUE),
}
_DRIVES = [name for name in _CHANNELS if name != "notch"]


def fig06_ecg(results: Results) -> Drawn:
    """Simulated. An MIT-BIH ECG through the four shield drives and the notch, for the subject with
    the median hum. Spectra are on the paper's dB scale. The ECG was recorded under 60 Hz mains,
    whose line it may still carry.
    """
    return _recordings(6, "ecg", results["traces"], results["spectra"])


def fig07_eog(results: Results) -> Drawn:
    """Simulated. A generated EOG through the four shield drives and the notch, for the subject with
    the median hum. Spectra are on the paper's dB scale.
    """
    return _recordings(7, "eog", results["traces"], results["spectra"])


def fig08_emg(results: Results) -> Drawn:
    """Simulated. A generated EMG through the four shield drives and the notch, for the subject with
    the median hum. Spectra are on the paper's dB scale.
    """
    return _recordings(8, "emg", results["traces"], results["spectra"])


def fig09_mean_lines(results: Results) -> Drawn:
    """Simulated. The 50 Hz line with 95% intervals over subjects, against the paper's.

    The three hatched bars set the circuit; the other nine are predictions. The dotted line is the
    signal's own spectrum, which no shield can pass.
    """
    lines, published = results["lines"], results.published
    title = "Fig. 9: the 50 Hz line, mean over subjects (hatched bars were fitted)"
    figure, axes = new_figure(title, 1, 3, (10, 4), sharey=True)
    colours, base_db = [_CHANNELS[name][1] for name in _DRIVES], -40
    for axis, (experiment, below_db) in zip(axes, published["table1"].items(), strict=True):
        rows = lines[lines["experiment"] == experiment].set_index("channel")
        mean, low, high = (rows.loc[_DRIVES, f"line_50_db{end}"] for end in ("", "_low", "_high"))
        hatch = ["//" if experiment == "ecg" and name != "active" else "" for name in _DRIVES]
        axis.bar(_DRIVES, mean - base_db, bottom=base_db, color=colours, hatch=hatch, edgecolor="w")
        axis.vlines(_DRIVES, low, high, color=style.TRUTH)
        unshielded_db = published["active_db"][experiment] + below_db["active"]
        paper = [unshielded_db - below_db.get(name, 0) for name in _DRIVES]
        axis.plot(_DRIVES, paper, "D", color=style.PUBLISHED, mec="w", label="Published")
        axis.axhline(rows["line_50_db"]["no_mains"], color=style.TRUTH, ls=":", label="Mains off")
        axis.set(title=experiment.upper(), xlabel="Shield")
    axes[0].set_ylabel("dB")
    axes[-1].legend()
    return figure, _ORIGIN


def fig10_shaking(results: Results) -> Drawn:
    """Simulated. The leads swing from 1 s on, with no mains.

    A changing capacitance makes a signal only where a steady voltage stands across it: static
    charge for the bare lead, the mid-supply for the ground shield, millivolts for the bias shield.
    """
    trace = results["traces"].query("experiment == 'shaking'")
    title = "Fig. 10: relaxed EMG with the leads still, then shaken from 1 s"
    figure, axes = new_figure(title, len(_DRIVES), 1, (9, 6), sharex=True, sharey=True)
    for axis, name in zip(axes, _DRIVES, strict=True):
        label, colour = _CHANNELS[name]
        axis.plot(trace["time_s"], trace[name], color=colour, linewidth=0.6)
        axis.set(title=label, ylabel="mV")
    axes[-1].set_xlabel("Time (s)")
    return figure, _ORIGIN


def notch_error(results: Results) -> Drawn:
    """Simulated. What is left after subtracting the true signal.

    The notch's error is the mains harmonics plus the part of the signal that it removes.
    """
    traces = results["traces"]
    title = "Error against the true signal: the notch and the active shield"
    figure, axes = new_figure(title, 3, 1, (9, 6))
    for axis, experiment in zip(axes, ("ecg", "eog", "emg"), strict=True):
        trace = traces[traces["experiment"] == experiment]
        for name in "notch", "active":
            label, colour = _CHANNELS[name]
            error_uv = 1e3 * (trace[name] - trace["truth"])
            axis.plot(trace["time_s"], error_uv, color=colour, linewidth=0.5, label=label)
        axis.set(title=experiment.upper(), ylabel="µV")
    axes[-1].set_xlabel("Time (s)")
    figure.legend(handles=axes[0].get_lines(), loc="outside upper right", ncols=2)
    return figure, _ORIGIN


def component_effects(results: Results) -> Drawn:
    """Simulated. Each shield's suppression of the hum alone as one component moves from the fitted
    circuit. Bands are 95% intervals over subjects.
    """
    panels = results["components"].groupby("component", sort=False)
    columns = min(len(panels), 3)
    rows = -(-len(panels) // columns)
    title = "Hum below the unshielded channel, as one value moves (no noise floor)"
    figure, axes = new_figure(
        title, rows, columns, (10, 1 + 2.5 * rows), sharey=True, squeeze=False
    )
    for axis, (component, sweep) in zip(axes.flat, panels, strict=False):
        for name, curve in sweep.sort_values("value").groupby("channel"):
            label, colour = _CHANNELS[name]
            axis.plot("value", "suppression_db", ".-", data=curve, color=colour, label=label)
            band = "suppression_db_low", "suppression_db_high"
            axis.fill_between("value", *band, data=curve, color=colour, alpha=0.15, lw=0)
        axis.set(xlabel=component, xscale="log" if sweep["value"].min() > 0 else "linear")
    for axis in axes.flat[len(panels) :]:
        axis.set_visible(False)
    for axis in axes[:, 0]:
        axis.set_ylabel("dB")
    figure.legend(handles=axes[0, 0].get_lines(), loc="outside right center")
    return figure, _ORIGIN


def _recordings(number: int, experiment: str, traces: pd.DataFrame, spectra: pd.DataFrame) -> Drawn:
    trace, spectrum = (table[table["experiment"] == experiment] for table in (traces, spectra))
    title = f"Fig. {number}: {experiment.upper()} under each shield drive, and after the notch"
    figure, axes = new_figure(title, len(_CHANNELS), 2, (10, 7.5), sharex="col", sharey="col")
    at_50 = spectrum.loc[(spectrum["hz"] - 50).abs().idxmin()]
    for (left, right), (name, (label, colour)) in zip(axes, _CHANNELS.items(), strict=True):
        left.plot(trace["time_s"], trace[name], color=colour, linewidth=0.5)
        left.set(title=label, ylabel="mV")
        right.plot(spectrum["hz"], spectrum[name], color=colour, linewidth=0.6)
        right.set(title=f"50 Hz: {at_50[name]:.1f} dB", ylabel="dB", ylim=(-60, 30))
    axes[-1, 0].set_xlabel("Time (s)")
    axes[-1, 1].set_xlabel("Frequency (Hz)")
    return figure, _ORIGIN
