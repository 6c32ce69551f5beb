import math

import numpy as np
import pytest

import tools  # noqa: F401 (for its settings, which save time)
from psolib.box import Box
from psolib.draws import Draws
from psolib.swarm import Swarm


class FixedDraws(Draws):
    """Hands out the given values, one entry for each call, broadcast to the shape asked for."""

    def __init__(self, values):
        self.values = list(values)

    def uniform(self, *shape, where=None):
        value = np.asarray(self.values.pop(0), float)
        if value.size == math.prod(shape):
            value = value.reshape(shape)
        return np.broadcast_to(value, (1, *shape)).copy()

    normal = uniform


@pytest.fixture(autouse=True)
def fresh_start(monkeypatch):
    """Whether a test gets the compiled twins must not depend on the tests before it."""
    monkeypatch.setattr("psolib._fast._handled", 0)


@pytest.fixture
def make_swarm():
    """Build one run's swarm from (N, D) lists. Costs default to the Sphere's."""

    def make(x, *, v=0, p=None, cost=None, p_cost=None, draws=None, box=(-10, 10), t=1, T=10):
        x = np.array([x], float)
        _, N, D = x.shape
        limits = (np.broadcast_to(limit, D).astype(float) for limit in box)
        s = Swarm(Box(*limits), Draws(0), N, T)
        s.x, s.v, s.t = x, np.broadcast_to(v, x.shape).astype(float), t
        s.cost = (x**2).sum(axis=-1) if cost is None else np.array([cost], float)
        p = x if p is None else np.array([p], float)
        s.remember(p, (p**2).sum(axis=-1) if p_cost is None else np.array([p_cost], float))
        if draws is not None:
            s.draw = FixedDraws(draws)
        return s

    return make
