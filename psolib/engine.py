"""The only loop: ask for points, tell their costs, until the budget is spent.

Every run in the library, of `minimize`, `Optimizer` or `study`, comes down to these two lines::

    while not engine.done:
        engine.tell(objective(engine.ask()))

Start with `Engine.tell`. It moves a whole batch of runs in step, and leaves all the counting to
`accounts.py`.
"""

import numpy as np

from psolib.accounts import Accounts
from psolib.box import Box
from psolib.budget import Budget
from psolib.checks import check_memory
from psolib.draws import Draws
from psolib.method import Method
from psolib.swarm import Swarm


class Engine:
    """A batch of runs of one method.

    Attributes
    ----------
    swarm : Swarm
    accounts : Accounts
        What each run has spent, and the best that it has found.
    phases : list of (propose, accept)
        The steps of one iteration. Plain PSO has just one, and `phase` is the one under way.
    points : ndarray of shape (runs, n, D)
        The latest proposal.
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
        self.method, self.budget, self.done = method, budget, False
        self.phases, self.phase = list(method._iteration()), 0
        self.frames: list[dict[str, np.ndarray]] | None = [] if record else None
        s = self.swarm = Swarm(box, draw, method.n_particles, budget.length(method))
        s.evals_left, s.last_iteration = budget.max_evals, budget.last_iteration
        if x0 is not None:
            s.x[:, : len(x0)], s.n_guesses = x0, len(x0)
        self.points, self.accounts = s.x, Accounts(budget, box, s.x)
        self.accounts.admit(s.x, method)

    def ask(self, copy: bool = True) -> np.ndarray:
        """Return the points that wait for a cost, in an array of shape (n, D)."""
        points = self.points.reshape(-1, self.points.shape[2])[self.accounts.admitted]
        return points.copy() if copy else points

    def tell(self, costs: np.ndarray, moved: np.ndarray | None = None, free: int = 0) -> None:
        """Take one cost for each point of `ask`, and go on to the next points worth asking.

        In a single run, the costs may be those of points that were `moved` from the ones asked, and
        some may have come `free` of an evaluation.
        """
        s, accounts = self.swarm, self.accounts
        if moved is not None:
            self._move(moved)
        while True:
            # 1. The method accepts the costs: in plain PSO, it updates p and g.
            cost = accounts.charge(self.points, costs, free)
            s.evals_left = accounts.evals_left
            if s.t == 0:
                self._start(cost)
            else:
                _, accept = self.phases[self.phase]
                accept(s, self.points, cost)
                self.phase = (self.phase + 1) % len(self.phases)

            # 2. Stop, or after the last phase begin the next iteration.
            iteration_over = self.phase == 0
            self.done = accounts.close(s.t, iteration_over)
            if self.frames is not None and (iteration_over or self.done):
                self.frames.append(_frame(s))
            if self.done:
                return
            s.t += iteration_over

            # 3. The method proposes new points: in plain PSO, it moves every particle.
            propose, _ = self.phases[self.phase]
            self.points = propose(s)
            if accounts.admit(self.points, self.method):
                return
            costs, free = np.empty(0), 0  # none may be evaluated, so there is nothing to ask

    def _start(self, cost: np.ndarray) -> None:
        """Take the first positions as the first bests, and let the method set the velocities."""
        s = self.swarm
        s.cost, s.p, s.g = cost, s.x.copy(), s.x[:, :1].copy()
        s.remember(s.x, cost)
        self.method.start(s)

    def _move(self, moved: np.ndarray) -> None:
        """Replace the points asked. A particle that stood on its own point moves with it."""
        s, asked, self.points = self.swarm, self.points, self.points.copy()
        self.points[0, self.accounts.admitted] = moved
        own = np.arange(s.N) % asked.shape[1]  # point i, or the only one if they move in turn
        stood = (asked[:, own] == s.x).all(axis=2, keepdims=True)
        s.x = np.where(stood, self.points[:, own], s.x)


def _frame(s: Swarm) -> dict[str, np.ndarray]:
    state = {"x": s.x, "v": s.v, "p": s.p, "g": s.g[:, 0], "cost": s.cost, **s.shown}
    return {name: np.array(value) for name, value in state.items()}


def check_size(method: Method, D: int, budget: Budget, record: bool = False) -> None:
    """Refuse a run that cannot fit in memory."""
    N, T = method.n_particles, budget.length(method)
    swarm = f"{N:,} particles in {D:,} dimensions"
    check_memory(f"A swarm of {swarm}", method.footprint(D, T), "Lower n_particles.")
    if record:  # x, v and p, once as they come and once stacked
        cure = "Lower the budget, or keep what you need with a callback."
        rows = min(T * N * method.growth, budget.max_evals)
        check_memory(f"record=True for {T:,} iterations of {swarm}", 6 * rows * D, cure)
