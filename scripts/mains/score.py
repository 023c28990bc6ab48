import numpy as np

from plumbing.job import start
from steadytrace.io.corpus import load_ecg
from steadytrace.io.tables import write_arrays, write_table
from steadytrace.studies.mains import target

job = start()
ecgs = [load_ecg(path).excerpt(job.params.start_s, job.params.duration_s) for path in job.input.ecg]
scores = target.score(ecgs, job.params.seed)
write_table(job.output.scores, scores)
write_table(job.output.targets, target.targets(scores, job.params.seed))

traces = target.trial(ecgs[0], 50.0, job.params.seed)
time_s = np.arange(len(traces["truth"])) / ecgs[0].fs
shown = np.abs(time_s - time_s.mean()) <= 1
write_arrays(
    job.output.example, {name: x[shown] for name, x in (traces | {"time_s": time_s}).items()}
)
