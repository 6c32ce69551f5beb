"""The only loop: ask for points, tell their costs, until the budget is spent.

The engine drives a batch of runs in step. It counts every evaluation, passes on no point that lies
outside the box, and keeps the best point of each run whatever the method does with its own.
"""

import math
from array import array

import numpy as np

from psolib.box import Box
from psolib.budget import Budget
from psolib.checks import check_memory
from psolib.draws import Draws
from psolib.method import Method
from psolib.swarm import Swarm, keep_best


def check_size(method: Method, D: int, budget: Budget, record: bool = False) -> None:
    """Refuse a run that cannot fit in memory."""
    N, T = method.n_particles, budget.length(method)
    swarm = f"{N:,} particles in {D:,} dimensions"
    check_memory(f"A swarm of {swarm}", method.footprint(D, T), "Lower n_particles.")
    if record:  # x, v and p, once as they come and once stacked
        cure = "Lower the budget, or keep what you need with a callback."
        rows = min(T * N * method.growth, budget.max_evals)
        check_memory(f"record=True for {T:,} iterations of {swarm}", 6 * rows * D, cure)


class Engine:
    """A batch of runs of one method.

    Attributes
    ----------
    swarm : Swarm
    best : ndarray of shape (runs, D)
    best_cost, active : ndarray of shape (runs,)
    done : bool
    frames : list of dict, or None
        With `record`, a copy of the swarm after each iteration.
    """

    def __init__(
        self,
        method: Method,
        box: Box,
        draw: Draws,
        budget: Budget,
        x0: np.ndarray | None = None,
        record: bool = False,
    ) -> None:
        self.method, self.budget = method, budget
        s = self.swarm = Swarm(box, draw, method.n_particles, budget.length(method))
        s.evals_left, s.last_iteration = budget.max_evals, budget.last_iteration
        if x0 is not None:
            s.x[:, : len(x0)] = x0
        runs = len(s.x)
        self.best, self.best_cost = s.x[:, 0].copy(), np.full(runs, np.inf)
        self.active, self.done = np.ones(runs, bool), False
        self.frames: list[dict[str, np.ndarray]] | None = [] if record else None
        self._phases, self._phase = method._iteration(), 0
        # Runs are usually in step, so count for all at once and note only how each falls short.
        self._proposed, self._skipped = 0, np.zeros(runs, np.int64)
        self._t, self._stopped_at, self._running = 0, np.zeros(runs, np.int64), runs
        self._costs, self._counts, self._shortfalls = array("d"), array("q"), array("q")
        self._points: np.ndarray
        self._select(s.x)

    @property
    def nfev(self) -> np.ndarray:
        """The evaluations that each run has made."""
        return self._proposed - self._skipped

    @property
    def nit(self) -> np.ndarray:
        """The iterations that each run has made or begun."""
        return np.where(self.active, self._t, self._stopped_at)

    def ask(self, copy: bool = True) -> np.ndarray:
        """Return the points that wait for a cost, in an array of shape (n, D)."""
        if self._wanted is not None:
            return self._points[self._wanted]
        points = self._points.reshape(-1, self._points.shape[2])
        return points.copy() if copy else points

    def tell(self, costs: np.ndarray, moved: np.ndarray | None = None, free: int = 0) -> None:
        """Take one cost for each point of `ask`, and go on to the next points worth asking.

        In a single run, the costs may be those of points that were `moved` from the ones asked, and
        some may have come `free` of an evaluation.
        """
        if moved is not None:
            self._move(moved)
        if free:
            self._refund(free)
        self._step(costs)
        while self._wanted is not None and not self.done and not self._wanted.any():
            self._step(np.empty(0))

    def history(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the best cost and the evaluations after each iteration, as (runs, t + 1)."""
        shape = -1, len(self.best)
        shortfalls = np.array(self._shortfalls).reshape(shape).T
        t = shortfalls.shape[1]  # Ctrl-C may have cut the last entry short
        return np.array(self._costs).reshape(shape).T[:, :t], self._counts[:t] - shortfalls

    def _step(self, costs: np.ndarray) -> None:
        s, budget, points = self.swarm, self.budget, self._points
        cost = self._count(costs)
        lowest = cost.item(cost.argmin())
        if math.isnan(lowest):  # NaN becomes inf, so that it never wins
            lowest = np.fmin(cost, np.inf, out=cost).min()
        if len(cost) > 1 or lowest < self.best_cost.item():
            keep_best(self.best[:, None], self.best_cost[:, None], points, cost)
        if s.t == 0:
            s.cost, s.p, s.g = cost, s.x.copy(), s.x[:, :1].copy()
            s.remember(s.x, cost)
            self.method.start(s)
        else:
            _, accept = self._phases[self._phase]
            accept(s, points, cost)
            self._phase = (self._phase + 1) % len(self._phases)

        self._t = s.t
        if self._proposed >= budget.max_evals or lowest <= budget.target:
            self._stopped_at[self.active] = s.t
            self.active = (self.nfev < budget.max_evals) & (self.best_cost > budget.target)
            self._running = int(np.count_nonzero(self.active))
        iteration_over = self._phase == 0
        self.done = not self._running or (iteration_over and s.t >= budget.last_iteration)
        if iteration_over or self.done:
            self._log()
        if not self.done:
            s.t += iteration_over
            propose, _ = self._phases[self._phase]
            self._select(propose(s))

    def _move(self, moved: np.ndarray) -> None:
        """Replace the proposed points, and carry along the particles that stood on them."""
        s, points = self.swarm, self._points.copy()
        points[slice(None) if self._wanted is None else self._wanted] = moved
        n = s.N if points.shape[1] >= s.N else 1  # all the particles, or perhaps one in its turn
        stood = (self._points[:, :n] == s.x).all(axis=2, keepdims=True)
        s.x = np.where(stood, points[:, :n], s.x)
        self._points = points

    def _select(self, points: np.ndarray) -> None:
        """Hold the proposed points, and decide which may be evaluated (None: all)."""
        box, (runs, D) = self.swarm.box, self.best.shape
        shape: tuple[int, ...] = getattr(points, "shape", ())
        if len(shape) != 3 or shape[::2] != (runs, D) or not shape[1]:
            raise ValueError(
                f"{type(self.method).__name__} must propose an array of shape (runs, n, D) = "
                f"({runs}, n, {D}), such as s.x; it gave {shape or points!r}."
            )
        self._points = points
        self._wanted: np.ndarray | None = None
        affordable = self._proposed + shape[1] <= self.budget.max_evals
        inside = box.holds(points)
        if not (inside and affordable and self._running == runs):
            wanted = self.active[:, None].repeat(shape[1], axis=1)
            if not inside:
                wanted &= box.inside(points).all(axis=2)
            spent = self.nfev[:, None] + wanted.cumsum(axis=1)
            self._wanted = wanted & (spent <= self.budget.max_evals)

    def _count(self, costs: np.ndarray) -> np.ndarray:
        """Charge the evaluations, and return a cost for every proposed point."""
        runs, n, _ = self._points.shape
        self._proposed += n
        self.swarm.evals_left -= n
        if self._wanted is None:
            return costs.reshape(runs, n).copy()
        self._refund(n - self._wanted.sum(axis=1))
        cost = np.full((runs, n), np.inf)
        cost[self._wanted] = costs
        return cost

    def _refund(self, skipped: int | np.ndarray) -> None:
        """Take back the charge for points that were proposed but not evaluated."""
        self._skipped += skipped
        self.swarm.evals_left = self.budget.max_evals - self.nfev.min().item()

    def _log(self) -> None:
        self._costs.frombytes(self.best_cost.tobytes())
        self._counts.append(self._proposed)
        self._shortfalls.frombytes(self._skipped.tobytes())
        if self.frames is not None:
            s = self.swarm
            state = {"x": s.x, "v": s.v, "p": s.p, "g": s.g[:, 0], "cost": s.cost, **s.shown}
            self.frames.append({name: np.array(value) for name, value in state.items()})
