from plumbing.job import read_yaml, start
from steadytrace.claims import claims_table
from steadytrace.io.atomic import write_text
from steadytrace.io.corpus import load_ecg, load_noise
from steadytrace.io.tables import write_table
from steadytrace.studies.jiang2018.claims import findings, judge
from steadytrace.studies.jiang2018.study import run

job = start()
published, seed = read_yaml(job.input.published), job.params.seed
ecgs = [load_ecg(path) for path in job.input.ecg]
motion_mv = load_noise(job.input.noise[0], "second")[:, 0]
tables = run(ecgs, motion_mv, job.params.study, published, seed)
tables["claims"] = claims_table("jiang2018", judge(tables, published), job.params.source)
for name, table in tables.items():
    write_table(job.output[name], table)
write_text(job.output.findings, "\n".join(findings(tables, published)) + "\n")
