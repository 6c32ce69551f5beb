"""The forgetful swarm, which is in effect an evolution strategy."""

import numpy as np

from psolib.methods.eigen.cloud import Cloud
from psolib.methods.eigen.quick import Quick, Scouts
from psolib.methods.eigen.relay import Kind, Relay, keep_the_best
from psolib.parts.axes import Axes
from psolib.swarm import Swarm

LIFETIME = 120  # the iterations in which it would lose all its particles


class Forgetful(Kind):
    """A large swarm whose particles keep no personal best, so that no small dip can hold them."""

    large, model = True, None

    def __init__(self, s: Swarm, rule: Cloud, record: float) -> None:
        super().__init__(s, rule, record)
        self.flight = Cloud(jitter=0.65, wall=rule.wall, v_max=rule.v_max)
        self.flight.start(s)
        self.axes, self.size, self.loss = Axes(s, rule.turn), float(s.N), s.N / LIFETIME

    def propose(self, s: Swarm) -> np.ndarray:
        self.size -= self.loss
        keep_the_best(s, self.rule.whole(max(4, round(self.size))))
        return self.flight.fly(s, self.flight.velocity(s))

    def accept(self, s: Swarm, points: np.ndarray, cost: np.ndarray) -> None:
        # Each new point becomes its particle's p. The engine, not g, keeps the run's best point.
        s.p_cost[:] = s.g_cost[:] = np.inf
        super().accept(s, points, cost)

    def spent(self, s: Swarm, relay: Relay) -> bool:
        return self.rule.whole(relay.small) >= s.N

    def heir(self, s: Swarm, relay: Relay) -> Kind:
        """Let the last few polish what it found."""
        relay.kind = Scouts  # so that, if the quick swarm regroups, it starts again as one
        relay.set_deadline(s)
        quick = Quick(s, self.rule, relay.record, axes=self.axes)
        quick.progress = self.progress  # so that its gains are judged from the large swarm's start
        return quick
