"""The problems of four public suites, each of which keeps its own budget."""

from collections.abc import Callable
from typing import Any

import numpy as np

TARGETS = np.logspace(2, -8, 51)
FUNCTIONS = {"BBOB": 24, "CEC 2014": 30, "CEC 2022": 12, "CEC 2011": 22}


class Finished(Exception):
    """Raised through a solver, to stop it."""


class Trial:
    """One run on one problem, which notes when each target is first reached.

    Only BBOB has instances. The real problems of CEC 2011 have their own dimensions and no known
    minimum, so their `error` is the cost itself and they have no targets.
    """

    def __init__(self, suite: str, function: int, instance: int, D: int, budget: int) -> None:
        self.function: Callable[[np.ndarray], Any]
        if suite == "BBOB":
            import ioh

            self.function = problem = ioh.get_problem(function, instance, D)
            self.bounds, minimum = [(-5.0, 5.0)] * D, problem.optimum.y
        else:
            import minionpy

            source = getattr(minionpy, f"CEC{suite[-4:]}Functions")(function, D)
            self.function = lambda points: source(points.tolist())
            self.bounds, minimum = source.get_bounds(), source.f_opt
        self.minimum, self.targets = (0.0, TARGETS[:0]) if minimum is None else (minimum, TARGETS)
        self.D, self.left, self.nfev, self.error = len(self.bounds), budget, 0, np.inf
        self.hits: list[int] = []

    def __call__(self, points: Any) -> np.ndarray:
        """Return the costs of points of shape (n, D)."""
        costs = np.array(self.function(np.ascontiguousarray(points[: self.left])))
        errors, targets, hits = costs - self.minimum, self.targets, self.hits
        self.error = np.fmin.reduce(errors, initial=self.error)
        while len(hits) < len(targets) and self.error <= targets[len(hits)]:
            hits.append(self.nfev + 1 + int((errors <= targets[len(hits)]).argmax()))
        self.nfev, self.left = self.nfev + len(costs), self.left - len(costs)
        if self.over:
            raise Finished
        return costs

    @property
    def over(self) -> bool:
        """Whether the budget is spent, or the last target reached."""
        return not self.left or len(self.hits) == len(TARGETS)

    def __deepcopy__(self, memo: Any) -> "Trial":
        return self  # pygmo copies its problem, and the copy must share the count
