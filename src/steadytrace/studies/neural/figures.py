"""Figures of `auto` on ECG. Two are drawn as those of `beatwise` are."""

from steadytrace.figures.style import NOISY, TRUTH, Drawn, method_colour, new_figure
from steadytrace.studies.beatwise import figures as beatwise
from steadytrace.studies.handover import Results
from steadytrace.studies.neural.experiments import ONE_NOISY_LEAD, STRONG
from steadytrace.studies.real.targets import describe_half


def before_after(results: Results) -> Drawn:
    """Electrode motion at 0 dB, cleaned by auto with no reference.

    Of the patients with three or more ventricular beats in the excerpt, this is the one whose gain
    is the median, and the stretch is centred on the middle one of those beats. The grey band is the
    ECG before the noise was added.
    """
    return beatwise.before_after(results)


def gains(results: Results) -> Drawn:
    """Each patient's gain on bursts, on steady noise, and on one noisy lead of twelve. The bar is
    the median. In the last panel, auto cleans the twelve leads together.
    """
    scores, cases = results["scores"], [*STRONG, ONE_NOISY_LEAD]
    figure, axes = new_figure("The gain in each patient", 2, 3, (11, 4.6))
    for ax, case in zip(axes.flat, cases, strict=True):
        methods = scores[scores.case == case].groupby("method", sort=False).value
        for place, (method, gains_db) in enumerate(methods):
            colour = method_colour(method) if method.isidentifier() else NOISY
            ax.plot(gains_db, [place] * len(gains_db), "o", color=colour, alpha=0.4, markersize=4)
            ax.plot(gains_db.median(), place, "|", color=TRUTH, markersize=18, markeredgewidth=2)
        labels = [method.replace(" on ", "\non ") for method, _ in methods]
        ax.set_yticks(range(len(labels)), labels)
        ax.set(title=case, xlabel="SNR gain (dB)", ylim=(len(labels) - 0.5, -0.5))
    return figure, f"MIT-BIH and ludb with nstdb noise added: {describe_half(results['targets'])}"


def safety_examples(results: Results) -> Drawn:
    """Each safety check under its strongest noise, in the case that is the median by the check's
    first measure. Shading shows the spans that auto marks as not recovered. Bursts run far off the
    scale.
    """
    return beatwise.safety_examples(results)
