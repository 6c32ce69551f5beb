"""One piece of a study: some runs of one method on one problem."""

import math
from typing import Any

import numpy as np

from psolib._fast import accelerate
from psolib.budget import Budget
from psolib.draws import Draws
from psolib.engine import Engine
from psolib.method import Method
from psolib.optimize.run import Run
from psolib.optimize.threads import one_thread
from psolib.problems.problem import Moved, Problem

Record = dict[str, Any]  # one finished run, as plain data

ELEMENTS = 100_000  # coordinates in a batch: enough to hide Python's overhead, and to stay in cache
FLOATS = 60_000_000  # the most that a batch should hold, for methods with long memories


def split(runs: list[int], method: Method, D: int, budget: Budget, least: int) -> list[list[int]]:
    """Divide run numbers into even batches: `least` of them or more, if there are enough runs."""
    if not runs:
        return []
    fits = FLOATS // method.footprint(D, budget.length(method))
    size = max(1, min(ELEMENTS // (method.n_particles * D), fits)) if method.batched else 1
    count = min(len(runs), max(least, math.ceil(len(runs) / size)))
    return [batch.tolist() for batch in np.array_split(runs, count)]


def is_test_function(problem: Problem) -> bool:
    """Say whether a problem is one of the library's, which are quick and leave x alone."""
    function = problem.function
    while isinstance(function, Moved):
        function = function.function
    return problem._space.plain and str(getattr(function, "__module__", "")).startswith("psolib.")


def thinned(nit: int) -> list[int]:
    """Return the iterations that a curve keeps: each up to 40, then steps of 5%, and the last."""
    kept = [0]
    while kept[-1] < nit:
        kept.append(min(nit, kept[-1] + max(1, kept[-1] // 20)))
    return kept


def run_batch(
    method: Method, problem: Problem, budget: Budget, seed: int, runs: list[int]
) -> list[Record]:
    """Make the numbered runs together, and return a record of each."""
    if not problem._space.plain:
        return [_run_alone(method, problem, budget, seed, run) for run in runs]
    # Freeing one large block teaches glibc to keep freed memory, where it would otherwise hand
    # each temporary array back to the system and fault it in again.
    np.empty(2_000_000)
    engine = Engine(method, problem._space.variables.box, Draws(seed, runs), budget)
    objective, copy = accelerate(engine, problem), not is_test_function(problem)
    with one_thread():
        while not engine.done:
            engine.tell(objective(engine.ask(copy)))

    found, records = engine.accounts, []
    for k, (run, *curve) in enumerate(zip(runs, *found.history(), strict=True)):
        best, nfev, nit = found.best_cost.item(k), found.nfev.item(k), found.nit.item(k)
        success, x = budget.verdict(best, nfev, nit)[0], found.best[k, 0]
        records.append(_record(run, x, best, nfev, nit, success, *curve))
    return records


def _run_alone(method: Method, problem: Problem, budget: Budget, seed: int, number: int) -> Record:
    """Make a run with constraints or special variables. If it ends infeasible, its cost is inf."""
    run = Run(problem._space, method, budget, seed, number)
    with one_thread():
        while not run.done:
            points = run.ask()
            run.tell(problem(points) if len(points) else np.empty(0))
    end = run.result(traced=False)
    assert end is not None
    best = math.inf if end.constr_violation else end.fun
    return _record(number, end.x, best, end.nfev, end.nit, end.success, *run.history())


def _record(
    run: int, x: Any, best: float, nfev: int, nit: int, success: bool, costs: Any, counts: Any
) -> Record:
    kept = thinned(nit)
    curve = {"nit": kept, "nfev": counts[kept].tolist(), "best": costs[kept].tolist()}
    return dict(run=run, x=x.tolist(), best=best, nfev=nfev, nit=nit, success=success, curve=curve)
