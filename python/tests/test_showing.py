import doctest
import re

import nbclient
import nbformat
import pytest
from conftest import ROOT
from matplotlib.figure import Figure

import rmdp


def test_names_stay_text():
    name = "<img src=x onerror=alert(1)>$a$"
    model = rmdp.from_arrays([[[1]]], {name: [1]}, states=[name], actions=[name], labels={name: [0]})
    with pytest.warns(rmdp.ModelWarning):
        sweep = model.sweep(f'Pmaxmin=? [F "{name}"]', "l1", [0.1])
    for shown in (model, sweep, sweep.answers[0]):
        html = shown._repr_html_()
        assert "&lt;img" in html and "<img" not in html and "$a$" not in html
    assert "changes nothing" in html


def test_plots_have_both_bounds(courier):
    answer, sweep = courier.solve(algorithm="bounded"), courier.sweep('Pmaxmin=? [F "home"]', "l1", [0, 0.1, 0.2])
    for shown, sides in ((answer, answer.history.T[1:]), (sweep, (sweep.lower, sweep.upper))):
        lines = shown.plot(Figure().subplots()).lines
        assert [list(line.get_ydata()) for line in lines] == list(map(list, sides))


@pytest.mark.filterwarnings("ignore::rmdp.ModelWarning")
def test_the_manuals_examples_run(monkeypatch):
    monkeypatch.chdir(ROOT)
    monkeypatch.setenv("MPLBACKEND", "agg")
    for page in ("docs/python.md", "README.md"):
        code = "\n".join(re.findall(r"```pycon\n(.*?)```", (ROOT / page).read_text(), re.DOTALL))
        examples = doctest.DocTestParser().get_doctest(code, {}, page, page, 0)
        failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
        assert attempted and not failed
    assert doctest.testmod(rmdp) == (0, 4)


def test_the_notebook_runs(tmp_path):
    notebook = nbformat.read(ROOT / "python/examples/frozen-lake.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, timeout=600).execute(cwd=tmp_path)
    kinds = {kind for cell in notebook.cells for output in cell.get("outputs", ()) for kind in output.get("data", ())}
    assert {"text/html", "image/png"} <= kinds
