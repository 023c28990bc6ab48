from plumbing.job import read_yaml, start
from steadytrace.claims import claims_table
from steadytrace.dsp.filters import resample
from steadytrace.io import corpus
from steadytrace.io.atomic import write_text
from steadytrace.io.tables import write_arrays, write_table
from steadytrace.simulate.plethysmograph import FS, Physics
from steadytrace.studies.rosell1995 import study
from steadytrace.studies.rosell1995.claims import findings, judge
from steadytrace.studies.rosell1995.population import Population

job = start()
settings = job.params.settings
population = Population(
    read_yaml(job.input.published),
    Physics(**settings["physics"]),
    [ecg.beat_samples / ecg.fs for ecg in map(corpus.load_ecg, job.input.ecg)],
    resample(corpus.load_noise(job.input.noise[0], "second")[:, 0], corpus.FS, FS),
    job.params.seed,
)
results = study.run(population, settings)
tables = study.summarise(results)
for name, table in tables.items():
    write_table(job.output[name], table)
write_arrays(job.output.examples, results.examples)
write_table(
    job.output.claims, claims_table("rosell1995", judge(results, tables), job.params.source)
)
write_text(job.output.findings, "".join(f"{line}\n" for line in findings(results, tables)))
