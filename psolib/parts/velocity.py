"""The velocity rule, written once for every method that uses it."""

import math

import numpy as np

from psolib import fast
from psolib.box import Box

Value = float | np.ndarray


def rule(
    v: Value, x: Value, p: Value, g: Value, r1: Value, r2: Value, w: Value, c1: Value, c2: Value
) -> Value:
    """Keep some of the old velocity, and pull towards p and towards g."""
    return w * v + c1 * r1 * (p - x) + c2 * r2 * (g - x)


def velocity(
    v: np.ndarray,
    x: np.ndarray,
    p: np.ndarray,
    g: np.ndarray,
    r1: np.ndarray,
    r2: np.ndarray,
    w: Value,
    c1: Value,
    c2: Value,
) -> np.ndarray:
    """Return ``w v + c1 r1 (p - x) + c2 r2 (g - x)``, compiled when ``psolib[fast]`` is there.

    Parameters
    ----------
    v, x, p, g : ndarray
        Velocities, positions and the two attractors.
    r1, r2 : ndarray
        Random draws.
    w, c1, c2 : float or ndarray
        The inertia and the strengths of the two pulls.

    Returns
    -------
    ndarray
        The new velocities. All arguments broadcast together.
    """
    if type(v) is np.ndarray and _loop.pays(v.size):
        out, table = np.empty(v.shape), _tabulate(v, w, c1, c2)
        if table is not None and _loop.ran(out, v, x, p, g, r1, r2, table):
            return out
    return np.asarray(rule(v, x, p, g, r1, r2, w, c1, c2))


def _tabulate(v: np.ndarray, w: Value, c1: Value, c2: Value) -> np.ndarray | None:
    """Return w, c1 and c2 as one row for all, or a row for each particle, if they are such."""
    if isinstance(w, float) and isinstance(c1, float) and isinstance(c2, float):
        return np.array((w, c1, c2), ndmin=2)
    each = (isinstance(c, float | int) or np.shape(c)[2:] == (1,) for c in (w, c1, c2))
    if not (v.size >= fast.SMALLEST and v.ndim == 3 and all(each)):
        return None
    table = np.empty((*v.shape[:2], 3))
    table[..., :1], table[..., 1:2], table[..., 2:] = w, c1, c2
    return table.reshape(-1, 3)


@fast.loop("f8[:, :, ::1], " * 7 + "f8[:, ::1]", rule)
def _loop(
    out: np.ndarray,
    v: np.ndarray,
    x: np.ndarray,
    p: np.ndarray,
    g: np.ndarray,
    r1: np.ndarray,
    r2: np.ndarray,
    table: np.ndarray,
) -> bool:
    runs, N, D = v.shape
    alike = v.shape == x.shape == p.shape == r1.shape == r2.shape
    if not (alike and (g.shape == v.shape or g.shape == (runs, 1, D))):
        return False
    for run in range(runs):
        for i in range(N):
            row, leader = min(run * N + i, len(table) - 1), min(i, g.shape[1] - 1)
            w, c1, c2 = table[row, 0], table[row, 1], table[row, 2]
            for d in range(D):
                k = run, i, d
                out[k] = rule(v[k], x[k], p[k], g[run, leader, d], r1[k], r2[k], w, c1, c2)
    return True


def limit(v: np.ndarray, v_max: float | None, box: Box) -> np.ndarray:
    """Clamp each component of `v` to the share `v_max` of the box's width."""
    if v_max is None:
        return v
    most = v_max * (box.width[0] if box.cube else box.width)
    return v.clip(-most, most)


def constriction_factor(phi: float) -> float:
    """Return Clerc and Kennedy's factor chi.

    Their rule with ``phi = phi1 + phi2`` is plain PSO with ``w = chi`` and ``c_i = chi * phi_i``.

    Parameters
    ----------
    phi : float
        The total pull, at least 4.

    Returns
    -------
    float
    """
    if not phi >= 4:
        raise ValueError(f"phi must be at least 4 (4.1 is customary), not {phi!r}.")
    return 2 / abs(2 - phi - math.sqrt(phi**2 - 4 * phi))
