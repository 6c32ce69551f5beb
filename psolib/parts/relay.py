"""Which of the default method's swarms flies next, and how large it is. For one run at a time."""

import math

from psolib.checks import warn
from psolib.swarm import INFEASIBLE, Swarm

KINDS = "quick", "forgetful", "patient"
FEWEST = 8  # particles, in a quick swarm
EVALS_PER_PARTICLE = 300  # a large swarm gets a particle for so many evaluations that are left


class Relay:
    """The state that outlives each swarm of a run.

    Attributes
    ----------
    order : tuple of str
        The kinds of swarm, which take turns. Empty if there is no count of evaluations to share.
    leg : int
        The number of the turn, which may hold several swarms.
    kind : str
        The kind that is flying.
    first, small, most : int
        The sizes of the first swarm, of a quick swarm in flight, and of the largest.
    record : float
        The best cost of all earlier swarms.
    scattered : bool
        Whether a new swarm waits for its first costs.
    may_end, must_end : float
        When ``s.evals_left`` falls to these, the turn ends with its swarm, or at once.
    """

    def __init__(self, s: Swarm, order: tuple[str, ...], most: int, record: float) -> None:
        # Where iterations could run out first, a small swarm would leave evaluations unspent.
        evaluations_limit = (
            math.isfinite(s.evals_left) and s.evals_left <= FEWEST * s.last_iteration
        )
        self.order = order if evaluations_limit else ()
        self.first, self.most, self.record, self.scattered = s.N, most, record, False
        usual = min(0.3 * math.sqrt(s.evals_left), FEWEST + s.D)  # if it starts with 30
        self.small = min(s.N, max(FEWEST, round(usual * s.N / 30)))
        if ((s.cost > INFEASIBLE) & (s.cost < math.inf)).any():
            self.small = s.N  # a few would flatten against the first constraint that they met
        self.leg = 0
        self._begin(s, "quick")
        if order and order[0] != "quick":  # hand over at once
            self.leg, self.may_end, self.must_end = -1, math.inf, math.inf
            if not self.next_kind(s):
                warn(
                    f"Only quick swarms will fly. A {order[0]} one needs max_evals of at least "
                    f"{(EVALS_PER_PARTICLE + 1) * s.N:,}, and no max_iter below an eighth of it."
                )

    def _begin(self, s: Swarm, kind: str) -> None:
        self.kind, self.may_end = kind, s.evals_left - 400 * s.D
        self.set_deadline(s)

    def set_deadline(self, s: Swarm) -> None:
        """Give a quick swarm several times the evaluations that it takes to learn its axes."""
        self.must_end = s.evals_left - 100 * s.D * max(s.D, 10)

    def size(self, s: Swarm, kind: str) -> int:
        """Return the number of particles that a new swarm of this kind would get."""
        if kind == "quick":
            return self.first
        return min(self.most, int(s.evals_left // EVALS_PER_PARTICLE))

    def next_kind(self, s: Swarm) -> str | None:
        """Return the kind whose turn has come, if there is one and the budget can pay for it."""
        if not self.order or s.evals_left > self.may_end:
            return None
        kind = self.order[(self.leg + 1) % len(self.order)]
        return kind if self.size(s, kind) >= self.first else None

    def overdue(self, s: Swarm) -> bool:
        """Say whether a quick swarm is spending what another kind is waiting for."""
        return s.evals_left <= self.must_end and self.next_kind(s) not in (None, "quick")

    def hand_over(self, s: Swarm) -> int:
        """Go on to the next kind, or else to one more quick swarm, and return its size."""
        if not self.order:
            return min(2 * s.N, self.most)
        if kind := self.next_kind(s):
            self.leg += 1
            self._begin(s, kind)
        else:
            self.kind = "quick"
        return self.size(s, self.kind)
