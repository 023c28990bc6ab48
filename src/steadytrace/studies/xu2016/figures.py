"""The figures of Xu et al. 2016, and of its controls."""

import numpy as np

from steadytrace.figures import style
from steadytrace.figures.style import Drawn
from steadytrace.io.hum import CREDIT
from steadytrace.studies.handover import Results
from steadytrace.studies.survival_figure import draw_survival
from steadytrace.studies.xu2016 import diagrams, summaries
from steadytrace.studies.xu2016.assumed import CENTRAL
from steadytrace.studies.xu2016.circuit import SET_UPS, front_ends
from steadytrace.studies.xu2016.claims import R_IDS, judge
from steadytrace.studies.xu2016.model import draw_skin
from steadytrace.studies.xu2016.pulls import FITTED_ON, TARGET_DEPTH, TARGET_MV
from steadytrace.studies.xu2016.scores import PAPER
from steadytrace.studies.xu2016.vibration import fitted_rise

_ORIGIN = "Simulated, with MIT-BIH ECG and nstdb motion: this cannot confirm the measurements"
# Each filter's name and colour, in the order of the bars.
_FILTERS = {
    "paper": ("Paper's filter", style.ORANGE),
    "envelope": ("Least squares", style.BLUE),
    "iir": ("0.5 Hz high-pass", style.NOISY),
}
_ZOOM_S = 0.06  # three cycles of the mains
_SUPPLIES = {
    "steady": "steady mains",
    "drifting": "drift and harmonics",
    "swinging": f"those and a {CENTRAL.supply_swing:.0%} swing",
}


def circuit(results: Results) -> Drawn:
    """The paper's Figs 1 and 3, as the one circuit that is solved.

    The mains drives a current into the body, and into each lead that has no shield. Motion adds an
    artefact to the ECG and changes the electrode's impedance Z1.
    """
    figure, axes = style.new_figure("Figs 1 and 3: how the mains gets in", 1, 2, size_in=(11, 3.6))
    for axis, (coupling, front_end) in zip(axes, front_ends(CENTRAL).items(), strict=True):
        diagrams.draw_circuit(axis, front_end, draw_skin(CENTRAL))
        axis.set(title=SET_UPS[coupling].capitalize(), xlim=(-4.4, 15), ylim=(-5, 5))
    return figure, "The model's assumed values, for a typical subject"


def signal_flow(results: Results) -> Drawn:
    """The paper's Fig. 4.

    The upper branch takes the hum out. The lower branch keeps only the hum, at the mains frequency
    fp, and its envelope is the reference from which the filter estimates the artefact m[n].
    """
    figure, axis = style.new_figure("Fig. 4: the adaptive filter", size_in=(10, 2.8))
    diagrams.draw_signal_flow(axis)
    return figure, "The values are those of the paper's section 2.4.2"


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

    The vibration shows at 7 Hz, and as a sideband on each side of the mains.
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

    The dip in a) is fitted: the common mode is made to rise at 60 N. Panel c) shows why it must.
    With a steady common mode, at the left edge, the saturated amplifier gives no dip. Panel d)
    has a mark for each set-up in each draw of the assumptions. R tends to be higher over the five
    means than over single trials, and higher with large sidebands.
    """
    trials, correlations = results["vibration"], results["correlations"]
    title = "Fig. 7: artefact and PLIM against force (mean ± SD)"
    figure, (axes, (needed, sizes)) = style.new_figure(title, 2, 2, size_in=(9, 6.4))
    ratios = results["saturation"].query("coupling == 'body'")
    lines = {"artefact": "Artefact, 7 Hz", "plim": "PLIM, fp ± 7 Hz"}
    for axis, letter, (coupling, set_up) in zip(axes, "ab", SET_UPS.items(), strict=True):
        forces = trials[trials["coupling"] == coupling].groupby("force_n")
        for shift, (name, label) in zip((-0.4, 0.4), lines.items(), strict=True):
            mean = forces[name].mean()
            axis.errorbar(mean.index + shift, mean, forces[name].std(), marker="o", label=label)
        r = correlations[correlations["coupling"] == coupling]["r_means"].median()
        stated = results.published["correlation"][coupling]
        axis.text(60, 0.05, f"R = {r:.2f} (paper: {stated:g})", ha="right")
        axis.set(title=f"{letter}) {set_up.capitalize()}", xlabel="Force (N)", ylim=(0, 1.15))
        axis.set_ylabel("Share of the subject's largest")
    axes[0].legend(loc="upper left")
    needed.plot(ratios["rise"], ratios[[f"{name}_ratio" for name in lines]], marker=".")
    needed.axhline(1, color=style.NOISY)
    needed.axvline(fitted_rise(ratios), color=style.TRUTH, linestyle=":", label="Fitted")
    needed.set(title="c) What the dip needs", xlabel="Common mode at 60 N over that at 50 N")
    needed.set_ylabel("Line at 60 N over that at 50 N")
    needed.legend(loc="lower left")
    draws = results["draws"]
    sidebands_uv = np.array([draws[f"{coupling}_sideband_uv"] for coupling in SET_UPS])
    drawn_r = np.array([summaries.drawn(results, R_IDS[coupling]) for coupling in SET_UPS])
    for over, marker, colour in (("means", "o", style.GREEN), ("trials", "^", style.PURPLE)):
        uv, r = (values[:, draws["r_over"] == over].ravel() for values in (sidebands_uv, drawn_r))
        sizes.semilogx(uv, r, marker, color=colour, markersize=3.5, label=f"R over {over}")
    sizes.set(
        title="d) R under other assumptions",
        xlabel="Sideband at 50 N (µV)",
        ylabel="R in each draw",
    )
    sizes.legend(loc="lower right")
    return figure, _ORIGIN


def fig08_demodulation(results: Results) -> Drawn:
    """Simulated, first subject, with the first three mains cycles enlarged on the right.

    Saturation cuts a notch into each peak of the raw hum. The envelope carries the motion, and a
    ripple at each beat where the QRS complex leaks into the mains band.
    """
    traces = results["examples"]
    title = f"Fig. 8: demodulation during lead pulls; {SET_UPS['body']}"
    figure, axes = style.new_figure(title, 3, 2, (10, 5.5), sharex="col", width_ratios=(3, 1))
    time_s = traces["time_s"]
    zoom = time_s < time_s[0] + _ZOOM_S
    zoom_ms = 1e3 * (time_s[zoom] - time_s[0])
    panels = {"raw": "a) Raw", "band": "b) fp ± 10 Hz", "envelope": "c) Its envelope"}
    for (whole, enlarged), (name, label) in zip(axes, panels.items(), strict=True):
        whole.plot(time_s, traces[f"body_{name}"], linewidth=0.5)
        whole.set(title=label, ylabel="mV")
        enlarged.plot(zoom_ms, traces[f"body_{name}"][zoom])
    axes[0, 1].plot(zoom_ms, traces["unsaturated"][zoom], ":", color=style.TRUTH)
    axes[0, 1].set_title("Dotted: without saturation", fontsize=9)
    axes[-1, 1].plot(zoom_ms, traces["body_band"][zoom], color=style.NOISY)
    axes[-1, 0].set_xlabel("Time (s)")
    axes[-1, 1].set_xlabel("Time (ms)")
    return figure, _ORIGIN


def fig09_poor_ground(results: Results) -> Drawn:
    """Simulated, first subject.

    The first three panels are the paper's. The common mode drives the amplifier into saturation.
    That lowers its gain, and chops the signal at twice the mains frequency, of which the low-pass
    leaves a fine ripple.
    """
    return _cleaned(results, 9, "body")


def fig10_bare_leads(results: Results) -> Drawn:
    """Simulated, first subject.

    The first three panels are the paper's. Compare the second with the fourth, whose reference
    holds no information, and look at the T waves.
    """
    return _cleaned(results, 10, "leads")


def controls(results: Results) -> Drawn:
    """Simulated lead pulls: how far each filter lowers the error, with each reference.

    A reference does work only as far as its bar is longer than those of a constant and of another
    trial's envelope. "Centred" means less its mean. An output of zeros reaches the dotted line.
    """
    summary = results["controls"]
    title = "Which reference does the work? Median gain with its 95% interval"
    figure, axes = style.new_figure(title, 1, 3, size_in=(10.5, 4.2), sharex=True, sharey=True)
    names = SET_UPS | {"strong": f"{TARGET_MV:g} mV at {TARGET_DEPTH:.0%} modulation"}
    for axis, (coupling, name) in zip(axes, names.items(), strict=True):
        scored = summary[summary["coupling"] == coupling]
        for setting, (label, colour) in _FILTERS.items():
            rows = scored[scored["setting"] == setting]
            labels = [label if one == "none" else f"{label}: {one}" for one in rows["reference"]]
            gain = rows["gain_db"]
            reach = [gain - rows["gain_db_low"], rows["gain_db_high"] - gain]
            axis.barh(labels, gain, xerr=reach, color=colour)
        zeros_db = scored["gain_db"][scored["reference"] == "zero output"].iloc[0]
        axis.axvline(zeros_db, color=style.TRUTH, linestyle=":", label="Zero output")
        axis.set(title=name[0].upper() + name[1:], xlabel="Gain (dB)")
    axes[0].invert_yaxis()
    axes[-1].legend(loc="upper right")
    return figure, _ORIGIN


def agreement(results: Results) -> Drawn:
    """Simulated. The normalised mean squared error (MSE) between the outputs with the envelope and
    with an accelerometer.

    Left: one dot for each subject, beside the paper's mean and SD. Right: one mark for each draw of
    the assumptions, at the size of pull that fits best. Only draws in the shaded band agree with
    the paper, and only above the dotted line does the envelope beat a constant.
    """
    title = "How closely do the envelope and an accelerometer agree, and what does that allow?"
    figure, (left, right) = style.new_figure(title, 1, 2, size_in=(10, 3.8), width_ratios=(2, 3))
    pulls, stated = summaries.PullScores(results), results.published["nmse_percent"]
    for x, coupling in enumerate(SET_UPS):
        ours = pulls.of(coupling, PAPER, "nmse_percent")
        (dots,) = left.plot([x - 0.1] * len(ours), ours, "o", color=style.BLUE, alpha=0.6)
        paper = left.errorbar(
            x + 0.1, *stated[coupling].values(), marker="s", color=style.PUBLISHED
        )
    roles = [
        f"{name}\n({'fitted' if one == FITTED_ON else 'predicted'})"
        for one, name in SET_UPS.items()
    ]
    left.set_xticks([0, 1], roles, fontsize=8)
    left.set(xlim=(-0.5, 1.5), ylim=(0, None), ylabel="Normalised MSE (%)")
    left.legend([dots, paper], ["Simulated", "Paper"], loc="upper left")
    draws, tolerances = summaries.draws_that_fit(results), results.published["tolerances"]
    for (mean, rows), marker in zip(draws.groupby("reference_mean"), "o^", strict=False):
        right.plot(rows["fitted_nmse_percent"], rows["lead_db"], marker, label=f"Mean {mean}")
    most = stated[FITTED_ON]["mean"] + tolerances["nmse_sd"] * stated[FITTED_ON]["sd"]
    right.set(xscale="log", xlabel="Normalised MSE with bare leads (%)")
    right.set_xlim(min(right.get_xlim()[0], 1.0), None)
    right.axvspan(right.get_xlim()[0], most, color=style.PUBLISHED, alpha=0.1)
    right.axhline(tolerances["difference_db"], color=style.TRUTH, linestyle=":")
    right.set_ylabel("Envelope's gain over a constant (dB)")
    right.legend(title="Reference")
    return figure, _ORIGIN


def assumptions(results: Results) -> Drawn:
    """Each claim judged again on every draw of the assumed values, with both fits made anew."""
    return draw_survival(judge(results), results), _ORIGIN


def gain_map(results: Results) -> Drawn:
    """Simulated lead pulls, medians over subjects.

    The envelope can help once its swing, amplitude times depth, exceeds what the ECG leaks into the
    mains band. At 100% it passes through zero and is folded.
    """
    summary = results["gain_map"]
    title = "What the envelope adds: gain over the same filter with a constant reference (dB)"
    figure, axes = style.new_figure(title, 2, 3, size_in=(10, 5.5), sharex=True, sharey=True)
    for row, setting in zip(axes, ("paper", "envelope"), strict=True):
        for axis, (supply, name) in zip(row, _SUPPLIES.items(), strict=True):
            cells = summary[(summary["setting"] == setting) & (summary["supply"] == supply)]
            lead = cells.pivot(index="depth", columns="amplitude_mv", values="lead_db")
            image = axis.imshow(lead, cmap="RdBu", vmin=-20, vmax=20, origin="lower", aspect="auto")
            for (y, x), lead_db in np.ndenumerate(lead.to_numpy(float)):
                ink, text = "white" if abs(lead_db) > 10 else "black", f"{lead_db:z.1f}"
                axis.text(x, y, text, color=ink, ha="center", va="center", fontsize=8)
            axis.set_xticks(range(lead.shape[1]), [f"{mv:g}" for mv in lead.columns])
            axis.set_yticks(range(lead.shape[0]), [f"{depth:.0%}" for depth in lead.index])
            axis.set_title(f"{_FILTERS[setting][0]}; {name}", fontsize=9)
        row[0].set_ylabel("Modulation depth")
    for axis in axes[-1]:
        axis.set_xlabel("Mains amplitude (mV)")
    figure.colorbar(image, ax=axes, label="Gain over a constant (dB)")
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
        "centred": "With the envelope less its mean",
        "fitted": "Least squares on the envelope's changes",
    }
    title = f"Fig. {number}: lead pulls; {SET_UPS[coupling]} (black: without motion)"
    figure, axes = style.new_figure(title, len(panels), size_in=(9, 8), sharex=True, sharey=True)
    for axis, (name, label) in zip(axes, panels.items(), strict=True):
        axis.plot(traces["time_s"], traces[f"{coupling}_truth"], color=style.TRUTH, linewidth=0.6)
        axis.plot(traces["time_s"], traces[f"{coupling}_{name}"], color=style.RED, linewidth=0.7)
        axis.set(title=label, ylabel="mV")
    axes[-1].set_xlabel("Time (s)")
    return figure, _ORIGIN
