from plumbing.job import start
from steadytrace.io.corpus import load_ecg
from steadytrace.io.tables import write_table
from steadytrace.studies.benchmark.delay import clean_live
from steadytrace.studies.own.patients import load_patients
from steadytrace.studies.own.safety import run_checks, tabulate

job = start()
patients = load_patients(job.input.ecg, job.input.noise, **job.params.design)
fibrillating, fluttering = map(load_ecg, job.input.fibrillation), map(load_ecg, job.input.flutter)
readings = run_checks(patients, fibrillating, fluttering, clean_live, job.params.noises)
write_table(job.output.live_safety, tabulate(readings))
