"""The default method's settings, and the step from one swarm to the next."""

import math
from dataclasses import dataclass, field

import numpy as np

from psolib.checks import Flag, check_choice, warn
from psolib.methods.eigen.cloud import Cloud
from psolib.methods.eigen.forgetful import Forgetful
from psolib.methods.eigen.patient import Patient
from psolib.methods.eigen.quick import Quick, Scouts, Zoom
from psolib.methods.eigen.relay import EVALS_PER_PARTICLE, FEWEST, Kind, Relay
from psolib.methods.registry import register
from psolib.parts.axes import MOST_TURNED
from psolib.swarm import Swarm

KINDS: dict[str, type[Kind]] = {"quick": Scouts, "forgetful": Forgetful, "patient": Patient}


@dataclass(frozen=True, kw_only=True)
class Eigen(Cloud):
    """PSO whose random draws act along the principal axes of the better personal bests.

    Along each axis, with m the centre of those bests, sigma their spread and z a normal draw::

        v <- w v + c1 r1 (p - x) + c2 r2 (l - x) + c3 r3 (m - x) + jitter sigma z

    The named method "eigen" sets `pace`, `model`, `trust`, `swarms` and `informed`. Their defaults
    in this class leave it as it was in psolib 1.0.

    Parameters
    ----------
    c3 : float
        The pull towards m.
    jitter : float, optional
        The size of the random push, which keeps the swarm from collapsing early. By default
        0.7 + 2 / D, at most 0.9; or with a model 0.7 + 4 / D, at most 1, and a fifth more if
        that is trusted.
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
    trust : float
        How far, from 0 to 1, each good fit stretches the axes to the model's own contours, in up to
        20 dimensions. With any trust, the best points weigh most in a fit, and while a good one
        points inside the box, it chooses among more velocities and the probes pause. A swarm
        that meets an infeasible point, or a cost that is not finite, loses its trust.
    restarts : bool
        Whether to replace a stale swarm. One that holds the record but has not settled is first
        drawn together around g. Without restarts there is one swarm, of `n_particles`.
    swarms : tuple of {"quick", "forgetful", "patient"}
        The kinds that take turns, each sized from the budget, up to 8 times `n_particles`. A quick
        swarm is the best few of `n_particles`, and follows the settings above. The others share
        only `turn`, `v_max` and `wall` (for "absorb", a patient one reflects), and need 300
        evaluations for each of `n_particles` to be left when their turn comes. With no kinds, or
        with `max_iter` as the only limit, the first swarm keeps its particles and each later one
        is twice as large.
    informed : bool
        Whether to close in on an `x0` that beats the random first points, and to plan by
        `max_evals` alone. If not, a `max_iter` below an eighth of it counts as the only limit.
    batch : int
        Ask for points in multiples of this, to keep so many workers busy. It rounds `n_particles`
        up. Larger batches need fewer rounds, and more evaluations.
    w, c1, c2, topology, r_per, n_particles, wall, v_max
        As for `PSO`.
    """

    swarms: tuple[str, ...] = field(default=(), metadata={"added": True})
    informed: Flag = field(default=False, metadata={"added": True})

    growth = 8
    helped = fits_model = True

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.swarms, tuple | list):
            raise TypeError(f"swarms must be a tuple, such as {(*KINDS,)}, not {self.swarms!r}.")
        for kind in self.swarms:
            check_choice("kind in swarms", kind, KINDS)
        object.__setattr__(self, "swarms", tuple(self.swarms))
        if self.swarms and self.swarms[0] != "quick" and not self.restarts:
            raise ValueError(f"swarms={self.swarms} needs restarts=True, to start each swarm.")

    def start(self, s: Swarm, record: float = math.inf) -> None:
        relay: Relay = vars(s.memory).get("relay") or self._plan(s)
        vars(s.memory).clear()  # such as a topology's links, which were the last swarm's
        relay.record = record
        kind = Zoom if self.informed and Zoom.wanted(s) else relay.kind
        s.memory.relay, s.memory.swarm = relay, kind(s, self, record)

    def _plan(self, s: Swarm) -> Relay:
        # Uninformed, it keeps every particle if the smallest swarm would run out of iterations.
        iterations_suffice = self.informed or s.evals_left <= FEWEST * s.last_iteration
        shared = math.isfinite(s.evals_left) and iterations_suffice
        order = [KINDS[name] for name in self.swarms if shared and self.restarts]
        relay = Relay(s, order, Scouts if order else Quick, self.growth * self.n_particles)
        if self.swarms and KINDS[self.swarms[0]].large and not relay.waiting(s):
            warn(
                f"Only quick swarms will fly. A {self.swarms[0]} one needs max_evals of at least "
                f"{(EVALS_PER_PARTICLE + 1) * s.N:,}."
            )
        return relay

    def propose(self, s: Swarm) -> np.ndarray:
        swarm: Kind = s.memory.swarm
        while swarm.spent(s, s.memory.relay):
            swarm = s.memory.swarm = swarm.heir(s, s.memory.relay)
        return swarm.propose(s)

    def accept(self, s: Swarm, points: np.ndarray, cost: np.ndarray) -> None:
        s.memory.swarm.accept(s, points, cost)

    def evals_per_iteration(self) -> float:
        return self.n_particles + self.probes * math.ceil(self.n_particles / 8)

    def footprint(self, D: int, T: int) -> float:
        largest = self.n_particles * (self.growth if self.restarts else 1)
        return 20 * largest * D + 6 * min(D, MOST_TURNED) ** 2 + self.model * 400_000


register(
    "eigen",
    Eigen(pace=3.0, model=True, trust=0.5, informed=True, swarms=tuple(KINDS)),
    title="Three swarms that learn their axes (the default)",
    citation="after Liu, Wang, Yang and Tang (2019)",
    key="liu2019acos",
    level="original",
    note=(
        "A hybrid of a swarm, an evolution strategy and differential evolution, with a model, "
        "tuned on BBOB and CEC 2014. It may improve between releases. It sizes its swarms from "
        "max_evals, so limit the work with that, not with max_iter."
    ),
    former={"pace": 1.0, "model": False, "trust": 0.0, "informed": False, "swarms": ()},
)
