from plumbing.job import start
from steadytrace.io.mitbih import read_labelled
from steadytrace.io.physionet import folder_with
from steadytrace.io.tables import write_table
from steadytrace.studies.own.examples import before_after
from steadytrace.studies.own.gains import of_beatwise
from steadytrace.studies.own.patients import load_patients
from steadytrace.studies.own.scores import score_beatwise
from steadytrace.studies.own.targets import targets

job = start()
patients = load_patients(job.input.ecg, job.input.noise, job.input.benchmarked, **job.params.design)
stress_tests = [
    read_labelled(folder_with("nstdb", name, job.params.cache), name)
    for name in job.params.stress_tests
]
scores = score_beatwise(patients, stress_tests)
write_table(job.output.scores, scores)
write_table(job.output.targets, targets(of_beatwise(scores)))
write_table(job.output.example, before_after(patients, scores[scores.case == "em"], "beatwise"))
