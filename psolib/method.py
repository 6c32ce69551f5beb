"""What the engine asks of a method."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Annotated, ClassVar

import numpy as np

from psolib.checks import among, check_count, check_declarations, check_number, check_settings
from psolib.parts.turns import accept_one, check_turns, in_turns
from psolib.parts.velocity import limit
from psolib.parts.walls import WALLS, Wall
from psolib.swarm import Swarm

Phase = tuple[Callable[[Swarm], np.ndarray], Callable[[Swarm, np.ndarray, np.ndarray], None]]


@dataclass(frozen=True, kw_only=True)
class Method:
    """An update rule: it proposes points and accepts their costs.

    To write one, subclass this and define `propose`. A method holds only its settings. Whatever
    changes during a run belongs on the swarm, in ``s.memory``. To add a setting, or to change a
    default, make the subclass a ``@dataclass(frozen=True, kw_only=True)`` and declare it there.

    Parameters
    ----------
    n_particles : int
        The size N of the swarm.
    wall : {"absorb", "clip", "reflect", "redraw", "free"} or callable
        What happens to a particle that leaves the box. By default it stops at the wall, and loses
        its velocity across it. ``parts/walls.py`` has each.
    v_max : float, optional
        The largest step along a coordinate, as a share of the box's width.
    name : str
        Its label in a study. By default, the name of its class.
    updating : {"deferred", "immediate"}
        The order of updates. "deferred": all particles move, then the bests are updated.
        "immediate": they move and are evaluated one at a time, so each follows what those before
        it have just found. That takes longer, and its points cannot be evaluated in parallel.

    Attributes
    ----------
    min_particles : int
        The smallest swarm that the rule makes sense for.
    batched : bool
        False if runs cannot share an array, as when a swarm changes its size.
    growth : int
        The largest that the swarm may become, as a multiple of `n_particles`.
    paced : bool
        True if it steers by ``s.T`` itself, and not only through schedules among its settings.
    helped : bool
        True if a run may move its particles on to the constraints, replace repeated points and
        leave fixed variables out.
    fits_model : bool
        True if it multiplies large matrices even in a small swarm, so BLAS must keep to one thread.

    Examples
    --------
    >>> class BareBones(Method):
    ...     def propose(self, s):
    ...         target = (s.p + s.g) / 2 + abs(s.p - s.g) * s.draw.normal(s.N, s.D)
    ...         return self.fly(s, target - s.x)
    """

    n_particles: int = 30
    wall: Wall = "absorb"
    v_max: float | None = None
    name: str = field(default="", repr=False, compare=False)
    updating: Annotated[str, among("deferred", "immediate")] = field(
        default="deferred", metadata={"added": True}
    )

    min_particles: ClassVar[int] = 1
    batched: ClassVar[bool] = True
    growth: ClassVar[int] = 1
    paced: ClassVar[bool] = False
    helped: ClassVar[bool] = False
    fits_model: ClassVar[bool] = False

    def start(self, s: Swarm) -> None:
        """Set the first velocities, and any memory, once the first positions have their costs."""
        if self.v_max is None:
            s.v = (s.box.at(s.r()) - s.x) / 2
        else:
            s.v = self.v_max * s.box.width * (2 * s.r() - 1)

    def propose(self, s: Swarm) -> np.ndarray:
        """Return the points to evaluate next, in an array of shape (runs, n, D).

        A point outside the box, or with a NaN in it, is not evaluated and gets the cost inf.
        """
        raise NotImplementedError(f"{type(self).__name__} must define propose(self, s).")

    def accept(self, s: Swarm, points: np.ndarray, cost: np.ndarray) -> None:
        """Take the costs of the proposed points: by default, as those of the particles."""
        s.cost = cost
        s.remember(points, cost)

    def fly(self, s: Swarm, v: np.ndarray) -> np.ndarray:
        """Limit the velocities `v`, add them to the positions, apply the wall and return x."""
        s.v = v if self.v_max is None else limit(v, self.v_max, s.box)
        s.x = s.x + s.v
        return self.confine(s)

    def confine(self, s: Swarm) -> np.ndarray:
        """Apply the wall to the positions, and return them."""
        if not s.box.holds(s.x):
            (self.wall if callable(self.wall) else WALLS[self.wall])(s)
        return s.x

    def phases(self) -> Sequence[Phase]:
        """Return the (propose, accept) pairs that make up one iteration."""
        return [(self.propose, self.accept)]

    def take_turn(self, s: Swarm, i: int) -> np.ndarray:
        """Move particle `i` alone and return its point, in an array of shape (runs, 1, D).

        Define this, beside `propose`, to offer ``updating="immediate"``.
        """
        raise NotImplementedError(f"{type(self).__name__} must define take_turn(self, s, i).")

    def _iteration(self) -> Sequence[Phase]:
        """Return what the engine runs."""
        return self.phases() if self.updating == "deferred" else self._turns()

    def _turns(self) -> Sequence[Phase]:
        """Return `phases` with the first of them split into a turn for each particle."""
        return [*in_turns(self.take_turn, accept_one, self.n_particles), *self.phases()[1:]]

    def evals_per_iteration(self) -> float:
        """Return the usual number of evaluations, which turns ``max_evals`` into a length T."""
        return self.n_particles * len(self.phases())

    def footprint(self, D: int, T: int) -> float:
        """Return roughly the most floats that a run holds at once."""
        return 12 * self.n_particles * D

    def __post_init__(self) -> None:
        check_declarations(type(self))
        count = check_count("n_particles", self.n_particles, self.min_particles)
        object.__setattr__(self, "n_particles", count)
        check_settings(self, *reversed(type(self).__mro__))
        if self.v_max is not None:
            check_number("v_max (a share of the box's width, or None)", self.v_max)
            if self.v_max <= 0:
                raise ValueError(f"v_max must be above 0, or None for no limit, not {self.v_max}.")
        if self.updating == "immediate":
            check_turns(type(self), Method)
