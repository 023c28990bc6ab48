"""The figures of Xu et al. 2016, and of its controls."""

import numpy as np
import pandas as pd

from steadytrace.figures import style
from steadytrace.figures.style import Drawn
from steadytrace.studies.handover import Results
from steadytrace.studies.mains.recordings import CREDIT
from steadytrace.studies.xu2016.model import SET_UPS

_ORIGIN = "Simulated, with MIT-BIH ECG and nstdb motion: this cannot confirm the measurements"
_SETTING_COLOURS = {"paper": style.ORANGE, "envelope": style.BLUE, "iir": style.NOISY}
_SUPPLIES = {
    "steady": "Steady mains",
    "drifting": "Drift and harmonics",
    "swinging": "Those and a 20% swing",
}


def fig02_spectrum(results: Results) -> Drawn:
    """A movement adds a line at its own frequency, and through the electrodes' impedance two
    sidebands around the mains.
    """
    figure, axis = style.new_figure("Fig. 2: one movement at 7 Hz, and 50 Hz mains", size_in=(7, 3))
    hz, amplitude_mv = results["examples"]["ideal_spectrum"]
    axis.vlines(hz, 0, 1e3 * amplitude_mv, linewidth=2)
    for line_hz, name in ((7, "artefact"), (43, "fp − fm"), (50, "mains"), (57, "fp + fm")):
        height_uv = 1e3 * amplitude_mv[hz.searchsorted(line_hz)]
        axis.text(line_hz, height_uv + 2, name, ha="center")
    axis.set(xlabel="Frequency (Hz)", ylabel="Amplitude (µV)", ylim=(0, 135))
    origin = "Analytic: eqs 6 and 7 in the circuit of Fig. 1; the artefact's size is arbitrary"
    return figure, origin


def fig06_vibration(results: Results) -> Drawn:
    """Simulated, first subject, weakest force.

    With the assumed modulation the sidebands are a few µV, which is close to the ECG's own spectrum
    and less clear than the paper reports. A line at 60 Hz is the MIT-BIH record's own hum.
    """
    traces = results["examples"]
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
    return figure, _ORIGIN


def fig07_force(results: Results) -> Drawn:
    """Simulated. R is the median over replicas, each from the five means.

    The paper's curves for the poor ground fall at 60 N; saturation.csv shows what that would take.
    """
    trials, correlations = results["vibration"], results["correlations"]
    title = "Fig. 7: artefact and PLIM against force (mean ± SD)"
    figure, axes = style.new_figure(title, 1, 2, size_in=(9, 3.5), sharey=True)
    for axis, (coupling, set_up) in zip(axes, SET_UPS.items(), strict=True):
        forces = trials[trials["coupling"] == coupling].groupby("force_n")
        for shift, name, label in ((-0.4, "artefact", "7 Hz"), (0.4, "plim", "fp ± 7 Hz")):
            mean = forces[name].mean()
            axis.errorbar(mean.index + shift, mean, forces[name].std(), marker="o", label=label)
        r = correlations[correlations["coupling"] == coupling]["r_means"].median()
        axis.set(title=f"{set_up.capitalize()}: R = {r:.3f}", xlabel="Force (N)")
    axes[0].set_ylabel("Share of the subject's largest")
    axes[0].legend()
    return figure, _ORIGIN


def fig08_demodulation(results: Results) -> Drawn:
    """Simulated, first subject.

    The envelope carries the motion, and a ripple at each beat where the QRS leaks into the mains
    band.
    """
    traces = results["examples"]
    title = f"Fig. 8: demodulation during lead pulls; {SET_UPS['body']}"
    figure, axes = style.new_figure(title, 3, size_in=(9, 5.5), sharex=True)
    panels = {"raw": "a) Raw", "band": "b) fp ± 10 Hz", "envelope": "c) Its envelope"}
    for axis, (name, label) in zip(axes, panels.items(), strict=True):
        axis.plot(traces["time_s"], traces[f"body_{name}"], linewidth=0.5)
        axis.set(title=label, ylabel="mV")
    axes[-1].set_xlabel("Time (s)")
    return figure, _ORIGIN


def fig09_poor_ground(results: Results) -> Drawn:
    """Simulated, first subject.

    The first three panels are the paper's. The common mode drives the amplifier into saturation,
    which lowers its gain.
    """
    return _cleaned(results, 9, "body")


def fig10_bare_leads(results: Results) -> Drawn:
    """Simulated, first subject.

    The first three panels are the paper's. Compare the second with the fourth, whose reference
    holds no information, and look at the T waves.
    """
    return _cleaned(results, 10, "leads")


def controls(results: Results) -> Drawn:
    """Simulated lead pulls.

    A reference does work only as far as its bar is longer than those of the constant and of another
    trial in the same setting.
    """
    summary = results["controls"]
    title = "Which reference does the work? Median gain with its 95% interval"
    figure, axes = style.new_figure(title, 1, 3, size_in=(10, 4), sharex=True, sharey=True)
    names = SET_UPS | {"strong": "2 mV at 10% modulation"}
    for axis, (coupling, name) in zip(axes, names.items(), strict=True):
        rows = summary[summary["coupling"] == coupling]
        rows = pd.concat(rows[rows["setting"] == setting] for setting in _SETTING_COLOURS)
        labels = (rows["setting"] + " setting: " + rows["reference"]).where(
            rows["setting"] != "iir", "0.5 Hz high-pass"
        )
        gain = rows["gain_db"]
        reach = [gain - rows["gain_db_low"], rows["gain_db_high"] - gain]
        axis.barh(labels, gain, xerr=reach, color=rows["setting"].map(_SETTING_COLOURS))
        axis.set(title=name[0].upper() + name[1:], xlabel="Gain (dB)")
    axes[0].invert_yaxis()
    return figure, _ORIGIN


def gain_map(results: Results) -> Drawn:
    """Simulated lead pulls, medians over subjects.

    The envelope can help once its swing, amplitude times depth, exceeds what the ECG leaks into the
    mains band. At 100% it passes through zero and is folded.
    """
    summary = results["gain_map"]
    title = "Gain in dB, and in colour the lead over a constant reference in the same setting"
    figure, axes = style.new_figure(title, 2, 3, size_in=(10, 5.5), sharex=True, sharey=True)
    for row, setting in zip(axes, ("paper", "envelope"), strict=True):
        for axis, (supply, name) in zip(row, _SUPPLIES.items(), strict=True):
            cells = summary[(summary["setting"] == setting) & (summary["supply"] == supply)]
            grid = cells.pivot(index="depth", columns="amplitude_mv")
            lead = grid["lead_db"]
            image = axis.imshow(lead, cmap="RdBu", vmin=-20, vmax=20, origin="lower", aspect="auto")
            for (y, x), gain_db in np.ndenumerate(grid["gain_db"].to_numpy(float)):
                axis.text(x, y, f"{gain_db:.1f}", ha="center", va="center", fontsize=8)
            axis.set_xticks(range(lead.shape[1]), [f"{mv:g}" for mv in lead.columns])
            axis.set_yticks(range(lead.shape[0]), [f"{depth:.0%}" for depth in lead.index])
            axis.set_title(f"{name}; {setting} setting", fontsize=9)
        row[0].set_ylabel("Modulation depth")
    for axis in axes[-1]:
        axis.set_xlabel("Mains amplitude (mV)")
    figure.colorbar(image, ax=axes, label="Lead (dB)")
    return figure, _ORIGIN


def real_recordings(results: Results) -> Drawn:
    """Real recordings, one point a record.

    The QRS raises every band's envelope at once, so the right panel leaves it out.
    """
    real = results["real_records"]
    title = "|r| of an envelope with the 0.3-10 Hz band: above the line, the mains band tells more"
    figure, axes = style.new_figure(title, 1, 2, size_in=(9, 4.2), sharex=True, sharey=True)
    top = 1.05 * real[["control_band", "mains_band"]].max(axis=None)
    for axis, (samples, rows) in zip(axes, real.groupby("samples"), strict=True):
        for database, records in rows.groupby("database"):
            axis.scatter(records["control_band"], records["mains_band"], s=14, label=database)
        axis.plot([0, top], [0, top], color=style.NOISY)
        axis.set(title=f"Samples: {samples}", xlabel="Bands without mains")
    axes[0].set_ylabel("Mains band")
    axes[0].legend()
    return figure, CREDIT


def _cleaned(results: Results, number: int, coupling: str) -> Drawn:
    traces = results["examples"]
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
    return figure, _ORIGIN
