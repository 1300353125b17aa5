"""nbconvert, jupytext and papermill, through their command lines."""

import json
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

PARAMETERS = """vol := 0.5 // annual
strikes := []float64{50}
var label string = "default"
paths := 1
verbose := false"""

# With a volatility of 20% and a strike of 40, this is the textbook call that is worth 4.76.
PRICES = """%%time
for _, strike := range strikes {
\tcall := option.European{Kind: option.Call, Strike: strike, Expiry: 0.5}
\tfmt.Printf("%g: %.2f\\n", strike, must(call.Price(option.Market{Spot: 42, Rate: 0.1, Vol: vol})))
}"""

STUDY = [
    "vol, strikes := 0.2, []float64{40}",
    PRICES,
    "must(romberg.Table(math.Sin, 0, math.Pi, 4))",
    "chart.Function(math.Sin, 0, 7, chart.Options{})",
]


def write(sources):
    cells = [new_markdown_cell("# Study"), *map(new_code_cell, sources)]
    cells[1].metadata.tags = ["parameters"]
    kernelspec = {"name": "quantcell", "display_name": "Go (quantcell)", "language": "go"}
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": kernelspec}), "study.ipynb")


def read(name):
    notebook = nbformat.read(name, 4)
    nbformat.validate(notebook)
    return notebook


def printed(cell):
    return "".join(output.text for output in cell.outputs if output.get("name") == "stdout")


def test_nbconvert_executes_and_exports(python):
    write(STUDY)
    python("-m", "nbconvert", "--execute", "--to", "notebook", "--inplace", "study.ipynb")
    assert "40: 4.76\n" in printed(read("study.ipynb").cells[2])

    python("-m", "nbconvert", "--to", "html", "study.ipynb")
    html = Path("study.html").read_text(encoding="utf-8")
    assert "hl-go" in html and "<table" in html and "data:image/" in html

    python("-m", "nbconvert", "--to", "script", "study.ipynb")
    assert STUDY[2] in Path("study.go").read_text(encoding="utf-8")


def test_nbconvert_stops_at_a_failure(python):
    write(["must(romberg.Table(math.Sin, 0, 1, -1))"])
    assert "romberg: " in python("-m", "nbconvert", "--execute", "--to", "html", "study.ipynb", fails=True).stderr


@pytest.mark.parametrize("form", ["go:percent", "md"])
def test_jupytext_round_trip(python, form):
    sources = [*STUDY, "%time total := 1 + 2", "%who"]
    write(sources)
    python("-m", "jupytext", "--to", form, "study.ipynb")
    python("-m", "jupytext", "--execute", "-o", "back.ipynb", "study." + form.split(":")[0])
    cells = read("back.ipynb").cells
    assert [cell.source for cell in cells[1:]] == sources
    assert "40: 4.76\n" in printed(cells[2])


def test_jupytext_file_runs_as_a_script(python):
    write(STUDY[:2])
    python("-m", "jupytext", "--to", "go:percent", "study.ipynb")
    assert subprocess.check_output(["quantcell", "run", "study.go"], text=True) == "40: 4.76\n"


def test_papermill_needs_no_translator_without_parameters(python):
    write(STUDY[:2])
    python("-m", "papermill", "study.ipynb", "out.ipynb")
    assert "40: 4.76\n" in printed(read("out.ipynb").cells[2])


@pytest.fixture(scope="module")
def translator(examples, tmp_path_factory):
    target = tmp_path_factory.mktemp("translator")
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", target]
    subprocess.run([*install, examples / "papermill"], check=True)
    return target


@pytest.fixture
def papermill(python, translator, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(translator))
    write([PARAMETERS, PRICES, 'fmt.Printf("%T %v %T %v %s", vol, vol, paths, paths, label)\nfmt.Print(" ", verbose)'])
    return lambda *args, **options: python("-m", "papermill", "study.ipynb", "out.ipynb", *args, **options)


def test_papermill_parameters(papermill):
    label = 'a "quote", \\ é 😀\n$x'
    values = json.dumps({"strikes": [40, 0], "label": label, "verbose": True}, ensure_ascii=False)
    assert "unknown parameter" not in papermill("-p", "vol", "0.2", "-p", "paths", "1e6", "-y", values).stderr
    cells = read("out.ipynb").cells
    assert cells[2].metadata.tags == ["injected-parameters"]
    assert "40: 4.76\n0: 42.00\n" in printed(cells[3])
    assert printed(cells[4]) == f"float64 0.2 int 1000000 {label} true"


def test_papermill_keeps_a_parameters_type(papermill):
    papermill("-p", "vol", "1", "-y", "strikes: []")
    assert printed(read("out.ipynb").cells[4]) == "float64 1 int 1 default false"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-p", "paths", "2.5"], "cannot use 2.5"),
        (["-p", "volatility", "0.2"], "undefined: volatility"),
        (["-y", "vol: {a: 1}"], "no literal"),
    ],
)
def test_papermill_refuses_a_wrong_parameter(papermill, arguments, message):
    assert message in papermill(*arguments, fails=True).stderr
