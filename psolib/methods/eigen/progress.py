"""Whether a swarm is still getting anywhere. For one run at a time."""

import math

import numpy as np

from psolib.swarm import Swarm


class Progress:
    """A watch on one swarm, from its first costs until it is replaced.

    Attributes
    ----------
    record : float
        The best cost of all earlier swarms.
    first, mark : float
        The median cost at the start, and g's cost after its latest gain that mattered.
    idle : int
        The iterations since that gain. A settled one counts as eight.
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
