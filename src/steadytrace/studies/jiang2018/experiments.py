"""Runs the whole study and returns its tables."""

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np
import pandas as pd

from steadytrace.arrays import Floats
from steadytrace.metrics.intervals import bootstrap_groups
from steadytrace.simulate.circuit import Circuit
from steadytrace.studies.handover import Inputs, Published
from steadytrace.studies.jiang2018 import measurements, robustness
from steadytrace.studies.jiang2018.model import DRIVES, FS, MAINS_HZ, MAINS_PEAK_V, Bench, front_end
from steadytrace.studies.jiang2018.subjects import (
    WINDOWS_S,
    Subject,
    fit_bench,
    make_subject,
    paper_zero_db_mv,
    spectrum_mv,
)

_SHOWN_HZ = 200.0


def run(inputs: Inputs) -> dict[str, pd.DataFrame]:
    config, published, seed = inputs.settings, inputs.published, inputs.seed
    ecgs, noise_mv = inputs.ecgs, inputs.noises_mv["em"]
    subjects = [make_subject(ecg, config["trials"], seed) for ecg in ecgs]
    bench, zero_db_mv = fit_bench(subjects, published), paper_zero_db_mv(published)
    circuits = [front_end(bench, subject.leads) for subject in subjects]
    lines, damage, shaking = [], [], []
    for subject, circuit in zip(subjects, circuits, strict=True):
        for name in WINDOWS_S:
            labels = {"experiment": name, "record": subject.record}
            table = measurements.score(measurements.record(subject, circuit, name), zero_db_mv)
            lines.append(table.assign(**labels))
            damage.append(labels | measurements.notch_damage(subject.signals_mv[name]))
        shaken = measurements.shake(subject, circuit, noise_mv)
        shaking.append(measurements.score_shaking(shaken).assign(record=subject.record))
    by_subject = pd.concat(lines)
    summary = _summarise(by_subject, ["experiment", "channel"], seed)

    unshielded = by_subject.query("experiment == 'ecg' and channel == 'none'")["line_50_db"]
    typical = np.argsort(unshielded.to_numpy())[len(subjects) // 2]
    grid = config["grid"]
    sweeps = robustness.one_at_a_time(bench, subjects, grid["components"])
    return {
        "table1": _table1(summary, published),
        "lines": summary,
        "calibration": _calibration(bench, subjects),
        "notch_damage": _summarise(pd.DataFrame(damage), ["experiment"], seed),
        "shaking": _summarise(pd.concat(shaking), ["channel"], seed),
        "components": _summarise(sweeps, ["component", "value", "channel"], seed),
        "ordering": robustness.all_at_once(bench, grid["spreads"], grid["draws"], seed),
        "subjects": by_subject,
        **_examples(subjects[typical], circuits[typical], noise_mv, zero_db_mv),
    }


def _summarise(table: pd.DataFrame, by: list[str], seed: int) -> pd.DataFrame:
    """From one row for each subject: every score's mean and its 95% bootstrap interval."""
    scores = list(table.columns.drop([*by, "record"]))
    return bootstrap_groups(table, by, scores, seed, "jiang2018", np.mean)


def _table1(summary: pd.DataFrame, published: Published) -> pd.DataFrame:
    paper = pd.DataFrame(
        {"experiment": experiment, "channel": drive, "published_db": level_db}
        for experiment, row in published["table1"].items()
        for drive, level_db in row.items()
    )
    return paper.merge(summary.filter(regex="experiment|channel|suppression"))


def _calibration(bench: Bench, subjects: Sequence[Subject]) -> pd.DataFrame:
    """The bench, with the hum that it leaves between the body and the amplifier."""
    gains = []
    for subject in subjects:
        circuit = front_end(bench, subject.leads)
        circuit.outputs = [{"body": 1}]
        gains.append(abs(circuit.gains(MAINS_HZ)["mains"].item()))
    return pd.DataFrame([asdict(bench) | {"common_mode_mv": 1e3 * MAINS_PEAK_V * np.mean(gains)}])


def _examples(
    subject: Subject, circuit: Circuit, noise_mv: Floats, zero_db_mv: float
) -> dict[str, pd.DataFrame]:
    """One subject's first trials, for the figures."""
    shaken = measurements.shake(subject, circuit, noise_mv)
    onset = round(measurements.STILL_S * FS)
    shown = shaken[:, onset - round(FS) : onset + round(FS)]
    traces = {"shaking": pd.DataFrame(dict(zip(DRIVES, shown, strict=True)))}
    spectra = []
    for name in WINDOWS_S:
        channels = measurements.record(subject, circuit, name)
        traces[name] = pd.DataFrame({channel: rows[0] for channel, rows in channels.items()})
        hz, amplitudes = spectrum_mv(traces[name].to_numpy().T)
        levels = pd.DataFrame(20 * np.log10(amplitudes.T / zero_db_mv), columns=list(channels))
        spectra.append(levels.assign(experiment=name, hz=hz)[hz <= _SHOWN_HZ])
    return {
        "traces": pd.concat(
            t.assign(experiment=name, time_s=t.index / FS) for name, t in traces.items()
        ),
        "spectra": pd.concat(spectra),
    }
