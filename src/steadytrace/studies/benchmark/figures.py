"""The benchmark's figures."""

from steadytrace.figures.style import NOISY, TRUTH, Drawn, method_colour, new_figure
from steadytrace.studies.benchmark.plots import delays, maps, rankings, tradeoffs
from steadytrace.studies.handover import Results

_SIMULATED = "mains, bursts and sensors are simulated"
_BARS = ". Bars: 95% intervals over patients"


def _origin(results: Results) -> str:
    patients = results["leaderboard"].patients.max()
    return f"{patients} held-out MIT-BIH patients with nstdb noise; {_SIMULATED}"


def leaderboard(results: Results) -> Drawn:
    """Median SNR gain of the methods that use no reference, with their defaults and as tuned for
    that noise on other patients. Bars are 95% intervals over patients. A failed case counts as the
    worst score, and is noted in red.
    """
    return rankings.unaided(results["leaderboard"]), _origin(results) + _BARS


def leaderboard_references(results: Results) -> Drawn:
    """The same for methods that are given a reference.

    Each row of panels is a list of its own. No device has the true noise, so the top row is a
    ceiling; the useless reference shows what a method loses by trusting a bad sensor.
    """
    return rankings.aided(results["leaderboard"]), _origin(results) + _BARS


def gain_against_snr(results: Results) -> Drawn:
    """Gain falls as the input gets cleaner, because what a method does to the ECG itself comes to
    outweigh the noise that it removes. Below zero, the input was better left alone.
    """
    return tradeoffs.gain_against_snr(results["leaderboard"]), _origin(results)


def gain_against_st_error(results: Results) -> Drawn:
    """SNR gain against the median error in the ST level, which is read from each beat's own PQ
    level. A method can gain much and still move the ST segment by the 100 µV on which a diagnosis
    turns.
    """
    return tradeoffs.gain_against_st_error(results["leaderboard"]), _origin(results) + _BARS


def gain_against_cost(results: Results) -> Drawn:
    """SNR gain against CPU time on the machine that made this run.

    Methods that enter as a rule of their own are not timed.
    """
    figure = tradeoffs.gain_against_cost(results["leaderboard"], results["timing"])
    return figure, _origin(results) + _BARS


def gain_against_delay(results: Results) -> Drawn:
    """Each method on a live signal, scored after its first 20 s. The lone points on the right are
    the same methods on the whole excerpt. A curve starts at the least delay that its method allows.

    The cancellers are given simulated sensors, and the others no reference. F1 is that of the
    benchmark's detector on the output.
    """
    origin = f"{results['delay'].patients.max()} held-out MIT-BIH patients with nstdb noise"
    return delays.gain_against_delay(results["delay"]), f"{origin}; {_SIMULATED}"


def parameter_maps(results: Results) -> Drawn:
    """Each method's grid on the tuning patients.

    Darker is nearer the best of the panel, or of the column where the columns are noises. A best
    cell at the edge suggests that the grid is too narrow.
    """
    origin = f"MIT-BIH DS1, first half of nstdb's noise; {_SIMULATED}"
    return maps.parameter_maps(results["tuning"]), origin


def truths(results: Results) -> Drawn:
    """The same methods scored against three truths: the record after a 0.5 Hz high-pass, the record
    as recorded, and a built-in synthetic ECG. The first favours methods that remove everything
    slow; the second punishes them for removing the record's own wander.
    """
    origin = f"{_origin(results)}; the builtin truth is synthetic"
    return rankings.truths(results["leaderboard"]), origin


def ablation(results: Results) -> Drawn:
    """beatwise with one part switched off at a time; then neural, which adds the network to it;
    then the network alone, which is the usual baseline of the field.

    Points are the mean change from beatwise over the patients, and bars are 95% bootstrap
    intervals. A part that guards rare beats can cost gain.
    """
    measures = list(results["ablation"].groupby("measure", sort=False))
    title = "What each part of beatwise is worth, and what the network adds"
    figure, axes = new_figure(title, 1, len(measures), (13, 3.8), sharey=True)
    for ax, (measure, rows) in zip(axes, measures, strict=True):
        default, changed = rows.iloc[0], rows.iloc[1:]
        ax.axvline(0, color=TRUTH, linewidth=0.7)
        ax.hlines(changed.variant, changed.low, changed.high, color=NOISY, linewidth=2)
        ax.plot(changed.change, changed.variant, "o", color=method_colour("beatwise"))
        ax.set_title(measure.replace(": ", ":\n"))
        ax.set_xlabel(f"Change from beatwise's mean of {default['mean']:.1f}")
    axes[0].invert_yaxis()
    return figure, "MIT-BIH patients with nstdb noise added; bars are 95% intervals"
