import hashlib
from pathlib import Path

import torch

from plumbing.job import read_yaml, start
from steadytrace.io.tables import write_arrays
from steadytrace.training.loop import Recipe, train
from steadytrace.training.material import load_material
from steadytrace.training.network import export

job = start(echo=True)


def report(line: str) -> None:
    print(line, flush=True)
    with Path(job.log[0]).open("a") as log:
        print(line, file=log)


# Named after the code, so that a run never carries on from one that other code began.
digest = hashlib.sha256(b"".join(Path(file).read_bytes() for file in job.input.code)).hexdigest()
checkpoint = Path(job.output.weights).with_name(f"checkpoint_{digest[:12]}.pt")
recipe = Recipe(**read_yaml(job.input.recipe))
material = load_material(job.params.cache)
torch.set_flush_denormal(True)  # numbers that small are slow, and make no difference
network = train(material, recipe, checkpoint, report)
write_arrays(job.output.weights, export(network))
