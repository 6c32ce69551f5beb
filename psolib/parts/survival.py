"""Selection for methods whose population never takes a step for the worse."""

import numpy as np

from psolib.swarm import Swarm


def remember_unless_worse(s: Swarm, trials: np.ndarray, cost: np.ndarray) -> None:
    """Like ``s.remember``, but a trial that ties with its p replaces it too."""
    tied = (cost == s.p_cost) & (cost < np.inf)  # so the population can drift across a plateau
    s.remember(trials, cost)
    s.p[tied] = trials[tied]


def keep_unless_worse(s: Swarm, trials: np.ndarray, cost: np.ndarray) -> None:
    """Let each trial replace its parent unless it is worse. Afterwards x and p are the same."""
    remember_unless_worse(s, trials, cost)
    s.x, s.cost = s.p.copy(), s.p_cost.copy()
