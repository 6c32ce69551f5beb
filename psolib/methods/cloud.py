"""The default method's quick and forgetful swarms, which steer by the cloud of their better points.

`psolib.methods.eigen` describes the settings, and decides which swarm flies when.
"""

import math
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from psolib.checks import check_flag, check_number
from psolib.methods.pso import PSO
from psolib.parts.axes import Axes
from psolib.parts.restarts import keep_the_best, probe
from psolib.parts.schedules import Schedule
from psolib.parts.topologies import Topology
from psolib.parts.velocity import velocity
from psolib.swarm import Swarm

TRIES = 4  # the velocities that a particle draws, if there is a model to choose among them
LIFETIME = 120  # the iterations in which a forgetful swarm would lose all its particles


@dataclass(frozen=True, kw_only=True)
class Cloud(PSO):
    """PSO along learnt axes, with probes. It consults ``s.memory.model`` unless that is None."""

    w: Schedule = 0.4
    c1: Schedule = 0.3
    c2: Schedule = 0.5
    c3: float = 1.3
    jitter: float | None = None
    topology: Topology = "ring"
    turn: bool = True
    probes: bool = True
    pace: float = field(default=1.0, metadata={"added": True})

    min_particles: ClassVar[int] = 4
    batched: ClassVar[bool] = False

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("c3", "pace"):
            check_number(name, getattr(self, name), low=0)
        if self.jitter is not None:
            check_number("jitter", self.jitter, low=0)
        for name in ("turn", "probes"):
            check_flag(name, getattr(self, name))

    def start(self, s: Swarm) -> None:
        super().start(s)
        s.memory.axes, s.memory.model = Axes(s, self.turn), None

    def velocity(self, s: Swarm) -> np.ndarray:
        axes, model = s.memory.axes, s.memory.model
        axes.learn(s, self.pace)
        tries = TRIES if model and model.fit(axes) else 1
        p, l = self.attractors(s)
        v, p, l, m = map(axes.along, (s.v, p - s.x, l - s.x, axes.mean - s.x))
        r1, r2, r3 = s.draw.uniform(3, tries, s.N, s.D if self.r_per == "coordinate" else 1)[0]
        v = velocity(v, np.zeros(1), p, l, r1, r2, *self.coefficients(s))  # x is the origin here
        push = self.jitter_in(s.D, tries) * axes.spread * s.draw.normal(tries, s.N, s.D)[0]
        v = axes.back(v + (self.c3 * r3 * m + push))
        return model.choose(s, v) if tries > 1 else v

    def jitter_in(self, D: int, tries: int) -> float:
        """Return j. In many dimensions more pushes go astray, and choosing narrows the cloud."""
        if self.jitter is not None:
            return self.jitter
        return min(1, 0.7 + 4 / D) if tries > 1 else 0.7 + 2 / max(D, 10)

    def propose(self, s: Swarm) -> np.ndarray:
        """Return the particles, then the model's guess if it has one, and then the probes."""
        memory = s.memory
        if memory.progress.settled and self.probes:
            memory.flown = memory.guessed = 0
            return probe(s, s.N)
        x = self.fly(s, self.velocity(s))
        guess = memory.model.guess(s) if memory.model else x[:, :0]
        memory.flown, memory.guessed = s.N, guess.shape[1]
        return np.hstack([x, guess, probe(s, math.ceil(s.N / 8))] if self.probes else [x, guess])

    def accept(self, s: Swarm, points: np.ndarray, cost: np.ndarray) -> None:
        n, guessed = s.memory.flown, s.memory.guessed
        if n:
            super().accept(s, points[:, :n], cost[:, :n])
        if n and s.memory.model:
            s.memory.model.add(points[0, : n + guessed], cost[0, : n + guessed])
        if guessed and cost[0, n] < s.p_cost.max():  # a good guess: the last particle takes it
            last = s.p_cost.argmax()
            s.p[:, last], s.p_cost[:, last] = points[:, n], cost[:, n]
            s.offer(s.p, s.p_cost)
        if cost.min() < s.g_cost.item():  # a probe has won: the leading particle takes it
            s.offer(points, cost)
            leader = s.p_cost.argmin()
            s.p[:, leader], s.p_cost[:, leader] = s.g[:, 0], s.g_cost[:, 0]


@dataclass(frozen=True, kw_only=True)
class Forgetful(Cloud):
    """A large swarm whose particles keep no personal best, so that no small dip can hold them."""

    jitter: float | None = 0.65

    def start(self, s: Swarm) -> None:
        super().start(s)
        s.memory.size, s.memory.loss = s.N, s.N / LIFETIME

    def propose(self, s: Swarm) -> np.ndarray:
        s.memory.size -= s.memory.loss
        keep_the_best(s, max(4, round(s.memory.size)))
        return self.fly(s, self.velocity(s))

    def accept(self, s: Swarm, points: np.ndarray, cost: np.ndarray) -> None:
        s.cost = cost
        s.p_cost[:] = s.g_cost[:] = np.inf  # so each new point becomes its particle's p
        s.remember(points, cost)
