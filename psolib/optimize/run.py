"""One run on a problem's space: an engine, a search, and the reasons to stop."""

import math
import time
from dataclasses import replace
from typing import Any

import numpy as np

from psolib.budget import Budget
from psolib.checks import check_count, check_number
from psolib.draws import Draws
from psolib.engine import Engine, check_size
from psolib.method import Method
from psolib.methods import registry
from psolib.optimize.constraints import INFEASIBLE
from psolib.optimize.repair import Measure
from psolib.optimize.result import Result, stack
from psolib.optimize.search import Batch, Search
from psolib.optimize.threads import one_thread
from psolib.problems.space import Space, Values, measure

DEFAULT = "default"
REFUSALS = 20_000  # in a row, before a run gives up; or as many as its budget, if that is more


def resolve(method: str | Method | None) -> Method:
    """Return the method that a name stands for. The default is labelled as such."""
    if method is None or (isinstance(method, str) and method == DEFAULT):
        return replace(registry.resolve(None), name=DEFAULT)
    return registry.resolve(method)


class Run:
    """Run `number` of a seed. Call `ask` and `tell` until it is `done`; `ask` may give no points.

    Attributes
    ----------
    reason : str
        Why it has stopped, unless the engine's budget says so.
    halted : bool
        Whether it was stopped from outside, and so has not finished.
    """

    def __init__(
        self,
        space: Space,
        method: Method,
        budget: Budget,
        seed: int,
        number: int = 0,
        *,
        x0: Any = None,
        record: bool = False,
        patience: int | None = None,
        max_time: float | None = None,
    ) -> None:
        check_size(method, space.dim, budget, record)
        self.patience = math.inf if patience is None else check_count("patience", patience)
        self.max_time = math.inf if max_time is None else max_time
        if self.max_time != math.inf:
            check_number("max_time (in seconds)", max_time, low=0)
        guesses = None if x0 is None else space.variables.guesses(x0, method.n_particles)
        draw = Draws(seed, [number])
        self.engine = Engine(method, space.variables.box, draw, budget, guesses, record)
        self.space, self.search, self.reason, self.halted = space, None, "", False
        if not space.plain:
            rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(number, 2)))
            keen = type(method) is type(resolve(None))  # only the default's runs may ever improve
            self.search = Search(space, keen, rng)
        size = method.growth * method.n_particles * space.dim
        small = size * max(space.dim, 25) <= 200_000  # too small for BLAS to use its threads
        small &= method.batched  # the default, which is not, also fits a model of many terms
        self._simple = space.plain and small and patience is None
        self.batch: Batch | None = None
        self._began, self._asked = time.time(), 0
        self._idle, self._refused = 0, 0  # evaluations since a gain; refusals since an evaluation

    @property
    def done(self) -> bool:
        """Whether the run has stopped."""
        return self.engine.done or bool(self.reason)

    def ask(self, early: Measure | None = None) -> np.ndarray:
        """Return the points that need the objective. `early` calls the early constraints."""
        if self.search is None:
            points = self.engine.ask()
        else:
            if self.batch is None:
                with one_thread():
                    self.batch = self.search.prepare(self.engine.ask(), early)
            points = self.batch.points[self.batch.wanted]
        self._asked = len(points)
        return points

    def tell(self, costs: np.ndarray, late: Values | None = None, which: Any = None) -> None:
        """Take the costs, and the values of the late constraints, of all the points or `which`."""
        engine, batch, search = self.engine, self.batch, self.search
        if self._simple and which is None:  # the usual case, worth a short cut in every iteration
            return engine.tell(costs)
        best = engine.best_cost.item()
        if search is None or batch is None:
            ranks, moved = np.full(self._asked, np.inf), None
            ranks[done := slice(None) if which is None else which] = costs
        else:
            done, moved = batch.wanted if which is None else batch.wanted[which], batch.positions
            late = measure(self.space.late, batch.points[done]) if late is None else late
            with one_thread():
                ranks = search.judge(batch, done, costs, late)
        self.batch = None
        with one_thread():
            engine.tell(ranks, moved, free=len(ranks) - len(costs))
        if self.patience < math.inf:
            self._watch_gain(np.fmin(ranks[done], np.inf), best)
        if search is not None and batch is not None:
            self._refused = 0 if len(costs) else self._refused + int(batch.refused.sum())
            if search.visits and search.visits.exhausted:
                self.reason = f"All {len(search.visits.ranks):,} points have been tried"
            elif self._refused >= max(REFUSALS, engine.budget.max_evals):
                self._stop(f"{self._refused:,} points in a row broke a keep_feasible constraint")

    def _watch_gain(self, ranks: np.ndarray, best: float) -> None:
        gained = len(ranks) and ranks.min() < best
        self._idle = len(ranks) - 1 - int(ranks.argmin()) if gained else self._idle + len(ranks)
        if self._idle >= self.patience:
            self._stop(f"The patience of {self.patience:,} evaluations without gain ran out")

    def overdue(self) -> bool:
        """Say whether the time is up, and if so stop the run."""
        if overdue := time.time() - self._began >= self.max_time:
            self._stop(f"The max_time of {self.max_time:g} s is over")
        return overdue

    def halt(self, reason: str) -> None:
        """Stop a run that has not finished."""
        self.reason, self.halted = reason, True

    def _stop(self, reason: str) -> None:
        if not self.done:
            self.reason = reason

    def history(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the best feasible cost, and the evaluations, after each iteration begun."""
        engine = self.engine
        costs, counts = (each[0] for each in engine.history())
        if len(costs) == engine.nit[0]:  # midway through an iteration
            costs, counts = np.append(costs, engine.best_cost), np.append(counts, engine.nfev)
        if self.space.constraints:
            costs[costs > INFEASIBLE] = np.inf
        return costs, counts

    def result(self, traced: bool = True) -> Result | None:
        """Return how the run stands, or None if no point has been judged yet."""
        engine, search = self.engine, self.search
        nfev, nit = int(engine.nfev[0]), int(engine.nit[0])
        if not (search.x.size if search else nfev):
            return None
        x, fun = (search.x, search.fun) if search else (engine.best[0], engine.best_cost.item())
        violation, calls = (search.violation, search.calls) if search else (0.0, 0)
        success, message = engine.budget.verdict(fun, nfev, nit, self.reason)
        if self.space.guarded:
            message = message.replace("inside the box", "that may be evaluated")
        if self.halted:
            success, message = False, f"{self.reason}."
        if search and violation:
            lack = "had a finite cost" if search.feasible else "was found"
            success = False
            message = f"No feasible point {lack}: x violates by {violation:.3g}."
        if self.reason and self.reason not in message:
            message += f" {self.reason}."
        if registry.is_reconstructed(engine.method):
            message += " The method is a reconstruction, not its authors' own."
        trace = stack(engine.frames) if traced and engine.frames else {}
        history = self.history()[0]
        return Result(x.copy(), fun, nfev, nit, success, message, violation, history, trace, calls)
