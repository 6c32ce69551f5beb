"""Standard PSO 2011: a rule that does not depend on the directions of the axes."""

import math
from dataclasses import dataclass

import numpy as np

from psolib.method import Method
from psolib.methods.registry import register
from psolib.parts.schedules import Schedule, now
from psolib.parts.topologies import Topology, heard
from psolib.parts.walls import Wall
from psolib.swarm import Swarm


def rebound(s: Swarm) -> None:
    """Stop at the wall, and turn back at half the speed."""
    s.v = np.where(s.box.inside(s.x), s.v, -0.5 * s.v)
    s.x = s.box.clip(s.x)


@dataclass(frozen=True, kw_only=True)
class SPSO2011(Method):
    """Standard PSO 2011 (Clerc 2012).

    ``v <- w v + y - x``, where y is drawn in the ball that has x on its surface and its centre at
    ``G = x + c (p + l - 2 x) / 3``. A particle that is its own best informant has
    ``G = x + c (p - x) / 2``.

    Parameters
    ----------
    w, c : float or callable
        The inertia and the pull.
    topology : str or callable
        Who informs whom, as for `PSO`.
    n_particles, wall, v_max
        As for `Method`. By default a particle rebounds from the wall at half its speed.
    """

    n_particles: int = 40
    wall: Wall = rebound
    w: Schedule = 1 / (2 * math.log(2))
    c: Schedule = 0.5 + math.log(2)
    topology: Topology = "adaptive_random"

    def start(self, s: Swarm) -> None:
        s.v = s.box.at(s.r()) - s.x

    def propose(self, s: Swarm) -> np.ndarray:
        l = heard(s, self.topology)
        alone = (l == s.p).all(axis=2, keepdims=True)
        to_G = now(self.c, s) * np.where(alone, (s.p - s.x) / 2, (s.p + l - 2 * s.x) / 3)
        direction = s.draw.normal(s.N, s.D)
        direction /= np.linalg.norm(direction, axis=2, keepdims=True)
        radius = s.draw.uniform(s.N, 1) * np.linalg.norm(to_G, axis=2, keepdims=True)
        return self.fly(s, now(self.w, s) * s.v + to_G + radius * direction)


register(
    "spso2011",
    SPSO2011(),
    title="Standard PSO 2011",
    citation="Clerc (2012)",
    level="secondary",
    note="All particles move together, as in Omran and Clerc's MATLAB program; in Clerc's C "
    "program they move one at a time.",
)
