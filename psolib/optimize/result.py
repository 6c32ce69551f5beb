"""What a run returns."""

from dataclasses import dataclass, field

import numpy as np

FROM_STORE = " The store gave "  # begins the part of a message that is about this call, not the run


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
        With ``record=True``, arrays with the iteration as their first axis: the swarm's "x", "v",
        "p", "g" and "cost", the run's "best" point so far, and the method's inner state. A method
        that restarts forgets g, but not "best". Positions are in the units of `x`, an infeasible
        particle's cost is inf, and NaN fills the rows of particles that did not exist then.
    constr_nfev : int
        The calls of the constraints' functions, those for repair included.
    from_store : int
        How many of the `nfev` evaluations an earlier call had stored. The `message` says so too.
        Two results are equal whatever this is.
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
    from_store: int = field(default=0, repr=False)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Result):
            return NotImplemented
        mine, theirs = ({**vars(each), **each.trace} for each in (self, other))
        for each in (mine, theirs):
            each.update(trace=0, from_store=0, message=each["message"].split(FROM_STORE)[0])
        same = (np.array_equal(mine[k], theirs[k], equal_nan=k != "message") for k in mine)
        return np.array_equal(self.x, other.x) and mine.keys() == theirs.keys() and all(same)


def stack(frames: list[dict[str, np.ndarray]]) -> dict[str, np.ndarray]:
    """Join the engine's frames of one run. A swarm may change size, and a value appear late."""
    trace = {}
    for name in dict.fromkeys(name for frame in frames for name in frame):
        values = {t: frame[name] for t, frame in enumerate(frames) if name in frame}
        largest = np.max([value.shape for value in values.values()], axis=0)
        trace[name] = np.full((len(frames), *largest), np.nan)
        for t, value in values.items():
            trace[name][t, ...][tuple(slice(n) for n in value.shape)] = value
    return trace
