"""The paper's protocol on virtual subjects: motion at the arm, added to a resting chest ECG."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from steadytrace.arrays import Floats, Ints
from steadytrace.dsp.filters import zero_phase
from steadytrace.io.corpus import FS, LabelledEcg
from steadytrace.metrics.fidelity import correlation, snr_db
from steadytrace.seeds import stream
from steadytrace.studies.ko2012 import model

# Simulated and filtered before and after each trial, but not scored: no filter pays for its start.
MARGIN_S = 2.0
SCORED = np.s_[..., round(MARGIN_S * FS) : -round(MARGIN_S * FS)]
_LONGEST_DELAY_S = 0.3


@dataclass(frozen=True)
class Protocol:
    ecgs: Sequence[LabelledEcg]  # one for each subject
    noises: Mapping[str, Floats]
    repeats: int
    trial_s: float
    seed: int


@dataclass(frozen=True)
class Trials:
    """Signals are trials × samples, with margins. `labels` has each record, motion and repeat."""

    labels: pd.DataFrame
    beats: list[Ints]
    ecg_mv: Floats
    artefact_mv: Floats
    hcp_mv: Floats  # the motion in the bridged pair, before its delay
    leak_mv: Floats  # the heart in the bridged pair
    delay_s: Floats

    @property
    def noisy_mv(self) -> Floats:
        return self.ecg_mv + self.artefact_mv

    def reference_mv(self) -> Floats:
        """The HCP channel, which feels the motion `delay_s` late."""
        samples = np.arange(self.hcp_mv.shape[1])
        pairs = zip(self.hcp_mv, self.delay_s, strict=True)
        late = [np.interp(samples - delay_s * FS, samples, hcp) for hcp, delay_s in pairs]
        return np.array(late) + self.leak_mv

    def correlations(self) -> Floats:
        return correlation(self.artefact_mv[SCORED], self.reference_mv()[SCORED])

    def snrs_db(self) -> Floats:
        return snr_db(self.ecg_mv[SCORED], self.noisy_mv[SCORED])


@dataclass(frozen=True)
class Calibration:
    """The two values that the paper's results set."""

    delay_s: float  # typical of a pull
    artefact_scale: float

    def apply(self, trials: Trials) -> Trials:
        return replace(
            trials,
            artefact_mv=trials.artefact_mv * self.artefact_scale,
            hcp_mv=trials.hcp_mv * self.artefact_scale,
            delay_s=trials.delay_s * self.delay_s,
        )


def simulate(protocol: Protocol, bridge_ohm: float, *, on_chest: bool = False) -> Trials:
    """Uncalibrated trials. Only `on_chest` does the heart reach the bridged pair.

    A trial is the same whatever the bridge and the number of repeats.
    """
    labels, beats, signals, delays = [], [], [], []
    for ecg in protocol.ecgs:
        rng = stream(protocol.seed, "ko2012", ecg.name)
        sites = model.draw_sites(rng)
        circuit = model.front_end(bridge_ohm, sites)
        subject_delay = rng.lognormal(0, 0.3)
        hearts, inputs, streams = [], [], []
        for motion, repeat, excerpt in _excerpts(ecg, protocol):
            rng = stream(protocol.seed, "ko2012", ecg.name, motion, repeat)
            kind, length = model.MOTIONS[motion], len(excerpt.signals_mv)
            load = model.draw_load(kind, protocol.noises, length, FS, rng)
            inputs.append(model.disturbances(sites, load, FS, rng))
            hearts.append(zero_phase(excerpt.main_lead_mv, FS, 0.5, "highpass"))
            delays.append(
                rng.choice([-1, 1]) * kind.unevenness * subject_delay * rng.lognormal(0, 0.3)
            )
            labels.append({"record": ecg.name, "motion": motion, "repeat": repeat})
            beats.append(excerpt.beat_samples)
            streams.append(rng)
        stacked = {name: np.array([trial[name] for trial in inputs]) for name in inputs[0]}
        artefact, hcp = 1e3 * circuit.respond(stacked, FS)
        heart, leak = 1e3 * circuit.respond({"heart": np.array(hearts) / 1e3}, FS)
        noise = np.stack([rng.normal(0, model.NOISE_MV, (2, length)) for rng in streams], 1)
        signals.append([heart, artefact + noise[0], hcp + noise[1], leak * on_chest])
    joined = np.concatenate(signals, axis=1)
    heart, artefact, hcp, leak = joined - joined.mean(axis=-1, keepdims=True)
    return Trials(pd.DataFrame(labels), beats, heart, artefact, hcp, leak, np.array(delays))


def _excerpts(ecg: LabelledEcg, protocol: Protocol) -> Iterator[tuple[str, int, LabelledEcg]]:
    for repeat in range(protocol.repeats):
        for index, motion in enumerate(model.MOTIONS, repeat * len(model.MOTIONS)):
            yield (
                motion,
                repeat,
                ecg.excerpt(index * protocol.trial_s, protocol.trial_s + 2 * MARGIN_S),
            )


def calibrate(trials: Trials, mean_correlation: float, mean_snr_db: float) -> Calibration:
    """The delay and the artefact's size that give the published means."""

    def excess(delay_s: float) -> float:
        return Calibration(delay_s, 1.0).apply(trials).correlations().mean() - mean_correlation

    if not excess(0) > 0 > excess(_LONGEST_DELAY_S):
        raise ValueError(
            f"no delay up to {_LONGEST_DELAY_S:g} s gives a mean correlation of "
            f"{mean_correlation:g}; with none it is {excess(0) + mean_correlation:.2f}. "
            "A large bridge_ohm lets the skin potential into the reference"
        )
    excess_db = trials.snrs_db().mean() - mean_snr_db
    return Calibration(brentq(excess, 0, _LONGEST_DELAY_S, xtol=1e-5), 10 ** (excess_db / 20))
