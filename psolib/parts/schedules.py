"""Schedules: a setting's value at iteration t of T."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Annotated

from psolib.checks import Check, Number, check_count, check_number, check_settings, within
from psolib.swarm import Swarm


def check_schedule(name: str, schedule: object) -> None:
    """Refuse what is neither a finite number nor a function of t and T."""
    if not callable(schedule):
        check_number(f"{name}, unless it is a schedule such as Linear(0.9, 0.4),", schedule)


Schedule = Annotated[float | Callable[[int, int], float], Check(check_schedule)]


def now(schedule: Schedule, s: Swarm) -> float:
    """Return the value of a number or a schedule at the swarm's present iteration."""
    return schedule(s.t, s.T) if callable(schedule) else schedule


@dataclass(frozen=True)
class Constant:
    """The same `value` throughout. A plain number does as well."""

    value: float

    def __post_init__(self) -> None:
        check_number("value", self.value)

    def __call__(self, t: int, T: int) -> float:
        """Return the value at iteration `t` of `T`."""
        return self.value


@dataclass(frozen=True)
class Linear:
    """A straight line from `start` to `end`, which then stays at `end`.

    Parameters
    ----------
    start, end : float
    length : int, optional
        The iterations that it takes. By default, the whole budget.
    """

    start: Number
    end: Number
    _: KW_ONLY
    length: int | None = None

    def __post_init__(self) -> None:
        check_settings(self, *type(self).__mro__)
        if self.length is not None:
            check_count("length", self.length)

    def __call__(self, t: int, T: int) -> float:
        """Return the value at iteration `t` of `T`."""
        T = self.length or T
        return self.end if t >= T else self.start + (self.end - self.start) * self._share(t, T)

    def _share(self, t: int, T: int) -> float:
        return t / T


@dataclass(frozen=True)
class Power(Linear):
    """Like `Linear`, but by iteration t it has gone ``(t / T) ** exponent`` of the way."""

    exponent: Annotated[float, within(0)] = 1.0

    def _share(self, t: int, T: int) -> float:
        return (t / T) ** self.exponent


@dataclass(frozen=True)
class Logarithmic(Linear):
    """Like `Linear`, but by iteration t it has gone ``log t / log T`` of the way."""

    def _share(self, t: int, T: int) -> float:
        return math.log(t) / math.log(T) if t > 1 else 0.0
