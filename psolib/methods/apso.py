"""Adaptive PSO, which introduced the evolutionary factor."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from psolib.checks import within
from psolib.method import Phase
from psolib.methods.evolving import Evolving
from psolib.methods.registry import register
from psolib.parts.evolutionary_state import evolutionary_factor, sigmoid_inertia
from psolib.parts.schedules import Linear, Schedule, now
from psolib.parts.velocity import Value
from psolib.swarm import Swarm, only, pick

# A row for each state in the book's order: convergence, exploitation, exploration, jumping out.
RANGES = np.array([(-np.inf, 0.3), (0.2, 0.6), (0.4, 0.8), (0.7, np.inf)])  # of E_f; they overlap
STEPS = np.array([(0.5, 0.5), (0.5, -0.5), (1, -1), (-1, 1)])  # of c1 and c2, in units of delta


def next_state(state: np.ndarray, E: np.ndarray) -> np.ndarray:
    """Of the states that fit E_f, prefer the present one, then the next in the cycle 4, 3, 2, 1."""
    rows = (state[:, None] - 1 + [0, -1, 1, 2]) % 4
    fits = (RANGES[rows, 0] < E[:, None]) & (E[:, None] < RANGES[rows, 1])
    return 1 + pick(rows, fits.argmax(axis=1))


@dataclass(frozen=True, kw_only=True)
class APSO(Evolving):
    """PSO whose w, c1 and c2 follow the swarm's state, and which shakes g when it converges.

    Parameters
    ----------
    w : float
        The inertia at E_f = 0, from where it rises along a sigmoid.
    c1, c2 : float
        The first values of the pulls, which then stay between 1.5 and 2.5.
    sigma : float or callable
        The spread of the shake, as a share of the box's width.
    topology, r_per, n_particles, wall, v_max, updating
        As for `PSO`. The catalogue's "apso" has ``updating="immediate"``.
    """

    w: Annotated[float, within(0.01, 1)] = 0.4
    c1: Annotated[float, within(1.5, 2.5)] = 2.0
    c2: Annotated[float, within(1.5, 2.5)] = 2.0
    sigma: Schedule = Linear(1.0, 0.1)

    def start(self, s: Swarm) -> None:
        """Begin in exploration."""
        super().start(s)
        s.memory.state = np.full(len(s.x), 3)
        s.memory.c = np.full((len(s.x), 2), np.array([self.c1, self.c2], float))

    def coefficients(self, s: Swarm) -> tuple[Value, Value, Value]:
        """Find the state, and nudge c1 and c2 as it directs."""
        E = evolutionary_factor(s)
        s.memory.state = state = next_state(s.memory.state, E)
        delta = 0.05 + 0.05 * s.draw.uniform(1)
        c = (s.memory.c + delta * STEPS[state - 1]).clip(1.5, 2.5)
        s.memory.c = c = c * np.minimum(1, 4 / c.sum(axis=1, keepdims=True))
        w = sigmoid_inertia(E, self.w)
        s.shown.update(E_f=E, state=state, w=w, c1=c[:, 0], c2=c[:, 1])
        return w[:, None, None], c[:, :1, None], c[:, 1:, None]

    def shake(self, s: Swarm) -> np.ndarray:
        """In convergence, try g with one coordinate moved at random ("elitist learning")."""
        chosen = np.arange(s.D) == s.draw.integers(s.D, 1, 1)
        jump = now(self.sigma, s) * s.box.width * s.draw.normal(1, 1)
        return only(s.memory.state[:, None] == 1, s.box.clip(s.g + chosen * jump))

    def place(self, s: Swarm, point: np.ndarray, cost: np.ndarray) -> None:
        """Give a better point to the best particle, and move the worst particle to any other."""
        better = cost < s.g_cost
        taker = np.where(better, s.p_cost.argmin(axis=1)[:, None], s.cost.argmax(axis=1)[:, None])
        takes = (np.arange(s.N) == taker) & (s.memory.state[:, None] == 1)
        moves = takes & ~better
        s.x, s.cost = np.where(moves[..., None], point, s.x), np.where(moves, cost, s.cost)
        by_flight = s.p_improved, s.g_improved
        s.remember(np.broadcast_to(point, s.x.shape), np.where(takes, cost, np.inf))
        s.p_improved, s.g_improved = s.p_improved | by_flight[0], s.g_improved | by_flight[1]

    def phases(self) -> list[Phase]:
        """Fly, then shake."""
        return [(self.propose, self.accept), (self.shake, self.place)]

    take_turn = Evolving.take_turn  # the shake follows the last turn

    def evals_per_iteration(self) -> float:
        """Count the shake, since convergence is the usual state."""
        return self.n_particles + 1


register(
    "apso",
    APSO(updating="immediate"),
    title="Adaptive PSO (APSO)",
    citation="Zhan, Zhang, Li and Chung (2009)",
    level="secondary",
    note="Where two fuzzy states overlap, the previous state decides between them. States are "
    "numbered as for ewd, not as in this paper. The particles move one at a time: with "
    "updating='deferred' some runs stall far short of the paper's costs.",
    former={"updating": "deferred"},
)
