"""When to give up on a swarm, and what to try first. For one run at a time."""

import math

import numpy as np

from psolib.swarm import Swarm


class Progress:
    """A watch on one swarm, from its first costs until it is replaced.

    Attributes
    ----------
    record : float
        The best cost of all earlier swarms.
    settled : bool
        Whether the better half of the personal bests agree in cost.
    stale : bool
        Whether g has gained nothing that matters for 24 D iterations, or 3 D settled ones.
    """

    def __init__(self, s: Swarm, record: float) -> None:
        self.record, self.first, self.mark = record, self._middle(s), math.inf
        self.idle, self.settled, self.stale = 0, False, False

    @staticmethod
    def _middle(s: Swarm) -> float:
        return np.sort(s.p_cost[0]).item(s.N // 2 - 1)

    def update(self, s: Swarm) -> None:
        """Judge the latest costs."""
        best, negligible = s.g_cost.item(), 0.0
        if math.isfinite(best):
            # A swarm that trails the record need not polish its answer to the last digit.
            behind = min(best - self.record, self.first - best)
            negligible = max(1e-13 * abs(best), 0.01 * behind)
        if best < self.mark - negligible:
            self.mark, self.idle = best, 0
        self.settled = self._middle(s) <= best + negligible
        self.stale = self.idle > 24 * s.D
        self.idle += 8 if self.settled else 1


def regroup(s: Swarm) -> None:
    """Start again from the personal bests, drawn together tenfold around g."""
    huddle = s.box.clip(s.g + 0.1 * (s.p - s.g))
    s.scatter(s.N)
    s.x, s.p = huddle, huddle.copy()


def keep_the_best(s: Swarm, n: int) -> None:
    """Drop all but the n particles whose personal bests are best."""
    if n < s.N:
        kept = np.sort(s.p_cost[0].argsort(kind="stable")[:n])
        for name in ("x", "v", "p", "cost", "p_cost", "p_improved"):
            setattr(s, name, getattr(s, name).take(kept, axis=1))


def probe(s: Swarm, n: int) -> np.ndarray:
    """Return n copies of g, each with one coordinate moved by 0.5% to 50% of its range."""
    which, side, length = s.draw.uniform(3, n)[0]
    d = (which * s.D).astype(int)
    points = s.g.repeat(n, axis=1)
    points[0, np.arange(n), d] += np.copysign(0.5 * 0.01**length, side - 0.5) * s.box.width[d]
    return s.box.clip(points)
