"""Running the manual's notebook in a real kernel."""

import json
import os
from unittest import mock

import nbformat
from nbclient import NotebookClient

from tests.servers import ROOT


def check_notebook(python, folder, environment):
    """Runs it with this Python in this folder, and checks what it shows and saves."""
    spec = folder / "jupyter/kernels/study"
    spec.mkdir(parents=True)
    # A kernel inherits our environment, which may lead to the checkout.
    cleared = ["env", "-i", *(f"{name}={value}" for name, value in environment.items())]
    start = [*cleared, str(python), "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (spec / "kernel.json").write_text(json.dumps({"argv": start, "language": "python"}))
    notebook = nbformat.read(ROOT / "docs/study.ipynb", 4)
    with mock.patch.dict(os.environ, JUPYTER_PATH=str(folder / "jupyter")):
        NotebookClient(notebook, kernel_name="study", timeout=600).execute(cwd=str(folder))

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    shown = [output.get("data", {}) for output in outputs]
    assert sum("image/png" in data for data in shown) == 2
    verdicts = [data["text/html"] for data in shown if "not proof" in data.get("text/html", "")]
    assert ["<bdi>Chatty letter-writer " in verdict for verdict in verdicts] == [True, True]
    assert outputs[-1].text.startswith("Chatty letter-writer")
    assert (folder / "zeta.pdf").read_bytes().startswith(b"%PDF")
    report = (folder / "letter.html").read_text(encoding="utf-8")
    assert "Evidence: <bdi>Chatty" in report and "Expect the right author" in report
    return notebook
