from plumbing.job import start
from steadytrace.figures.beatwise import ablation
from steadytrace.figures.style import save
from steadytrace.io.tables import write_table
from steadytrace.studies.beatwise.ablation import ablate
from steadytrace.studies.beatwise.patients import load_patients

job = start()
table = ablate(load_patients(job.input.ecg, job.input.noise, **job.params.design))
write_table(job.output.table, table)
origin = f"{len(job.input.ecg)} MIT-BIH patients with nstdb noise added; bars are 95% intervals"
save(ablation(table), job.output.ablation, job.params.source, origin)
