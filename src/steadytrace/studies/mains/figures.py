"""`mains` against `notch`: on simulated hum, and on real."""

import numpy as np

from steadytrace.figures import style
from steadytrace.figures.style import Drawn
from steadytrace.studies.handover import Results
from steadytrace.studies.mains.recordings import CREDIT
from steadytrace.studies.mains.target import TARGET_DB

_COLOURS = {
    "mains": style.method_colour("mains"),
    "notch": style.ORANGE,
    "narrow notch": style.GREEN,
}


def against_notch(results: Results) -> Drawn:
    """A notch removes one band, so the harmonics stay and the QRS loses its share of that band.

    The truth keeps the record's own faint 60 Hz hum, and removing that counts as an error.
    """
    scores, example = results["scores"], results["example"]
    title = "1 mV of drifting hum with harmonics"
    figure, ((trace, gain), (error, qrs)) = style.new_figure(title, 2, 2, size_in=(10, 6))
    time_s = example["time_s"]
    trace.plot(time_s, example["noisy"], color=style.NOISY, linewidth=0.5, label="with hum")
    trace.plot(time_s, example["mains"], color=_COLOURS["mains"], label="mains")
    trace.set(title="Two seconds of the first patient", xlabel="Time (s)", ylabel="mV")
    trace.margins(y=0.15)
    trace.legend(loc="upper right", ncols=2)
    for name, colour in (("notch without hum", "notch"), ("mains", "mains")):
        error_uv = 1000 * (example[name] - example["truth"])
        error.plot(time_s, error_uv, color=_COLOURS[colour], linewidth=0.7, label=name)
    error.set(title="Output minus truth", xlabel="Time (s)", ylabel="µV")
    error.margins(y=0.15)
    error.legend(loc="upper right", ncols=2)

    for axis, score in ((gain, "gain_db"), (qrs, "qrs_error_uv")):
        for position, (name, colour) in enumerate(_COLOURS.items()):
            values = scores[scores["method"] == name][score]
            axis.scatter(position + np.linspace(-0.25, 0.25, len(values)), values, 10, colour)
        axis.set_xticks(range(len(_COLOURS)), list(_COLOURS))
    gain.axhline(TARGET_DB, color=style.NOISY, linestyle="--")
    gain.set(title="Each patient at 50 and 60 Hz; dashed: the target", ylabel="Gain (dB)")
    qrs.set(title="Error within 60 ms of a beat", ylabel="RMS (µV)", yscale="log")
    return figure, "Simulated hum on MIT-BIH records"


def real_hum(results: Results) -> Drawn:
    """The first record of each database.

    The notch leaves a hole and the harmonics. Lines that are no multiple of the mains are left
    alone by both.
    """
    recordings = results["spectra"].groupby("recording")
    figure, axes = style.new_figure("Real hum", len(recordings), size_in=(9, 5.5), squeeze=False)
    for axis, (name, rows) in zip(axes[:, 0], recordings, strict=True):
        axis.plot(rows["hz"], rows["before"], color=style.NOISY, linewidth=2, label="before")
        for method in ("notch", "mains"):
            axis.plot(rows["hz"], rows[method], color=_COLOURS[method], linewidth=0.7, label=method)
        axis.set(title=name, ylabel="dB re 1 mV²/Hz", ylim=(rows["before"].min() - 20, None))
    axes[0, 0].legend(ncols=3)
    axes[-1, 0].set_xlabel("Frequency (Hz)")
    return figure, CREDIT
