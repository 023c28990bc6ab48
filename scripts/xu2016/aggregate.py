from plumbing.job import read_yaml, start
from steadytrace.claims import claims_table
from steadytrace.io.atomic import write_text
from steadytrace.io.tables import read_table, write_table
from steadytrace.studies.xu2016 import claims
from steadytrace.studies.xu2016.summaries import real_leads, summarise

job = start()
out, seed, published = job.output, job.params.seed, read_yaml(job.input.published)
names = ("worked", "vibration", "correlations", "saturation", "pulls", "gain_map")
evidence = claims.Evidence(
    **{name: read_table(job.input[name]) for name in names},
    real=read_table(job.input.real[0]) if job.input.real else None,
    seed=seed,
)

by, scores = ["coupling", "setting", "reference"], ["gain_db", "nmse_percent", "slow_waves_kept"]
write_table(out.controls, summarise(evidence.pulls, by, scores, seed))
for name, by in (
    ("gain_map", ["setting", "supply", "amplitude_mv", "depth"]),
    ("unshared", ["setting", "unshared"]),
    ("grid", ["taps", "step", "epsilon"]),
):
    write_table(out[name], summarise(read_table(job.input[name]), by, ["gain_db", "lead_db"], seed))
if evidence.real is not None:
    real = real_leads(evidence.real)
    by = ["database", "samples"]
    write_table(out.real, summarise(real, by, list(real.loc[:, "envelope_mv":]), seed))

write_table(out.targets, claims.targets(evidence, published))
write_table(
    out.claims, claims_table("xu2016", claims.judge(evidence, published), job.params.source)
)
write_text(out.findings, "".join(f"{line}\n" for line in claims.findings(evidence)))
