"""What a single path does in the long run, when p = g (Chapter 7)."""

import numpy as np
from numpy.typing import ArrayLike

from psolib.checks import check_count
from psolib.draws import Seed
from psolib.theory.checks import Array, check_share, finite

WARM_UP = 40  # iterations left out, while a path forgets how it started
_RESCALE = 8  # iterations between rescalings: few enough that nothing overflows


def spread_draws(steps: int, runs: int, rng: Seed, count: int = 2) -> Array:
    """Return uniform draws, spread evenly over the runs at each step to cut the noise."""
    steps, runs = check_count("steps", steps), check_count("runs", runs)
    generator = np.random.default_rng(rng)
    strata = np.broadcast_to(np.arange(runs), (WARM_UP + steps, count, runs))
    return (generator.permuted(strata, axis=-1) + generator.random(strata.shape)) / runs


def _exponent(w: Array, c1: Array, c2: Array, draws: Array) -> Array:
    """Average the logarithmic growth of the state (x, previous x) over the runs."""
    w, c1, c2 = w[..., None], c1[..., None], c2[..., None]
    x = x_old = np.ones((*w.shape[:-1], draws.shape[-1]))
    growth = np.zeros_like(x)
    for t, (r1, r2) in enumerate(draws, start=1):
        x, x_old = (1 + w - c1 * r1 - c2 * r2) * x - w * x_old, x
        if t % _RESCALE == 0 or t in (WARM_UP, len(draws)):
            size = abs(x) + abs(x_old)
            x, x_old = x / size, x_old / size
            if t > WARM_UP:
                growth += np.log(size)
    return growth.mean(axis=-1) / (len(draws) - WARM_UP)


def lyapunov_exponent(
    w: ArrayLike, c1: ArrayLike, c2: ArrayLike, *, steps: int = 400, runs: int = 64, rng: Seed = 0
) -> Array:
    """Estimate the rate at which the logarithm of the distance to p = g grows.

    Parameters
    ----------
    w, c1, c2 : array_like
        Inertia and acceleration coefficients. They broadcast, and every setting
        gets the same draws, so that a map of the exponent is smooth.
    steps, runs : int
        The length and the number of the paths. The error falls as the square root
        of their product, and is a few thousandths by default.
    rng : int or numpy.random.Generator, optional
        The source of the draws.

    Returns
    -------
    float or ndarray
        Growth per iteration. Where it is negative, almost every path converges.
    """
    w, c1, c2 = finite(w=w, c1=c1, c2=c2)
    return _exponent(w, c1, c2, spread_draws(steps, runs, rng))


def almost_sure_boundary(
    w: ArrayLike, *, share: ArrayLike = 0.5, steps: int = 400, runs: int = 64, rng: Seed = 0
) -> Array:
    """Estimate the value of c1 + c2 at which the Lyapunov exponent turns positive.

    Parameters
    ----------
    w : array_like
        Inertia.
    share : array_like
        The split c1 / (c1 + c2), from 0 to 1.
    steps, runs, rng
        As in `lyapunov_exponent`.

    Returns
    -------
    float or ndarray
        Good to a few hundredths by default. It is 0 if ``|w| >= 1``.
    """
    w, share = finite(w=w, share=share)
    check_share(share)
    draws = spread_draws(steps, runs, rng)
    low, high = np.zeros_like(w), np.full_like(w, 8.0)  # no path survives C = 8
    for _ in range(11):
        C = (low + high) / 2
        grows = _exponent(w, share * C, (1 - share) * C, draws) > 0
        low, high = np.where(grows, low, C), np.where(grows, C, high)
    return np.where(abs(w) < 1, (low + high) / 2, 0.0)[()]
