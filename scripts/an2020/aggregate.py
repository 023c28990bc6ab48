from plumbing.job import read_yaml, start
from steadytrace.claims import claims_table
from steadytrace.io.atomic import write_text
from steadytrace.io.tables import read_table, write_table
from steadytrace.studies.an2020 import tables
from steadytrace.studies.an2020.claims import findings, judge
from steadytrace.studies.an2020.harm import judge_pressing, pressing_finding
from steadytrace.studies.an2020.windows import KINDS

job = start()
scores, published = read_table(job.input.scores), read_yaml(job.input.published)
paper = tables.published_table(published)
for kind in KINDS:
    write_table(job.output[kind], tables.compare(scores, paper, kind))
write_table(job.output.orderings, tables.orderings(scores, paper))
pressing = read_table(job.input.pressing)
verdicts = [*judge(scores, published), *judge_pressing(pressing, published)]
claims = claims_table("an2020", verdicts, job.params.source)
write_table(job.output.claims, claims)
lines = findings(scores, claims, read_table(job.input.reference_quality))
lines.append(pressing_finding(pressing, read_table(job.input.harm)))
write_text(job.output.findings, "".join(f"{line}\n" for line in lines))
