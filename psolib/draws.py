"""Random draws for a batch of runs, each run from its own generator."""

import math
from collections.abc import Iterable
from numbers import Integral
from typing import Any

import numpy as np

from psolib.checks import check_count

Seed = int | np.random.Generator | np.random.SeedSequence | None
Where = Any  # a truth value for each run, or None for all

AHEAD = 4096  # words fetched in advance, so that small draws do not each pay for a call
# These map a signed 32-bit integer into (0, 1). NumPy takes an array sooner than a float.
SCALE, MIDDLE = np.array(2.0**-32), np.array(0.5 + 2.0**-33)


def root_seed(rng: Seed) -> int:
    """Reduce any kind of seed to one integer. None gives a fresh one."""
    if isinstance(rng, Integral) and not isinstance(rng, bool):
        return check_count("rng", rng, least=0)
    if rng is None or isinstance(rng, np.random.Generator | np.random.SeedSequence):
        return int(np.random.default_rng(rng).integers(2**53))
    raise TypeError(f"rng must be an integer, a numpy.random.Generator or None, not {rng!r}.")


class Draws:
    """The only source of chance in a run. Every result has the runs as its first axis.

    A run must not depend on its neighbours in the batch. So never let a test across runs, such
    as ``if stalled.any()``, decide whether all runs draw. Pass ``where=``, one truth value for
    each run: the others leave their generators untouched, and get values that mean nothing.

    Parameters
    ----------
    seed : int
        The seed of the whole experiment.
    runs : iterable of int
        The numbers of the runs in this batch.
    size : int
        It has no effect.
    """

    def __init__(self, seed: int, runs: Iterable[int] = (0,), size: int = 0) -> None:
        pairs = [np.random.SeedSequence(seed, spawn_key=(run,)).spawn(2) for run in runs]
        self._bits = [np.random.SFC64(first) for first, _ in pairs]
        self._ahead = [np.empty(0, np.int32) for _ in pairs]
        self._normal = [np.random.default_rng(second) for _, second in pairs]

    def uniform(self, *shape: int, where: Where = None) -> np.ndarray:
        """Draw from the open interval (0, 1), in an array of shape (runs, *shape)."""
        # Drawing is plain PSO's largest cost, so each 64-bit word is cut into two draws.
        n = math.prod(shape)
        out, used = np.empty((len(self._bits), n)), n + n % 2
        for run, halves in enumerate(self._ahead):
            if where is not None and not where[run]:
                out[run] = -0.5  # which becomes 0.5
                continue
            if len(halves) < used:  # fetch for whole draws of this size, so that few need joining
                words = (used - len(halves) + 2 * AHEAD // used * used) // 2
                fresh = self._bits[run].random_raw(words).view(np.int32)
                halves = np.concatenate([halves, fresh]) if len(halves) else fresh
            out[run], self._ahead[run] = halves[:n], halves[used:]
        out *= SCALE
        out += MIDDLE
        return out.reshape(len(out), *shape)

    def normal(self, *shape: int, where: Where = None) -> np.ndarray:
        """Draw standard normal numbers, in an array of shape (runs, *shape)."""
        out = np.empty((len(self._normal), *shape))
        for run, rng in enumerate(self._normal):
            out[run] = rng.standard_normal(shape) if where is None or where[run] else 0
        return out

    def integers(self, n: int, *shape: int, where: Where = None) -> np.ndarray:
        """Draw from 0, 1, ..., n - 1, in an array of shape (runs, *shape)."""
        return (n * self.uniform(*shape, where=where)).astype(np.intp)

    def permutation(self, n: int, where: Where = None) -> np.ndarray:
        """Shuffle 0, 1, ..., n - 1, in an array of shape (runs, n)."""
        return self.uniform(n, where=where).argsort(axis=1, kind="stable")
