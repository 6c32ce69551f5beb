"""What a reader can move. A control only describes itself; the explorer builds it."""

import math
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np


class Options:
    """A control with a few settings. Its state is the index of the current one."""

    kind: str

    def __init__(self, label: str, options: Iterable[Any], value: Any = None) -> None:
        if isinstance(options, str) or not isinstance(options, Iterable):
            raise TypeError(f"Control {label!r} needs a list or dict of values, not {options!r}.")
        self.label = _checked(label)
        if isinstance(options, Mapping):
            self.names, self.values = [str(key) for key in options], list(options.values())
        else:
            # Python's own numbers print plainly inside an f-string.
            self.values = [v.item() if isinstance(v, np.generic) else v for v in options]
            self.names = [name_of(v) for v in self.values]
        if not self.values:
            raise ValueError(f"Control {label!r} has no values. Give it at least one.")
        if len(set(self.names)) < len(self.names):
            raise ValueError(
                f"Control {label!r} shows two values under one name: {self.names}. "
                "Pass a dict from distinct names to values."
            )
        check_plain(*self.names)
        self.start = 0 if value is None else self._index(value)

    def _index(self, value: Any) -> int:
        for i, option in enumerate(self.values):
            if option is value or (np.isscalar(option) and np.isscalar(value) and option == value):
                return i
        # By name, which also finds 0.3 among values such as 0.30000000000000004.
        if name_of(value) in self.names:
            return self.names.index(name_of(value))
        raise ValueError(
            f"Control {self.label!r} cannot start at {value!r}. Pick from {self.names}."
        )

    def value(self, state: Any) -> Any:
        """Return what Python receives when the control is in this state."""
        return self.values[state]

    def text(self, state: Any) -> str:
        """Return what the reader sees when the control is in this state."""
        return self.names[state]

    def describe(self) -> dict[str, Any]:
        """Return what the page needs to build the control."""
        return {"kind": self.kind, "label": self.label, "names": self.names}


class Slider(Options):
    """A slider over a few ordered values.

    Parameters
    ----------
    label
        Plain text shown beside the slider.
    values
        The stops, or a dict from the text to show to the value to pass.
    value
        Where it starts. The default is the first stop.
    """

    kind = "slider"

    def __init__(self, label: str, values: Iterable[Any], value: Any = None) -> None:
        super().__init__(label, values, value)


class Choice(Options):
    """A menu of alternatives.

    Parameters
    ----------
    label
        Plain text shown beside the menu.
    options
        The alternatives, or a dict from the text to show to the value to pass.
    value
        The one selected at first. The default is the first.
    """

    kind = "choice"


class Range:
    """A continuous slider, for `live_plot`.

    Parameters
    ----------
    label
        Plain text shown beside the slider.
    low, high
        Its ends.
    value
        Where it starts. The default is `low`.
    step
        Its smallest move. The default is a power of ten that gives 100 stops or more.
    """

    def __init__(
        self,
        label: str,
        low: float,
        high: float,
        value: float | None = None,
        *,
        step: float | None = None,
    ) -> None:
        self.label, self.low, self.high = _checked(label), float(low), float(high)
        self.start = self.low if value is None else float(value)
        span = self.high - self.low
        if not (0 < span < math.inf and self.low <= self.start <= self.high):
            raise ValueError(
                f"Range {label!r} needs finite ends with low < high and a value between them, "
                f"not low={low}, high={high}, value={value}."
            )
        self.step = 10.0 ** math.floor(math.log10(span) - 2) if step is None else float(step)
        if not 0 < self.step <= span:
            raise ValueError(f"Range {label!r} needs a step above 0 and at most {span:g}.")
        self.digits = len(f"{self.step:.10f}".rstrip("0").partition(".")[2])

    def value(self, state: Any) -> Any:
        """Return what Python receives when the control is in this state."""
        return float(state)

    def text(self, state: Any) -> str:
        """Return what the reader sees when the control is in this state."""
        return f"{state:.{self.digits}f}"

    def describe(self) -> dict[str, Any]:
        """Return what the page needs to build the control."""
        return {"kind": "range", **vars(self)}


Control = Options | Range


def _checked(label: str) -> str:
    if not isinstance(label, str) or not label.strip():
        raise ValueError("A control needs a label, such as 'inertia w'.")
    check_plain(label)
    return label


def check_plain(*texts: str) -> None:
    """Refuse LaTeX, which a page would show as it is typed."""
    for text in texts:
        if text.count("$") > 1:
            raise ValueError(f"Explorers cannot typeset {text!r}. Use Unicode, such as c₁ or λ.")


def menu(label: str, options: Any) -> Choice:
    """Return a menu of one option, or of a list or dict of them."""
    several = isinstance(options, Mapping | Iterable) and not isinstance(options, str)
    return Choice(label, options if several else [options])


def by_number(menus: Mapping[str, Choice]) -> dict[str, Choice]:
    """Return the menus that leave something to choose, each passing the number of its option."""
    numbers = {k: {text: i for i, text in enumerate(each.names)} for k, each in menus.items()}
    return {k: Choice(menus[k].label, each) for k, each in numbers.items() if len(each) > 1}


def name_of(value: Any) -> str:
    """Return a short name for a value, the same in every run."""
    if isinstance(value, str | Integral) or value is None:
        return str(value)
    if isinstance(value, Real):
        return f"{float(value):g}"
    if isinstance(value, tuple | list | np.ndarray):
        return "(" + ", ".join(name_of(item) for item in value) + ")"
    return str(getattr(value, "name", None) or getattr(value, "__name__", type(value).__name__))
