from plumbing.job import start
from plumbing.study import results_of, study_of
from steadytrace.claims import claims_table
from steadytrace.io.atomic import write_text
from steadytrace.io.tables import write_table

job = start()
study, results = study_of(job), results_of(job)
if study.is_paper:
    write_table(job.output.claims, claims_table(study.name, study.judge(results), results.source))
write_text(job.output.findings, "".join(f"{line}\n" for line in study.findings(results)))
