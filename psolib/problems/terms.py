"""Working out a test function's terms in one compiled pass, not one for each operator."""

from collections.abc import Callable
from functools import cached_property, wraps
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
        """The machine code, or None if it rounds otherwise than NumPy, as another cosine would."""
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
