"""The state of a swarm, for a batch of runs at once.

Positions have shape (runs, particles, dimensions) and costs have shape (runs, particles).
The global best keeps a particle axis of length 1, so ``g - x`` reads as it does on paper.
"""

from types import SimpleNamespace
from typing import Any

import numpy as np

from psolib.box import Box
from psolib.draws import Draws, Where

INFEASIBLE = 1e150  # a point that breaks a constraint arrives with a finite cost above this


class Swarm:
    """Everything that changes during a run. It is plain data, so it can be copied or pickled.

    The engine makes it, and hands it to a method as ``s``.

    Attributes
    ----------
    x, v, p : ndarray of shape (runs, N, D)
        Positions, velocities and personal bests.
    g : ndarray of shape (runs, 1, D)
        The global best.
    cost, p_cost : ndarray of shape (runs, N)
        The costs of `x` and `p`. A NaN cost arrives as inf.
    g_cost : ndarray of shape (runs, 1)
        The cost of `g`.
    p_improved, g_improved : ndarray of bool, of shape (runs, N) and (runs, 1)
        Which bests the latest costs improved.
    t, T : int
        The iteration under way, from 1, and the number that the budget allows. A method that
        skips evaluations may go on past `T`.
    evals_left : int or float
        ``max_evals`` less the evaluations charged so far, or inf if there is no such limit. In a
        batch it is that of the run with most left, so a method that steers by it and skips
        evaluations must set ``batched = False``.
    last_iteration : int or float
        The iteration after which the run ends, whatever evaluations are left.
    n_guesses : int
        How many of the first particles started at the user's guesses, ``x0``.
    box : Box
        The limits: ``box.low``, ``box.high``, ``box.width`` and ``box.clip(x)``.
    draw : Draws
        The source of chance: ``draw.uniform(*shape)``, ``normal``, ``integers``, ``permutation``.
    memory : SimpleNamespace
        Whatever else the method keeps between iterations.
    shown : dict
        The method's inner state that ``record=True`` traces, each value with the runs first.
    """

    def __init__(self, box: Box, draw: Draws, n_particles: int, T: int) -> None:
        self.box, self.draw, self.t, self.T, self.n_guesses = box, draw, 0, T, 0
        self.evals_left: float = np.inf
        self.last_iteration: float = np.inf
        self.memory = SimpleNamespace()
        self.shown: dict[str, Any] = {}
        self.scatter(n_particles)

    def scatter(self, n_particles: int) -> None:
        """Place new particles at rest all over the box, with no bests yet."""
        self.x = self.box.at(self.draw.uniform(n_particles, len(self.box.low)))
        self.v = np.zeros_like(self.x)
        self.p, self.g = self.x.copy(), self.x[:, :1].copy()
        self.cost = np.full(self.x.shape[:2], np.inf)
        self.p_cost, self.g_cost = self.cost.copy(), self.cost[:, :1].copy()
        self.p_improved, self.g_improved = self.p_cost < 0, self.g_cost < 0  # all False

    @property
    def N(self) -> int:
        """The number of particles."""
        return self.x.shape[1]

    @property
    def D(self) -> int:
        """The number of dimensions."""
        return self.x.shape[2]

    def r(self, where: Where = None) -> np.ndarray:
        """Draw a fresh r from U(0, 1) for each coordinate of each particle."""
        return self.draw.uniform(*self.x.shape[1:], where=where)

    def remember(self, points: np.ndarray, cost: np.ndarray) -> None:
        """Let each particle's point replace its p, and the best of them g, if it is better."""
        self.p_improved = better = cost < self.p_cost
        np.copyto(self.p, points, where=better[..., None])
        self.p_cost = np.minimum(cost, self.p_cost)
        self.g_improved = keep_best(self.g, self.g_cost, points, cost)

    def offer(self, points: np.ndarray, cost: np.ndarray) -> None:
        """Let the best of any number of points replace g, if it is better."""
        self.g_improved = keep_best(self.g, self.g_cost, points, cost)


def keep_best(
    best: np.ndarray, best_cost: np.ndarray, points: np.ndarray, cost: np.ndarray
) -> np.ndarray:
    """Update each run's best point and cost, shaped like g's, and say which runs improved."""
    if len(cost) == 1:  # for a single run, a plain index is several times quicker than an array
        i, better = cost.argmin(), np.zeros((1, 1), bool)
        if (lowest := cost.item(i)) < best_cost.item():
            best[0, 0], best_cost[0, 0], better[0, 0] = points[0, i], lowest, True
        return better
    winner = cost.argmin(axis=1)
    least = cost[np.arange(len(cost)), winner, None]
    better = least < best_cost
    runs = better.nonzero()[0]
    best[runs, 0] = points[runs, winner[runs]]
    np.fmin(best_cost, least, out=best_cost)
    return better


def pick(values: np.ndarray, index: np.ndarray) -> np.ndarray:
    """Return, for each run, the particles that `index` names.

    Parameters
    ----------
    values : ndarray of shape (runs, N) or (runs, N, D)
        Costs or positions.
    index : ndarray of int, of shape (runs, ...)
        Particle numbers.

    Returns
    -------
    ndarray
        ``values[run, index[run]]`` for every run.
    """
    return values[np.arange(len(values)).reshape(-1, *[1] * (index.ndim - 1)), index]


def only(wanted: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Blank the points that a method does not want evaluated; they get the cost inf, free.

    Parameters
    ----------
    wanted : ndarray of bool, of shape (runs, n)
    points : ndarray of shape (runs, n, D)

    Returns
    -------
    ndarray
        `points`, with NaN in place of the others.
    """
    return np.where(wanted[..., None], points, np.nan)
