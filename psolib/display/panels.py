"""What `live_plot` draws: panels of marks, and the recursions behind them. These only describe."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, Self

import numpy as np
from matplotlib.ticker import MaxNLocator

from psolib.checks import check_choice, check_count
from psolib.display.controls import check_plain
from psolib.display.style import COLOURS

STYLES = {"solid": "-", "dashed": "--", "dotted": ":", "dots": "."}
MOST_STEPS = 200_000  # of all runs together, for a page to follow a slider
FIELD = re.compile(r"\{(:\.\d[fge])?\}")


class Formula(NamedTuple):
    """Expressions of the controls, and of the symbols of a state or an axis, and of draws."""

    expressions: Iterable[Any]
    state: Iterable[Any] = ()
    draws: Iterable[Any] = ()


class Recursion:
    """A short run for `Panel.run`: a state that SymPy expressions take from step to step.

    Parameters
    ----------
    step
        A dict from each symbol of the state to its next value, in terms of the old state, the
        controls and the draws.
    start
        A dict from the same symbols to their first values, which may hold controls and draws.
    steps
        The length of a run.
    draws
        Symbols that are drawn from U(0, 1) afresh at each step. Every setting of the controls
        gets the same draws, so that paths bend and never jump.
    runs
        The number of independent runs.
    t
        The symbol for the number of the step, from 0. By default a new one, ``recursion.t``.
    """

    def __init__(
        self,
        step: Mapping[Any, Any],
        *,
        start: Mapping[Any, Any],
        steps: int,
        draws: Iterable[Any] = (),
        runs: int = 1,
        t: Any = None,
    ) -> None:
        import sympy as sp  # slow to load

        if not step or set(step) != set(start):
            raise ValueError(
                f"step and start must name the same symbols, not {list(step)} and {list(start)}."
            )
        self.t = sp.Dummy("t") if t is None else t
        self._state, draws = [*step, self.t], list(draws)  # the last entry counts the steps
        self._data: dict[str, Any] = {
            "start": Formula([*(start[symbol] for symbol in step), 0], (), draws),
            "step": Formula([*step.values(), self.t + 1], self._state, draws),
            "steps": check_count("steps", steps, 1),
            "runs": check_count("runs", runs, 1),
            "draws": len(draws),
        }
        if steps * runs > MOST_STEPS:
            raise ValueError(
                f"{runs:,} runs of {steps:,} steps are too many to redraw at each move. Keep their "
                f"product to {MOST_STEPS:,}, or store pictures with explore."
            )


class Panel:
    """One chart of a `live_plot`. Each method adds a mark and returns the panel.

    Expressions are SymPy's, in the symbols of the controls, and all symbols count as real. Where
    a value is not a real number, a curve has a gap. Marks take three options for their look:
    ``label`` for the legend; ``color``, one of "blue", "red", "green", "orange", "purple", "ink"
    and "grey"; and ``style``, one of "solid", "dashed", "dotted" and "dots".

    Parameters
    ----------
    title, xlabel, ylabel
        Plain text.
    x, y
        The (low, high) limits of the axes.
    log
        Make the vertical axis logarithmic.
    equal
        Give both axes one scale, so that a circle is round.
    """

    def __init__(
        self,
        title: str = "",
        *,
        x: tuple[float, float],
        y: tuple[float, float],
        xlabel: str = "",
        ylabel: str = "",
        log: bool = False,
        equal: bool = False,
    ) -> None:
        check_plain(title, xlabel, ylabel)
        across, up = ([float(end) for end in limits] for limits in (x, y))
        for name, limits in (("x", across), ("y", up)):
            if len(limits) != 2 or not 0 < limits[1] - limits[0] < np.inf:
                raise ValueError(f"{name} must be finite limits (low, high), not {limits}.")
        if log and (equal or up[0] <= 0):
            raise ValueError("log=True needs limits of y above 0, and rules out equal=True.")
        up = np.log10(up).tolist() if log else up
        self._data: dict[str, Any] = {
            **{"x": across, "xlabel": xlabel, "xticks": _ticks(across, whole=False)},
            **{"y": up, "ylabel": ylabel, "yticks": _ticks(up, whole=log)},
            **{"title": title, "log": bool(log), "equal": bool(equal), "marks": []},
        }

    def _add(self, kind: str, look: Mapping[str, str], **parts: Any) -> Self:
        for option in look:
            check_choice("option", option, ("label", "color", "style"))
        mark = {"kind": kind, "label": "", "color": "blue", "style": "solid", **look, **parts}
        check_plain(mark["label"])
        check_choice("color", mark["color"], COLOURS)
        check_choice("style", mark["style"], STYLES)
        self._data["marks"].append(mark)
        return self

    def curve(self, x: Any, y: Any, *, over: tuple[Any, Any, Any], **look: str) -> Self:
        """Draw the point (x, y) as a symbol goes ``over=(symbol, low, high)``."""
        symbol, low, high = over
        point, ends = Formula([x, y], [symbol]), Formula([low, high])
        return self._add("curve", look, formula=point, ends=ends)

    def line(self, xs: Any, ys: Any, **look: str) -> Self:
        """Join points, given as two lists of numbers or expressions, by straight pieces."""
        return self._add("line", look, formula=_pairs(xs, ys))

    def points(self, xs: Any, ys: Any, **look: str) -> Self:
        """Mark one point, or two lists of them."""
        return self._add("points", look, formula=_pairs(xs, ys))

    def roots(self, polynomial: Any, z: Any, **look: str) -> Self:
        """Mark the complex roots of a polynomial in `z`. The legend gives the largest size."""
        return self._add("roots", look, formula=Formula(_coefficients(polynomial, z)))

    def circle(self, **look: str) -> Self:
        """Draw the unit disc."""
        return self._add("circle", {"color": "grey", **look})

    def run(
        self,
        recursion: Recursion,
        y: Any,
        x: Any = None,
        *,
        show: str = "paths",
        until: Any = None,
        **look: str,
    ) -> Self:
        """Draw an expression of a recursion's state against the step, or against another.

        Parameters
        ----------
        recursion
            The runs.
        y, x
            Expressions of the state, the controls and ``recursion.t``. By default x is the step.
        show
            "paths" for the first eight runs, "mean" or "variance" of y over the runs, "end" for
            each run's last point, or "histogram" for the density of the last y, laid along the
            horizontal axis.
        until
            The last step to draw, which may be a control. By default, all.
        **look
            As for every mark.
        """
        if not isinstance(recursion, Recursion):
            raise TypeError(f"recursion must be a Recursion, not {recursion!r}.")
        check_choice("show", show, ("paths", "mean", "variance", "end", "histogram"))
        if show == "variance" and recursion._data["runs"] < 2:
            raise ValueError("A variance needs a Recursion with runs=2 or more.")
        point = Formula([recursion.t if x is None else x, y], recursion._state)
        last = Formula([recursion._data["steps"] if until is None else until])
        return self._add("run", look, formula=point, recursion=recursion, show=show, until=last)

    def region(self, condition: Any, *, over: tuple[Any, Any], **look: str) -> Self:
        """Shade where a condition holds. ``over`` names the symbols of the two axes.

        A ``sympy.Poly`` stands for the condition that all its roots are inside the unit circle.
        """
        roots = getattr(condition, "is_Poly", False)
        parts = _coefficients(condition, condition.gen) if roots else [condition]
        return self._add("region", look, formula=Formula(parts, list(over)), roots=roots)

    def handle(self, x: Any, y: Any, **look: str) -> Self:
        """Add a point that the reader drags, to move the `Range` of each of two symbols.

        A ``label`` is written beside it. In a page with no kernel, a labelled point takes the
        place of its two sliders.
        """
        return self._add("handle", {"color": "ink", **look}, formula=Formula([x, y]), moves=(x, y))

    def note(self, text: str, *values: Any, when: Any = True, **look: str) -> Self:
        """Write `text` under the chart while `when` holds, with `values` in fields like {:.2f}."""
        check_plain(text)
        if len(FIELD.findall(text)) != len(values):
            raise ValueError(f"{text!r} needs one field, such as {{:.2f}}, for each of {values}.")
        fields = Formula([when, *values])
        return self._add("note", {"color": "ink"} | look, text=text, formula=fields)


def _pairs(xs: Any, ys: Any) -> Formula:
    """Return x, y, x, y, ... One value may stand for a whole list."""
    across, up = (np.asarray(values, dtype=object).ravel() for values in (xs, ys))
    if len(across) != len(up) and 1 not in (len(across), len(up)):
        raise ValueError(f"There are {len(across)} values of x but {len(up)} of y.")
    return Formula(list(np.stack(np.broadcast_arrays(across, up), axis=1).flat))


def _coefficients(polynomial: Any, z: Any) -> list[Any]:
    poly = polynomial.as_expr().as_poly(z)
    if poly is None or poly.degree() < 1:
        raise ValueError(f"{polynomial} is not a polynomial in {z} that has roots.")
    return list(poly.all_coeffs())


def _ticks(limits: list[float], whole: bool) -> list[float]:
    low, high = limits
    ticks = MaxNLocator(5, steps=[1, 2, 5, 10], integer=whole).tick_values(low, high)
    slack = 1e-9 * (high - low)
    return [float(f"{t:.10g}") for t in ticks if low - slack <= t <= high + slack]
