from pathlib import Path

from plumbing.job import start
from steadytrace.io.corpus import save_ecg, save_noise
from steadytrace.io.mitbih import read_labelled, read_noise
from steadytrace.io.physionet import folder_with

job = start()
for path in map(Path, job.output.ecg):
    save_ecg(path, read_labelled(folder_with("mitdb", path.stem, job.params.cache), path.stem))
for path in map(Path, job.output.noise):
    save_noise(path, read_noise(folder_with("nstdb", path.stem, job.params.cache), path.stem))
