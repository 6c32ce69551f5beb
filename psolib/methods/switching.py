"""Switching PSO and switching delayed PSO: the state picks the coefficients, with some chance."""

from dataclasses import dataclass

import numpy as np

from psolib.checks import Number, Share
from psolib.methods.evolving import Evolving
from psolib.methods.mdpso import LongMemory
from psolib.methods.registry import register
from psolib.parts.evolutionary_state import evolutionary_factor, state_of
from psolib.parts.velocity import Value
from psolib.swarm import Swarm

SHIFT = np.array([0, 0.1, 0.2, -0.2])  # from c2 to c1, in states 1 to 4


@dataclass(frozen=True, kw_only=True)
class Switching(Evolving):
    """PSO whose state is that of E_f, moved by one step of a Markov chain.

    Parameters
    ----------
    w, w_gain : float
        The inertia is ``w + w_gain * E_f``. `w` may be a schedule.
    c1, c2 : float or callable
        The pulls in state 1. States 2, 3 and 4 move 0.1, 0.2 and -0.2 from c2 to c1.
    stay : float
        The chance that the chain stays in its state. Otherwise it moves to an adjacent one.
    topology, r_per, n_particles, wall, v_max
        As for `PSO`.
    """

    w_gain: Number = 0.5
    stay: Share = 0.9

    def coefficients(self, s: Swarm) -> tuple[Value, Value, Value]:
        """Find the state, and return its w, c1 and c2."""
        E = evolutionary_factor(s)
        state = state_of(E)
        leave, toss = s.draw.uniform(2).T
        up = (state == 1) | ((state < 4) & (toss < 0.5))
        s.memory.state = state = state + (leave > self.stay) * np.where(up, 1, -1)
        w, c1, c2 = super().coefficients(s)
        w, c1, c2 = w + self.w_gain * E, c1 + SHIFT[state - 1], c2 - SHIFT[state - 1]
        s.shown.update(E_f=E, state=state, w=w, c1=c1, c2=c2)
        return w[:, None, None], c1[:, None, None], c2[:, None, None]


@dataclass(frozen=True, kw_only=True)
class SDPSO(Switching, LongMemory):
    """`Switching`, with p (in states 2 and 4) and g (3 and 4) replaced by values of random age.

    The old social best is always g's. The settings are those of `Switching` and `LongMemory`.
    """

    def attractors(self, s: Swarm) -> tuple[np.ndarray, np.ndarray]:
        """Return p and g, each from the present or the past as the state directs."""
        s.memory.past_p.add(s.p)
        s.memory.past_g.add(s.g)
        p, l = (best.copy() for best in super().attractors(s))
        old_p, old_g = s.memory.state % 2 == 0, s.memory.state >= 3
        r_p, r_g = s.draw.uniform(2).T
        p[old_p], l[old_g] = s.memory.past_p.recall(r_p, old_p), s.memory.past_g.recall(r_g, old_g)
        return p, l


register(
    "switching",
    Switching(),
    title="Switching PSO",
    citation="Tang, Wang and Fang (2011)",
    level="reconstructed",
    note="The paper has a further learning component, whose equations we could not find.",
)
register(
    "sdpso",
    SDPSO(),
    title="Switching delayed PSO (SDPSO)",
    citation="Zeng et al. (2016)",
    level="reconstructed",
    note="Built on our switching PSO. As in mdpso, a run of over 2,048 iterations draws its delays "
    "from evenly spaced snapshots.",
)
