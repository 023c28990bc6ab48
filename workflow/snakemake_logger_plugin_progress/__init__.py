"""What `make` prints: the progress, and for a failed job its rule, its cause and its log.

This is a logger plug-in for Snakemake, which finds it by its name when workflow/ is on PYTHONPATH.
`--logger progress` chooses it. With `--quiet rules` alone, Snakemake would still print three lines
for each job, and hide the log of a failed one.
"""

import logging
import re
import sys
import threading
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from tqdm import tqdm

from plumbing.downloads import DOWNLOAD, FETCHED
from snakemake_logger_plugin_progress.bars import Progress

_LOG_LINES = 20  # shown from the end of a failed job's log
_REFRESH_S = 1.0
# Snakemake's account of a script that failed names a temporary file, and not the cause.
_SCRIPT_ENDED = re.compile(r"\.snakemake/scripts/.*' ((?:returned|died) .*?)\.?$", re.M)
_KEPT = ("Nothing to be done", "Terminating processes", "Will exit after", "Trying to restart")
_DROPPED = re.compile("At least one job did not complete|Exiting because a job execution failed")


class LogHandler(LogHandlerBase):
    """Turns Snakemake's events into a few lines."""

    writes_to_file = False
    has_filter = True
    has_formatter = True
    needs_rulegraph = False

    @property
    def writes_to_stream(self) -> bool:
        """Whether this takes the place of Snakemake's own printing. Not with -n or --verbose."""
        return not (self.common_settings.dryrun or self.common_settings.verbose)

    def __post_init__(self) -> None:
        self._stream = sys.stderr
        self._jobs: Progress | None = None
        self._downloads: Progress | None = None
        self._running: dict[int, Any] = {}  # each job's event, by its number
        self._download_logs: list[str] = []
        self._ending = ""  # how the script that failed last came to its end
        self._closed_down = threading.Event()

    def emit(self, record: Any) -> None:
        """Count an event, print it, or drop it."""
        if not self.writes_to_stream:
            return
        event, message = str(getattr(record, "event", "")), str(record.msg or "")
        if event == "run_info":
            self._begin(record.stats)
        elif event == "job_info":
            self._running[record.jobid] = record
            if record.rule_name == DOWNLOAD:
                self._download_logs += record.log
            self._describe()
        elif event == "job_finished":
            self._finish(record.job_id)
        elif event == "job_error":
            self._print(failure(record, self._running.pop(record.jobid, None), self._ending))
            self._ending = ""
        elif ended := _SCRIPT_ENDED.search(message):
            self._ending = ended[1]
        elif not _DROPPED.search(message) and (
            record.levelno >= logging.WARNING or message.startswith(_KEPT)
        ):
            self._print(message)

    def close(self) -> None:
        """Stop the bars."""
        self._closed_down.set()
        self.acquire()
        try:
            for progress in filter(None, (self._downloads, self._jobs)):
                progress.close()
        finally:
            self.release()
        super().close()

    def _begin(self, counts: dict[str, int]) -> None:
        downloads = counts.get(DOWNLOAD, 0)
        if downloads:
            self._downloads = Progress("Downloads", downloads, self._stream)
        if others := counts["total"] - downloads:
            self._jobs = Progress("Jobs", others, self._stream)
        if self._stream.isatty():
            threading.Thread(target=self._keep_fresh, daemon=True).start()

    def _finish(self, number: int) -> None:
        job = self._running.pop(number, None)
        self._describe()
        if progress := self._downloads if job and job.rule_name == DOWNLOAD else self._jobs:
            progress.advance()

    def _describe(self) -> None:
        if self._downloads:
            lines = (line for log in self._download_logs for line in _lines_of(log))
            count = sum(1 for line in lines if FETCHED.fullmatch(line))
            self._downloads.describe(f"{count} files fetched")
        if self._jobs:
            rules = {job.rule_name for job in self._running.values()} - {DOWNLOAD}
            self._jobs.describe(", ".join(sorted(rules)))

    def _keep_fresh(self) -> None:
        """Move the clock and the count of files on, also while no job starts or ends."""
        while not self._closed_down.wait(_REFRESH_S):
            self.acquire()
            try:
                if not self._closed_down.is_set():
                    self._describe()
            finally:
                self.release()

    def _print(self, text: str) -> None:
        tqdm.write(text, file=self._stream)
        self._stream.flush()


def failure(error: Any, job: Any, ending: str) -> str:
    """Return the rule of a failed job, the cause, and its log with the last lines of that."""
    wildcards = ", ".join(f"{key}={value}" for key, value in job.wildcards.items()) if job else ""
    tail = [line for log in error.log for line in _lines_of(log) if line.strip()][-_LOG_LINES:]
    if re.search(r"SIGKILL|status 137", ending):  # 137 is how a shell reports that signal
        cause = "it was killed, which most often means that memory ran out; try fewer --cores"
    elif ending.startswith("died"):
        cause = f"it {ending}"
    else:
        named = [line for line in tail if re.match(r"[\w.]*(Error|Exception)\b", line)]
        cause = (named or tail or ["see the message above"])[-1]
    lines = [f"Error in rule {error.rule_name}" + (f" ({wildcards})" if wildcards else "")]
    lines += [f"  Cause: {cause}", *(f"  Log: {log}" for log in error.log)]
    return "\n".join(lines + [f"    {line}" for line in tail if not FETCHED.fullmatch(line)])


def _lines_of(log: str) -> list[str]:
    path = Path(log)
    return path.read_text(errors="replace").splitlines() if path.is_file() else []
