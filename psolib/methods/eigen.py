"""The default method: three kinds of swarm that learn their axes, and take turns.

Read `cloud` first, for the quick and the forgetful swarm, then `patient`, and then this file.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from psolib.checks import check_choice, check_flag
from psolib.method import Method
from psolib.methods.cloud import Cloud, Forgetful
from psolib.methods.patient import Patient
from psolib.methods.registry import register
from psolib.parts.axes import MOST_TURNED
from psolib.parts.model import MOST_MODELLED, Model
from psolib.parts.relay import KINDS, Relay
from psolib.parts.restarts import Progress, keep_the_best, regroup
from psolib.swarm import Swarm


@dataclass(frozen=True, kw_only=True)
class Eigen(Cloud):
    """PSO whose random draws act along the principal axes of the better personal bests.

    Along each axis, with m the centre of those bests, sigma their spread and z a normal draw::

        v <- w v + c1 r1 (p - x) + c2 r2 (l - x) + c3 r3 (m - x) + jitter sigma z

    The named method "eigen" sets `pace`, `model` and `swarms`. Their defaults in this class leave
    it as it was in psolib 1.0.

    Parameters
    ----------
    c3 : float
        The pull towards m.
    jitter : float, optional
        The size of the random push, which keeps the swarm from collapsing early. By default
        0.7 + 2 / D, at most 0.9; or with a model 0.7 + 4 / D, at most 1.
    turn : bool
        Whether to learn the axes. If not, or in over 100 dimensions, they are the coordinates'.
    pace : float
        How fast the axes turn.
    probes : bool
        Whether to try g with one coordinate changed: N / 8 times an iteration, or N times in
        place of a flight once the swarm has settled.
    model : bool
        Whether to fit a quadratic to the latest points, in up to 100 dimensions. It chooses among
        several velocities for each particle, and its own lowest point is tried too.
    restarts : bool
        Whether to replace a stale swarm. One that holds the record but has not settled is first
        drawn together around g. Without restarts there is one swarm, of `n_particles`.
    swarms : tuple of {"quick", "forgetful", "patient"}
        The kinds that take turns, each sized from the budget, up to 8 times `n_particles`. A quick
        swarm is the best few of `n_particles`, and follows the settings above. The others share
        only `turn`, `v_max` and `wall` (for "absorb", a patient one reflects), and need over 300
        evaluations for each of `n_particles`. With no kinds, or with a `max_iter` below an eighth
        of `max_evals`, the first swarm keeps its particles and each later one is twice as large.
    w, c1, c2, topology, r_per, n_particles, wall, v_max
        As for `PSO`.
    """

    restarts: bool = True
    model: bool = field(default=False, metadata={"added": True})
    swarms: tuple[str, ...] = field(default=(), metadata={"added": True})

    growth: ClassVar[int] = 8

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("restarts", "model"):
            check_flag(name, getattr(self, name))
        if not isinstance(self.swarms, tuple | list):
            raise TypeError(f"swarms must be a tuple, such as {KINDS}, not {self.swarms!r}.")
        for kind in self.swarms:
            check_choice("kind in swarms", kind, KINDS)
        object.__setattr__(self, "swarms", tuple(self.swarms))
        if self.swarms and self.swarms[0] != "quick" and not self.restarts:
            raise ValueError(f"swarms={self.swarms} needs restarts=True, to start each swarm.")

    @cached_property
    def _others(self) -> dict[str, Method]:
        shared: dict[str, Any] = {"turn": self.turn, "v_max": self.v_max}
        shared |= {} if self.wall == "absorb" else {"wall": self.wall}
        return {"forgetful": Forgetful(**shared), "patient": Patient(**shared)}

    def start(self, s: Swarm, record: float = math.inf) -> None:
        """Set off a swarm that has just got its first costs, and has a `record` to beat."""
        order, most = self.swarms if self.restarts else (), self.growth * self.n_particles
        relay = getattr(s.memory, "relay", None) or Relay(s, order, most, record)
        vars(s.memory).clear()
        s.memory.relay, s.memory.progress, relay.scattered = relay, Progress(s, record), False
        if relay.kind != "quick":
            self._others[relay.kind].start(s)
        elif not relay.order:  # otherwise at the first flight, so that a trace shows every particle
            self._start_quick(s, s.N)

    def _start_quick(self, s: Swarm, size: int) -> None:
        model = self._new_model(s)  # it can use the points that are about to be dropped
        keep_the_best(s, size)
        super().start(s)
        s.memory.model = model

    def _new_model(self, s: Swarm) -> Model | None:
        return Model(s) if self.model and s.D <= MOST_MODELLED else None

    def propose(self, s: Swarm) -> np.ndarray:
        relay, progress = s.memory.relay, s.memory.progress
        if not hasattr(s.memory, "axes"):
            self._start_quick(s, relay.small)
        if relay.kind == "forgetful" and relay.small >= s.N:  # its last few polish what it found
            relay.kind, s.memory.model = "quick", self._new_model(s)
            relay.set_deadline(s)
        if relay.kind != "forgetful":
            progress.update(s)
            overdue = relay.kind == "quick" and relay.overdue(s)
            spent = progress.stale if relay.kind == "quick" else progress.settled
            if self.restarts and (spent or overdue):
                # Torn between valleys, it has found the best point yet but cannot polish it.
                if s.g_cost.item() < relay.record and not (progress.settled or overdue):
                    relay.record = s.g_cost.item()
                    regroup(s)
                else:
                    relay.record = min(relay.record, s.g_cost.item())
                    s.scatter(relay.hand_over(s))
                relay.scattered = True
                return s.x
        return super().propose(s) if relay.kind == "quick" else self._others[relay.kind].propose(s)

    def accept(self, s: Swarm, points: np.ndarray, cost: np.ndarray) -> None:
        relay = s.memory.relay
        if relay.scattered:
            Method.accept(self, s, points, cost)
            self.start(s, relay.record)
        elif relay.kind == "quick":
            super().accept(s, points, cost)
        else:
            self._others[relay.kind].accept(s, points, cost)

    def evals_per_iteration(self) -> float:
        return self.n_particles + self.probes * math.ceil(self.n_particles / 8)

    def footprint(self, D: int, T: int) -> float:
        largest = self.n_particles * (self.growth if self.restarts else 1)
        return 20 * largest * D + 6 * min(D, MOST_TURNED) ** 2 + self.model * 400_000


register(
    "eigen",
    Eigen(pace=3.0, model=True, swarms=KINDS),
    title="Three swarms that learn their axes (the default)",
    citation="after Liu, Wang, Yang and Tang (2019)",
    key="liu2019acos",
    level="original",
    note=(
        "Made of published ideas, and tuned on BBOB and CEC 2014. It may improve between releases. "
        "It sizes its swarms from max_evals, so limit the work with that, not with max_iter."
    ),
    former={"pace": 1.0, "model": False, "swarms": ()},
)
