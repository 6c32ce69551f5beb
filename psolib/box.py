"""The box that a swarm searches."""

from typing import Any

import numpy as np

from psolib import fast
from psolib.checks import warn

_TRANSPOSE = "If you have (lows, highs), pass list(zip(lows, highs))."


def parse_bounds(bounds: Any) -> tuple[np.ndarray, np.ndarray]:
    """Return the lows and highs of a list of (low, high) pairs, or of SciPy's ``Bounds``."""
    try:
        if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
            bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
        pairs = np.array(bounds, dtype=float)
    except (TypeError, ValueError):
        pairs = np.empty(0)
    if pairs.ndim != 2 or pairs.shape[1] != 2 or len(pairs) == 0:
        raise ValueError(
            "bounds must be one (low, high) pair for each variable, such as [(-5, 5), (0, 1)], "
            f"or a scipy.optimize.Bounds; got {bounds!r:.200}. {_TRANSPOSE}"
        )
    transposed = len(pairs) == 2 and (pairs[0] < pairs[1]).all() and pairs[0, 1] != pairs[1, 0]
    for d, (low, high) in enumerate(pairs.tolist()):
        if not np.isfinite(high - low):
            raise ValueError(
                f"bounds[{d}] is ({low}, {high}). A swarm starts spread over the whole box, "
                "so give finite limits a finite distance apart."
            )
        if low > high:
            hint = f" {_TRANSPOSE}" if transposed else ""
            raise ValueError(
                f"bounds[{d}] is reversed: write ({high:g}, {low:g}), low first.{hint}"
            )
    if transposed and (pairs[:, 0] == pairs[:, 1]).all():
        warn(f"These bounds fix both variables. {_TRANSPOSE}")
    elif transposed and _in_halves(bounds):
        first, second = map(tuple, pairs.tolist())
        warn(
            f"bounds is read as two (low, high) pairs: x[0] in {first} and x[1] in {second}. "
            f"{_TRANSPOSE} If you meant pairs, write a list of tuples."
        )
    return pairs[:, 0].copy(), pairs[:, 1].copy()


def _in_halves(bounds: Any) -> bool:
    """Say whether `bounds` looks like the (lows, highs) of PySwarms or of SciPy's curve_fit."""
    halves = np.ndarray | list if isinstance(bounds, tuple) else np.ndarray
    return isinstance(bounds, tuple | list) and all(isinstance(each, halves) for each in bounds)


class Box:
    """A low and a high limit for each coordinate.

    Attributes
    ----------
    low, high, width : ndarray of shape (D,)
    """

    def __init__(self, low: np.ndarray, high: np.ndarray) -> None:
        self.low, self.high, self.width = low, high, high - low
        # Comparing with one number is several times quicker than with one for each coordinate.
        self.cube = bool((low == low[0]).all() and (high == high[0]).all())
        self._least: Any = low.item(0) if self.cube else low
        self._most: Any = high.item(0) if self.cube else high

    def holds(self, x: np.ndarray) -> bool:
        """Say whether every point of `x` is inside. NaN is not."""
        if self.cube:
            if _holds.pays(x.size) and _holds.ran(x, self._least, self._most):
                return True
            return x.item(x.argmin()) >= self._least and x.item(x.argmax()) <= self._most
        return np.count_nonzero(self.inside(x)) == x.size

    def inside(self, x: np.ndarray) -> np.ndarray:
        """Say, for each coordinate of `x`, whether it is within its limits."""
        return _inside(x, self._least, self._most)

    def clip(self, x: np.ndarray) -> np.ndarray:
        """Return the nearest points inside."""
        if self.cube:
            return x.clip(self._least, self._most)
        return _within(x, self.low, self.high)

    def at(self, fraction: np.ndarray) -> np.ndarray:
        """Return the points that lie `fraction` of the way from low to high."""
        return self.clip(self.low + fraction * self.width)

    def step(self, x: np.ndarray, v: np.ndarray) -> np.ndarray | None:
        """Return ``clip(x + v)`` and zero `v` where it was clipped, if compiled code can."""
        if _step.pays(x.size) and _step.ran(out := np.empty(x.shape), x, v, self.low, self.high):
            return out
        return None


def _inside(x: Any, low: Any, high: Any) -> Any:
    return (x >= low) & (x <= high)


def _within(x: Any, low: Any, high: Any) -> Any:
    return np.minimum(np.maximum(x, low), high)


@fast.loop("f8[:, :, ::1], f8, f8", _inside)
def _holds(x: np.ndarray, low: float, high: float) -> bool:
    row, inside = x.ravel(), True
    for k in range(len(row)):
        inside &= _inside(row[k], low, high)
    return inside


@fast.loop("f8[:, :, ::1], " * 3 + "f8[::1], f8[::1]", _inside, _within)
def _step(out: np.ndarray, x: np.ndarray, v: np.ndarray, low: np.ndarray, high: np.ndarray) -> bool:
    if v.shape != x.shape or len(low) != x.shape[2]:
        return False
    least, most = low.max(), high.min()  # between these, any coordinate is inside
    for run in range(len(x)):
        moved, old, step, safe = out[run].ravel(), x[run].ravel(), v[run].ravel(), True
        for k in range(len(moved)):  # one long row with no branch, which the processor likes
            moved[k] = old[k] + step[k]
            safe &= _inside(moved[k], least, most)
        for i in range(0 if safe else x.shape[1]):
            for d in range(len(low)):
                if not _inside(out[run, i, d], low[d], high[d]):
                    out[run, i, d], v[run, i, d] = _within(out[run, i, d], low[d], high[d]), 0.0
    return True
