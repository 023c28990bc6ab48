from plumbing.job import start
from steadytrace.io.tables import write_arrays, write_table
from steadytrace.studies.own import gains, hum
from steadytrace.studies.own.patients import load_patients
from steadytrace.studies.own.targets import targets

job = start()
patients = load_patients(job.input.ecg, [], job.input.benchmarked, **job.params.design)
scores = hum.score(patients)
write_table(job.output.scores, scores)
write_table(job.output.targets, targets(gains.of_mains(scores, patients.seed), gains.HUM_COLUMNS))
write_arrays(job.output.example, hum.example(patients))
