"""Topologies: whose personal best each particle hears of. Each returns that best, l."""

import math
from collections.abc import Callable
from typing import Annotated

import numpy as np

from psolib.checks import Check, check_part
from psolib.swarm import Swarm, pick


def everyone(s: Swarm) -> np.ndarray:
    """All hear of the global best."""
    return s.g


def ring(s: Swarm) -> np.ndarray:
    """Each hears itself and the particle on either side."""
    return _best_of(s, (0, -1, 1))


def von_neumann(s: Swarm) -> np.ndarray:
    """Each hears itself and four neighbours on a grid whose rows wrap into one another."""
    row = round(math.sqrt(s.N))
    return _best_of(s, (0, -1, 1, -row, row))


def adaptive_random(s: Swarm) -> np.ndarray:
    """Each informs itself and three at random, drawn again whenever g fails to improve."""
    old = getattr(s.memory, "links", None)
    stale = None if old is None else ~s.g_improved[:, 0]
    new = s.draw.integers(s.N, s.N, 3, where=stale)
    links = s.memory.links = new if old is None else np.where(s.g_improved[..., None], old, new)
    return _best_along(s, links)


def heard(s: Swarm, topology: "Topology") -> np.ndarray:
    """Return each particle's l under a topology, given by its name or as a function."""
    return (topology if callable(topology) else TOPOLOGIES[topology])(s)


def heard_now(s: Swarm, topology: "Topology", i: int) -> np.ndarray:
    """Return particle `i`'s l midway through an iteration, when links are not drawn again."""
    linked = topology in ("adaptive_random", adaptive_random)
    l = _best_along(s, s.memory.links) if linked else heard(s, topology)
    return l if l.shape[1] == 1 else l[:, i : i + 1]


def _best_along(s: Swarm, links: np.ndarray) -> np.ndarray:
    order = s.p_cost.argsort(axis=1, kind="stable")
    rank = order.argsort(axis=1)
    reached = rank.copy()  # the best rank that reaches each particle
    np.minimum.at(reached, (np.arange(len(rank))[:, None, None], links), rank[..., None])
    return pick(s.p, pick(order, reached))


def _best_of(s: Swarm, offsets: tuple[int, ...]) -> np.ndarray:
    i = np.arange(s.N)
    neighbours = (i[:, None] + offsets) % s.N
    return pick(s.p, neighbours[i, s.p_cost[:, neighbours].argmin(axis=2)])


TOPOLOGIES = {"global": everyone} | {f.__name__: f for f in (ring, von_neumann, adaptive_random)}
Topology = Annotated[str | Callable[[Swarm], np.ndarray], Check(check_part, options=TOPOLOGIES)]
