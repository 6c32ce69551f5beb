"""`minimize`: a whole run in one call."""

import math
import os
from collections.abc import Callable
from contextlib import closing
from dataclasses import asdict
from typing import Any

from numpy.typing import ArrayLike

from psolib._fast import accelerate
from psolib.budget import Budget
from psolib.draws import Seed, root_seed
from psolib.method import Method
from psolib.methods.registry import resolve
from psolib.optimize.former import as_begun
from psolib.optimize.journal import Journal
from psolib.optimize.objective import Evaluator, Job
from psolib.optimize.optimizer import space_of
from psolib.optimize.progress import progress_bar
from psolib.optimize.result import Result
from psolib.optimize.resume import StoredEvaluator
from psolib.optimize.run import Run
from psolib.optimize.workers import Overdue, Workers
from psolib.problems.problem import as_problem


def minimize(
    fun: Callable[..., Any],
    bounds: Any = None,
    *,
    method: str | Method | None = None,
    args: Any = (),
    x0: ArrayLike | None = None,
    rng: Seed = None,
    max_evals: int | None = None,
    max_iter: int | None = None,
    target: float | None = None,
    vectorized: bool = False,
    constraints: Any = (),
    integrality: ArrayLike | None = None,
    callback: Callable[[Result], Any] | None = None,
    workers: Workers = 1,
    record: bool = False,
    progress: bool = False,
    max_time: float | None = None,
    patience: int | None = None,
    store: str | os.PathLike[str] | None = None,
) -> Result:
    """Search a box for the lowest value of a function.

    Parameters
    ----------
    fun : callable or Problem
        ``fun(x, *args)`` gives the cost of a point of shape (D,). It is only called inside the
        box, and may change its argument. A NaN cost never wins. It may end the run by raising
        ``StopIteration``.
    bounds : sequence of (low, high), `Log` or `OneOf`; or scipy.optimize.Bounds
        Finite limits for each variable. Equal limits fix a variable. Leave it out if `fun` is a
        problem, to use that problem's bounds, constraints and integrality.
    method : str or Method, optional
        One of ``methods.names()``, or an object such as ``methods.get("pso", w=0.6)``. The
        "default" is "eigen". It alone gets help with constraints and whole numbers, spends nothing
        on fixed variables, and never evaluates a point twice if every variable goes in steps. It
        may improve between releases, so name another method to repeat a run.
    args : tuple
        Further arguments of `fun`.
    x0 : array_like of shape (D,) or (n, D), optional
        One guess or several, placed in the first swarm.
    rng : int or numpy.random.Generator, optional
        The seed. The same seed gives the same run, on the same kind of processor.
    max_evals, max_iter : int, optional
        The budget, never exceeded. With neither, it is 10,000 D evaluations, up to a million.
    target : float, optional
        Stop once the best cost is at or below this.
    vectorized : bool
        If true, `fun` maps shape (n, D) to (n,), as in PySwarms and pymoo. SciPy's
        ``differential_evolution`` uses the transpose.
    constraints : constraint or sequence of constraints
        SciPy's ``NonlinearConstraint``, ``LinearConstraint``, ``Bounds`` or dictionaries. They get
        one point at a time. A feasible point beats any infeasible one. `fun` is called on both,
        unless the constraint has ``keep_feasible=True``; a point so refused costs no evaluation.
        An equality counts as met within 1e-4, so scale it to make that negligible. Points are
        first moved on to it, which takes several calls of a nonlinear one for each point, and
        several times D with a method other than the default.
    integrality : array_like of bool, optional
        Which variables are whole numbers.
    callback : callable, optional
        Gets the `Result` so far, without its trace, after each iteration. It stops the run by
        returning true or raising ``StopIteration``.
    workers : int or callable
        The number of processes that evaluate `fun` and the constraints (-1 for every core), or a
        function like ``map``, such as a pool's or a Dask client's. The same costs give the same
        result as with one. It pays only for a costly `fun`.
    record : bool
        Keep the swarm at every iteration, in ``result.trace``.
    progress : bool
        Show a progress bar.
    max_time : float, optional
        Start no evaluation after this many seconds, except the first, without which there would be
        no result.
    patience : int, optional
        Stop after the batch of points in which this many evaluations have passed without gain.
        Without it, a run never stops merely because it has stalled.
    store : path, optional
        A folder that receives each evaluation as it ends. The same call made again goes on where
        this one stopped, and repeats none. It may have a larger `max_evals`, `max_iter` or
        `patience`, and another `max_time`, `workers`, `callback`, `vectorized`, `record` or
        `progress`. Other settings are refused, and a change in the data that `fun` reads gets a
        warning. The body of `fun` is not checked, so use a new folder once it computes otherwise.
        `load_evaluations` reads the folder.

    Returns
    -------
    Result

    Notes
    -----
    An exception that ends a run, Ctrl-C included, reaches the caller with the `Result` so far as
    its ``partial_result``. That is None if no evaluation had finished.

    Examples
    --------
    >>> result = minimize(lambda x: (x[0] - 1) ** 2 + x[1] ** 2, [(-5, 5), (-5, 5)], rng=0)
    >>> result.success, round(float(result.x[0]), 4)
    (True, 1.0)
    """
    if callback is not None and not callable(callback):
        raise TypeError(f"callback must be a function of the result so far, not {callback!r}.")
    if not callable(fun):
        raise TypeError(f"fun must be a function of x, not {fun!r:.200}.")
    if bounds is None:
        if (bounds := as_problem(fun)) is None:
            raise TypeError(
                "minimize needs bounds, such as [(-5, 5), (0, 1)], or a Problem as fun."
            )
        fun, vectorized = bounds.function, bounds.vectorized
    space, method = space_of(bounds, constraints, integrality), resolve(method)
    journal = None if store is None else Journal(store)
    stored = (journal.settings() if journal else None) or {}
    method = as_begun(method, stored.get("method"))
    seed = stored["rng"] if stored and rng is None else root_seed(rng)
    # psolib 1.1 counted the fixed variables in its usual budget.
    flown = space.variables.flown(method.helped and ("default" in stored or not stored))
    budget = Budget.of(int(flown.sum()), max_evals, max_iter, target)
    options: Any = {"x0": x0, "record": record, "patience": patience, "max_time": max_time}
    run = Run(space, method, budget, seed, stored=bool(journal), **options)
    args = args if isinstance(args, tuple) else (args,)
    quick = accelerate(run.engine, fun, bool(vectorized)) if workers == 1 else fun
    job = Job(quick, args, bool(vectorized), space.early, space.late)
    if journal is None:
        return _finish(Evaluator(run, job, workers), callback, progress)
    evaluator = StoredEvaluator(run, job, workers, journal)
    journal.open(_settings(run, fun, args, seed, x0), space.code(fun) | {"args": args})
    with closing(journal):
        run.replaying = bool(journal.log.stored)
        return _finish(evaluator, callback, progress)


def _finish(evaluator: Evaluator, callback: Any, progress: bool) -> Result:
    """Drive a run to its end, and keep what it has found however that comes."""
    run = evaluator.run
    try:
        _drive(run, evaluator, callback, progress)
    except Overdue:
        run.watch_clock(overdue=True)
        evaluator.settle()
    except BaseException as error:
        evaluator.settle()
        asked = isinstance(error, StopIteration)
        run.halt("The objective stopped the run" if asked else f"{error!r:.200} ended the run")
        if not (asked and run.result(traced=False)):
            vars(error)["partial_result"] = evaluator.result()
            raise
    result = evaluator.result()
    assert result is not None
    return result


def _drive(run: Run, evaluator: Evaluator, callback: Any, progress: bool) -> None:
    swarm, spent, budget = run.engine.swarm, run.engine.accounts, run.engine.budget
    by_evals, timed = math.isfinite(budget.max_evals), math.isfinite(run.deadline)
    total, unit = (budget.max_evals, "eval") if by_evals else (budget.max_iter, "it")
    with progress_bar(progress, total=total, unit=unit) as bar:
        while not run.done:
            t = swarm.t
            run.tell(*evaluator.evaluate(run.ask(evaluator.early)))
            if progress:
                bar.update((spent.nfev if by_evals else spent.nit).item() - bar.n)
            if callback is not None and t > 0 and (swarm.t > t or run.done):
                try:
                    stop = callback(run.result(traced=False))
                except StopIteration:
                    stop = True
                if stop and not run.done:
                    run.halt("The callback stopped the run")
            if timed:
                run.watch_clock()


def _settings(run: Run, fun: Any, args: Any, seed: int, x0: Any) -> dict[str, Any]:
    """Return all that decides which points a run evaluates, and their costs."""
    space, method = run.space, run.engine.method
    return {
        "fun": fun,
        "args": args,
        "dim": space.dim,
        "bounds": space.variables.bounds,
        "integrality": space.variables.whole.tolist(),
        "constraints": space.constraints,
        "method": method,
        "default": method == resolve(None),  # which may improve
        "x0": None if x0 is None else space.variables.guesses(x0, method.n_particles),
        "rng": seed,
        "patience": run.patience,
    } | asdict(run.engine.budget)
