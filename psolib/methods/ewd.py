"""PSO-EWD, and its forerunner RODDPSO: pulls towards the bests of recent iterations."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from psolib.checks import Check, Count, Flag, Number, among, check_number
from psolib.methods.evolving import Evolving
from psolib.methods.registry import register
from psolib.parts.delays import Window
from psolib.parts.evolutionary_state import evolutionary_factor, state_of
from psolib.parts.schedules import Linear
from psolib.parts.velocity import Value
from psolib.swarm import Swarm


def _four_numbers(name: str, m: object) -> tuple[float, ...]:
    if not isinstance(m, tuple | list | np.ndarray) or len(m) != 4:
        raise ValueError(f"{name} must be four numbers, one for each state, not {m!r}.")
    for value in m:
        check_number(f"Each of {name}", value)
    return tuple(m)


Intensities = Annotated[tuple[float, ...], Check(_four_numbers)]


@dataclass(frozen=True, kw_only=True)
class EWD(Evolving):
    """PSO with an inertia and delayed pulls that follow the evolutionary factor E_f.

    Parameters
    ----------
    w, w_gain : float
        The inertia is ``w + w_gain * E_f``. `w` may be a schedule.
    delays : int
        The longest delay, which the paper calls N.
    fade : bool
        Whether a best counts for less the older it is.
    m_l, m_g : tuple of four floats
        The intensities of the pulls towards past p and past g, in states 1 to 4.
    alpha_per : {"swarm", "particle"}
        Whether one coin for each delay serves all particles, or each tosses its own.
    c1, c2, topology, r_per, n_particles, wall, v_max
        As for `PSO`. The delayed terms always use g, and an r for each coordinate.
    """

    w_gain: Number = 0.5
    delays: Count = 125
    fade: Flag = True
    m_l: Intensities = (0, 0.01, 0, 0.01)  # Table 1
    m_g: Intensities = (0, 0, 0.01, 0.01)
    alpha_per: Annotated[str, among("swarm", "particle")] = "swarm"

    def start(self, s: Swarm) -> None:
        """Make room for the past bests."""
        super().start(s)
        s.memory.past_p, s.memory.past_g = Window(s.p, self.delays), Window(s.g, self.delays)

    def coefficients(self, s: Swarm) -> tuple[Value, Value, Value]:
        """Let the inertia follow E_f (eq. 9), after a first step at its highest value."""
        w, c1, c2 = super().coefficients(s)
        E = s.memory.E if s.t > 1 else np.ones_like(s.memory.E)
        s.shown["w"] = w = w + self.w_gain * E
        return w[:, None, None], c1, c2

    def velocity(self, s: Swarm) -> np.ndarray:
        """Add the two delayed pulls to the plain velocity (eq. 8)."""
        s.shown["E_f"] = s.memory.E = evolutionary_factor(s)  # eq. 5-6
        s.shown["state"] = state = state_of(s.memory.E)  # eq. 7
        v = super().velocity(s)
        m_l, m_g = np.array([self.m_l, self.m_g])[:, state - 1] * (s.t > 1)
        delayed = (m_l != 0) | (m_g != 0)
        if delayed.any():
            _, c3, c4 = super().coefficients(s)  # c3 = c1 and c4 = c2
            tau, rows = np.arange(1, self.delays + 1), s.N if self.alpha_per == "particle" else 1
            alpha = s.draw.integers(2, rows, self.delays, where=delayed)
            a = alpha * ((self.delays - tau) / self.delays if self.fade else 1.0)  # eq. 10
            terms = (m_l * c3, s.memory.past_p, s.p), (m_g * c4, s.memory.past_g, s.g)
            for mc, past, best in terms:
                if (on := mc != 0).any():  # only the runs whose state has this term
                    v[on] += mc[on, None, None] * s.r(on)[on] * past.pull(a, best, s.x, on)
        s.memory.past_p.add(s.p)
        s.memory.past_g.add(s.g)
        return v

    take_turn = Evolving.take_turn  # the delayed pulls only add to the plain velocity

    def footprint(self, D: int, T: int) -> float:
        """Add the past bests."""
        N = self.n_particles
        return super().footprint(D, T) + self.delays * ((N + 1) * D + 4 * N)


register(
    "ewd",
    EWD(),
    title="Evolutionary-factor inertia and weighted distributed delays (PSO-EWD)",
    citation="Hu and Xiong (2021)",
    level="published",
    note="The paper gives no c1, c2, v_max or wall: we use 2, 2, a fifth of the box and an "
    "absorbing wall. In state 2, m_l is +0.01 as in its Table 1; its text has -0.01.",
)
register(
    "roddpso",
    EWD(
        w=Linear(0.9, 0.4),
        w_gain=0,
        c1=Linear(2.5, 0.5),
        c2=Linear(0.5, 2.5),
        delays=100,
        fade=False,
    ),
    title="Randomly occurring distributed delays (RODDPSO)",
    citation="Liu et al. (2019)",
    level="secondary",
    note="The longest delay, 100, and v_max are not checked against the paper.",
)
