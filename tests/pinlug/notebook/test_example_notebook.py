"""Execute the example notebook as Jupyter would, and read what its cells show."""

import base64
import os
from pathlib import Path

import nbformat
from nbclient import NotebookClient

ROOT = Path(__file__).parents[3]


def test_the_notebook_runs_and_shows_each_picture_once(tmp_path, monkeypatch):
    notebook = nbformat.read(ROOT / "examples" / "notebook.ipynb", as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in cells)
    # Loading pyplot makes a notebook show figures its own way, which must not double ours.
    for source in ("import sys; 'matplotlib.pyplot' in sys.modules", "%matplotlib inline"):
        notebook.cells.append(nbformat.v4.new_code_cell(source))
    notebook.cells.append(nbformat.v4.new_code_cell("results.plot()"))

    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()

    def shown(words):
        (cell,) = (c for c in notebook.cells if c.cell_type == "code" and words in c.source)
        (output,) = cell.outputs
        return output.get("data") or output.text

    for call in ('results.plot("stress"', "swept.plot()", "results.plot()"):
        assert base64.b64decode(shown(call)["image/png"]).startswith(b"\x89PNG")
    assert shown("sys.modules")["text/plain"] == "False"
    assert shown("pinlug.run(case)")["text/html"].count("<img") == 1
    assert shown("DataFrame(swept)")["text/html"].count("<tr>") == 11
    peak = shown("fe.Model").split()[3]
    assert f"peak hoop stress {peak} MPa" in shown("pinlug.run(case)")["text/plain"]
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert not [output.text for output in outputs if output.get("name") == "stderr"]
