from plumbing.job import start
from steadytrace.figures import beatwise
from steadytrace.figures.style import save
from steadytrace.io.atomic import write_text
from steadytrace.io.tables import read_table
from steadytrace.studies.beatwise.targets import findings

job = start()
stretch = read_table(job.input.example)
origin = (
    f"MIT-BIH record {stretch.record[0]} with nstdb electrode motion at 0 dB: the median patient "
    "of those with ventricular beats (V). Gains are over the whole excerpt."
)
save(beatwise.before_after(stretch), job.output.before_after, job.params.source, origin)
origin = "MIT-BIH with nstdb electrode motion added; the pause and the bursts are simulated"
figure = beatwise.safety(read_table(job.input.safety_examples))
save(figure, job.output.safety_examples, job.params.source, origin)
lines = findings(read_table(job.input.targets), read_table(job.input.safety))
write_text(job.output.findings, "".join(f"{line}\n" for line in lines))
