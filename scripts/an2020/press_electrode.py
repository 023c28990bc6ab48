from plumbing.job import read_yaml, start
from steadytrace.io.corpus import load_noise
from steadytrace.io.tables import read_arrays, write_arrays, write_table
from steadytrace.seeds import stream
from steadytrace.studies.an2020 import harm, pressing
from steadytrace.studies.an2020.windows import Windows

job = start()
settings, parameters, seed = job.params.pressing, job.params.parameters, job.params.seed
windows = Windows(**read_arrays(job.input.windows))
motion = load_noise(job.input.noise[0], "second")[:, 0]
trials = pressing.make_trials(windows.truth_mv, float(windows.fs), motion, settings["trials"], seed)
correlation = read_yaml(job.input.published)["pressing_correlation"]
potential_mv = pressing.fit_potential_mv(trials, correlation)

levels = settings["forces"], settings["breathing_depths"]
scores = pressing.sweep(trials, potential_mv, *levels, parameters)
write_table(job.output.scores, scores.assign(potential_mv=potential_mv))
write_table(job.output.summary, harm.summarise(scores))
write_table(job.output.thresholds, harm.thresholds(scores, stream(seed, "an2020", "harm")))
write_arrays(job.output.example, pressing.example(trials.record(potential_mv), parameters))
