"""Checks of a user's input. Each error names the argument and what it should be."""

import difflib
import inspect
import math
import os
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import fields
from functools import partial
from numbers import Integral, Real
from pathlib import Path
from typing import Annotated, Any

import numpy as np


def check_choice(name: str, value: object, options: Iterable[str]) -> None:
    """Refuse a `value` that is not among `options`, and suggest the nearest."""
    options = list(options)
    if isinstance(value, str) and value in options:
        return
    nearest = difflib.get_close_matches(str(value).lower(), options, n=1, cutoff=0.5)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    raise ValueError(f"Unknown {name} {value!r}.{hint} Choose from: {', '.join(options)}.")


def check_count(name: str, value: object, least: int = 1) -> int:
    """Return `value` as an int, if it is a whole number (1e4 is one) of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a whole number, not {value!r}.")
    if not (isinstance(value, Integral) or float(value).is_integer()) or value < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}.")
    return int(value if isinstance(value, Integral) else float(value))


def check_number(name: str, value: object, low: float = -math.inf, high: float = math.inf) -> None:
    """Refuse a `value` that is not a finite number from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, not {value!r}.")
    if not (math.isfinite(value) and low <= float(value) <= high):
        span = "" if (low, high) == (-math.inf, math.inf) else f" in [{low:g}, {high:g}]"
        raise ValueError(f"{name} must be a finite number{span}, not {value!r}.")


def check_flag(name: str, value: object) -> None:
    """Refuse a `value` that is not True or False. The text "False" would count as true."""
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {value!r}.")


def check_part(name: str, value: object, options: Iterable[str]) -> None:
    """Refuse a `value` that is neither a function nor the name of one among `options`."""
    if not callable(value):
        check_choice(name, value, options)


def check_points(owner: str, x: Any, dim: int) -> np.ndarray:
    """Return `x` as an array of floats, if its points have `dim` coordinates."""
    x = np.asarray(x, dtype=float)
    if x.shape[-1:] != (dim,):
        raise ValueError(
            f"{owner} takes points of {dim} coordinates along the last axis, "
            f"not an array of shape {x.shape}."
        )
    return x


class Check(partial[Any]):
    """A check that a method's setting carries in its type, as in ``Annotated[float, Check(f)]``."""

    def __repr__(self) -> str:
        return self.func.__name__


def within(low: float, high: float = math.inf) -> Check:
    """Return the check of a setting that is a number from `low` to `high`."""
    return Check(check_number, low=low, high=high)


def among(*options: str) -> Check:
    """Return the check of a setting that is one of the `options`."""
    return Check(check_choice, options=options)


Number = Annotated[float, Check(check_number)]
Share = Annotated[float, within(0, 1)]
Count = Annotated[int, Check(check_count)]
Flag = Annotated[bool, Check(check_flag)]


def check_settings(method: object, *kinds: type) -> None:
    """Make the checks that the classes `kinds` declare. A count such as 1e4 becomes an int."""
    for name, annotation in (n for kind in kinds for n in inspect.get_annotations(kind).items()):
        for check in getattr(annotation, "__metadata__", ()):
            if isinstance(check, Check) and (tidy := check(name, getattr(method, name))):
                object.__setattr__(method, name, tidy)


def check_declarations(kind: type) -> None:
    """Refuse a subclass that gives a setting a default which the dataclass would ignore."""
    for each in kind.__mro__:
        declared = inspect.get_annotations(each) if "__dataclass_fields__" in vars(each) else {}
        for name in (setting.name for setting in fields(kind)):
            if name in vars(each) and name not in declared:
                value = vars(each)[name]
                raise TypeError(
                    f"The {name} in class {each.__name__} would have no effect. Call "
                    f"{each.__name__}({name}={value!r}), or write {name}: {type(value).__name__} = "
                    f"{value!r} and put @dataclass(frozen=True, kw_only=True) above the class."
                )


OURS = "psolib.", "functools"  # from which a cached property is called


def warn(message: str) -> None:
    """Give a warning that points at the user's own line, however deep in psolib it arises."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(OURS):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def unmasked(values: Any) -> Any:
    """Put NaN in a masked array's gaps, where NumPy would expose whatever lies beneath."""
    return values.astype(float).filled(np.nan) if hasattr(values, "filled") else values


def check_memory(what: str, floats: float, cure: str) -> None:
    """Refuse work that needs more 8-byte `floats` than this machine can hold."""
    need = 8 * floats
    if need > 2**27 and need > (have := _memory()):
        raise ValueError(
            f"{what} would need about {need / 1e9:,.1f} GB of memory, "
            f"and there is {have / 1e9:,.1f} GB. {cure}"
        )


def _memory() -> int:
    if not hasattr(os, "sysconf"):  # Windows
        import ctypes

        kilobytes = ctypes.c_ulonglong(2**30)  # a terabyte, should the call fail
        kernel = getattr(ctypes, "windll").kernel32  # noqa: B009
        kernel.GetPhysicallyInstalledSystemMemory(ctypes.byref(kilobytes))
        return kilobytes.value * 1024
    if sys.platform == "emscripten":
        return 2**32  # all that WebAssembly can address
    physical = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    return min([physical, *_cgroup_limits(Path("/"))])


def _cgroup_limits(root: Path) -> Iterator[int]:
    """Yield the limits that a container or a job queue sets: on our group, and on all above it."""
    groups = {"": "/", "memory": "/"}  # version 2 names no controller, and version 1 does
    with suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            groups |= dict.fromkeys(controllers.split(","), group)
    for controller, name in (("", "memory.max"), ("memory", "memory.limit_in_bytes")):
        own = Path(groups[controller].lstrip("/"))
        for folder in (own, *own.parents):
            with suppress(OSError, ValueError):  # absent, or "max"
                yield int((root / "sys/fs/cgroup" / controller / folder / name).read_text())
