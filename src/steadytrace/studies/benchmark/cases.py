"""One case of the benchmark: a truth, and that same truth with noise added.

A method is always given `truth + noise`, whichever truth is chosen. Were it given the record as
recorded and scored against the high-passed one, it would be credited for copying that filter, and
a perfect hum remover would be blamed for wander that it never claimed to touch.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from steadytrace import checks
from steadytrace.arrays import Floats, Ints, Mask
from steadytrace.dsp.filters import zero_phase
from steadytrace.io import corpus
from steadytrace.io.corpus import Half, LabelledEcg
from steadytrace.metrics.clinical import Landmarks, find_landmarks
from steadytrace.seeds import stream
from steadytrace.simulate import mixing
from steadytrace.simulate.ecg import synthetic_ecg
from steadytrace.simulate.interference import burst_noise, intermittent_gate, mains_noise
from steadytrace.simulate.references import make_reference
from steadytrace.studies.halves import DS1 as DS1
from steadytrace.studies.halves import DS2 as DS2
from steadytrace.studies.halves import PACED as PACED

# Each noise that comes and goes, and the records of nstdb that it is cut from.
INTERMITTENT = {"intermittent": ("em", "ma"), "intermittent_em": ("em",)}
NOISES = ("bw", "em", "ma", "mix", *INTERMITTENT, "mains", "burst", "none")
TRUTHS = ("highpassed", "recorded", "builtin")
TRUTH_CUTOFF_HZ = 0.5
FOUR_TIMES_DB = -12  # the SNR at which a burst is four times as large as the ECG
GATED_CUTOFF_HZ = 0.5  # else the gate would turn the noise's own wander into a pulse
RAIL_QRS = 15.0  # where the amplifier clips a burst, in heights of the QRS


@dataclass(frozen=True)
class Case:
    """A method gets `noisy_mv`, `fs` and perhaps a `reference`. The rest is for scoring."""

    truth_mv: Floats
    noise_mv: Floats
    noisy_mv: Floats
    fs: float
    beats: Ints
    is_ventricular: Mask
    seed: int
    name: str

    def reference(self, kind: str) -> Floats:
        """Samples × columns; `kind` is true, sensors, drifting or useless."""
        return make_reference(kind, self.noise_mv, self.fs, stream(self.seed, self.name, kind))

    def strips(self, duration_s: float) -> Iterator["Case"]:
        """The case cut into pieces of this length. A shorter rest is left out."""
        length = round(duration_s * self.fs)
        for start in range(0, len(self.truth_mv) - length + 1, length):
            cut = slice(start, start + length)
            inside = (self.beats >= cut.start) & (self.beats < cut.stop)
            yield replace(
                self,
                truth_mv=self.truth_mv[cut],
                noise_mv=self.noise_mv[cut],
                noisy_mv=self.noisy_mv[cut],
                beats=self.beats[inside] - start,
                is_ventricular=self.is_ventricular[inside],
            )

    @cached_property
    def landmarks(self) -> Landmarks:
        return find_landmarks(self.truth_mv, self.fs, self.beats, self.is_ventricular)


class Truth(NamedTuple):
    """The samples that noise is added to, with the record and the lead that they come from."""

    samples_mv: Floats
    ecg: LabelledEcg
    lead: int
    seed: int


def build_case(
    ecg: LabelledEcg,
    noise: str,
    snr_db: float | None,
    half: Half,
    noise_records: Mapping[str, Floats],
    *,
    seed: int = 2020,
    truth: str = "highpassed",
    lead: int = 0,
    snr_definition: str = "power",
    mains_hz: float | None = None,
) -> Case:
    """The same arguments give the same case, and only the noise's size changes with the SNR.

    Args:
        ecg: a record, or an excerpt of one.
        noise: one of `NOISES`.
        snr_db: None leaves the noise at its own size: 1 mV of mains, bursts of up to 30 times
            the QRS, and nstdb's noise as recorded. An intermittent noise is measured while its
            bursts last: at 0 dB they are as strong as the ECG, and at -12 dB four times that.
        half: of the noise records; `first` to tune and `second` to report.
        noise_records: the whole of bw, em and ma, each samples × 2 at the ECG's rate.
        truth: the record after a zero-phase 0.5 Hz high-pass, the record as recorded, or a
            built-in ECG of the same length.
        lead: 0 for MLII and 1 for the other lead. Each takes its own channel of the noise.
        mains_hz: the nominal frequency of the noise `mains`. None draws 50 or 60 Hz.
    """
    clean = truth_of(ecg, truth, lead, seed)
    (case,) = add_noise(clean, noise, [snr_db], half, noise_records, snr_definition, mains_hz)
    return case


def truth_of(ecg: LabelledEcg, truth: str, lead: int, seed: int) -> Truth:
    """Return the first step of `build_case`, which all of a lead's cases have in common."""
    if checks.one_of("truth", truth, TRUTHS) == "builtin":
        ecg = _builtin(ecg.name, len(ecg.signals_mv) / ecg.fs, ecg.fs, seed)
    truth_mv = _lead_mv(ecg, checks.whole("lead", lead, least=0, most=1))
    if truth == "highpassed":
        truth_mv = zero_phase(truth_mv, ecg.fs, TRUTH_CUTOFF_HZ, "highpass")
    return Truth(truth_mv - truth_mv.mean(), ecg, lead, seed)


def add_noise(
    truth: Truth,
    noise: str,
    snrs_db: Iterable[float | None],
    half: Half,
    noise_records: Mapping[str, Floats],
    snr_definition: str,
    mains_hz: float | None = None,
) -> Iterator[Case]:
    """Draw a noise once, and yield the case at each SNR. The arguments are `build_case`'s."""
    checks.one_of("noise", noise, NOISES)
    checks.one_of("half", half, ("first", "second"))
    checks.one_of("snr_definition", snr_definition, mixing.SNR_DEFINITIONS)
    truth_mv, ecg, lead, seed = truth
    is_ventricular = np.isin(ecg.beat_symbols, corpus.VENTRICULAR_SYMBOLS)
    normal_beats = ecg.beat_samples if is_ventricular.all() else ecg.beat_samples[~is_ventricular]

    name = f"benchmark {ecg.name} {lead} {noise} {half}"
    channels = {key: half_of(record[:, lead], half) for key, record in noise_records.items()}
    drawn_mv = _draw_noise(noise, len(truth_mv), ecg.fs, channels, stream(seed, name), mains_hz)
    rail_mv = np.inf
    if noise == "burst":
        qrs_mv = mixing.qrs_height(truth_mv, normal_beats, ecg.fs)
        drawn_mv, rail_mv = qrs_mv * drawn_mv, RAIL_QRS * qrs_mv
    measured_mv = drawn_mv[drawn_mv != 0] if noise in INTERMITTENT else drawn_mv
    for snr_db in snrs_db:
        if snr_db is None or noise == "none":
            gain = 1.0
        elif snr_definition == "nst":
            gain = mixing.nst_gain(truth_mv, normal_beats, measured_mv, ecg.fs, snr_db)
        else:
            gain = mixing.power_gain(truth_mv, measured_mv, snr_db)
        noise_mv = gain * drawn_mv
        noisy_mv = np.clip(truth_mv + noise_mv, -rail_mv, rail_mv)
        yield Case(
            truth_mv, noise_mv, noisy_mv, ecg.fs, ecg.beat_samples, is_ventricular, seed, name
        )


@lru_cache(maxsize=1)
def _builtin(name: str, duration_s: float, fs: float, seed: int) -> LabelledEcg:
    rng = stream(seed, "benchmark", "builtin", name)
    rate_bpm = rng.uniform(50, 110)
    drawn = synthetic_ecg(duration_s, fs, rng, heart_rate_bpm=rate_bpm, ventricular_share=0.06)
    return replace(drawn, name=name)


def _lead_mv(ecg: LabelledEcg, lead: int) -> Floats:
    main = ecg.leads.index("MLII") if "MLII" in ecg.leads else 0
    return ecg.signals_mv[:, (main + lead) % len(ecg.leads)]


def half_of(samples: Floats, half: Half) -> Floats:
    middle = len(samples) // 2
    return samples[:middle] if half == "first" else samples[middle:]


def _draw_noise(
    noise: str,
    length: int,
    fs: float,
    channels: Mapping[str, Floats],
    rng: np.random.Generator,
    mains_hz: float | None,
) -> Floats:
    if noise == "none":
        return np.zeros(length)
    if noise == "mains":
        return mains_noise(length / fs, fs, rng, mains_hz)
    if noise == "burst":
        return burst_noise(length / fs, fs, rng)
    if noise == "mix":
        return _at_equal_power([stretch_of(channels[name], length, rng) for name in corpus.NOISES])
    if noise in INTERMITTENT:
        parts = [stretch_of(channels[name], length, rng) for name in INTERMITTENT[noise]]
        fast = [zero_phase(part, fs, GATED_CUTOFF_HZ, "highpass") for part in parts]
        return _at_equal_power(fast) * intermittent_gate(length / fs, fs, rng)
    return stretch_of(channels[noise], length, rng)


def _at_equal_power(parts: list[Floats]) -> Floats:
    rms_mv = np.mean([part.std() for part in parts])
    return np.sum([part * rms_mv / part.std() for part in parts], axis=0)


def stretch_of(samples: Floats, length: int, rng: np.random.Generator) -> Floats:
    """A random stretch about its mean. Too short a record is mirrored, which adds no step."""
    if length > len(samples):
        samples = np.pad(samples, (0, length), mode="reflect")
    start = rng.integers(len(samples) - length + 1)
    stretch = samples[start : start + length]
    return stretch - stretch.mean()
