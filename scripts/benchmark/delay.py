from plumbing.job import start
from steadytrace.io.corpus import load_ecg
from steadytrace.io.tables import write_table
from steadytrace.studies.benchmark.delay import score_delays
from steadytrace.studies.benchmark.design import excerpt_of, load_noises

job = start()
given, noises = job.params, load_noises(job.input.noise)
ecgs = [excerpt_of(load_ecg(file), given.start_s, given.duration_s) for file in job.input.ecg]
write_table(job.output.delay, score_delays(ecgs, noises, given.methods, given.delays_s, given.seed))
