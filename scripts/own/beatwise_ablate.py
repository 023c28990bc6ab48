from plumbing.job import start
from steadytrace.io.tables import write_table
from steadytrace.studies.own.ablation import ablate
from steadytrace.studies.own.patients import load_patients

job = start()
table = ablate(load_patients(job.input.ecg, job.input.noise, **job.params.design))
write_table(job.output.table, table)
