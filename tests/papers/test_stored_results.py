"""The results that the book reads must be those of today's protocols and code."""

import json
from collections.abc import Mapping

import numpy as np
import pytest
from numpy.testing import assert_allclose

from psolib import _fast, papers
from psolib.box import Box, parse_bounds
from psolib.budget import Budget
from psolib.draws import Draws
from psolib.engine import Engine
from psolib.papers.data import HERE, KEYS
from psolib.papers.experiment import SEED
from psolib.papers.reproduce import protocol
from psolib.storage.differences import differences
from psolib.storage.settings import describe

WORK = 3e6  # coordinate updates that a rerun may cost
EARLY = 25  # iterations, or fewer in a large sample
# Their steps amplify the last digit of a matrix product, which depends on the processor.
ROUNDED = {"apso", "ewd", "roddpso", "mdpso", "switching", "sdpso", "hepso"}  # through E_f
ROUNDED |= {"eigen", "psogsa"}


@pytest.fixture(scope="module", params=KEYS)
def paper(request):
    return protocol(request.param).experiments(True), papers.load(request.param)


@pytest.fixture
def compiled(fresh_start, monkeypatch):
    """The twins give the same bits (see test_fast.py), and sooner."""
    monkeypatch.setattr(_fast, "_handled", _fast.PATIENCE)


def budget(experiment, label):
    target = experiment.target
    target = target.get(label) if isinstance(target, Mapping) else target
    return Budget.of(
        experiment.problems[label].dim, experiment.max_evals, experiment.max_iter, target
    )


def takes_turns(method):
    return getattr(method, "inner", method).updating == "immediate"


def test_every_experiment_is_stored_whole_with_todays_settings(paper):
    experiments, stored = paper
    assert stored.keys() == experiments.keys()
    for name, each in experiments.items():
        budgets = {label: budget(each, label) for label in each.problems}
        today = describe({"methods": each.methods, "problems": each.problems, "budgets": budgets})
        settings = stored[name].about["settings"]
        assert not list(differences(json.loads(json.dumps(today)), settings))
        assert len(stored[name].table) == each.runs * len(each.methods) * len(each.problems)


def test_cheap_runs_come_out_as_stored(paper, compiled):
    """Rerun each method's cheapest first run to its end."""
    experiments, stored = paper
    checked, made = 0, {}  # experiments that differ only in size share their first run
    for name, each in experiments.items():
        exact = [label for label, method in each.methods.items() if method.name not in ROUNDED]
        # A cost at the limit of rounding would differ from one machine to the next.
        first = stored[name].table.query("run == 0 and best > 1e-6")
        first = first[first.method.isin(exact)]
        work = first.nfev * first.problem.map({k: f.dim for k, f in each.problems.items()})
        in_turn = [k for k in exact if takes_turns(each.methods[k])]
        work = work.mask(first.method.isin(in_turn), 200 * work)  # one point at a time is slower
        cheap = first.assign(work=work).sort_values("work", kind="stable").drop_duplicates("method")
        for row in cheap[:: 1 + len(cheap) // 30].itertuples():  # of a grid, a sample
            if row.work <= WORK or not checked:
                limits = budget(each, row.problem)
                method, problem = each.methods[row.method], each.problems[row.problem]
                if (key := json.dumps(describe([method, problem, limits]))) not in made:
                    alone = {"methods": method, "problems": problem, "runs": 1}
                    made[key] = each.run(target=limits.target, **alone)
                assert np.isclose(made[key].table.best[0], row.best, rtol=1e-6, atol=0), (name, row)
                checked += 1
    assert checked


def test_the_stored_curves_begin_as_the_code_does(paper):
    """Rerun the start of every method's runs, before rounding has had time to grow."""
    experiments, stored = paper
    for name, each in experiments.items():
        problem, f = next(iter(each.problems.items()))
        curves = stored[name].curves.set_index(["method", "problem", "nit"])["mean"].to_dict()
        for label, method in each.methods.items() if each.curves else ():
            if method.name == "eigen":  # see the next test
                continue
            draw = Draws(SEED, range(each.runs))
            engine = Engine(method, Box(*parse_bounds(f.bounds)), draw, budget(each, problem))
            last = EARLY if each.runs <= 50 and not takes_turns(method) else 2
            while not engine.done and engine.swarm.t <= last:
                engine.tell(f(engine.ask()))
            means = engine.accounts.history()[0].mean(axis=0)
            kept = [curves[label, problem, t] for t in range(len(means))]
            assert_allclose(means, kept, rtol=1e-3, err_msg=f"{name}: {label}")


def test_the_default_method_is_as_quick_as_stored():
    """Its axes can differ between processors from the first step, so compare distributions."""
    each, stored = protocol("contest").experiments(True)["default"], papers.load("contest")
    again = each.run(problems=each.problems["sphere shifted"], runs=10).table
    kept = stored["default"].table.query("problem == 'sphere shifted'")
    assert again.success.all() and abs(again.nfev.mean() / kept.nfev.mean() - 1) < 0.05


def test_the_results_stay_under_ten_megabytes():
    files = [path for path in HERE.glob("results/*/*.*") if path.suffix != ".png"]
    assert {".csv", ".gz", ".json"} <= {path.suffix for path in files}
    assert sum(path.stat().st_size for path in files) < 10e6
