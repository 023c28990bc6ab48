import pandas as pd

from plumbing.job import start
from steadytrace.cli.console import counted
from steadytrace.io.atomic import write_text
from steadytrace.io.tables import write_table

job = start()
# As text, so that a recording named 007 or a channel named NA stays so.
tables = [pd.read_csv(path, dtype=str, keep_default_na=False) for path in job.input.channels]
summary = pd.concat(tables)
write_table(job.output.summary, summary)
unchanged = int((summary.cleaned == "0").sum())
findings = (
    f"Cleaned {counted(len(summary) - unchanged, 'channel')} "
    f"of {counted(len(tables), 'recording')}, "
    f"with {summary.marked_s.astype(float).sum():.1f} s marked as not recovered."
)
if unchanged:
    findings += f" Left {counted(unchanged, 'channel')} unchanged."
write_text(job.output.findings, f"{findings}\n")
