"""The recordings of one half of the patients: PhysioNet's, or their built-in stand-ins."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import wfdb

from steadytrace.arrays import Floats, Mask
from steadytrace.dsp.filters import resample
from steadytrace.io import annotated, corpus, physionet
from steadytrace.io.annotated import Waves
from steadytrace.io.bedside import Bedside, read_bedside
from steadytrace.io.corpus import LabelledEcg
from steadytrace.io.mitbih import read_labelled
from steadytrace.seeds import stream
from steadytrace.simulate import stand_ins
from steadytrace.studies.benchmark.cases import half_of, stretch_of
from steadytrace.studies.halves import NOISE_HALF, record_names


@dataclass(frozen=True)
class Strip:
    """Ten seconds of twelve leads, with the cardiologists' marks and their diagnoses as text."""

    ecg: LabelledEcg
    waves: Mapping[str, Waves]
    diagnoses: str = ""


@dataclass(frozen=True)
class Recordings:
    """Reads records one at a time, so that memory stays flat.

    Attributes:
        source: physionet, or synthetic for stand-ins.
        cache: the folder of downloads.
        half: develop or report.
        em_mv: nstdb's whole electrode motion record, samples × 2.
        most: for a database, how many of the half's records to use. All, if it is left out.
    """

    source: str
    cache: str
    half: str
    seed: int
    em_mv: Floats
    most: Mapping[str, int | None] = field(default_factory=dict)

    def arrests(self) -> Iterator[tuple[LabelledEcg, Mask]]:
        """Each cudb record, with its samples of ventricular flutter and fibrillation."""
        for name, folder in self._records("cudb"):
            if folder is None:
                yield stand_ins.stand_in_arrest(name, self.seed)
            else:
                yield read_labelled(folder, name), annotated.read_fibrillation(folder, name)

    def strips(self) -> Iterator[Strip]:
        """Each ludb record, named by its number alone."""
        for name, folder in self._records("ludb"):
            if folder is None:
                (ecg, waves), diagnoses = stand_ins.stand_in_strip(name, self.seed), ""
            else:
                ecg, waves = annotated.read_delineated(folder, name)
                diagnoses = " ".join(wfdb.rdheader(str(folder / name)).comments)
            yield Strip(replace(ecg, name=Path(name).name), waves, diagnoses)

    def runners(self) -> Iterator[LabelledEcg]:
        """The chest ECG of someone running."""
        for name, folder in self._records("wrist"):
            if folder is None:
                yield stand_ins.stand_in_runner(name, self.seed)
            else:
                # The header says mV, but the QRS is hundreds of them tall: the samples are µV.
                ecg = read_labelled(folder, name)
                yield replace(ecg, signals_mv=ecg.signals_mv[:, :1] / 1000, leads=ecg.leads[:1])

    def bedsides(self) -> Iterator[Bedside]:
        """Each intensive-care record of challenge-2015."""
        for name, folder in self._records("challenge-2015"):
            if folder is None:
                yield stand_ins.stand_in_bedside(name, self.seed)
            else:
                yield read_bedside(folder, name)

    def motion_mv(self, length: int, fs: float, *purpose: object) -> Floats:
        """A seeded stretch of this half's electrode motion at its true speed, sampled at `fs`."""
        own_mv = half_of(self.em_mv[:, 0], NOISE_HALF[self.half])
        needed = round((length / fs + 1) * corpus.FS)
        stretch_mv = stretch_of(own_mv, needed, stream(self.seed, "motion", self.half, *purpose))
        motion_mv = resample(stretch_mv, corpus.FS, fs)[:length]
        return motion_mv - motion_mv.mean()

    def _records(self, database: str) -> Iterator[tuple[str, Path | None]]:
        """Each name with the folder that holds it, or with None where a stand-in is wanted."""
        for name in record_names(database, self.half, self.most):
            is_real = self.source == "physionet"
            yield name, physionet.folder_with(database, name, self.cache) if is_real else None
