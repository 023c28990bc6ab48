"""The figures of An & Stylios 2020."""

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.lines import Line2D

from steadytrace.figures import style
from steadytrace.figures.style import Drawn
from steadytrace.methods import iir
from steadytrace.metrics.fidelity import snr_gain_db
from steadytrace.studies.an2020 import responses
from steadytrace.studies.an2020.tables import published_table
from steadytrace.studies.an2020.windows import KINDS, Windows
from steadytrace.studies.handover import Results

_RECORD = "MIT-BIH record {}"
_MIXED = f"{_RECORD} with nstdb baseline wander added"
_PRESSED = f"Simulated pressing and impedance, on {_RECORD}: a test of the paper's reasoning only"
_LOOKS = {
    "rls": ("RLS with the IP", style.method_colour("rls")),
    "iir": ("0.5 Hz high-pass", style.method_colour("iir")),
    "other_trial": ("RLS with another trial's IP", style.ORANGE),
    "constant": ("RLS with a constant", style.PURPLE),
}
_AXIS_LABELS = {
    "correlation": "Correlation",
    "mse_mv2": "MSE (mV²)",
    "r_squared": "R²",
    "snr_gain_db": "SNR gain (dB)",
}


def fig01_fir(results: Results) -> Drawn:
    """The paper's FIR high-pass.

    Its phase is linear, so every frequency is delayed alike and the delay can be taken out. The
    dotted line is the cut-off.
    """
    response = responses.fir_response(results.published["fir_order"])
    return _response("Fig. 1: the FIR high-pass (Hamming, 0.5 Hz)", response)


def fig02_iir(results: Results) -> Drawn:
    """The paper's IIR high-pass, one pass.

    Its delay differs most between frequencies near the cut-off (dotted), which is what bends the ST
    segment.
    """
    return _response("Fig. 2: the IIR high-pass (Butterworth, 0.5 Hz)", responses.iir_response())


def fig03_zero_phase(results: Results) -> Drawn:
    """One pass of the IIR filter tilts the ST segment and the T wave.

    A second pass, backward, undoes the phase shift.
    """
    windows = Windows(**results["windows"])
    ecg_mv, fs = windows.truth_mv[windows.example("normal")], float(windows.fs)
    forward_mv, both_ways_mv = responses.forward_only(ecg_mv), iir.clean(ecg_mv, fs)
    figure, axes = style.new_figure(
        "Fig. 3: the 0.5 Hz IIR filter, forward only and with zero phase", size_in=(9, 3.4)
    )
    time_s = np.arange(len(ecg_mv)) / fs
    shown = np.abs(time_s - time_s[-1] / 2) <= 1.5  # the middle, where both have settled
    axes.plot(time_s[shown], ecg_mv[shown], color=style.TRUTH, label="as recorded")
    axes.plot(time_s[shown], forward_mv[shown], color=style.ORANGE, label="forward only")
    axes.plot(time_s[shown], both_ways_mv[shown], color=style.BLUE, label="forward and backward")
    axes.set(xlabel="Time (s)", ylabel="ECG (mV)")
    figure.legend(loc="outside right upper")
    return figure, _on(_RECORD, results)


def fig06_normal_signals(results: Results) -> Drawn:
    """The first window with no ventricular beat, its piece of wander, and their sum."""
    return _signals(results, 6, "normal")


def fig07_abnormal_signals(results: Results) -> Drawn:
    """The first window with a ventricular couplet, its piece of wander, and their sum."""
    return _signals(results, 7, "abnormal")


def fig08_normal_cleaned(results: Results) -> Drawn:
    """The normal window after each method.

    RLS alone is given a reference: the added noise itself.
    """
    return _cleaned(results, 8, "normal")


def fig09_abnormal_cleaned(results: Results) -> Drawn:
    """The abnormal window after each method.

    Ventricular beats carry low frequencies, which a high-pass takes for wander.
    """
    return _cleaned(results, 9, "abnormal")


def fig15_pressed_signals(results: Results) -> Drawn:
    """Simulated. Pressing one electrode shifts its skin potential and widens its contact, so both
    channels see it, through different physics. The impedance also holds breathing. The trial of
    median correlation is shown; that correlation set the simulator.
    """
    trial = results["pressing_example"]
    figure, axes = style.new_figure(
        "Fig. 15: ECG and impedance pneumography (IP) while an electrode is pressed",
        2,
        2,
        size_in=(11, 4.8),
        sharex=True,
    )
    time_s = np.arange(len(trial["ecg_mv"])) / trial["fs"]
    channels = (("ecg_mv", "ECG", "mV", style.TRUTH), ("ip_ohm", "IP", "Ω", style.BLUE))
    for (raw, prepared), (key, name, unit, colour) in zip(axes, channels, strict=True):
        raw.plot(time_s, trial[f"raw_{key}"], color=colour, linewidth=0.6)
        raw.set_ylabel(f"{name} ({unit})")
        prepared.plot(time_s, trial[key] / trial[key].std(), color=colour, linewidth=0.8)
        prepared.set_ylabel(f"{name} (z-score)")
    axes[0, 0].set_title("(a) as recorded")
    axes[0, 1].set_title(f"(b) low-passed at 40 Hz and z-scored: |r| = {trial['correlation']:.2f}")
    for panel in axes[-1]:
        panel.set_xlabel("Time (s)")
    return figure, _on(_PRESSED, results)


def fig16_pressed_cleaned(results: Results) -> Drawn:
    """Simulated. The trial of Fig. 15 after RLS with the impedance as its reference, and after
    three controls. RLS starts from zero weights, so the first press also shows it learning.
    """
    trial = results["pressing_example"]
    figure, axes = style.new_figure(
        "Fig. 16: the same ECG after RLS and after the controls, over the truth in black",
        len(_LOOKS),
        size_in=(9, 7),
        sharex=True,
        sharey=True,
    )
    time_s = np.arange(len(trial["ecg_mv"])) / trial["fs"]
    for panel, (method, (label, colour)) in zip(axes, _LOOKS.items(), strict=True):
        panel.plot(time_s, trial["truth_mv"], color=style.TRUTH, linewidth=0.6)
        panel.plot(time_s, trial[method], color=colour, linewidth=0.9)
        panel.set(title=label, ylabel="mV")
    axes[-1].set_xlabel("Time (s)")
    return figure, _on(_PRESSED, results)


def pressing_harm(results: Results) -> Drawn:
    """Simulated. The correlation that the paper tells users to check falls when the presses get
    lighter, or when breathing takes over the impedance. Dotted lines mark where the median trial is
    better left alone, or high-passed.
    """
    summary, sweeps = results["pressing"], results["harm"].groupby("sweep", sort=False)
    figure, axes = style.new_figure(
        "Where RLS starts to do harm (median and 5-95% of trials)",
        1,
        len(sweeps),
        size_in=(10, 4.4),
        sharex=True,
        sharey=True,
    )
    for panel, (sweep, limits) in zip(axes, sweeps, strict=True):
        shown = summary[(summary["sweep"] == sweep) | (summary["level"] == 1)]
        for method, (label, colour) in _LOOKS.items():
            rows = shown[shown["method"] == method].sort_values("correlation")
            ends = rows["low_db"], rows["high_db"]
            panel.fill_between(rows["correlation"], *ends, color=colour, alpha=0.12, linewidth=0)
            panel.plot(rows["correlation"], rows["gain_db"], ".-", color=colour, label=label)
        panel.axhline(0, color=style.NOISY)
        for row in limits.query("0 < harm_below < 1").itertuples():
            panel.axvline(row.harm_below, color=style.TRUTH, linestyle=":")
            panel.annotate(
                f"loses to {row.against}: {row.harm_below:.2f} ",
                (row.harm_below, 0.01),
                xycoords=("data", "axes fraction"),
                rotation=90,
                ha="right",
                va="bottom",
                fontsize=8,
            )
        panel.set(title=f"With {sweep}", xlabel="Median |r| of the noisy ECG and the IP")
    axes[0].set_ylabel("SNR gain (dB)")
    axes[-1].legend(loc="lower left")
    return figure, _on(_PRESSED, results)


def published_on_reproduced(results: Results) -> Drawn:
    """Each value of Tables 1 and 2 on its distribution over every window of the record.

    A value holds if it lies between the whiskers. The paper has no rows for eight wavelet levels or
    two siftings.
    """
    scores, paper = results["scores"], published_table(results.published)
    figure, axes = style.new_figure(
        "An & Stylios's 56 values on the distributions over all windows",
        2,
        4,
        size_in=(11, 6),
        sharey=True,
        sharex="col",
    )
    methods = list(scores["method"].unique())
    for row, (kind, printed) in zip(axes, paper.groupby("kind", sort=False), strict=True):
        windows = scores[scores["kind"] == kind]
        for panel, (score, label) in zip(row, _AXIS_LABELS.items(), strict=True):
            sns.boxplot(
                windows,
                x=score,
                y="method",
                order=methods,
                whis=(5, 95),
                showfliers=False,
                color="#CFE5F3",
                linecolor=style.BLUE,
                width=0.55,
                ax=panel,
            )
            places = [methods.index(method) for method in printed["method"]]
            panel.plot(printed[score], places, "D", color=style.PUBLISHED, markersize=5)
            panel.set(xlabel=label, ylabel="", xscale="log" if score == "mse_mv2" else "linear")
        row[0].set_title(f"{str(kind).capitalize()} ECG, {len(windows) // len(methods)} windows")
    keys = {
        "published": Line2D([], [], color=style.PUBLISHED, marker="D", linestyle=""),
        "reproduced: median, quartiles and 5-95%": Line2D([], [], color=style.BLUE),
    }
    figure.legend(keys.values(), keys.keys(), loc="outside upper right", ncols=2)
    return figure, _on(_MIXED, results)


def reference_quality(results: Results) -> Drawn:
    """No device has the true noise as its reference.

    RLS can average white sensor noise away over its taps, but not motion that the electrode did not
    see. The horizontal steps are not evenly spaced in correlation.
    """
    groups = results["quality"].groupby("spoiled_by", sort=False)
    figure, axes = style.new_figure(
        "RLS against the IIR filter as its reference gets worse (median and 5-95% of windows)",
        1,
        len(groups),
        size_in=(10, 3.8),
        sharey=True,
    )
    for panel, (stray, rows) in zip(axes, groups, strict=True):
        places = np.arange(len(rows))
        for method, marker in (("rls", "o"), ("iir", "")):
            colour = style.method_colour(method)
            low, high = rows[f"{method}_low_db"], rows[f"{method}_high_db"]
            panel.fill_between(places, low, high, color=colour, alpha=0.15, linewidth=0)
            panel.plot(places, rows[f"{method}_gain_db"], marker=marker, color=colour, label=method)
        panel.set_xticks(places, [f"{value:g}" for value in rows["correlation"]])
        panel.set(title=f"Reference mixed with {stray}", xlabel="Its correlation with the noise")
    axes[0].set_ylabel("SNR gain (dB)")
    axes[0].legend()
    return figure, f"{_on(_MIXED, results)}; the spoiled references are simulated"


def _on(origin: str, results: Results) -> str:
    return origin.format(results.settings["record"])


def _response(title: str, response: pd.DataFrame) -> Drawn:
    figure, axes = style.new_figure(title, 1, 3, size_in=(9, 3), sharex=True)
    labels = {
        "magnitude_db": "Magnitude (dB)",
        "phase_rad": "Phase (rad)",
        "delay_s": "Group delay (s)",
    }
    for panel, (column, label) in zip(axes, labels.items(), strict=True):
        panel.plot(response["frequency_hz"], response[column], linewidth=1.4)
        panel.axvline(0.5, color=style.NOISY, linestyle=":")
        panel.set(xlabel="Frequency (Hz)", ylabel=label)
    axes[-1].set_ylim(0, 1.2 * response["delay_s"].max())
    return figure, "Analytic: the filter as the paper specifies it, at 360 Hz"


def _signals(results: Results, number: int, kind: str) -> Drawn:
    windows = Windows(**results["windows"])
    i, fs = windows.example(kind), windows.fs
    title = f"Fig. {number}: {kind} ECG"
    figure, axes = style.new_figure(title, 3, size_in=(9, 5), sharex=True, sharey=True)
    panels = {
        "(a) ECG": (windows.truth_mv[i], style.TRUTH),
        "(b) baseline wander": (windows.noise_mv[i], style.ORANGE),
        "(c) their sum, which the methods get": (windows.noisy_mv[i], style.BLUE),
    }
    for panel, (name, (trace, colour)) in zip(axes, panels.items(), strict=True):
        panel.plot(np.arange(len(trace)) / fs, trace, color=colour, linewidth=0.8)
        panel.set(title=name, ylabel="mV")
    axes[-1].set_xlabel("Time (s)")
    return figure, f"{_on(_MIXED, results)}; the window from {windows.start_s[i]:g} s"


def _cleaned(results: Results, number: int, kind: str) -> Drawn:
    windows = Windows(**results["windows"])
    i, fs = windows.example(kind), windows.fs
    title, truth_mv = f"Fig. {number}: {kind} ECG, cleaned", windows.truth_mv[i]
    cleaned_mv = {entry: rows[KINDS.index(kind)] for entry, rows in results["examples"].items()}
    figure, axes = style.new_figure(
        title, (len(cleaned_mv) + 1) // 2, 2, size_in=(11, 7.5), sharex=True, sharey=True
    )
    time_s = np.arange(len(truth_mv)) / fs
    for panel, (method, trace) in zip(axes.flat, cleaned_mv.items(), strict=False):
        panel.plot(time_s, truth_mv, color=style.TRUTH, linewidth=0.6, label="without added noise")
        panel.plot(time_s, trace, color=style.RED, linewidth=0.6, label="cleaned")
        gain_db = snr_gain_db(truth_mv, windows.noisy_mv[i], trace)
        panel.set_title(f"{method}: gain {gain_db:.1f} dB")
    for panel in axes[-1]:
        panel.set_xlabel("Time (s)")
    for panel in axes[:, 0]:
        panel.set_ylabel("mV")
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    return figure, f"{_on(_MIXED, results)}; the window from {windows.start_s[i]:g} s"
