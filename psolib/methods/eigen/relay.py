"""What a kind of swarm is, which one flies next, and how large it is. For one run at a time."""

import math
from typing import ClassVar

import numpy as np

from psolib.method import Method
from psolib.methods.eigen.cloud import Cloud
from psolib.methods.eigen.progress import Progress
from psolib.swarm import INFEASIBLE, Swarm

FEWEST = 8  # particles, in a quick swarm
EVALS_PER_PARTICLE = 300  # a large swarm gets a particle for so many evaluations that are left


class Kind:
    """One swarm, with all that it knows, from its first costs until it is spent."""

    large: ClassVar[bool] = False  # whether its size comes from the budget

    def __init__(self, s: Swarm, rule: Cloud, record: float) -> None:
        self.rule, self.progress = rule, Progress(s, record)

    def propose(self, s: Swarm) -> np.ndarray:
        """Return the points to evaluate."""
        return s.x

    def accept(self, s: Swarm, points: np.ndarray, cost: np.ndarray) -> None:
        """Take their costs."""
        Method.accept(self.rule, s, points, cost)

    def spent(self, s: Swarm, relay: "Relay") -> bool:
        """Say, once before each iteration, whether this swarm has no more to give."""
        return False

    def heir(self, s: Swarm, relay: "Relay") -> "Kind":
        """Return what follows this swarm: by default, new particles all over the box."""
        s.scatter(self.rule.whole(relay.hand_over(s)))
        return Scattered(s, self.rule, relay.record)


class Scattered(Kind):
    """New particles. Once they have their costs, they start as the kind whose turn it is."""

    def accept(self, s: Swarm, points: np.ndarray, cost: np.ndarray) -> None:
        super().accept(s, points, cost)
        self.rule.start(s, self.progress.record)  # Eigen.start, which replaces this object


class Relay:
    """The state that outlives each swarm of a run.

    Attributes
    ----------
    order : list of classes
        The kinds of swarm, which take turns. Empty if there is no count of evaluations to share.
    leg : int
        The number of the turn, which may hold several swarms.
    kind, quick : class
        The kind whose turn it is, and the one that flies when no other can. That is `Scouts`, the
        start of a quick swarm; or with no `order`, `Quick` itself.
    first, small, most : int
        The sizes of the first swarm, of a quick swarm in flight, and of the largest.
    record : float
        The lowest cost that an earlier swarm ended with.
    may_end, must_end : float
        Two marks that ``s.evals_left`` passes as it falls. Past the first, 400 D evaluations into
        a turn, the next `hand_over` goes to the next kind, if that can be paid for. Past the
        second, a quick swarm is `overdue` if a large one waits.
    """

    def __init__(self, s: Swarm, order: list[type[Kind]], quick: type[Kind], most: int) -> None:
        self.order, self.quick, self.first, self.most = order, quick, s.N, most
        usual = min(0.3 * math.sqrt(s.evals_left), FEWEST + s.D)  # if it starts with 30
        self.small = min(s.N, max(FEWEST, round(usual * s.N / 30)))
        if ((s.cost > INFEASIBLE) & (s.cost < math.inf)).any():
            self.small = s.N  # a few would flatten against the first constraint that they met
        self.leg, self.record = 0, math.inf
        self._begin(s, quick)
        if order and order[0].large:  # hand over at once
            self.leg, self.may_end, self.must_end = -1, math.inf, math.inf

    def _begin(self, s: Swarm, kind: type[Kind]) -> None:
        self.kind, self.may_end = kind, s.evals_left - 400 * s.D
        self.set_deadline(s)

    def set_deadline(self, s: Swarm) -> None:
        """Give this turn's quick swarms several times what one takes to learn its axes."""
        self.must_end = s.evals_left - 100 * s.D * max(s.D, 10)

    def size(self, s: Swarm, kind: type[Kind]) -> int:
        """Return the number of particles that a new swarm of this kind would get."""
        return min(self.most, int(s.evals_left // EVALS_PER_PARTICLE)) if kind.large else self.first

    def waiting(self, s: Swarm) -> type[Kind] | None:
        """Return the kind whose turn has come, if there is one and the budget can pay for it."""
        if not self.order or s.evals_left > self.may_end:
            return None
        kind = self.order[(self.leg + 1) % len(self.order)]
        return kind if self.size(s, kind) >= self.first else None

    def overdue(self, s: Swarm) -> bool:
        """Say whether a quick swarm is spending what a large one is waiting for."""
        return s.evals_left <= self.must_end and (self.waiting(s) or self.quick).large

    def hand_over(self, s: Swarm) -> int:
        """Go on to the next kind, or else to one more quick swarm, and return its size."""
        self.record = min(self.record, s.g_cost.item())
        if not self.order:
            return min(2 * s.N, self.most)
        if kind := self.waiting(s):
            self.leg += 1
            self._begin(s, kind)
        else:
            self.kind = self.quick
        return self.size(s, self.kind)


def keep_the_best(s: Swarm, n: int) -> None:
    """Drop all but the n particles whose personal bests are best."""
    if n < s.N:
        kept = np.sort(s.p_cost[0].argsort(kind="stable")[:n])
        for name in ("x", "v", "p", "cost", "p_cost", "p_improved"):
            setattr(s, name, getattr(s, name).take(kept, axis=1))
