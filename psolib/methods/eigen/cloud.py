"""The velocity rule of the quick and forgetful swarms, which steer by their better points."""

import math
from dataclasses import dataclass, field
from typing import Annotated

import numpy as np

from psolib.checks import Count, Flag, Share, check_number, within
from psolib.methods.eigen.model import Model
from psolib.methods.pso import PSO
from psolib.parts.axes import Axes
from psolib.parts.schedules import Schedule
from psolib.parts.topologies import Topology
from psolib.swarm import Swarm

TRIES = 4  # the velocities that a particle draws for a model to choose among; thrice if it leads


@dataclass(frozen=True, kw_only=True)
class Cloud(PSO):
    """PSO along learnt axes. `Eigen` describes the settings."""

    w: Schedule = 0.4
    c1: Schedule = 0.3
    c2: Schedule = 0.5
    c3: Annotated[float, within(0)] = 1.3
    jitter: float | None = None
    topology: Topology = "ring"
    turn: Flag = True
    probes: Flag = True
    pace: Annotated[float, within(0)] = field(default=1.0, metadata={"added": True})
    restarts: Flag = True
    model: Flag = field(default=False, metadata={"added": True})
    trust: Share = field(default=0.0, metadata={"added": True})
    batch: Count = field(default=1, metadata={"added": True})

    min_particles, batched = 4, False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.jitter is not None:
            check_number("jitter", self.jitter, low=0)
        object.__setattr__(self, "n_particles", self.whole(self.n_particles))

    def whole(self, n: int) -> int:
        """Round a number of points up to whole batches."""
        return n + -n % self.batch

    def start(self, s: Swarm, record: float = math.inf) -> None:
        """Set off a swarm that has just got its first costs, and has a `record` to beat."""
        super().start(s)

    def velocity(self, s: Swarm) -> np.ndarray:
        """Return w v + c1 r1 (p - x) + c2 r2 (l - x) + c3 r3 (m - x) + j sigma z, along the axes.

        Each particle draws it `tries` times, as (tries, N, D), and the model keeps one.
        """
        axes: Axes = s.memory.swarm.axes
        model: Model | None = s.memory.swarm.model
        axes.learn(s, self.pace)
        tries = TRIES if model and model.fit(axes) else 1
        tries *= 3 if model and model.leads(s) else 1
        (w, c1, c2), (p, l) = self.coefficients(s), self.attractors(s)
        v, to_p, to_l, to_m = map(axes.along, (s.v, p - s.x, l - s.x, axes.mean - s.x))
        r1, r2, r3 = s.draw.uniform(3, tries, s.N, s.D if self.r_per == "coordinate" else 1)[0]
        push = self.jitter_in(s.D, tries) * axes.spread * s.draw.normal(tries, s.N, s.D)[0]
        v = axes.back(w * v + c1 * r1 * to_p + c2 * r2 * to_l + (self.c3 * r3 * to_m + push))
        return model.choose(s, v) if model and tries > 1 else v

    def jitter_in(self, D: int, tries: int) -> float:
        """Return j. In many dimensions more pushes go astray, and choosing narrows the cloud."""
        if self.jitter is not None:
            return self.jitter
        usual = min(1, 0.7 + 4 / D) if tries > 1 else 0.7 + 2 / max(D, 10)
        return 1.2 * usual if tries > TRIES else usual
