from plumbing.job import start
from plumbing.study import results_of, study_of
from steadytrace.figures.style import save
from steadytrace.io.atomic import write_text

job = start()
study, results = study_of(job), results_of(job)
for name, caption in study.captions().items():
    if png := job.output.get(f"{name}_png"):
        figure, origin = study.draw(name, results)
        save(figure, png, results.source, origin)
        write_text(job.output[f"{name}_caption"], f"{caption}\n")
