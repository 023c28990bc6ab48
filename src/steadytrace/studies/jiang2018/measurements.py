"""The paper's four experiments on one subject."""

import numpy as np
import pandas as pd

from steadytrace.arrays import Floats
from steadytrace.cleaning import clean
from steadytrace.dsp.filters import resample, zero_phase
from steadytrace.io import corpus
from steadytrace.metrics.fidelity import max_error, mse, power, prd_percent
from steadytrace.simulate.circuit import Circuit
from steadytrace.simulate.emg import synthetic_emg
from steadytrace.studies.jiang2018.model import DRIVES, FS, MAINS_HZ, digitise, shaking
from steadytrace.studies.jiang2018.subjects import SCORED, Subject, line_db, spectrum_mv

LINES_HZ = {"line_50_db": 50.0, "line_100_db": 100.0, "line_150_db": 150.0}
STILL_S = SHAKEN_S = 3.0
_HOLE_HZ = 3.0  # half of the notch's width
_SHAKE_BAND_HZ = (2.0, 10.0)


def notch(trials_mv: Floats) -> Floats:
    return clean(trials_mv.T, FS, "notch", mains_hz=MAINS_HZ).T


def record(subject: Subject, circuit: Circuit, experiment: str) -> dict[str, Floats]:
    """Trials × samples for each drive, for the notched unshielded channel, and for two controls.

    `no_mains` is the active channel with the mains switched off; `truth` is the signal itself.
    """
    truth = subject.signals_mv[experiment]
    quiet = 1e3 * circuit.respond({"signal": truth / 1e3}, FS)
    rng = subject.rng(experiment, "converter")
    channels = dict(
        zip(DRIVES, digitise(quiet + subject.hum_mv(circuit, experiment), rng), strict=True)
    )
    channels |= {
        "notch": notch(channels["none"]),
        "no_mains": digitise(quiet[DRIVES.index("active")], rng),
        "truth": truth,
    }
    return {name: rows[SCORED] for name, rows in channels.items()}


def score(channels: dict[str, Floats], zero_db_mv: float) -> pd.DataFrame:
    """For each channel, means over the trials: its mains lines, and its error against the truth."""
    table = pd.DataFrame(
        {"channel": name, "error_uv": 1e3 * np.sqrt(mse(channels["truth"], rows)).mean()}
        | {column: line_db(rows, hz, zero_db_mv).mean() for column, hz in LINES_HZ.items()}
        for name, rows in channels.items()
        if name != "truth"
    )
    unshielded_db = table.set_index("channel")["line_50_db"]["none"]
    return table.assign(suppression_db=unshielded_db - table["line_50_db"])


def notch_damage(truth_mv: Floats) -> dict[str, float]:
    """What the notch does to a signal that has no hum in it."""
    before, after = truth_mv[SCORED], notch(truth_mv)[SCORED]
    hz, (whole, holed) = spectrum_mv(np.array([before, after]))
    band = np.abs(hz - MAINS_HZ) <= _HOLE_HZ
    scores = {
        "hole_db": 10 * np.log10(power(whole[:, band]) / power(holed[:, band])),
        "distortion_percent": prd_percent(before, after),
        "largest_error_uv": 1e3 * max_error(before, after),
    }
    return {name: float(values.mean()) for name, values in scores.items()}


def shake(subject: Subject, circuit: Circuit, noise_mv: Floats) -> Floats:
    """Experiment 4, drives × samples: a relaxed muscle, no mains, leads still and then shaken."""
    rng, duration_s = subject.rng("shaking"), STILL_S + SHAKEN_S
    needed = round(duration_s * corpus.FS)
    start = rng.integers(len(noise_mv) - needed)
    motion = zero_phase(noise_mv[start : start + needed], corpus.FS, _SHAKE_BAND_HZ, "bandpass")
    motion = resample(motion / motion.std(), corpus.FS, FS)
    motion *= np.clip((np.arange(len(motion)) / FS - STILL_S) / 0.1, 0, 1)
    inputs = shaking(motion, rng) | {"signal": synthetic_emg(duration_s, FS, rng) / 1e3}
    return digitise(1e3 * circuit.respond(inputs, FS), rng)


def score_shaking(channels_mv: Floats) -> pd.DataFrame:
    still_uv, shaken_uv = (
        1e3 * part.std(axis=1) for part in np.hsplit(channels_mv, [round(STILL_S * FS)])
    )
    rise_db = 20 * np.log10(shaken_uv / still_uv)
    return pd.DataFrame({"channel": DRIVES, "shaken_uv": shaken_uv, "rise_db": rise_db})
