import gc
import warnings

import nbformat
import pandas as pd
import pytest

from tools.coursework.__main__ import main
from tools.coursework.masters import is_answer, masters, read_master
from tools.coursework.release import release


@pytest.fixture(scope="module", autouse=True)
def closed_loops():
    """Jupyter leaves each thread's event loop open. No later test should be warned of that."""
    yield
    with warnings.catch_warnings(action="ignore", category=ResourceWarning):
        gc.collect()


@pytest.fixture(autouse=True)
def public_course(monkeypatch):
    monkeypatch.delenv("COURSE_SEED", raising=False)


@pytest.fixture(scope="session")
def released(tmp_path_factory):
    return {path.stem: path for path in release(tmp_path_factory.mktemp("released"))}


@pytest.fixture
def solved(released):
    """Fill in a student notebook with the model's answers, or with those given."""

    def solve(name, path=None, seed="", **answers):
        model = {c.id: c.source for c in read_master(masters()[name], seed).cells} | answers
        notebook = nbformat.read(path or released[name], 4)
        for cell in filter(is_answer, notebook.cells):
            cell.source = model[cell.id]
        return notebook

    return solve


@pytest.fixture
def hand_in(tmp_path):
    """Write files into submissions/."""

    def write(files):
        for name, content in files.items():
            path = tmp_path / "submissions" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            content = nbformat.writes(content) if isinstance(content, dict) else content
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / "submissions"

    return write


@pytest.fixture
def grade(tmp_path, hand_in):
    """Hand in files, run the command and return grades.csv."""

    def run(files, *options):
        out = tmp_path / "grades"
        main(["grade", str(hand_in(files)), "--out", str(out), "--timeout", "300", *options])
        return pd.read_csv(out / "grades.csv", index_col="student")

    return run
