"""What a `Stream` costs on one lead at 360 Hz: its share of a core, its longest push, its memory.

Times are CPU time on one thread. Each push holds 0.1 s of signal, and the very first is counted.
"""

import argparse
import os
import time

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import material
import numpy as np
import printing
import psutil
from material import FS

from steadytrace import Stream
from steadytrace.arrays import Floats
from steadytrace.registry import get_method

CHUNK = FS // 10
DELAYS_S = {"auto": (0.5, 0.25, 1.0, 2.0), "fir": (1.65,)}
MOST_PERCENT = 3.0  # of a core, for auto at 0.5 s
LONGEST_PUSH_MS = 50.0
MOST_GROWTH_MB = 5.0


def push_times_s(stream: Stream, samples: Floats, reference: Floats | None) -> Floats:
    times_s = []
    for start in range(0, len(samples), CHUNK):
        rows, started_s = slice(start, start + CHUNK), time.thread_time()
        stream.push(samples[rows], None if reference is None else reference[rows])
        times_s.append(time.thread_time() - started_s)
    return np.array(times_s)


def print_cost(method: str, delay_s: float, duration_s: float) -> None:
    signals = material.load()
    samples, noise = (material.lasting(x[:, 0], duration_s) for x in (signals.noisy, signals.noise))
    started_s = time.thread_time()
    stream = Stream(FS, method, delay_s)
    making_s = time.thread_time() - started_s
    needs_reference = get_method(method).reference == "required"
    times_s = push_times_s(stream, samples, noise if needs_reference else None)
    percent, longest_ms = 100 * times_s.sum() / duration_s, 1000 * times_s.max()
    is_met = percent <= MOST_PERCENT and longest_ms <= LONGEST_PUSH_MS
    target = f"{MOST_PERCENT:g}% and {LONGEST_PUSH_MS:g} ms: {printing.verdict(is_met)}"
    cells = f"{delay_s:g} s", f"{making_s:.2f} s", f"{percent:.2f}%", f"{longest_ms:.1f} ms"
    printing.print_row(method, *cells, target if (method, delay_s) == ("auto", 0.5) else "none")


def print_memory(hours: float) -> None:
    stream, minutes = Stream(FS), material.load().noisy[:, 0].reshape(-1, 60 * FS)
    sizes_mb = []
    for minute in range(max(round(60 * hours), 3)):
        push_times_s(stream, minutes[minute % len(minutes)], None)
        sizes_mb.append(psutil.Process().memory_info().rss / 1e6)
    is_flat = sizes_mb[-1] - sizes_mb[1] <= MOST_GROWTH_MB
    printing.print_head("auto, after 2 min", f"After {len(sizes_mb)} min", "Target")
    cells = (f"{size:.1f} MB" for size in (sizes_mb[1], sizes_mb[-1]))
    printing.print_row(*cells, f"flat: {printing.verdict(is_flat)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--methods", nargs="+", choices=Stream.methods(), default=Stream.methods())
    parser.add_argument("--seconds", type=float, default=180, help="of signal for each time")
    parser.add_argument("--hours", type=float, default=24, help="of signal for the memory")
    arguments = parser.parse_args()
    printing.print_machine()
    printing.print_head("Method", "Delay", "To make", "Share of a core", "Longest push", "Target")
    for method in arguments.methods:
        for delay_s in DELAYS_S.get(method, (0.5,)):
            print_cost(method, delay_s, arguments.seconds)
    if arguments.hours:
        print_memory(arguments.hours)


if __name__ == "__main__":
    main()
