"""Working out a test function's terms in one compiled pass, and adding them up in another.

A cosine or a sum may round differently in another build of NumPy. So the machine code is first
tried on a sample, and is used only if it gives NumPy's bits.
"""

from collections.abc import Callable
from functools import cache, cached_property, wraps
from typing import Any

import numpy as np

from psolib import fast

Terms = Callable[..., np.ndarray]


class _Ufunc(fast.Loop):
    """A formula of floats, compiled into a function of arrays."""

    def __init__(self, formula: Terms, helpers: tuple[Terms, ...] = ()) -> None:
        self.arity = formula.__code__.co_argcount
        super().__init__(f"f8({', '.join(['f8'] * self.arity)})", helpers, formula)

    def takes(self, x: Any) -> bool:
        """Say whether to use the machine code on `x`."""
        return type(x) is np.ndarray and x.dtype == float and self.pays(x.size) and bool(self.code)

    @cached_property
    def code(self) -> Any:
        """The machine code, or None if it rounds otherwise than NumPy."""
        ufunc = self._compile(fast.compiler().vectorize).ufunc
        sample = np.random.default_rng(0).uniform(-0.5, 0.5, (self.arity, 20_000))
        with np.errstate(all="ignore"):
            return ufunc if np.array_equal(ufunc(*sample), self.function(*sample)) else None


def elementwise(*helpers: Terms) -> Callable[[Terms], Terms]:
    """Mark a formula of arrays' elements, with the `helpers` that it calls, from the same file."""

    def mark(formula: Terms) -> Terms:
        ufunc = _Ufunc(formula, helpers)

        @wraps(formula)
        def terms(*arrays: np.ndarray) -> np.ndarray:
            return (ufunc.code if ufunc.takes(arrays[0]) else formula)(*arrays)

        return terms

    return mark


def of_neighbours(formula: Terms) -> Terms:
    """Turn a formula of a and b into one of x, in which b is the coordinate after a."""
    ufunc = _Ufunc(formula)

    def terms(x: np.ndarray) -> np.ndarray:
        if not (ufunc.takes(x) and x.flags.c_contiguous):
            return formula(x[..., :-1], x[..., 1:])
        # One long row is three times as quick. Drop the terms that join one point to the next.
        out, row = np.empty(x.shape), x.ravel()
        ufunc.code(row[:-1], row[1:], out.ravel()[:-1])
        return out[..., :-1]

    return terms


def total(terms: np.ndarray) -> np.ndarray:
    """Return the sum along the last axis."""
    rows = type(terms) is np.ndarray and terms.ndim == 2 and terms.shape[1] in _LENGTHS
    compiled = rows and _add.pays(terms.size) and _adds_as_numpy()
    if compiled and _add.ran(out := np.empty(len(terms)), terms):
        return out
    return terms.sum(axis=-1)


_LENGTHS = range(8, 129)  # of the rows that NumPy adds up as `_add` does


@fast.loop("f8[::1], f8[:, :]")
def _add(out: np.ndarray, terms: np.ndarray) -> bool:
    if not terms.strides[0] > terms.strides[1] > 0:  # NumPy would go column by column
        return False
    for i, t in enumerate(terms):
        a = b = c = d = e = f = g = h = 0.0  # eight running sums, none waiting for another
        for j in range(len(t) // 8):
            k = 8 * j
            a, b, c, d = a + t[k], b + t[k + 1], c + t[k + 2], d + t[k + 3]
            e, f, g, h = e + t[k + 4], f + t[k + 5], g + t[k + 6], h + t[k + 7]
        whole = ((a + b) + (c + d)) + ((e + f) + (g + h))
        for k in range(len(t) // 8 * 8, len(t)):
            whole += t[k]
        out[i] = whole
    return True


@cache
def _adds_as_numpy() -> bool:
    sample, out = np.random.default_rng(0).normal(size=(20, _LENGTHS[-1])), np.empty(20)
    parts = (sample[:, :n] for n in _LENGTHS)
    return all(_add.code(out, part) and (out == part.sum(axis=-1)).all() for part in parts)
