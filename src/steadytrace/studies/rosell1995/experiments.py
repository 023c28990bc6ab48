"""Runs every experiment of the paper, and returns its tables."""

from dataclasses import asdict
from typing import Any

import pandas as pd

from steadytrace.dsp.filters import resample
from steadytrace.io import corpus
from steadytrace.studies.handover import Inputs
from steadytrace.studies.rosell1995 import protocol, sweeps, tables
from steadytrace.studies.rosell1995.model import FS, Physics
from steadytrace.studies.rosell1995.population import Population, fit_noise


def run(inputs: Inputs) -> dict[str, Any]:
    settings, published = inputs.settings, inputs.published
    hearts_s = [ecg.beat_samples / ecg.fs for ecg in inputs.ecgs]
    motion = resample(inputs.noises_mv["em"], corpus.FS, FS)
    population = Population(
        published, Physics(**settings["physics"]), hearts_s, motion, inputs.seed
    )
    population = population.with_physics(noise=fit_noise(population, settings["cohorts"]))
    parameters, size = settings["parameters"], settings["subjects"]
    cohorts = protocol.record_cohorts(population, settings["cohorts"], size)
    channels, scores = protocol.compare_channels(cohorts), protocol.score(cohorts, **parameters)

    few = cohorts[: settings["sweep_cohorts"]]
    by_order = protocol.vary_filter(few, sorted({0, *settings["orders"]}), **parameters)
    shape = len(few), size
    by_physics = protocol.vary_model(population, shape, settings["vary_physics"], **parameters)
    varied = pd.concat([by_order, by_physics], ignore_index=True)
    errors = settings["gain_errors"], settings["input_sars_db"]
    gain_error = sweeps.gain_error(population, size, *errors, **parameters)
    cardiac = sweeps.cardiac(population, len(few) * size, settings["cardiac_sizes"], **parameters)
    together = sweeps.together(population, len(few) * size, **parameters)

    error_keys = ["model", "high_sar_db", "gain_error", "limiter", "eq14_db", "output"]
    return {
        "table1": tables.table1(channels, published),
        "table2": tables.table2(channels, published),
        "table3": scores[scores["cohort"] == 0].drop(columns=["cohort", "faster"]),
        "improvement": tables.improvements(scores, published),
        "breathing_kept": tables.banded(scores, ["output"], "breathing_kept"),
        "sensitivity": tables.banded(varied, ["varied", "level", "manoeuvre", "output"], "over_LF"),
        "gain_error": tables.banded(gain_error, error_keys, "sar_db"),
        "cardiac": tables.banded(cardiac, ["size", "output"], "over_LF"),
        "together": tables.banded(together, ["manoeuvre", "output"], "sar_gain_db"),
        "examples": protocol.examples(cohorts[0], **parameters),
        "physics": pd.DataFrame([asdict(population.physics)]),  # with the fitted noise
        # A row for each subject, for the claims.
        "channels": channels,
        "scores": scores,
        "varied": varied,
        "cardiac_subjects": cardiac,
        "together_subjects": together,
    }
