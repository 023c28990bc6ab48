import os
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbconvert import HTMLExporter
from traitlets.config import Config

from plumbing.job import start
from steadytrace.io.atomic import write_text

job = start()
source, page = Path(job.input.notebook), Path(job.output.page)
notebook = nbformat.read(source, as_version=4)
# A git-host cell shows the committed figure in place of the one that this run draws.
notebook.cells = [
    cell for cell in notebook.cells if "git-host" not in cell.metadata.get("tags", [])
]
checkout = Path(os.path.relpath(source.parent.parent, page.parent)).as_posix()
for cell in notebook.cells:
    if cell.cell_type == "markdown":
        cell.source = cell.source.replace("](../", f"]({checkout}/")

os.environ["STEADYTRACE_RESULTS"] = str(page.parent.parent.resolve())
os.environ.pop("MPLBACKEND", None)  # the kernel then draws inline
# Through socket files, since two kernels that start together can pick the same TCP port.
with tempfile.TemporaryDirectory() as sockets:
    kernel = Config(KernelManager=Config(transport="ipc", ip=f"{sockets}/kernel"))
    client = NotebookClient(notebook, kernel_name="python3", timeout=600, config=kernel)
    client.execute(cwd=str(source.parent))
exporter = HTMLExporter(require_js_url="", mathjax_url="", exclude_input_prompt=True)
exporter.exclude_output_prompt = True
html, _ = exporter.from_notebook_node(notebook, {"metadata": {"name": source.stem}})
write_text(page, html)
