"""What a run returns."""

from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True, eq=False)
class Result:
    """The outcome of a run, under the names that ``scipy.optimize`` uses.

    Attributes
    ----------
    x : ndarray of shape (D,)
        The best point found.
    fun : float
        Its cost; inf if no cost was finite.
    nfev, nit : int
        The evaluations made, and the iterations after the first swarm was evaluated.
    success : bool
        True if the run finished on a feasible point of finite cost, at or below the target if
        there is one. It does not certify a global minimum: no swarm can.
    message : str
        Why the run stopped.
    constr_violation : float
        The total by which `x` breaks the constraints, beyond the tolerance on equalities.
    history : ndarray of shape (nit + 1,)
        The best feasible cost after each iteration, from the first swarm on.
    trace : dict of ndarray
        With ``record=True``, the swarm's "x", "v", "p", "g" and "cost" and the method's inner
        state, each with the iteration as its first axis. NaN fills what did not exist then.
    constr_nfev : int
        The calls of the constraints' functions, those for repair included.
    """

    x: np.ndarray
    fun: float
    nfev: int
    nit: int
    success: bool
    message: str
    constr_violation: float = field(repr=False)
    history: np.ndarray = field(repr=False)
    trace: dict[str, np.ndarray] = field(repr=False)
    constr_nfev: int = field(default=0, repr=False)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Result):
            return NotImplemented
        mine, theirs = ({**vars(each), **each.trace, "trace": 0} for each in (self, other))
        return (
            np.array_equal(self.x, other.x)
            and mine.keys() == theirs.keys()
            and all(np.array_equal(mine[k], theirs[k], equal_nan=k != "message") for k in mine)
        )


def stack(frames: list[dict[str, np.ndarray]]) -> dict[str, np.ndarray]:
    """Join the engine's frames of one run. A swarm may change size, and a value appear late."""
    trace = {}
    for name in dict.fromkeys(name for frame in frames for name in frame):
        values = {t: _of_run(frame[name]) for t, frame in enumerate(frames) if name in frame}
        largest = np.max([value.shape for value in values.values()], axis=0)
        trace[name] = np.full((len(frames), *largest), np.nan)
        for t, value in values.items():
            trace[name][t, ...][tuple(slice(n) for n in value.shape)] = value
    return trace


def _of_run(value: np.ndarray) -> np.ndarray:
    return value[0] if value.ndim else value
