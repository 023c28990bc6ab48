from plumbing.job import start
from steadytrace.io.tables import write_table
from steadytrace.studies.own.examples import before_after
from steadytrace.studies.own.gains import of_auto
from steadytrace.studies.own.patients import load_patients
from steadytrace.studies.own.recordings import Recordings
from steadytrace.studies.own.scores import STEADY_EM, score_auto
from steadytrace.studies.own.targets import NOISY, targets, with_origin

job = start()
patients = load_patients(job.input.ecg, job.input.noise, job.input.benchmarked, **job.params.design)
recordings = Recordings(em_mv=patients.noises["em"], **job.params.recordings)
scores = score_auto(patients, recordings)
write_table(job.output.scores, scores)
table = targets(of_auto(scores)).assign(data=NOISY)
write_table(job.output.targets, with_origin(table, recordings.half, recordings.source))
write_table(job.output.example, before_after(patients, scores[scores.case == STEADY_EM], "auto"))
