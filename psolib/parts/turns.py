"""Turns: moving one particle at a time, for ``updating="immediate"``."""

import copy
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from psolib.parts.topologies import heard_now
from psolib.swarm import Swarm, keep_best


def in_turns(move: Callable[..., np.ndarray], accept: Callable[..., None], N: int) -> list[Any]:
    """Return a (propose, accept) pair for each of `N` particles."""
    return [(partial(move, i=i), partial(accept, i=i)) for i in range(N)]


def take_turn(self: Any, s: Swarm, i: int) -> np.ndarray:
    """Move particle `i`, towards l as it stands after the turns before."""
    if i == 0:  # no other term of PSO's velocity depends on those turns
        s.memory.planned, s.memory.pull = _without_l(self, s)
    row = np.s_[:, i : i + 1]
    l = heard_now(s, self.topology, i)
    v = s.memory.planned[row] + s.memory.pull[row] * (l - s.x[row])
    return fly_one(s, i, v, self.fly)


def _without_l(method: Any, s: Swarm) -> tuple[np.ndarray, np.ndarray]:
    """Return a PSO's velocities without the pull towards l, and that pull's strength, c2 r2.

    A copy of the method works them out. Its l is x, and it notes its coefficients and its draws.
    """
    loner, noted = copy.copy(method), {}

    def note(hook: str, s: Swarm) -> Any:
        noted[hook] = getattr(method, hook)(s)
        return noted[hook]

    vars(loner).update({hook: partial(note, hook) for hook in ("coefficients", "_draws")})
    vars(loner).update(attractors=lambda s: (method.attractors(s)[0], s.x))
    return loner.velocity(s), noted["coefficients"][2] * noted["_draws"][1]


def alone(s: Swarm, i: int) -> Swarm:
    """Return particle `i` as a swarm of one, which shares g, the box and the draws with `s`."""
    one, row = object.__new__(type(s)), np.s_[:, i : i + 1]
    vars(one).update(vars(s), x=s.x[row], v=s.v[row], p=s.p[row], p_cost=s.p_cost[row])
    return one


def fly_one(
    s: Swarm, i: int, v: np.ndarray, fly: Callable[[Swarm, np.ndarray], np.ndarray]
) -> np.ndarray:
    """Let a method's `fly` move particle `i` by `v`, and return its new position."""
    one, row = alone(s, i), np.s_[:, i : i + 1]
    x = fly(one, v)
    s.x[row], s.v[row], s.p_cost[row] = one.x, one.v, one.p_cost  # all that a wall may change
    return x


def remember_one(s: Swarm, point: np.ndarray, cost: np.ndarray, i: int) -> None:
    """Let a point replace particle `i`'s p, and g, if it is better."""
    row = np.s_[:, i : i + 1]
    better = cost < s.p_cost[row]
    s.p_improved[row] |= better
    if better.any():
        np.copyto(s.p[row], point, where=better[..., None])
        np.minimum(s.p_cost[row], cost, out=s.p_cost[row])
        s.g_improved = s.g_improved | keep_best(s.g, s.g_cost, point, cost)


def accept_one(s: Swarm, point: np.ndarray, cost: np.ndarray, i: int) -> None:
    """Take the cost of particle `i`'s new position."""
    if i == 0:  # these flags speak of the whole iteration
        s.p_improved, s.g_improved = np.zeros_like(s.p_improved), np.zeros_like(s.g_improved)
    s.cost[:, i : i + 1] = cost
    remember_one(s, point, cost, i)


def check_turns(kind: type, base: type) -> None:
    """Refuse a class that has changed its rule without saying how one particle moves alone."""
    for each in kind.__mro__:
        if "take_turn" in vars(each) and each is not base:
            return
        if vars(each).keys() & {"propose", "accept", "phases", "velocity", "attractors"}:
            raise ValueError(
                f"{kind.__name__} moves all its particles together, so updating must be "
                f"'deferred'. To offer 'immediate', define take_turn(self, s, i) in its class."
            )
