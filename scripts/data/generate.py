from pathlib import Path

from plumbing.job import start
from steadytrace.io.corpus import save_ecg, save_noise
from steadytrace.simulate.stand_ins import stand_in_ecg, stand_in_noise

job = start()
for path in map(Path, job.output.ecg):
    save_ecg(path, stand_in_ecg(path.stem, job.params.seed))
for path in map(Path, job.output.noise):
    save_noise(path, stand_in_noise(path.stem, job.params.seed))
