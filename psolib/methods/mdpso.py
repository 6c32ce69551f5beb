"""MDPSO: pulls towards bests from anywhere in the past."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from psolib.checks import Check, check_count
from psolib.methods.evolving import Evolving
from psolib.methods.registry import register
from psolib.parts.delays import Album
from psolib.parts.evolutionary_state import evolutionary_factor, state_of
from psolib.parts.schedules import Linear, Schedule
from psolib.swarm import Swarm


@dataclass(frozen=True, kw_only=True)
class LongMemory(Evolving):
    """PSO with an album of its past p and g, for a variant to fill and to draw on.

    Parameters
    ----------
    snapshots : int
        The most past iterations to keep. A longer run keeps an evenly spaced sample of them, so
        a delay is out by less than ``2 / snapshots`` of the run so far.
    w, c1, c2, topology, r_per, n_particles, wall, v_max
        As for `PSO`.
    """

    snapshots: Annotated[int, Check(check_count, least=2)] = 2048

    def start(self, s: Swarm) -> None:
        """Make room for the past bests."""
        super().start(s)
        s.memory.past_p, s.memory.past_g = (Album(b, self.snapshots, s.T) for b in (s.p, s.g))

    def footprint(self, D: int, T: int) -> float:
        """Add the past bests."""
        return super().footprint(D, T) + min(self.snapshots, T) * (self.n_particles + 1) * D


@dataclass(frozen=True, kw_only=True)
class MDPSO(LongMemory):
    """PSO with two more pulls, of strength E_f, towards a p and a g of random age.

    The old p pulls in states 2 and 4, and the old g in states 3 and 4. These terms always use g,
    and an r for each coordinate. The settings are those of `LongMemory`.
    """

    w: Schedule = Linear(0.9, 0.4)
    c1: Schedule = Linear(2.5, 0.5)
    c2: Schedule = Linear(0.5, 2.5)

    def velocity(self, s: Swarm) -> np.ndarray:
        """Add the delayed pulls to the plain velocity."""
        s.shown["E_f"] = E = evolutionary_factor(s)
        s.shown["state"] = state = state_of(E)
        v = super().velocity(s)
        _, c1, c2 = self.coefficients(s)
        terms = (state % 2 == 0, c1, s.memory.past_p, s.p), (state >= 3, c2, s.memory.past_g, s.g)
        for on, c, past, best in terms:
            past.add(best)
            if on.any():
                old = past.recall(s.draw.uniform(where=on), on)
                v[on] += (c * E)[on, None, None] * s.r(on)[on] * (old - s.x[on])
        return v

    take_turn = Evolving.take_turn  # the delayed pulls only add to the plain velocity


register(
    "mdpso",
    MDPSO(),
    title="Multimodal delayed PSO (MDPSO)",
    citation="Song, Wang and Zou (2017)",
    level="secondary",
    note="To bound its memory, a run of over 2,048 iterations draws its delays from evenly spaced "
    "snapshots. Set snapshots to the run's length to keep every iteration.",
)
