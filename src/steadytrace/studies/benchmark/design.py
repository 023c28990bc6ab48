"""Which cases are run, with which information and settings."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, product
from operator import attrgetter
from typing import NamedTuple

from steadytrace.arrays import Floats
from steadytrace.io import corpus
from steadytrace.io.corpus import Half, LabelledEcg
from steadytrace.io.tables import File
from steadytrace.studies.benchmark.cases import INTERMITTENT, Case, add_noise, truth_of
from steadytrace.studies.halves import DEVELOP_MITDB, DS2, PACED, REPORTED_PACED

HEADLINE_TRUTH, HEADLINE_NOISE, HEADLINE_SNR_DB = "highpassed", "em", 0
NO_REFERENCE = "none"
STRIP_S = 10.0  # as long as a resting ECG, or a reading from a handheld device
_WITH_OWN_SIZE = ("mains", "burst")
_UNTUNED = ("none", *INTERMITTENT)


class Trial(NamedTuple):
    """Names a case. An SNR of None leaves the noise at its own size.

    `strip` is 0 for the whole excerpt, and otherwise counts its strips of 10 s from 1.
    """

    record: str
    lead: int
    truth: str
    noise: str
    snr_db: float | None
    strip: int = 0


class Entry(NamedTuple):
    """How a method meets a case: the reference it is given, and `default` or `tuned`."""

    information: str
    setting: str


UNAIDED = Entry(NO_REFERENCE, "default")


@dataclass(frozen=True)
class Design:
    """The config's `benchmark.design`, whose schema describes each field, and the run's seed."""

    tune_on: Sequence[str | int]
    report_on: Sequence[str | int]
    start_s: float
    duration_s: float | None
    leads: Sequence[int]
    truths: Sequence[str]
    noises: Sequence[str]
    snrs_db: Sequence[float]
    snr_definition: str
    references: Sequence[str]
    reference_noises: Sequence[str]
    factorial: bool
    tuning_records_per_noise: int
    tuning_snrs_db: Sequence[float]
    seed: int
    intermittent_snrs_db: Sequence[float] = (HEADLINE_SNR_DB,)
    strip_noises: Sequence[str] = ()

    def __post_init__(self) -> None:
        if strays := sorted({*map(str, self.tune_on)} - {*DEVELOP_MITDB}):
            raise ValueError(f"tune_on takes DS1 less record 201; remove {', '.join(strays)}")
        if not self.tune_on:
            raise ValueError("tune_on needs at least one record of DS1 other than 201")
        if strays := sorted({*map(str, self.report_on)} - {*DS2, *REPORTED_PACED}):
            raise ValueError(f"report_on takes DS2, 104 and 217; remove {', '.join(strays)}")
        if {*map(str, self.report_on)} <= {*PACED}:
            raise ValueError("report_on needs at least one DS2 record")

    def informations(self, noise: str) -> list[str]:
        """The lists in which methods meet this noise."""
        return [NO_REFERENCE, *(self.references if noise in self.reference_noises else ())]

    def tuning_trials(self, record: str) -> Iterator[Trial]:
        """The tuning records are dealt round to the noises, so that a few each use them all."""
        seat, hand = [*map(str, self.tune_on)].index(record), self.tuning_records_per_noise
        noises = [noise for noise in self.noises if noise not in _UNTUNED]
        for turn, noise in enumerate(noises):
            if (seat - turn * hand) % len(self.tune_on) < hand:
                for lead, snr_db in product(self.leads, self.tuning_snrs_db):
                    yield Trial(record, lead, HEADLINE_TRUTH, noise, snr_db)

    def report_trials(self, record: str) -> Iterator[Trial]:
        for truth, lead, noise in product(self.truths, self.leads, self.noises):
            own_size = [None] if noise in _WITH_OWN_SIZE else []
            snrs_db = self.intermittent_snrs_db if noise in INTERMITTENT else self.snrs_db
            for snr_db in [None] if noise == "none" else [*snrs_db, *own_size]:
                trial = Trial(record, lead, truth, noise, snr_db)
                if self.entries(trial):
                    yield trial

    def is_also_cut(self, trial: Trial) -> bool:
        """Whether this case is handed over a second time, as strips of 10 s."""
        is_headline = trial.truth == HEADLINE_TRUTH and trial.record not in PACED
        is_unswept = trial.snr_db == HEADLINE_SNR_DB or trial.noise == "none"
        return trial.noise in self.strip_noises and is_headline and is_unswept

    def entries(self, trial: Trial) -> list[Entry]:
        if trial.strip:
            return [UNAIDED]
        settings = ["default"] if trial.noise in _UNTUNED else ["default", "tuned"]
        every = (Entry(*pair) for pair in product(self.informations(trial.noise), settings))
        return [entry for entry in every if self.factorial or _is_near_headline(trial, entry)]


def _is_near_headline(trial: Trial, entry: Entry) -> bool:
    """The affordable design: all noises and SNRs unaided, and one departure from that at a time."""
    at_headline_snr = trial.snr_db == HEADLINE_SNR_DB
    is_unswept = at_headline_snr or trial.snr_db is None
    if trial.record in PACED:
        return trial.truth == HEADLINE_TRUTH and entry.information == NO_REFERENCE and is_unswept
    if trial.truth != HEADLINE_TRUTH:
        return entry == UNAIDED and (at_headline_snr or trial.noise == "none")
    if entry.information == NO_REFERENCE:
        return is_unswept or entry.setting == "default"
    return at_headline_snr or (trial.noise == HEADLINE_NOISE and entry.setting == "default")


@dataclass(frozen=True)
class Batch:
    """The records of one job. Cases are built one at a time, so memory stays flat."""

    design: Design
    ecgs: Sequence[LabelledEcg]
    noise_records: Mapping[str, Floats]

    def tuning_cases(self) -> Iterator[tuple[Trial, Case]]:
        for ecg in self.ecgs:
            yield from self._cases(ecg, self.design.tuning_trials(ecg.name), "first")

    def report_cases(self) -> Iterator[tuple[Trial, Case]]:
        for ecg in self.ecgs:
            for trial, case in self._cases(ecg, self.design.report_trials(ecg.name), "second"):
                yield trial, case
                if self.design.is_also_cut(trial):
                    for number, strip in enumerate(case.strips(STRIP_S), 1):
                        yield trial._replace(strip=number), strip

    def _cases(
        self, ecg: LabelledEcg, trials: Iterable[Trial], half: Half
    ) -> Iterator[tuple[Trial, Case]]:
        definition = self.design.snr_definition
        for (kind, lead), of_lead in groupby(trials, attrgetter("truth", "lead")):
            truth = truth_of(ecg, kind, lead, self.design.seed)
            for noise, of_noise in groupby(of_lead, attrgetter("noise")):
                alike = list(of_noise)
                snrs_db = [trial.snr_db for trial in alike]
                cases = add_noise(truth, noise, snrs_db, half, self.noise_records, definition)
                yield from zip(alike, cases, strict=True)


def load_batch(design: Design, ecg_files: Iterable[File], noise_files: Iterable[File]) -> Batch:
    """Read the records of one job, and the noises bw, em and ma in that order."""
    records = map(corpus.load_ecg, ecg_files)
    ecgs = [excerpt_of(record, design.start_s, design.duration_s) for record in records]
    return Batch(design, ecgs, load_noises(noise_files))


def load_noises(files: Iterable[File]) -> dict[str, Floats]:
    """Read bw, em and ma, in that order. A study of simulated noise alone gives no files."""
    return dict(zip(corpus.NOISES, map(corpus.load_noise, files), strict=False))


def excerpt_of(ecg: LabelledEcg, start_s: float, duration_s: float | None) -> LabelledEcg:
    """Return a stretch of a record. With no duration, it runs to the end."""
    excerpt = ecg.excerpt(start_s, duration_s or len(ecg.signals_mv) / ecg.fs - start_s)
    return replace(excerpt, signals_mv=excerpt.signals_mv.copy())  # lets the whole record go
