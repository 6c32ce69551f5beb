"""The book in JupyterLite: a reader's browser, with no kernel and no other host behind it."""

import json
import os
import re
import shutil
import time

import nbformat
import numpy as np
import pandas as pd
import pytest

import psolib
from tools.contents import ROOT
from tools.coursework.__main__ import main as coursework
from tools.coursework.masters import masters, read_master
from tools.coursework.release import unsolved
from tools.lite import runtime
from tools.lite import site as lite
from tools.lite.notebooks import for_browser
from tools.notebooks.convert import exported

expect = pytest.importorskip("playwright.sync_api").expect

NOTEBOOK = "jupyterapp.shell.currentWidget"
CELLS = f"{NOTEBOOK}.content.model.toJSON().cells"
RUN = f"""async (index) => {{
  {NOTEBOOK}.content.activeCellIndex = index;
  await jupyterapp.commands.execute("notebook:run-cell");
  return {NOTEBOOK}.content.model.cells.get(index).toJSON().outputs;
}}"""
EDIT = f"([k, text]) => {NOTEBOOK}.content.model.cells.get(k).sharedModel.setSource(text)"
STORED_TWICE = """calls = []
def noted(x):
    calls.append(x)
    return x @ x
options = dict(method="pso", rng=0, max_evals=40, store="kept")  # among the reader's own files
first, second = (psolib.minimize(noted, [(-1, 1)], **options).fun for _ in "ab")
print(first == second, len(calls))"""
# With no graphics card, a spinner and a blinking cursor cost a good part of a processor.
STILL = "*, ::before, ::after { animation: none !important; }"


class Reader:
    """Someone who follows a link into JupyterLite. Pyodide's address is answered from a copy."""

    def __init__(self, page, pyodide=None):
        self.page, self.sizes = page, {}
        self.system = page.context.browser.new_browser_cdp_session()
        # JupyterLite itself asks for optional files that are not there.
        self.expected = ("missing file",)
        if pyodide:
            self.expected += (f"request elsewhere: {runtime.OFFICIAL}",)

            def answer(route):
                path = pyodide / route.request.url.removeprefix(runtime.OFFICIAL)
                kind = "text/javascript" if path.suffix == ".mjs" else None
                headers = {"Access-Control-Allow-Origin": "*"}
                route.fulfill(path=path, content_type=kind, headers=headers)

            page.context.route(runtime.OFFICIAL + "*", answer)
        page.context.on("response", self.count)

    def count(self, response):
        self.sizes[response.url] = int(response.headers.get("content-length", 0))

    def megabytes(self):
        return sum(self.sizes.values()) / 1e6

    def clocks(self):
        """Return the time and the browser's processor time, which a busy machine does not swell."""
        processes = self.system.send("SystemInfo.getProcessInfo")["processInfo"]
        return np.array([time.monotonic(), sum(each["cpuTime"] for each in processes)])

    def opened(self):
        """Wait for the notebook, which needs no Python."""
        ready = f"window.jupyterapp && {NOTEBOOK}?.context?.isReady"
        self.page.wait_for_function(ready, polling=200)
        self.page.add_style_tag(content=STILL)

    def save(self):
        self.page.evaluate("jupyterapp.commands.execute('docmanager:save').then(() => {})")
        self.page.wait_for_function(f"!{NOTEBOOK}.context.model.dirty")

    def wait(self):
        ready = (
            f"window.jupyterapp && {NOTEBOOK}?.sessionContext?.session?.kernel?.status === 'idle'"
        )
        self.opened()
        self.page.wait_for_function(ready, timeout=600_000, polling=200)

    def cells(self):
        return self.page.evaluate(CELLS)

    def run(self, index, source=None):
        """Run a cell, and return its outputs. It may neither fail nor warn."""
        if source is not None:
            self.page.evaluate(EDIT, [index, source])
        outputs = self.page.evaluate(RUN, index)
        bad = [o for o in outputs if o["output_type"] == "error" or o.get("name") == "stderr"]
        for output in bad:
            text = "".join(output.get("text") or output["traceback"])
            pytest.fail(f"cell {index}: " + re.sub(r"\x1b\[[\d;]*m", "", text), pytrace=False)
        return outputs

    def run_all(self):
        """Yield each code cell once it has run, with its outputs and its seconds."""
        for index, cell in enumerate(self.cells()):
            if cell["cell_type"] == "code":
                start = self.clocks()
                if "raises-exception" not in cell["metadata"].get("tags", ()):
                    yield cell, self.run(index), min(self.clocks() - start)

    def strayed(self):
        return [fault for fault in self.page.faults if not fault.startswith(self.expected)]


def follow(page, pyodide):
    """Click a chapter's link, and wait for Python."""
    reader = Reader(page, pyodide)
    page.get_by_role("link", name="Run in your browser").first.click()
    reader.wait()
    return reader


def copy_of(site, folder):
    """Make a copy of JupyterLite to be changed. It links to the parts that are large."""
    large = ("build", "extensions")
    shutil.copytree(site / "lite", folder, ignore=lambda at, _: large * (at == str(site / "lite")))
    for name in large:
        (folder / name).symlink_to(site / "lite" / name)
    return folder


def test_a_chapter_runs_from_its_link_and_can_be_changed(site, pyodide, serve, visit, look):
    page = visit(serve(site), "chapters/01_first_swarm.html")
    loaded = page.evaluate("performance.getEntriesByType('resource').map((r) => r.name)")
    assert loaded and not [name for name in loaded if "/lite/" in name]
    reader = follow(page, pyodide)
    assert "image/png" in str(list(reader.run_all()))
    fetched = " ".join(reader.sizes)
    assert runtime.OFFICIAL + "numpy" in fetched
    assert not [name for name in ("scipy", "pandas", "psolib_papers") if f"/{name}-" in fetched]
    assert 25 < reader.megabytes() < 45

    index = max(k for k, cell in enumerate(reader.cells()) if cell["cell_type"] == "code")
    code = "import psolib; print(psolib.__version__, psolib.theory.is_stable(0.7, 1.5, 1.5))"
    (said,) = reader.run(index, f"import psolib.theory\n{code}")
    assert "".join(said["text"]) == f"{psolib.__version__} True\n"

    (said,) = reader.run(index, STORED_TWICE)
    assert "".join(said["text"]) == "True 40\n"

    index = next(k for k, cell in enumerate(reader.cells()) if "live_swarm(" in cell["source"])
    page.evaluate(f"k => {NOTEBOOK}.content.scrollToItem(k)", index)
    explorer = page.locator(f'[data-windowed-list-index="{index}"] .pso-live')
    answer = explorer.locator(".pso-flight")
    before = answer.evaluate("e => e.outerHTML")
    explorer.locator(".noUi-handle").first.press("PageUp")
    changed = "([e, before]) => e.outerHTML !== before"
    page.wait_for_function(changed, arg=[answer.element_handle(), before])
    assert page.locator(".pso-live [role=alert]").all_inner_texts() == []
    assert reader.strayed() == []
    assert page.locator("#book-notices").inner_text() == ""


def test_with_a_local_copy_an_assignment_is_done_kept_and_graded(
    site, pyodide, serve, visit, tmp_path, monkeypatch
):
    name = "01_swarm"
    assert lite.address(name) in (site / "chapters/coursework.html").read_text("utf-8")
    monkeypatch.setenv("BOOK_PYODIDE", str(pyodide))
    shutil.rmtree(copy_of(site, tmp_path / "lite") / "pyodide", ignore_errors=True)
    lite.configure(tmp_path / "lite")
    page = visit(serve(tmp_path), f"lite/{lite.address(name)}")
    reader = Reader(page)  # nothing answers Pyodide's address
    reader.wait()
    fill_in(reader, name)
    assert list(reader.run_all())
    reader.save()
    page.context.route("**/pyodide/**", lambda route: None)  # the saved work needs no Python
    page.reload()
    reader.opened()
    with page.expect_download() as download:
        page.get_by_role("menuitem", name="File", exact=True).click()
        page.get_by_role("menuitem", name="Download", exact=True).click()
    download.value.save_as(tmp_path / "submissions" / "ada" / download.value.suggested_filename)
    assert reader.strayed() == []
    page.close()
    coursework(["grade", str(tmp_path / "submissions"), "--out", str(tmp_path / "grades")])
    (row,) = pd.read_csv(tmp_path / "grades" / "grades.csv").itertuples()
    assert (row.status, row.automatic) == ("graded", 20)


def test_with_no_python_the_reader_is_told_and_can_still_get_a_new_version(
    site, serve, visit, tmp_path
):
    path = copy_of(site, tmp_path / "lite") / "files/01_swarm.ipynb"
    page = visit(serve(tmp_path), f"lite/{lite.address(path.stem)}")
    reader, notice = Reader(page), page.locator("#book-version")
    reader.opened()
    expect(page.locator("#book-python")).to_contain_text("No cell can run")  # its host is refused
    page.evaluate(EDIT, [4, "my_work = 1"])
    reader.save()

    renewed = for_browser(unsolved(read_master(masters()[path.stem], "heron")))
    nbformat.write(renewed, path)
    page.reload()
    expect(notice).to_contain_text(f"the site's is {renewed.metadata.version}")
    page.evaluate(EDIT, [7, "unsaved = 2"])
    notice.get_by_role("button", name="open the new one").click()
    expect(notice).to_contain_text("Your work is in 01_swarm-earlier-1.ipynb")
    assert [cell["source"] for cell in reader.cells()] == [cell.source for cell in renewed.cells]
    kept = "jupyterapp.serviceManager.contents.get('01_swarm-earlier-1.ipynb', {content: true})"
    cells = page.evaluate(kept)["content"]["cells"]
    assert (cells[4]["source"], cells[7]["source"]) == ("my_work = 1", "unsaved = 2")


def test_the_reader_is_told_when_pythons_host_never_answers(site, serve, visit):
    page = visit(base := serve(site), "lite/jupyter-lite.json")  # any small file
    page.context.route(runtime.OFFICIAL + "*", lambda route: None)
    script = (site / "lite/notebooks/notices.js").read_text("utf-8").replace("60_000", "0")
    hurried = {"body": script, "content_type": "text/javascript"}
    page.context.route("**/notices.js", lambda route: route.fulfill(**hurried))
    page.goto(f"{base}lite/{lite.address('01_swarm')}")
    expect(page.locator("#book-python")).to_contain_text("it is stuck")


def test_the_front_door_lists_the_files_and_a_csv_file_opens(site, serve, visit):
    page = visit(serve(site), "lite/")
    expect(page.locator(".jp-DirListing-item", has_text="01_first_swarm")).to_be_visible()
    page.get_by_role("menuitem", name="View", exact=True).click()
    expect(page.get_by_role("menuitem", name="File Browser").first).to_be_visible()
    assert page.get_by_role("menuitem", name="Open JupyterLab").count() == 0
    page.keyboard.press("Escape")

    def add_slash(route):  # as a real server does. Ours would drop its sub-path.
        route.fulfill(status=301, headers={"Location": route.request.url.replace("?", "/?")})

    page.context.route(re.compile(r"/edit\?"), add_slash)
    table = json.dumps({"type": "file", "format": "text", "content": "run,cost\n1,0.5\n"})
    page.evaluate(f"jupyterapp.serviceManager.contents.save('a.csv', {table})")
    with page.context.expect_page() as opened:
        page.locator(".jp-DirListing-item", has_text="a.csv").dblclick()
    expect(opened.value.locator(".jp-CSVViewer, .jp-FileEditor")).to_be_visible()


def fill_in(reader, name):
    """Type the model solution into an assignment."""
    cells = read_master(masters()[name]).cells
    answers = {cell.id: cell.source for cell in cells if cell.metadata.nbgrader.solution}
    for index, cell in enumerate(reader.cells()):
        if cell["id"] in answers:
            reader.page.evaluate(EDIT, [index, answers[cell["id"]]])


EVERY = [page.name for page in exported(ROOT)] + list(masters())


@pytest.mark.skipif(not os.environ.get("PSOLIB_EVERY_NOTEBOOK"), reason="`make lite` runs this")
@pytest.mark.parametrize("notebook", EVERY)
def test_every_notebook(notebook, site, pyodide, serve, visit):
    start, first_figure, unmarked = time.monotonic(), None, []
    if notebook in masters():
        reader = Reader(visit(serve(site), f"lite/{lite.address(notebook)}"), pyodide)
        reader.wait()
        fill_in(reader, notebook)
    else:
        reader = follow(visit(serve(site), f"chapters/{notebook}.html"), pyodide)
    ids = {cell["id"] for cell in reader.cells()}
    for cell, outputs, seconds in reader.run_all():
        if not first_figure and ("image/png" in str(outputs) or "widget-view" in str(outputs)):
            first_figure = f", first figure after {time.monotonic() - start:.0f} s"
        if seconds > 20 and f"slow-{cell['id']}" not in ids:
            unmarked.append(f"{seconds:.0f} s: {cell['source'][:150]!r}")
    whole = f"{time.monotonic() - start:.0f} s"
    print(f"\n{notebook}: {reader.megabytes():.1f} MB, {whole}{first_figure or ''}")
    assert reader.strayed() == []
    assert not unmarked, "Tag these cells `slow`, or make them quicker:\n" + "\n".join(unmarked)
    if notebook in ("01_first_swarm", "04_mean"):
        assert reader.megabytes() < 45
