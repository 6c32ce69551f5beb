"""One run on a problem's space: an engine, a search, and the reasons to stop."""

import math
import time
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from psolib.box import Box
from psolib.budget import Budget
from psolib.checks import check_count, check_number
from psolib.draws import Draws
from psolib.engine import Engine, check_size
from psolib.method import Method
from psolib.methods import registry
from psolib.optimize.repair import Measure
from psolib.optimize.result import Result, stack
from psolib.optimize.search import Batch, Search
from psolib.optimize.threads import on_one_thread
from psolib.problems.space import Space, Values, measure
from psolib.swarm import INFEASIBLE

REFUSALS = 20_000  # in a row, before a run gives up; or as many as its budget, if that is more


class Run:
    """Run `number` of a seed. Call `ask` and `tell` until it is `done`; `ask` may give no points.

    Attributes
    ----------
    done : bool
    reason : str
        Why it has stopped, unless the engine's budget says so.
    halted : bool
        Whether it was stopped from outside, and so has not finished.
    replaying : bool
        Whether its store holds evaluations that it has not heard yet. Until then it does not stop
        for time or patience.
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
        stored: bool = False,
    ) -> None:
        variables, flown = space.variables, space.variables.flown(method.helped)
        check_size(method, space.dim, budget, record)
        self.patience = math.inf if patience is None else check_count("patience", patience)
        self.max_time = math.inf if max_time is None else max_time
        if self.max_time != math.inf:
            check_number("max_time (in seconds)", max_time, low=0)
        if x0 is not None:
            x0 = variables.guesses(x0, method.growth * method.n_particles)[:, flown]
            if len(x0) > method.n_particles:  # the last swarm of a run in which it grew
                method = replace(method, n_particles=len(x0))
        box = Box(variables.box.low[flown], variables.box.high[flown])
        self.engine = Engine(method, box, Draws(seed, [number]), budget, x0, record)
        self.space, self.reason, self.halted, self.done = space, "", False, False
        self.deadline, self.replaying = time.time() + self.max_time, False
        rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(number, 2)))
        self.search = Search(space, method.helped, rng) if stored or not space.plain else None
        self.batch: Batch | None = None
        size = method.growth * method.n_particles * space.dim * max(space.dim, 25)
        threaded = method.fits_model or size > 200_000  # BLAS does smaller products on one thread
        self._tell = partial(on_one_thread, self.engine.tell) if threaded else self.engine.tell
        self._frames: list[dict[str, np.ndarray]] = []
        self._idle, self._refused = 0, 0  # evaluations since a gain; refusals since an evaluation
        self._lowest = math.inf  # the rank at that gain

    def ask(self, early: Measure | None = None) -> np.ndarray:
        """Return the points that need the objective. `early` calls the early constraints."""
        if self.search is None:
            return self.engine.ask()
        if self.batch is None:
            self.batch = on_one_thread(self.search.prepare, self.engine.ask(), early)
        return self.batch.points[self.batch.wanted]

    def tell(self, costs: np.ndarray, late: Values | None = None, which: Any = None) -> None:
        """Take the costs, and the values of the late constraints, of all the points or `which`."""
        engine, batch, search = self.engine, self.batch, self.search
        ranks, moved, told = costs, None, slice(None) if which is None else which
        if search and batch:
            told, moved = batch.wanted[told], batch.positions
            late = measure(self.space.late, batch.points[told]) if late is None else late
            ranks, self.batch = on_one_thread(search.judge, batch, told, costs, late), None
        elif which is not None:
            ranks = np.full(len(engine.ask()), np.inf)
            ranks[told] = costs
        self._tell(ranks, moved, len(ranks) - len(costs))
        self.done = self.done or engine.done
        if engine.frames:
            self._frames += map(self._in_users_units, engine.frames[len(self._frames) :])
        if self.patience < math.inf:
            self._watch_gain(np.fmin(ranks[told], np.inf))
        if search and batch:
            self._refused = 0 if len(costs) else self._refused + int(batch.refused.sum())
            if search.visits and search.visits.exhausted:
                self.reason = f"All {len(search.visits.ranks):,} points have been tried"
                self.done = True
            elif self._refused >= max(REFUSALS, engine.budget.max_evals):
                self._stop(f"{self._refused:,} points in a row broke a keep_feasible constraint")

    def _in_users_units(self, frame: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        """Return one of the engine's frames as a trace shows it."""
        search, variables = self.search, self.space.variables
        frame = {name: value[0] if value.ndim else value for name, value in frame.items()}
        if search is None:
            return frame | {"best": self.engine.accounts.best[0, 0].copy()}
        step = search.decode(frame["x"]) - search.decode(frame["x"] - frame["v"])
        even = ~(variables.log | variables.whole) & (variables.allowed.width > 0)
        step[:, even] = frame["v"][:, even[search.flown]]  # exact, even beyond a wall
        if self.space.constraints:
            frame["cost"][frame["cost"] > INFEASIBLE] = np.inf
        return frame | {k: search.decode(frame[k]) for k in "xpg"} | {"v": step, "best": search.x}

    def _watch_gain(self, ranks: np.ndarray) -> None:
        self._idle += len(ranks)
        if len(ranks) and ranks.min() < self._lowest:
            self._idle, self._lowest = len(ranks) - 1 - int(ranks.argmin()), ranks.min()
        if self._idle >= self.patience:
            self._stop(f"The patience of {self.patience:,} evaluations without gain ran out")

    def watch_clock(self, overdue: bool = False) -> None:
        """Stop the run if its time is up, or if a worker has found it `overdue`."""
        if overdue or time.time() >= self.deadline:
            self._stop(f"The max_time of {self.max_time:g} s is over")

    def halt(self, reason: str) -> None:
        """Stop a run that has not finished."""
        self.reason, self.halted, self.done = reason, True, True

    def _stop(self, reason: str) -> None:
        if not (self.done or self.replaying):
            self.reason, self.done = reason, True

    def history(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the best feasible cost, and the evaluations, after each iteration begun."""
        found = self.engine.accounts
        costs, counts = (each[0] for each in found.history())
        if len(costs) == found.nit[0]:  # midway through an iteration
            costs, counts = np.append(costs, found.best_cost), np.append(counts, found.nfev)
        if self.space.constraints:
            costs[costs > INFEASIBLE] = np.inf
        return costs, counts

    def result(self, traced: bool = True) -> Result | None:
        """Return how the run stands, or None if no point has been judged yet."""
        engine, found, search = self.engine, self.engine.accounts, self.search
        nfev, nit = found.nfev.item(), found.nit.item()
        if not (search.x.size if search else nfev):
            return None
        x, fun = (search.x, search.fun) if search else (found.best[0, 0], found.best_cost.item())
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
        if traced and not self.halted:
            engine.budget.check_pace(engine.method, nit)
        trace = stack(self._frames) if traced else {}
        history = self.history()[0]
        return Result(x.copy(), fun, nfev, nit, success, message, violation, history, trace, calls)
