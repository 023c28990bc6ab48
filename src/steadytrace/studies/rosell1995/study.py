"""Runs every experiment of the paper from the config's section."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from steadytrace.studies.rosell1995 import experiments, protocol, tables
from steadytrace.studies.rosell1995.population import Population, fit_noise


@dataclass(frozen=True)
class Results:
    """The tables have a row for each subject or run. `population` holds the fitted noise."""

    population: Population
    channels: pd.DataFrame
    scores: pd.DataFrame
    varied: pd.DataFrame
    gain_error: pd.DataFrame
    cardiac: pd.DataFrame
    together: pd.DataFrame
    examples: Mapping[str, Any]


def run(population: Population, settings: Mapping[str, Any]) -> Results:
    population = population.with_physics(noise=fit_noise(population, settings["cohorts"]))
    parameters, size = settings["parameters"], settings["subjects"]
    cohorts = protocol.record_cohorts(population, settings["cohorts"], size)
    few = cohorts[: settings["sweep_cohorts"]]
    varied = [
        protocol.vary_filter(few, sorted({0, *settings["orders"]}), **parameters),
        protocol.vary_model(population, (len(few), size), settings["vary_physics"], **parameters),
    ]
    errors = settings["gain_errors"], settings["input_sars_db"]
    return Results(
        population,
        protocol.compare_channels(cohorts),
        protocol.score(cohorts, **parameters),
        pd.concat(varied, ignore_index=True),
        experiments.gain_error(population, size, *errors, **parameters),
        experiments.cardiac(population, len(few) * size, settings["cardiac_sizes"], **parameters),
        experiments.together(population, len(few) * size, **parameters),
        protocol.examples(cohorts[0], **parameters),
    )


def summarise(results: Results) -> dict[str, pd.DataFrame]:
    """The published tables, by the name of their file."""
    published, scores = results.population.published, results.scores
    sweep_keys = ["varied", "level", "manoeuvre", "output"]
    error_keys = ["model", "high_sar_db", "gain_error", "limiter", "eq14_db", "output"]
    return {
        "table1": tables.table1(results.channels, published),
        "table2": tables.table2(results.channels, published),
        "table3": scores[scores["cohort"] == 0].drop(columns=["cohort", "faster"]),
        "improvement": tables.improvements(scores, published),
        "breathing_kept": tables.banded(scores, ["output"], "breathing_kept"),
        "sensitivity": tables.banded(results.varied, sweep_keys, "over_LF"),
        "gain_error": tables.banded(results.gain_error, error_keys, "sar_db"),
        "cardiac": tables.banded(results.cardiac, ["size", "output"], "over_LF"),
        "together": tables.banded(results.together, ["manoeuvre", "output"], "sar_gain_db"),
    }
