"""Size of the review page, and the time to write it, open it and step through it in Chromium.

A few minutes of a synthetic walk are cleaned and then repeated, as cleaning is not measured here.
Times are wall-clock.
"""

import argparse
import runpy
import shutil
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import printing

from steadytrace import clean_with_details
from steadytrace.review.content import Beats, Content, Trace
from steadytrace.review.corrections import NO_CORRECTIONS
from steadytrace.review.page import write_page
from steadytrace.simulate.walk import FS, synthetic_walk

PIECE_S = 120
HOUR_MB = 20
HOUR_OPENS_S = 3
CHROMIUM_FLAGS = ["--headless", "--no-sandbox", "--host-resolver-rules=MAP * ~NOTFOUND"]


def two_leads(hours: float) -> Content:
    noisy_mv, repeats = synthetic_walk(PIECE_S).noisy_mv, round(hours * 3600 / PIECE_S)
    done: Any = clean_with_details(noisy_mv, FS)
    before, after, quality = (np.tile(x, repeats) for x in (noisy_mv, done.signal, done.quality))
    # The second lead runs backwards, so that it does not compress as a copy would.
    traces = [
        Trace(name, "mV", before[::step], after[::step], False, (), quality)
        for name, step in (("I", 1), ("II", -1))
    ]
    times_s = np.add.outer(PIECE_S * np.arange(repeats), done.beat_times_s).ravel()
    labels = np.tile(done.beat_labels, repeats)
    heart = Beats(["I", "II"], times_s, labels, np.diff(times_s, prepend=np.nan))
    return Content("A synthetic walk", "walk", FS, traces, [heart], (), NO_CORRECTIONS)


def measure(hours: float, page: Path, browser: Any) -> None:
    content, moments = two_leads(hours), []
    for stage in (
        lambda: None,
        lambda: write_page(page, content),
        lambda: (browser.open(page), browser.value("pending")),
        lambda: (browser.press("r"), browser.value("pending")),
    ):
        stage()
        moments.append(time.perf_counter())
    if browser.errors:
        raise SystemExit(f"the page failed: {browser.errors}")
    size_mb, times_s = page.stat().st_size / 1e6, np.diff(moments)
    is_met = size_mb < HOUR_MB and times_s[1] < HOUR_OPENS_S
    target = f"{HOUR_MB} MB, {HOUR_OPENS_S} s: {printing.verdict(is_met)}" if hours == 1 else "none"
    printing.print_row(
        f"{hours:g} h", f"{size_mb:.1f} MB", *(f"{s:.1f} s" for s in times_s), target
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", nargs="+", type=float, default=[1, 24])
    lengths_h = parser.parse_args().hours
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        parser.error("install Chromium, which opens the page")
    driver = runpy.run_path(str(Path(__file__).parents[1] / "tests/browser.py"))["Browser"]
    printing.print_machine("plotly")
    printing.print_head("Two leads", "Size", "Writing", "Opening", "A step", "Target")
    with tempfile.TemporaryDirectory() as folder:
        browser = driver([program, *CHROMIUM_FLAGS, f"--user-data-dir={folder}/profile"])
        try:
            for hours in lengths_h:
                measure(hours, Path(folder, "review.html"), browser)
        finally:
            browser.close()


if __name__ == "__main__":
    main()
