"""Build a small book with the real configuration, against a stand-in for psolib."""

import multiprocessing
import os
import re
import shutil
from types import ModuleType, SimpleNamespace

import pytest
from bs4 import BeautifulSoup
from matplotlib.figure import Figure
from pypdf import PdfReader

import psolib
from tools.book import api, pdf, stacking
from tools.book.page import is_elsewhere
from tools.contents import ROOT

DERIVED = """
```{code-cell} ipython3
:tags: [remove-cell, derived]
import sympy as sp
{"eq-inside": None, "eq-sum": sp.Eq(sp.Symbol("s"), 3)}
```
"""


BUILD = """
import os, sys
from jupyter_book.cli.main import main

os.chdir(root)
os.environ.update(env)
sys.path[:0] = env["PYTHONPATH"].split(os.pathsep)
with open(log, "w") as file:
    os.dup2(file.fileno(), 1), os.dup2(file.fileno(), 2)
main(["build", ".", "--all", "-W", "--keep-going", "-q"])
"""
# Each build has a process of its own, but most of a small one's time would go on these imports.
PROCESSES = multiprocessing.get_context("spawn" if os.name == "nt" else "forkserver")
PROCESSES.set_forkserver_preload(
    ["tools", "jupyter_book.cli.main", "jupyter_book.sphinx", "myst_nb.sphinx_ext", "sympy"]
    + ["joblib", "nbclient", "sphinx_book_theme", "sphinx.builders.html", "sphinxcontrib.bibtex"]
)


def build(root, version="1", **settings):
    library, log = root.parent / "library" / "psolib", root.parent / "build.log"
    library.mkdir(parents=True, exist_ok=True)
    (library / "__init__.py").write_text(f"__version__ = {version!r}")
    path = os.pathsep.join([str(library.parent), str(ROOT)])
    env = {"PYTHONPATH": path, "OMP_NUM_THREADS": "7", "PSOLIB_STATIC": "0", "BOOK_REPOSITORY": ""}
    names = {"root": root, "log": log, "env": env | settings}
    process = PROCESSES.Process(target=exec, args=(BUILD, names))
    process.start()
    process.join()
    return SimpleNamespace(returncode=process.exitcode, stdout=log.read_text("utf-8"))


def built(root, name):
    text = (root / f"_build/html/chapters/{name}.html").read_text(encoding="utf-8")
    return BeautifulSoup(text, "html.parser")


def addresses(page):
    return [tag.get("href") or tag["src"] for tag in page.select("[href], [src]")]


@pytest.fixture(scope="module")
def kept(tmp_path_factory):
    return tmp_path_factory.mktemp("built") / "book"


@pytest.fixture
def small_book(small_book, kept):
    """Build the small book once, and give each test a copy of it."""
    if kept.exists():
        return shutil.copytree(kept, small_book, dirs_exist_ok=True)
    append(small_book, DERIVED)
    first = build(small_book)
    assert first.returncode == 0, first.stdout
    assert re.search(r"Running 1 of 1 .*\nexecuted second.md in \d+ s, 0 left", first.stdout)
    shutil.copytree(small_book, kept)
    return small_book


def append(root, text):
    with (root / "chapters/second.md").open("a") as file:
        file.write(text)


def test_outputs_are_reused_until_psolib_changes_and_buttons_follow_the_address(small_book):
    page = built(small_book, "second")
    assert "version 1\nstatic 1 threads 1\nfiles []" in page.get_text()
    assert "../_sources/chapters/second.ipynb" in addresses(page)
    assert [a for a in addresses(page) if a.startswith(("http", "/"))] == []

    assert "../lite/notebooks/index.html?path=second.ipynb" in addresses(page)
    assert "../licences.txt" in addresses(page)
    licences = (small_book / "_build/html/licences.txt").read_text(encoding="utf-8")
    assert re.search(r"MathJax Consortium\s+Apache License", licences)
    assert "pydata-sphinx-theme" in licences and "fontawesome" in licences
    mathjax = (small_book / "_build/html/_static/mathjax").rglob("*")
    assert 1e6 < sum(path.stat().st_size for path in mathjax) < 3e6
    choices = built(small_book, "first").select(".question details")
    assert [(c["class"], c.summary.get_text().strip(), c.p.get_text()) for c in choices] == [
        (["wrong"], r"\(2^3\).", "No: that is eight."),
        (["right"], r"\(3^2\).", "Yes: that is\nnine."),
    ]

    second = build(small_book, BOOK_REPOSITORY="https://github.com/OWNER/NAME")
    assert second.returncode == 0, second.stdout
    assert "executed second.md" not in second.stdout
    assert {a for a in addresses(built(small_book, "second")) if a.startswith("http")} == {
        "https://github.com/OWNER/NAME",
        "https://mybinder.org/v2/gh/OWNER/NAME/HEAD?urlpath=lab/tree/notebooks/second.ipynb",
    }
    assert not built(small_book, "sources").select("a[href*=mybinder]")
    download = small_book / "_build/html/_sources/chapters/second.ipynb"
    assert "git+https://github.com/OWNER/NAME" in download.read_text(encoding="utf-8")

    assert build(small_book, version="22").returncode == 0
    assert "version 22" in built(small_book, "second").get_text()


@pytest.mark.parametrize(
    ("code", "message"),
    [("1 / 0", "ZeroDivisionError"), ("import warnings; warnings.warn('careful')", "stderr")],
)
def test_a_cell_that_fails_or_warns_fails_the_build(small_book, code, message):
    append(small_book, f"\n```{{code-cell}} ipython3\n{code}\n```\n")
    result = build(small_book)
    assert result.returncode != 0
    assert message in result.stdout


def test_a_wrong_equation_fails_the_build_although_no_code_has_changed(small_book):
    path = small_book / "chapters/second.md"
    path.write_text(path.read_text().replace("s = 1 + 2", "s = 1 - 2"))
    result = build(small_book)
    assert result.returncode != 0
    assert "Running 0 of 1" in result.stdout
    assert "eq-sum: the page has s == -1, and SymPy derived Eq(s, 3)" in result.stdout


@pytest.mark.skipif(
    not pdf.find_browser() and os.environ.get("CI") != "true",
    reason="printing needs Chromium",
)
def test_the_pdf_has_contents_bookmarks_maths_figures_and_open_solutions(small_book):
    reader = PdfReader(pdf.write_pdf(small_book))
    texts = [" ".join(page.extract_text().split()) for page in reader.pages]

    def bookmarks(items):
        for item in items:
            yield from bookmarks(item) if isinstance(item, list) else [item]

    starts = {b.title: reader.get_destination_page_number(b) for b in bookmarks(reader.outline)}
    assert list(starts) == [
        *("Contents", "Welcome", "One", "1. First", "Two", "2. Second", "2.1. Exercises"),
        *("Appendices", "Sources"),
    ]
    start = starts["2. Second"]
    assert texts[start].startswith("2. Second")
    assert re.search(rf"2\. Second\s*{start + 1}\b", texts[1])
    assert len(reader.pages[start].images) == 1
    whole = " ".join(texts)
    assert "The secret is addition." in whole
    assert "1234" in whole
    assert "\\[" not in whole
    fonts = [font.get_object() for font in reader.pages[start]["/Resources"]["/Font"].values()]
    assert "MathJax_Math" in str([f["/FontDescriptor"] for f in fonts if "/FontDescriptor" in f])


def test_panels_side_by_side_are_stacked_in_a_copy_each_with_its_own_labels():
    figure = Figure(layout="constrained")
    grid = figure.subplots(2, 2, sharex="col", sharey="row")
    for k, ax in enumerate(grid.flat):
        mesh = ax.pcolormesh([[k]])
        ax.set(title=str(k), xlabel=["", "", "a", "b"][k], ylabel=["c", "", "d", ""][k])
    figure.colorbar(mesh, ax=grid)
    figure.legend(
        ax.plot([0], [[0] * 4]), ["a long label"] * 4, ncols=4, loc="outside lower center"
    )
    tall = stacking.stacked(figure)
    tall.draw_without_rendering()
    panels = sorted(tall.axes[:4], key=lambda ax: -ax.get_position().y0)
    words = [ax.get_title() + ax.get_xlabel() + ax.get_ylabel() for ax in panels]
    assert words == ["0ac", "1bc", "2ad", "3bd"]
    assert all(ax.get_xticklabels() and ax.get_yticklabels() for ax in panels)
    assert len({round(ax.get_position().x0, 3) for ax in panels}) == 1
    assert tall.legends[0].get_window_extent().width < tall.bbox.width < figure.bbox.width
    assert grid[0, 1].get_subplotspec().get_geometry() == (2, 2, 1, 1)
    assert (grid[0, 1].get_ylabel(), len(figure.legends)) == ("", 1)


@pytest.mark.parametrize("shape", [(1, 1), (2, 1), (3, 2)])
def test_one_panel_a_column_and_a_gallery_are_left_alone(shape):
    figure = Figure()
    figure.subplots(*shape)
    figure.colorbar(figure.axes[0].pcolormesh([[0]]))
    assert stacking.stacked(figure) is None


def test_one_page_forgives_only_links_to_the_rest_of_the_book():
    assert is_elsewhere("'myst' cross-reference target not found: '05_variance.md'")
    assert is_elsewhere("Unknown source document 'chapters/05_variance'")
    assert not is_elsewhere("'myst' cross-reference target not found: '05_varience.md'")
    assert not is_elsewhere("equation not found: eq-00-nowhere")


def test_the_api_lists_each_exported_name_once():
    names = api.public_names(psolib)
    assert "minimize" in names[psolib]
    listed = [getattr(module, name) for module in names for name in names[module]]
    for module in api.public_modules(psolib):
        for name in getattr(module, "__all__", ()):
            value = getattr(module, name)
            if not isinstance(value, ModuleType):
                assert sum(value is other for other in listed) == 1, name
