# What every rule file uses: the checked config, the results folder, and helpers for inputs.

import os
import sys
from collections import defaultdict
from pathlib import Path

ROOT = Path(workflow.basedir)

# Jobs run this checkout's code, whatever is installed, and each on one thread of its own.
SEARCH_PATH = [str(ROOT / "src"), str(ROOT / "workflow")]
sys.path[:0] = SEARCH_PATH
os.environ.update(
    PYTHONPATH=os.pathsep.join(filter(None, [*SEARCH_PATH, os.environ.get("PYTHONPATH")])),
    PATH=os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")]),
    NUMBA_NUM_THREADS="1",
    MPLBACKEND="agg",
)

from plumbing import settings, sources

try:
    settings.check_config(config)
    SOURCE = settings.choose_source(config["source"], config["cache_dir"])
except (ValueError, OSError) as error:
    raise WorkflowError(str(error)) from None

RESULTS = f"{config['results_dir']}/{SOURCE}"
LOGS = f"{RESULTS}/logs"
SEED = config["seed"]
ENVIRONMENT = str(ROOT / "environment.yml")
NOISES = ["bw", "em", "ma"]
PAPERS = ["an2020", "xu2016", "ko2012", "rosell1995", "jiang2018"]

# Filled by the helpers below as rules ask for records; data.smk fetches these and no others.
WANTED = defaultdict(set)


def project(path):
    """A file of the checkout, as an input."""
    return os.path.relpath(ROOT / path)


def code(*scripts, methods=()):
    """Scripts under scripts/, the named methods, and all of this project that they import."""
    files = [ROOT / "scripts" / script for script in scripts]
    files += [sources.method_file(name) for name in methods]
    return [project(file) for file in sources.dependencies(files)]


def downloaded(database, records):
    """The manifest that appears once these records lie, checked, in config["cache_dir"].

    A script finds them with `physionet.folder_of`. Ask only when SOURCE is physionet.
    """
    WANTED[database].update(map(str, records))
    return f"{RESULTS}/data/{database}.json"


def ecg_files(records):
    """MIT-BIH records or their stand-ins, for `corpus.load_ecg`. Call it as the rule is read."""
    WANTED["mitdb"].update(map(str, records))
    return [f"{RESULTS}/data/ecg/{record}.npz" for record in records]


def noise_files(names):
    """nstdb's noise records or their stand-ins, for `corpus.load_noise`."""
    return [f"{RESULTS}/data/noise/{name}.npz" for name in names]


def figures(study, *names):
    """Outputs for `**`: each figure's PNG under its name, and its PDF.

    The caption is workflow/report/<study>/<name>.rst.
    """
    outputs = {}
    for name in names:
        outputs[name] = report(
            f"{RESULTS}/{study}/{name}.png",
            caption=str(ROOT / "workflow" / "report" / study / f"{name}.rst"),
            category=study,
            labels={"figure": name},
        )
        outputs[f"{name}_pdf"] = f"{RESULTS}/{study}/{name}.pdf"
    return outputs
