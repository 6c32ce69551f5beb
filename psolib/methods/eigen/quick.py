"""The quick swarm: a few particles, a model's guess, and probes along the coordinates."""

import math

import numpy as np

from psolib.method import Method
from psolib.methods.eigen.cloud import Cloud
from psolib.methods.eigen.model import MOST_MODELLED, Model
from psolib.methods.eigen.relay import Kind, Relay, Scattered, keep_the_best
from psolib.parts.axes import Axes
from psolib.swarm import Swarm


class Scouts(Kind):
    """The first points of a quick swarm, of which only the best few will fly."""

    def spent(self, s: Swarm, relay: Relay) -> bool:
        return True

    def heir(self, s: Swarm, relay: Relay) -> Kind:
        return Quick(s, self.rule, relay.record, relay.small)


class Zoom(Kind):
    """Points drawn ever closer around a good guess, until one of them is as good."""

    reach, matched = 1.0, False

    @staticmethod
    def wanted(s: Swarm) -> bool:
        """Say whether a guess beats the run's other first points, and those are at least half."""
        n = s.n_guesses
        return not s.t and 0 < n <= s.N / 2 and s.cost.min() < s.cost[0, n:].min()

    def propose(self, s: Swarm) -> np.ndarray:
        self.reach /= 4
        s.x = s.box.clip(s.g + self.reach * s.box.width * (s.r() - 0.5))
        return s.x

    def accept(self, s: Swarm, points: np.ndarray, cost: np.ndarray) -> None:
        self.matched = cost.min() <= s.g_cost.item()
        s.p_cost[:, np.arange(s.N) != s.p_cost.argmin()] = np.inf  # only the guess is remembered
        super().accept(s, points, cost)

    def spent(self, s: Swarm, relay: Relay) -> bool:
        # Spent or not, it goes on with no more particles than its heir will have.
        keep_the_best(s, self.rule.whole(relay.small if relay.order else s.N))
        return self.matched or self.reach < 1e-6

    def heir(self, s: Swarm, relay: Relay) -> Kind:
        return Quick(s, self.rule, relay.record, axes=Axes(s, self.rule.turn))


class Quick(Kind):
    """A swarm of `size` that runs down one valley. It may take over the `axes` of another.

    Attributes
    ----------
    flown, guessed : int
        How many of the latest points were particles, and the model's. The rest were probes.
    """

    def __init__(
        self, s: Swarm, rule: Cloud, record: float, size: int = 0, axes: Axes | None = None
    ) -> None:
        super().__init__(s, rule, record)
        self.model = Model(s, rule.trust) if rule.model and s.D <= MOST_MODELLED else None
        # The model has seen them all. Its guess will need a place in a batch.
        keep_the_best(s, rule.whole(size or s.N) - (rule.batch > 1))
        if axes is None:
            Method.start(rule, s)
        self.axes, self.flown, self.guessed = axes or Axes(s, rule.turn), 0, 0

    def propose(self, s: Swarm) -> np.ndarray:
        rule = self.rule
        if self.progress.settled and rule.probes:
            self.flown = self.guessed = 0
            return probe(s, rule.whole(s.N))
        x = rule.fly(s, rule.velocity(s))
        guess = self.model.guess(s) if self.model else x[:, :0]
        self.flown, self.guessed = s.N, guess.shape[1]
        led = self.model and self.model.leads(s)  # if so, a probe would be wasted
        n = self.flown + self.guessed
        probes = rule.whole(n if led else n + math.ceil(s.N / 8)) - n
        return np.hstack([x, guess, probe(s, probes)] if rule.probes and probes else [x, guess])

    def accept(self, s: Swarm, points: np.ndarray, cost: np.ndarray) -> None:
        n, guessed = self.flown, self.guessed
        if n:
            super().accept(s, points[:, :n], cost[:, :n])
        if n and self.model:
            self.model.add(points[0, : n + guessed], cost[0, : n + guessed])
        if guessed and cost[0, n] < s.p_cost.max():  # a good guess: the worst particle takes it
            worst = s.p_cost.argmax()
            s.p[:, worst], s.p_cost[:, worst] = points[:, n], cost[:, n]
            s.offer(s.p, s.p_cost)
        if cost.min() < s.g_cost.item():  # a probe has won: the leading particle takes it
            s.offer(points, cost)
            leader = s.p_cost.argmin()
            s.p[:, leader], s.p_cost[:, leader] = s.g[:, 0], s.g_cost[:, 0]

    def spent(self, s: Swarm, relay: Relay) -> bool:
        self.progress.update(s)
        return self.rule.restarts and (self.progress.stale or relay.overdue(s))

    def heir(self, s: Swarm, relay: Relay) -> Kind:
        best = s.g_cost.item()
        if best >= relay.record or self.progress.settled or relay.overdue(s):
            return super().heir(s, relay)
        # Torn between valleys, it has found the best point yet but cannot polish it.
        huddle = s.box.clip(s.g + 0.1 * (s.p - s.g))
        s.scatter(s.N)
        s.x, s.p = huddle, huddle.copy()
        return Scattered(s, self.rule, best)


def probe(s: Swarm, n: int) -> np.ndarray:
    """Return n copies of g, each with one coordinate moved by 0.5% to 50% of its range."""
    which, side, length = s.draw.uniform(3, n)[0]
    d = (which * s.D).astype(int)
    points = s.g.repeat(n, axis=1)
    points[0, np.arange(n), d] += np.copysign(0.5 * 0.01**length, side - 0.5) * s.box.width[d]
    return s.box.clip(points)
