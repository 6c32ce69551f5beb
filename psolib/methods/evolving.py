"""What APSO and its descendants share. Each steers by the evolutionary factor E_f."""

from dataclasses import dataclass

from psolib.methods.pso import PSO
from psolib.parts.schedules import Schedule


@dataclass(frozen=True, kw_only=True)
class Evolving(PSO):
    """PSO with APSO's swarm, speed limit and first coefficients. The settings are `PSO`'s."""

    n_particles: int = 20
    v_max: float | None = 0.2
    w: Schedule = 0.4
    c1: Schedule = 2.0
    c2: Schedule = 2.0

    def footprint(self, D: int, T: int) -> float:
        """Add the table of distances from which E_f is worked out."""
        return super().footprint(D, T) + 4 * self.n_particles**2
