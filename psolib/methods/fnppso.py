"""FNPPSO: a swarm with no velocity, no inertia and no acceleration coefficients."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from psolib.checks import Count, among
from psolib.method import Method, Phase
from psolib.methods.registry import register
from psolib.parts.exemplars import learn_from, tournament
from psolib.parts.turns import accept_one, alone, fly_one, in_turns, remember_one
from psolib.swarm import Swarm


@dataclass(frozen=True, kw_only=True)
class FNPPSO(Method):
    """Multi-crossover moves the particles, then each personal best learns from an exemplar.

    Parameters
    ----------
    exemplar_per : {"coordinate", "particle"}
        Whether each coordinate of an exemplar has a tournament of its own, as in CLPSO.
    tournament : int
        How many personal bests compete to be the exemplar. With 1, it is picked blindly.
    steps : {"both", "crossover", "learning"}
        The paper takes both steps. The others show what each does alone.
    n_particles, wall, v_max, updating
        As for `Method`.
    """

    n_particles: int = 40
    exemplar_per: Annotated[str, among("coordinate", "particle")] = "coordinate"
    tournament: Count = 2
    steps: Annotated[str, among("both", "crossover", "learning")] = "both"

    def attractor(self, s: Swarm) -> np.ndarray:
        """Return the point A of equation 5."""
        return s.g - s.p

    def propose(self, s: Swarm) -> np.ndarray:
        """Move each coordinate a random part of the way to A (equation 3)."""
        return self.fly(s, s.r() * (self.attractor(s) - s.x))

    def learn(self, s: Swarm) -> np.ndarray:
        """Return a trial p' near each personal best and its exemplar (equation 4)."""
        return learn_from(s, tournament(s, self.tournament, self.exemplar_per))

    def phases(self) -> list[Phase]:
        return self._chosen((self.propose, self.accept), (self.learn, Swarm.remember))

    def _chosen(self, crossover: Phase, learning: Phase) -> list[Phase]:
        steps = {"both": [crossover, learning], "crossover": [crossover], "learning": [learning]}
        return steps[self.steps]

    def take_turn(self, s: Swarm, i: int) -> np.ndarray:
        """Apply equation 3 to particle `i` alone."""
        one = alone(s, i)
        return fly_one(s, i, one.r() * (self.attractor(one) - one.x), self.fly)

    def _learn_alone(self, s: Swarm, i: int) -> np.ndarray:
        return learn_from(alone(s, i), tournament(s, self.tournament, self.exemplar_per, n=1))

    def _turns(self) -> list[Phase]:
        """Each particle takes both steps before the next begins."""
        moves = in_turns(self.take_turn, accept_one, self.n_particles)
        lessons = in_turns(self._learn_alone, remember_one, self.n_particles)
        return [phase for turn in map(self._chosen, moves, lessons) for phase in turn]


register(
    "fnppso",
    FNPPSO(),
    title="Fast non-parameter PSO",
    citation="Liu, Ji and Liu (2018)",
    level="published",
    note="Equations 3 and 4 are as printed. Our copy lacks the flow charts, so the choice of "
    "exemplar (the better of two, for each coordinate) is our reconstruction from the text. "
    "Equation 3 draws the particles to the origin wherever the optimum lies, so the method "
    "looks far quicker on unshifted test functions than it is elsewhere.",
)
