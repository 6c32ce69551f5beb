"""`study`: every method on every problem, many times."""

import math
import os
from collections import ChainMap
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from psolib.budget import Budget
from psolib.checks import check_choice, check_count, warn
from psolib.draws import Seed, root_seed
from psolib.engine import check_size
from psolib.experiments.batch import Record, is_test_function, run_batch, split
from psolib.experiments.runs import Cell, Runs
from psolib.experiments.store import Store
from psolib.method import Method
from psolib.methods.registry import is_reconstructed, resolve
from psolib.optimize.former import as_begun
from psolib.optimize.progress import progress_bar
from psolib.optimize.workers import collect, how_many, pooled, usable
from psolib.problems import Problem, get
from psolib.problems.problem import as_problem
from psolib.storage.settings import describe

Item = TypeVar("Item", Method, Problem)


def study(
    methods: str | Method | Iterable[str | Method] | Mapping[str, str | Method],
    problems: str | Problem | Iterable[str | Problem] | Mapping[str, str | Problem],
    *,
    runs: int = 30,
    rng: Seed = None,
    max_evals: int | None = None,
    max_iter: int | None = None,
    target: float | Mapping[str, float] | None = None,
    workers: int = 1,
    store: str | os.PathLike[str] | None = None,
    progress: bool = False,
) -> Runs:
    """Run every method on every problem, many times.

    Parameters
    ----------
    methods : name or Method, a sequence of them, or a mapping from labels to them
        The name "default" stands for what `minimize` uses when it is given no method.
    problems : name or Problem, a sequence of them, or a mapping from labels to them
        A problem may have constraints and any kind of variable. A run that finds no feasible point
        has the best cost inf.
    runs : int
        The number of runs of each pair.
    rng : int or numpy.random.Generator, optional
        The seed. Run k draws from a stream that depends on the seed and k alone, so it is the
        same whatever else is in the study and however many workers there are. Run 0 is the run
        that `minimize` makes. Without a seed, a `store` goes on with its own.
    max_evals, max_iter : int, optional
        The budget of each run, as for `minimize`.
    target : float or mapping, optional
        A run stops at or below this cost. A mapping gives one for each problem's label.
    workers : int
        The number of processes, or -1 for every core. Inside
        ``joblib.parallel_config(backend="dask")``, any number but 1 uses the cluster. Each run
        does its matrix products on one thread, since their rounding depends on the number.
    store : path, optional
        A folder that receives the runs as they finish: one by one on a function of your own, and
        in batches on the test functions. The same call made again does only what is missing. A
        store made with other settings is refused, and a change in the data that your function reads
        gets a warning. Its body is not checked, so use a new folder once it computes otherwise.
    progress : bool
        Show a progress bar.

    Returns
    -------
    Runs

    Examples
    --------
    >>> runs = study(["pso", "ldiw"], "sphere", runs=3, rng=0, max_iter=10)
    >>> runs.table.shape
    (6, 7)
    """
    contenders = _labelled("methods", methods, resolve)
    landscapes = _labelled("problems", problems, _resolve_problem)
    runs, workers = check_count("runs", runs), usable(workers)
    targets = _targets(target, landscapes)
    budgets = {k: Budget.of(f.dim, max_evals, max_iter, targets[k]) for k, f in landscapes.items()}
    cells = [(m, f) for m in contenders for f in landscapes]
    for m, f in cells:
        check_size(contenders[m], landscapes[f].dim, budgets[f])

    folder = None if store is None else Store(store)
    stored = folder.settings() if folder else None
    seed = stored["seed"] if stored and rng is None else root_seed(rng)
    if stored:
        contenders = {k: _resumed(k, m, stored["methods"].get(k)) for k, m in contenders.items()}
    call = {"methods": contenders, "problems": landscapes, "budgets": budgets, "runs": runs}
    marked = [label for label, method in contenders.items() if is_reconstructed(method)]
    call |= {"seed": seed, "reconstructed": marked}
    settings, finished = describe(call), {cell: list[Record]() for cell in cells}
    if folder:
        code = [
            f._space.code(f.function, k) for k, f in landscapes.items() if not is_test_function(f)
        ]
        # How well a method is known may change, and does not change its runs.
        folder.begin(call, dict(ChainMap(*code)), free={"reconstructed"})
        finished |= folder.read()

    calls: list[Any] = []
    least = how_many(workers) // math.gcd(how_many(workers), len(cells)) if len(cells) < 16 else 1
    for m, f in cells:
        missing = sorted(set(range(runs)) - {record["run"] for record in finished[m, f]})
        # A batch ends all at once, and a user's function may be slow: then save run by run.
        parts = len(missing) if folder and not is_test_function(landscapes[f]) else least
        for batch in split(missing, contenders[m], landscapes[f].dim, budgets[f], parts):
            calls.append(((m, f), run_batch, contenders[m], landscapes[f], budgets[f], seed, batch))

    def keep(cell: Cell, records: list[Record]) -> None:
        if folder:
            folder.save(cell, records)
            if not folder.noted:
                folder.note_state()
        finished[cell] += records
        if progress:
            bar.update(len(records))

    done = sum(map(len, finished.values()))
    with progress_bar(progress, total=runs * len(cells), initial=done, unit="run") as bar:
        try:
            if workers == 1 or not calls:
                for cell, job, *arguments in calls:
                    keep(cell, job(*arguments))
            else:
                collect(pooled(workers, calls), keep)
        finally:
            if folder:
                folder.note_state()
    for (m, f), records in finished.items():
        budgets[f].check_pace(contenders[m], min(record["nit"] for record in records))
    return Runs(settings, finished)


def _resumed(label: str, method: Method, stored: Any) -> Method:
    old = as_begun(method, stored)
    if old is not method:
        warn(
            f"The method {label!r} has been corrected or improved since this store was begun. So "
            f"that its runs stay alike, the study goes on with {old!r}. For today's method, use a "
            "new folder."
        )
    return old


def _labelled(what: str, given: Any, resolve_one: Callable[[Any], Item]) -> dict[str, Item]:
    if isinstance(given, Mapping):
        pairs = [(str(label), resolve_one(each)) for label, each in given.items()]
    else:
        several = isinstance(given, Iterable) and not isinstance(given, str)
        items = [resolve_one(each) for each in (given if several else [given])]
        pairs = [(str(item.name) or type(item).__name__, item) for item in items]
    labels = [label for label, _ in pairs]
    if not labels:
        raise ValueError(f"{what} is empty: give at least one.")
    for label in labels:
        if labels.count(label) > 1:
            raise ValueError(
                f"Two {what} are both called {label!r}. Label them: {{'a': ..., 'b': ...}}."
            )
    return dict(pairs)


def _resolve_problem(problem: Any) -> Problem:
    if isinstance(problem, str):
        return get(problem)
    if (found := as_problem(problem)) is None:
        raise TypeError(
            f"problems must be names or Problem objects, not {problem!r:.200}. "
            "Wrap a function as problems.Problem(name, function, bounds)."
        )
    return found


def _targets(target: Any, problems: Mapping[str, Problem]) -> dict[str, float | None]:
    if not isinstance(target, Mapping):
        return dict.fromkeys(problems, target)
    target = {str(label): value for label, value in target.items()}
    for label in target:
        check_choice("problem in target", label, problems)
    return {label: target.get(label) for label in problems}
