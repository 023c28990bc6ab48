from plumbing.job import read_yaml, start
from steadytrace.claims import claims_table
from steadytrace.io.atomic import write_text
from steadytrace.io.corpus import load_ecg, load_noise
from steadytrace.io.tables import write_table
from steadytrace.studies.ko2012.claims import findings, judge
from steadytrace.studies.ko2012.study import run

job = start()
published, seed = read_yaml(job.input.published), job.params.seed
ecgs = [load_ecg(path) for path in job.input.ecg]
noises = {name: load_noise(job.input[name][0], "second")[:, 0] for name in ("bw", "em")}
tables = run(ecgs, noises, job.params.study, published, seed)
tables["claims"] = claims_table("ko2012", judge(tables, published, seed), job.params.source)
for name, table in tables.items():
    write_table(job.output[name], table)
write_text(job.output.findings, "\n".join(findings(tables, published)) + "\n")
