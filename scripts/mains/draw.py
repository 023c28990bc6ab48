from plumbing.job import start
from steadytrace.figures.mains import against_notch
from steadytrace.figures.style import save
from steadytrace.io.atomic import write_text
from steadytrace.io.tables import read_arrays, read_table
from steadytrace.studies.mains import real, target

job = start()
scores = read_table(job.input.scores)
figure = against_notch(scores, read_arrays(job.input.example), target.TARGET_DB)
save(figure, job.output.against_notch, job.params.source, "Simulated hum on MIT-BIH records")
lines = target.findings(scores) + [real.finding(read_table(path)) for path in job.input.real]
write_text(job.output.findings, "".join(f"{line}\n" for line in lines))
