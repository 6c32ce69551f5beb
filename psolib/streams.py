"""Uniform random numbers, quickly. Drawing them is plain PSO's largest cost.

Both classes give the same numbers: the output of NumPy's SFC64 generator, with each 64-bit word cut
into two draws. `Streams` asks NumPy for them, and `CompiledStreams` steps the same generator in
machine code, for all runs in one call.
"""

from typing import Any

import numpy as np

from psolib import fast

Where = Any  # a truth value for each run, or None for all

BLOCK = 4096  # words fetched ahead, so that small draws do not each pay for a call


def _unit(half: Any) -> Any:
    """Map a signed 32-bit integer into the open interval (0, 1)."""
    r = half * 2.0**-32
    r += 0.5 + 2.0**-33
    return r


class Streams:
    """One stream for each run."""

    def __init__(self, generators: list[np.random.SFC64]) -> None:
        self.generators = generators
        self.ahead = [np.empty(0) for _ in generators]

    def take(self, n: int, where: Where) -> np.ndarray:
        """Return the next `n` numbers of each run in `where` (flat, for a lone run), else 0.5."""
        if len(self.ahead) == 1 and where is None:
            return self._next(0, n)
        out = np.empty((len(self.ahead), n))
        for run in range(len(out)):
            out[run] = self._next(run, n) if where is None or where[run] else 0.5
        return out

    def _next(self, run: int, n: int) -> np.ndarray:
        ahead = self.ahead[run]
        used = n + n % 2 - len(ahead)  # a draw uses whole words
        if used <= 0:
            self.ahead[run] = ahead[n + n % 2 :]
            return ahead[:n]
        each = (n + 1) // 2 or 1  # fetch for whole draws of this size, so that few need joining
        words = self.generators[run].random_raw(used // 2 + BLOCK // each * each)
        fresh = _unit(words.view(np.int32))
        self.ahead[run] = fresh[used:]
        if not len(ahead):
            return fresh[:n]
        return np.concatenate([ahead, fresh[:used]])[:n]


class CompiledStreams:
    """The same streams, for a large batch when numba is installed."""

    def __init__(self, generators: list[np.random.SFC64]) -> None:
        self.states = np.stack([each.state["state"]["state"] for each in generators], axis=1)

    def take(self, n: int, where: Where) -> np.ndarray:
        """Return the next `n` numbers of each run in `where`, and 0.5 for the others."""
        out = np.empty((self.states.shape[1], n))
        if where is None:
            _fill.code(out, self.states)
            return out
        wanted = np.array(where, bool).reshape(len(out))
        states = self.states.compress(wanted, axis=1)
        some = np.empty((states.shape[1], n))
        _fill.code(some, states)
        out[wanted], out[~wanted], self.states[:, wanted] = some, 0.5, states
        return out


@fast.loop("f8[:, ::1], u8[:, ::1]", _unit)
def _fill(out: np.ndarray, states: np.ndarray) -> None:
    u, runs = np.uint64, len(out)
    A, B, C, count = states[0], states[1], states[2], states[3]
    words, own = np.empty((64, runs), u), np.empty(64, u)  # few enough to stay in the cache
    halves = own.view(np.int32)
    for start in range(0, out.shape[1], len(halves)):
        n = min(len(halves), out.shape[1] - start)
        for k in range((n + 1) // 2):
            for run in range(runs):  # innermost, so that one instruction steps several runs
                a, b, c = A[run], B[run], C[run]  # Doty-Humphrey's small fast chaotic generator
                word = words[k, run] = a + b + count[run]
                A[run], B[run] = b ^ (b >> u(11)), c + (c << u(3))
                C[run] = (c << u(24) | c >> u(40)) + word
                count[run] += u(1)
        for run in range(runs):
            for k in range((n + 1) // 2):
                own[k] = words[k, run]
            row = out[run, start : start + n]
            for k in range(n):
                row[k] = _unit(halves[k])
