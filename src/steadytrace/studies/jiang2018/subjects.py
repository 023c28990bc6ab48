"""Virtual subjects, their signals, and the fit of the circuit to the ECG experiment."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import fft, signal
from scipy.optimize import least_squares

from steadytrace.arrays import Floats
from steadytrace.dsp.filters import resample
from steadytrace.io.corpus import LabelledEcg
from steadytrace.seeds import stream
from steadytrace.simulate.circuit import Circuit
from steadytrace.simulate.emg import synthetic_emg
from steadytrace.simulate.eog import synthetic_eog
from steadytrace.studies.jiang2018.model import (
    FS,
    MAINS_HZ,
    Bench,
    Lead,
    draw_leads,
    front_end,
    hum_mv,
)

# Each experiment's spectrum is taken over as long as the paper's figure of it shows.
WINDOWS_S = {"ecg": 2.0, "eog": 6.0, "emg": 3.0}
# Simulated and filtered on each side of a window, so that the notch has settled.
MARGIN_S = 1.5
SCORED = np.s_[..., round(MARGIN_S * FS) : -round(MARGIN_S * FS)]
_TRIALS_APART_S = 20.0


@dataclass(frozen=True)
class Subject:
    record: str
    seed: int
    leads: list[Lead]
    signals_mv: dict[str, Floats]  # for each experiment, trials × samples, with margins

    def rng(self, *purpose: str) -> np.random.Generator:
        return stream(self.seed, "jiang2018", self.record, *purpose)

    def hum_mv(self, circuit: Circuit, experiment: str) -> Floats:
        return hum_mv(circuit, self.signals_mv[experiment].shape, self.rng(experiment, "mains"))


def make_subject(ecg: LabelledEcg, trials: int, seed: int) -> Subject:
    rng = stream(seed, "jiang2018", ecg.name)
    leads = draw_leads(rng)
    ecg_s, eog_s, emg_s = (window_s + 2 * MARGIN_S for window_s in WINDOWS_S.values())
    excerpts = [ecg.excerpt(trial * _TRIALS_APART_S, ecg_s) for trial in range(trials)]
    fist_s = (MARGIN_S + 1, MARGIN_S + 4)  # Fig. 8: at rest for a second, then clenched for three
    signals = {
        "ecg": [
            resample(one.main_lead_mv - one.main_lead_mv.mean(), ecg.fs, FS) for one in excerpts
        ],
        "eog": [synthetic_eog(eog_s, FS, rng) for _ in range(trials)],
        "emg": [synthetic_emg(emg_s, FS, rng, [fist_s]) for _ in range(trials)],
    }
    return Subject(ecg.name, seed, leads, {name: np.array(rows) for name, rows in signals.items()})


def spectrum_mv(window_mv: Floats) -> tuple[Floats, Floats]:
    """Frequencies, and the Hann-windowed spectrum scaled so that a sine reads its own peak."""
    length = window_mv.shape[-1]
    taper = signal.get_window("hann", length)
    return fft.rfftfreq(length, 1 / FS), np.abs(fft.rfft(window_mv * taper)) * 2 / taper.sum()


def line_db(window_mv: Floats, hz: float, zero_db_mv: float) -> Floats:
    """The height of the spectrum at one frequency."""
    frequencies, amplitudes = spectrum_mv(window_mv)
    return 20 * np.log10(amplitudes[..., np.abs(frequencies - hz).argmin()] / zero_db_mv)


def paper_zero_db_mv(published: Mapping[str, Any]) -> float:
    """The peak of a sine that reads 0 dB in the paper's spectra."""
    scale = published["scale"]
    return scale["peak_to_peak_mv"] / 2 / 10 ** (scale["db"] / 20)


def fit_bench(subjects: Sequence[Subject], published: Mapping[str, Any]) -> Bench:
    """Three values from three bars of the ECG experiment: no shield, ground shield, bias shield."""
    row, zero_db_mv = published["table1"]["ecg"], paper_zero_db_mv(published)
    unshielded_db = published["active_db"]["ecg"] + row["active"]
    wanted_db = unshielded_db - np.array([0, row["ground"], row["bias"]])

    def bench_at(x: Floats) -> Bench:
        return replace(
            Bench(),
            lead_mains_farad=Bench.lead_mains_farad * 10 ** x[0],
            drl_ohm=Bench.drl_ohm * 10 ** x[1],
            bias_gain=x[2],
        )

    def miss_db(x: Floats) -> Floats:
        # The ECG reaches the amplifier all but unchanged, so only the hum is solved again.
        recorded = [
            one.signals_mv["ecg"] + one.hum_mv(front_end(bench_at(x), one.leads), "ecg")[:3]
            for one in subjects
        ]
        lines_db = line_db(np.array(recorded)[SCORED], MAINS_HZ, zero_db_mv)
        return lines_db.mean(axis=(0, 2)) - wanted_db

    start, bounds = [0.1, 0.1, Bench.bias_gain], ([-2, -3, 0], [2, 2, 1])
    return bench_at(
        least_squares(
            miss_db, start, bounds=bounds, diff_step=1e-3, xtol=1e-3, gtol=1e-2, max_nfev=12
        ).x
    )
