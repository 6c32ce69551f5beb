from dataclasses import replace

import pytest

from psolib.cli import main
from psolib.papers.data import KEYS
from psolib.papers.experiment import Experiment


@pytest.mark.parametrize("key", KEYS)
def test_a_quick_reproduction_prints_its_tables_and_saves_its_figures(
    key, tmp_path, capsys, monkeypatch
):
    if key != "contest":  # test_stored_results.py takes the papers' runs to their end
        run = Experiment.run
        monkeypatch.setattr(Experiment, "run", lambda e, **how: run(replace(e, max_iter=10), **how))
    assert main(["reproduce", key, "--out", str(tmp_path)]) == 0
    assert key == "contest" or "published" in capsys.readouterr().out.lower()
    assert list((tmp_path / key).glob("*.png")) and list((tmp_path / key).glob("*.runs.csv.gz"))
