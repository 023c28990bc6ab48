"""The study's steps: synthesise, clean, score, aggregate; a worse reference; and section 5."""

from dataclasses import asdict
from typing import Any

from steadytrace.seeds import stream
from steadytrace.studies.an2020 import comparison, harm, pressing, tables
from steadytrace.studies.an2020.windows import KINDS, Windows, make_windows
from steadytrace.studies.handover import Inputs


def synthesise(inputs: Inputs) -> dict[str, Any]:
    windows = make_windows(
        inputs.ecgs[0],
        inputs.noises_mv["bw"],
        tables.implied_noise_power_mv2(tables.published_table(inputs.published)),
        **inputs.settings,
        rng=stream(inputs.seed, "an2020", "windows"),
    )
    return {"windows": asdict(windows)}


def clean(inputs: Inputs) -> dict[str, Any]:
    windows = Windows(**inputs["windows"])
    return {"cleaned": {"mv": comparison.clean_windows(windows, **inputs.settings)}}


def score(inputs: Inputs) -> dict[str, Any]:
    """Each entry's scores, and its output on the two windows that Figs 8 and 9 show."""
    windows = Windows(**inputs["windows"])
    cleaned = {entry: inputs[entry]["mv"] for entry in inputs.settings["entries"]}
    shown = [windows.example(kind) for kind in KINDS]
    return {
        "scores": comparison.score_windows(windows, cleaned),
        "examples": {entry: cleaned[entry][shown] for entry in inputs.settings["drawn"]},
    }


def aggregate(inputs: Inputs) -> dict[str, Any]:
    scores, paper = inputs["scores"], tables.published_table(inputs.published)
    compared = {kind: tables.compare(scores, paper, kind) for kind in KINDS}
    return compared | {"orderings": tables.orderings(scores, paper)}


def degrade_reference(inputs: Inputs) -> dict[str, Any]:
    windows, wander = Windows(**inputs["windows"]), inputs.noises_mv["bw"]
    rng = stream(inputs.seed, "an2020", "reference")
    return {"quality": comparison.degrade_reference(windows, wander, **inputs.settings, rng=rng)}


def press_electrode(inputs: Inputs) -> dict[str, Any]:
    settings, parameters, seed = inputs.settings, inputs.settings["parameters"], inputs.seed
    windows, motion = Windows(**inputs["windows"]), inputs.noises_mv["em"]
    fs = float(windows.fs)
    trials = pressing.make_trials(windows.truth_mv, fs, motion, settings["trials"], seed)
    potential_mv = pressing.fit_potential_mv(trials, inputs.published["pressing_correlation"])
    levels = settings["forces"], settings["breathing_depths"]
    scores = pressing.sweep(trials, potential_mv, *levels, parameters)
    return {
        "pressing_scores": scores.assign(potential_mv=potential_mv),
        "pressing_example": pressing.example(trials.record(potential_mv), parameters),
        "pressing": harm.summarise(scores),
        "harm": harm.thresholds(scores, stream(seed, "an2020", "harm")),
    }
