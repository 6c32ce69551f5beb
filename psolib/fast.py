"""Optional compilation of a few hot loops with numba (the extra ``psolib[fast]``).

A compiled formula does its arithmetic in the order written, which rounds the same way in NumPy and
in machine code. So a run is the same to the last bit with and without the extra, and may even
change from one to the other midway.

Loading numba takes half a second. A study's large batch does so at once. Otherwise a loop waits
until NumPy has wasted about as long on its work. Once loaded, it serves arrays of every size.
Set the environment variable ``PSOLIB_FAST=0`` to leave an installed numba unused.
"""

import os
from collections.abc import Callable
from functools import cache, cached_property, partial
from typing import Any

SMALLEST = 4096  # the elements in a batch that is large
PATIENCE = 50_000_000  # the elements that a loop otherwise leaves to NumPy

Formula = Callable[..., Any]


@cache
def compiler() -> Any:
    """Return numba, or None if it is missing or turned off."""
    if os.environ.get("PSOLIB_FAST") == "0":
        return None
    try:
        import numba.extending
    except ImportError:
        return None
    return numba


def worthwhile(size: int) -> bool:
    """Say whether a study's batch of `size` elements repays the loading of numba."""
    return size >= SMALLEST and compiler() is not None


class Loop:
    """A function that is compiled once that pays. Make one with `loop`."""

    any_loaded = False  # the first loop costs most, since it starts numba

    def __init__(self, signature: str, formulas: tuple[Formula, ...], function: Formula) -> None:
        self.signature, self.formulas, self.function = signature, formulas, function
        self.asked, self.rest = 0, 0

    def pays(self, size: int) -> bool:
        """Count a call on `size` elements, and say whether to make it in machine code."""
        self.asked += PATIENCE if size >= SMALLEST and Loop.any_loaded else size
        self.rest -= 1
        return self.asked >= PATIENCE and self.rest < 0 and compiler() is not None

    def ran(self, *arguments: Any) -> bool:
        """Run the machine code. False means that these arguments must be left to NumPy."""
        try:
            return self.code(*arguments)
        except TypeError:  # not the signature's types, which numba is slow to say: so ask seldom
            self.rest = 100
            return False

    @cached_property
    def code(self) -> Any:
        """The machine code."""
        return self._compile(compiler().njit)

    def _compile(self, decorator: Any) -> Any:
        Loop.any_loaded = True
        for formula in self.formulas:
            compiler().extending.register_jitable(formula)
        try:
            return decorator([self.signature], cache=True)(self.function)
        except RuntimeError:  # no folder to keep the cache in
            return decorator([self.signature])(self.function)


def loop(signature: str, *formulas: Formula) -> Callable[[Formula], Loop]:
    """Mark a loop for compiling, with the plain `formulas` that it calls, from the same file.

    `signature` gives its arguments' types in numba's notation, where ``f8[:, ::1]`` is a matrix of
    floats stored row by row. The loop checks their shapes itself, and returns whether they fit.
    """
    return partial(Loop, f"({signature},)", formulas)
