"""`steadytrace example`: a file to try the other commands on."""

import os
import shlex
import time
from argparse import Namespace

from steadytrace.cli import console
from steadytrace.io import writing
from steadytrace.simulate.walk import FS, synthetic_walk

_LONGEST_S = 86_400
_PACKET = 18  # rows that are printed together, as a device sends them


def run(arguments: Namespace) -> None:
    path, duration_s = arguments.output, arguments.duration
    if not 1 <= duration_s <= _LONGEST_S:
        raise ValueError(f"--duration must lie from 1 to {_LONGEST_S} s, not {duration_s:g}")
    if arguments.live:
        _play(duration_s)
        return
    files = writing.output_files(path)
    if file := next(filter(os.path.lexists, files), None):
        raise ValueError(f"{file} exists already; choose another name")
    writing.check_targets(files, keep=())
    with console.progress("simulating"):
        # The name labels the channel as synthetic in every format, and in all made from it.
        writing.write(path, synthetic_walk(duration_s).noisy_mv, FS, ["synthetic ECG"], ["mV"])
    console.say(
        f"wrote {path}: {console.duration(duration_s)} of synthetic ECG at {FS:g} Hz, "
        "with electrode motion, baseline wander and 50 Hz hum"
    )
    console.say(f"next: steadytrace clean {shlex.quote(str(path))} -o clean.csv --plot")


def _play(duration_s: float) -> None:
    samples_mv = synthetic_walk(duration_s).noisy_mv
    console.say("synthetic ECG (mV)")
    started_s = time.monotonic()
    for start in range(0, len(samples_mv), _PACKET):
        packet = samples_mv[start : start + _PACKET]
        time.sleep(max(started_s + (start + len(packet)) / FS - time.monotonic(), 0))
        print("\n".join(f"{value:.4f}" for value in packet), flush=True)
