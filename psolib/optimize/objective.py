"""Calling the user's objective and constraints: point by point, vectorised, or in parallel."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from psolib.checks import unmasked
from psolib.optimize.journal import Journal
from psolib.optimize.run import Run
from psolib.optimize.workers import Crew, Workers
from psolib.problems.constraints import Constraint
from psolib.problems.space import Values, tabulate

COST, EARLY = "evaluations", "constraints"  # the two kinds of call, as a store names their files
_CURES = {
    True: "With vectorized=True it must map shape (n, D) to (n,): sum along axis=-1.",
    False: "It must return one number for each point.",
}


def as_costs(values: Any, n: int, source: str, cure: str) -> np.ndarray:
    """Return `values` as n floats, or say what is wrong with them."""
    if type(values) is np.ndarray and values.shape == (n,) and values.dtype.char == "d":
        return values  # the usual case, worth a short cut in every iteration
    try:
        costs = np.asarray(list(values) if isinstance(values, Iterator) else unmasked(values))
    except ValueError:
        raise ValueError(f"{source} gave costs of several shapes. {cure}") from None
    if costs.dtype.kind not in "fiub":
        for cost in costs.flat:
            if isinstance(cost, complex | str | bytes) or not hasattr(cost, "__float__"):
                raise TypeError(f"{source} gave {cost!r}, which is not a real number. {cure}")
    if costs.size != n or (n > 1 and costs.shape[0] != n):
        raise ValueError(f"{source} gave costs of shape {costs.shape} for {n} points. {cure}")
    return costs.astype(float, copy=False).reshape(n)


@dataclass(frozen=True)
class Job:
    """All the user's code, as a worker gets it."""

    fun: Callable[..., Any]
    args: tuple[Any, ...]
    vectorized: bool
    early: list[Constraint]
    late: list[Constraint]

    def costs(self, points: np.ndarray) -> np.ndarray:
        """Return the costs of all the points, from one call of a vectorised function."""
        return as_costs(self.fun(points, *self.args), len(points), "fun", _CURES[True])

    def call(self, x: np.ndarray, kind: str) -> Any:
        """Return a point's cost; or a pair, of any cost and the values of some constraints."""
        if kind == EARLY:
            return None, [c(x) for c in self.early]
        own = x.copy() if self.late else x  # fun may change it
        cost = self.fun(own[None] if self.vectorized else own, *self.args)
        if not isinstance(cost, float):
            cost = as_costs(cost, 1, "fun", _CURES[self.vectorized]).item()
        return (cost, [c(x) for c in self.late]) if self.late else cost


class Evaluator:
    """Makes the calls that a run asks for, except those that its store has the answers to."""

    def __init__(self, run: Run, job: Job, workers: Workers) -> None:
        self.run, self.job, self.crew = run, job, Crew(job.call, workers)
        self.journal: Journal | None = None
        self.finished: dict[int, Any] = {}  # the outcomes so far, of the points last asked
        self._whole = job.vectorized and self.crew.workers == 1
        self._timed = run.max_time < np.inf

    def step(self) -> None:
        """Ask, evaluate and tell."""
        run, job = self.run, self.job
        points = run.ask(self._early)
        if self._whole and len(points) and not (job.late or self.journal):
            run.tell(job.costs(points), {})
        else:
            self._call(points, COST, self.finished)
            self.settle(complete=len(self.finished) == len(points))
        if self._timed and not (self.journal and self.journal.replaying):
            run.overdue()

    def settle(self, complete: bool = False) -> None:
        """Tell the run the evaluations that have finished, even if they are not all."""
        finished, self.finished = self.finished, {}
        if not (finished or complete):
            return
        which = sorted(finished)
        costs, late = [finished[i] for i in which], {}
        if self.job.late:
            costs, late = [c for c, _ in costs], tabulate(self.job.late, [v for _, v in costs])
        checked = as_costs(costs, len(which), "fun", _CURES[False])
        self.run.tell(checked, late, None if complete else which)

    def _early(self, points: np.ndarray) -> Values:
        outcomes: dict[int, Any] = {}
        self._call(points, EARLY, outcomes)
        return tabulate(self.job.early, [outcomes[i][1] for i in range(len(points))])

    def _call(self, points: np.ndarray, kind: str, outcomes: dict[int, Any]) -> None:
        journal, job = self.journal, self.job
        first = journal.recall(kind, points, outcomes) if journal else 0
        if not (journal or self._timed or self._whole):
            return self.crew.run(points, kind, outcomes.__setitem__)
        todo = [i for i in range(len(points)) if i not in outcomes]
        if not todo:
            return

        def done(k: int, outcome: Any) -> bool:
            i = todo[k]
            outcomes[i] = outcome
            if journal:
                cost, values = outcome if isinstance(outcome, tuple) else (outcome, None)
                violation = self._violation(i, values) if kind == COST else None
                journal.note(kind, first + i, points[i], cost, values, violation)
            return self._timed and kind == COST and not self._whole and self.run.overdue()

        if self._whole and kind == COST:
            for k, cost in enumerate(job.costs(points[todo]).tolist()):
                done(k, (cost, [c(points[todo[k]]) for c in job.late]) if job.late else cost)
        else:
            self.crew.run(points[todo], kind, done)

    def _violation(self, i: int, late: Any) -> float | None:
        batch, space = self.run.batch, self.run.space
        if batch is None or not space.constraints:
            return None
        values = {c: rows[batch.wanted[i], None] for c, rows in batch.values.items()}
        return float(space.violation(values | tabulate(space.late, [late or []]))[0])
