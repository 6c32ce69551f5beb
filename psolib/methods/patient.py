"""The default method's patient swarm, whose step is borrowed from differential evolution.

The step and the learning of F and CR are JADE's (Zhang and Sanderson 2009), the shrinking is
L-SHADE's (Tanabe and Fukunaga 2014), and moving along learnt axes is Guo and Yang's (2015).
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from psolib.method import Method
from psolib.parts.axes import Axes
from psolib.parts.restarts import keep_the_best
from psolib.parts.survival import remember_unless_worse
from psolib.parts.walls import Wall
from psolib.swarm import Swarm

LEADERS = 0.2  # the share of the swarm from which l is drawn
TURNED = 1 / 3  # the share that moves along the learnt axes, and not along the coordinates
SCATTER = 0.2  # of a particle's F and CR, around the usual ones
RATE = 0.2  # at which the usual ones follow those that succeeded


@dataclass(frozen=True, kw_only=True)
class Patient(Method):
    """A swarm that shrinks as it spends the rest of ``max_evals``, for one run at a time.

    Each particle sets out from its own p, and moves along each axis only with the chance CR::

        v = F (l - p) + F (p_a - p_b)

    Here l is one of the best personal bests, and p_a and p_b are any two.
    """

    turn: bool = True
    wall: Wall = "reflect"  # particles that are stopped at a wall would lose their differences

    min_particles: ClassVar[int] = 4
    batched: ClassVar[bool] = False

    def start(self, s: Swarm) -> None:
        if s.evals_left == np.inf:
            raise ValueError("A patient swarm shrinks as it spends its budget, so give max_evals.")
        memory = s.memory
        memory.axes, memory.size, memory.budget = Axes(s, self.turn), s.N, s.evals_left
        memory.usual = np.full((2, 2), 0.5)  # F and CR, for the coordinates and the learnt axes

    def propose(self, s: Swarm) -> np.ndarray:
        memory, axes = s.memory, s.memory.axes
        keep_the_best(s, 4 + round((memory.size - 4) * (s.evals_left / memory.budget) ** 2))
        axes.learn(s)
        turned, F, CR = memory.tried = self.constants(s)
        l, p_a, p_b = self.attractors(s)
        v = F * (l - s.p) + F * (p_a - p_b)
        r = s.r()
        moves = (r < CR) | (r == r.min(axis=2, keepdims=True))  # along one axis at least
        s.x = s.p
        return self.fly(s, np.where(turned, axes.back(moves * axes.along(v)), moves * v))

    def constants(self, s: Swarm) -> tuple[np.ndarray, ...]:
        """Draw, as columns, whether each particle turns its axes, and its F and CR."""
        r1, r2 = s.draw.uniform(2, s.N)[0]
        turned = r1 < TURNED
        F, CR = s.memory.usual[turned.astype(int)].T
        # Cauchy's distribution, cut off at 0. Its long tail keeps long steps on trial.
        lowest = np.arctan(-F / SCATTER)
        F = F + SCATTER * np.tan(lowest + r2 * (np.pi / 2 - lowest))
        CR = CR + SCATTER * s.draw.normal(s.N)[0]
        return turned[:, None], F.clip(0, 1)[:, None], CR.clip(0, 1)[:, None]

    def attractors(self, s: Swarm) -> tuple[np.ndarray, ...]:
        """Draw l, p_a and p_b for each particle. The better ranks are more often p_a."""
        r1, r2, r3 = s.draw.uniform(3, s.N)[0]
        l, a = (r1 * max(2, LEADERS * s.N)).astype(int), (r2**2 * s.N).astype(int)
        b = (a + 1 + (r3 * (s.N - 1)).astype(int)) % s.N
        ranked = s.p[0, s.p_cost[0].argsort(kind="stable")]
        return ranked[l], ranked[a], ranked[b]

    def accept(self, s: Swarm, points: np.ndarray, cost: np.ndarray) -> None:
        s.cost = cost
        remember_unless_worse(s, points, cost)
        turned, F, CR = (each[s.p_improved[0], 0] for each in s.memory.tried)
        for usual, won in zip(s.memory.usual, (~turned, turned), strict=True):
            if won.any():  # short steps succeed too easily, so each F counts by its own size
                usual += RATE * ([F[won] @ F[won] / F[won].sum(), CR[won].mean()] - usual)
