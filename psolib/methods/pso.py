"""Plain PSO, and the four classic variants that differ from it only in their schedules.

`PSO.velocity` is the equation. `Method.fly` then adds v to x, and `Swarm.remember` updates p and g.
"""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from psolib.checks import among
from psolib.method import Method
from psolib.methods.registry import register
from psolib.parts import turns
from psolib.parts.schedules import Linear, Power, Schedule
from psolib.parts.topologies import Topology, heard
from psolib.parts.velocity import Value, constriction_factor
from psolib.swarm import Swarm


@dataclass(frozen=True, kw_only=True)
class PSO(Method):
    """Particle swarm optimisation with an inertia weight.

    ``v <- w v + c1 r1 (p - x) + c2 r2 (l - x)``, then ``x <- x + v``, where l is the best that
    the particle hears of. A variant overrides `coefficients`, `attractors` or `velocity`.

    Parameters
    ----------
    w, c1, c2 : float or callable
        The inertia and the two pulls: numbers, or schedules from `psolib.parts`.
    topology : {"global", "ring", "von_neumann", "adaptive_random"} or callable
        Who informs whom. With "global", l is g.
    r_per : {"coordinate", "particle"}
        Whether r1 and r2 are drawn for each coordinate, or once for a whole particle.
    n_particles, wall, v_max, updating
        As for `Method`.
    """

    w: Schedule = 0.7298
    c1: Schedule = 1.49618
    c2: Schedule = 1.49618
    topology: Topology = "global"
    r_per: Annotated[str, among("coordinate", "particle")] = "coordinate"

    def propose(self, s: Swarm) -> np.ndarray:
        """Move every particle."""
        return self.fly(s, self.velocity(s))

    def velocity(self, s: Swarm) -> np.ndarray:
        """Return the new velocities, before any limit."""
        w, c1, c2 = self.coefficients(s)
        p, l = self.attractors(s)
        r1, r2 = self._draws(s)
        return w * s.v + c1 * r1 * (p - s.x) + c2 * r2 * (l - s.x)

    def coefficients(self, s: Swarm) -> tuple[Value, Value, Value]:
        """Return w, c1 and c2 for this iteration."""
        w = self.w(s.t, s.T) if callable(self.w) else self.w
        c1 = self.c1(s.t, s.T) if callable(self.c1) else self.c1
        c2 = self.c2(s.t, s.T) if callable(self.c2) else self.c2
        return w, c1, c2

    def attractors(self, s: Swarm) -> tuple[np.ndarray, np.ndarray]:
        """Return the two points that pull each particle, p and l."""
        return s.p, (s.g if self.topology == "global" else heard(s, self.topology))

    def _draws(self, s: Swarm) -> tuple[np.ndarray, np.ndarray]:
        """Return r1 and r2, drawn afresh from U(0, 1)."""
        _, N, D = s.x.shape
        each = D if self.r_per == "coordinate" else 1
        return s.draw.uniform(N, each), s.draw.uniform(N, each)

    take_turn = turns.take_turn  # only for updating="immediate"


CHI = constriction_factor(4.1)

register(
    "pso",
    PSO(),
    title="Plain PSO with a constant inertia weight",
    citation="Shi and Eberhart (1998)",
    level="published",
    note="The constants are Clerc and Kennedy's, rounded as is customary.",
)
register(
    "ldiw",
    PSO(w=Linear(0.9, 0.4), c1=2.0, c2=2.0, v_max=0.5),
    title="Linearly decreasing inertia weight",
    citation="Shi and Eberhart (1999)",
    level="published",
)
register(
    "nldw",
    PSO(w=Power(0.99, 0.38, 0.1, length=1500), c1=1.85, c2=2.0, v_max=0.05),
    title="Nonlinearly decreasing inertia weight",
    citation="Zhang and Wang (2009)",
    level="published",
    note="The paper picks the exponent for each function; 0.1 is its choice for three of five.",
)
register(
    "constriction",
    PSO(w=CHI, c1=2.05 * CHI, c2=2.05 * CHI),
    title="Constriction factor",
    citation="Clerc and Kennedy (2002)",
    level="published",
)
register(
    "tvac",
    PSO(w=Linear(0.9, 0.4), c1=Linear(2.5, 0.5), c2=Linear(0.5, 2.5), v_max=0.5),
    title="Time-varying acceleration coefficients",
    citation="Ratnaweera, Halgamuge and Watson (2004)",
    level="published",
)
