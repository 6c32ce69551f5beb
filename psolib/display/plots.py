"""Plain plots. Each takes Matplotlib axes, or makes them, and returns them."""

from collections.abc import Callable, Mapping
from itertools import compress
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm
from numpy.typing import ArrayLike, NDArray

from psolib.display.style import BLUE, LANDSCAPE
from psolib.problems import Problem
from psolib.problems.variables import Variables


def plot_convergence(
    histories: Any,
    *,
    x: ArrayLike | None = None,
    quantiles: tuple[float, float] | None = (0.25, 0.75),
    log: bool = True,
    floor: float | None = None,
    ax: Axes | None = None,
    **line: Any,
) -> Axes:
    """Plot the median best cost of many runs, inside a band of quantiles.

    Parameters
    ----------
    histories
        The best cost by iteration: one history, an array of shape (runs, iterations), a list of
        histories or results, a table from `Runs.curve`, or a dict from labels to any of these. A
        run that stopped early keeps its last value.
    x
        Positions on the horizontal axis, such as counts of evaluations. By default, iterations.
    quantiles
        The edges of the band, or None for no band.
    log
        Use a logarithmic axis. An exact zero runs off its bottom edge. If a cost is negative,
        the axis stays linear.
    floor
        Draw lower costs at this value.
    ax
        Where to draw. By default, a new figure.
    **line
        Passed to ``ax.plot``, such as ``label`` or ``color``.

    Returns
    -------
    matplotlib.axes.Axes
    """
    if quantiles is not None and not 0 <= quantiles[0] <= quantiles[1] <= 1:
        raise ValueError(f"quantiles must be (low, high) between 0 and 1, not {quantiles}.")
    groups = histories if isinstance(histories, Mapping) else {line.pop("label", None): histories}
    tables = {label: _table(runs) for label, runs in groups.items()}
    ax = ax or plt.subplots()[1]
    for label, (iterations, table) in tables.items():
        costs = table if floor is None else np.maximum(table, floor)
        steps = iterations if x is None else np.asarray(x)
        if steps.shape != costs.shape[1:]:
            raise ValueError(
                f"x needs {costs.shape[1]} values, one an iteration, not {steps.size}."
            )
        (median,) = ax.plot(steps, np.median(costs, axis=0), label=label, **line)
        if quantiles is not None and len(costs) > 1:
            # Interpolating between an infinite cost and another is undefined: leave a gap.
            with np.errstate(invalid="ignore"):
                low, high = np.quantile(costs, quantiles, axis=0)
            ax.fill_between(steps, low, high, color=median.get_color(), alpha=0.2, linewidth=0)
    if log:
        ax.set_yscale("log" if ax.dataLim.y0 >= 0 and ax.dataLim.y1 > 0 else "linear")
    ax.set(xlabel="iteration" if x is None else "evaluations", ylabel="best cost")
    if any(label is not None for label in tables):
        ax.legend()
    return ax


def _table(runs: Any) -> tuple[NDArray[Any], NDArray[np.float64]]:
    """Return the iterations, and the histories as one array of shape (runs, iterations)."""
    if hasattr(runs, "columns"):  # a DataFrame, whose items would be its column labels
        frame = runs.T if runs.columns.name == "nit" else runs
        if frame.index.name != "nit":
            raise ValueError("A table must come from Runs.curve(method, problem).")
        return frame.index.to_numpy(), _table(frame.to_numpy().T)[1]
    runs = list(getattr(runs, "history", runs))
    rows = [runs] if runs and np.isscalar(runs[0]) else runs
    rows = [np.asarray(getattr(row, "history", row), dtype=float) for row in rows]
    if not rows or any(row.ndim != 1 or row.size == 0 for row in rows):
        raise ValueError("histories must hold at least one run, each a sequence of costs.")
    length = max(row.size for row in rows)
    padded = [np.pad(row, (0, length - row.size), mode="edge") for row in rows]
    return np.arange(length), np.array(padded)


def plot_contour(
    fun: Callable[..., Any],
    bounds: Any = None,
    *,
    vectorized: bool | None = None,
    levels: int = 12,
    resolution: int = 151,
    colorbar: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Draw a contour map of a function of two variables. Low ground is blue, like deep water.

    The bands cover equal areas, so a map shows its structure whatever the scale of the costs.

    Parameters
    ----------
    fun
        A problem from `psolib.problems` with ``dim=2``, or any function of a point.
    bounds
        Two (low, high) pairs. By default, ``fun.bounds``. A `Log` gets a logarithmic axis, and a
        `OneOf` shows the cost at the nearest of its values.
    vectorized
        Whether `fun` maps shape (n, 2) to (n,). By default, true only for a problem.
    levels
        The number of bands.
    resolution
        Grid points along each side.
    colorbar
        Add a scale of costs.
    ax
        Where to draw. By default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    x, y, cost, logs = _grid(fun, bounds, vectorized, resolution)
    ax = ax or plt.subplots(figsize=(5.4, 4.4))[1]
    edges = _bands(cost, levels)
    bands = ax.contourf(x, y, cost, edges, cmap=LANDSCAPE, norm=BoundaryNorm(edges, LANDSCAPE.N))
    ax.contour(bands, colors=BLUE, linewidths=0.3, alpha=0.4, linestyles="solid")
    if colorbar:
        ax.figure.colorbar(bands, ax=ax, label="cost", format="%.3g")
    ax.set(xlabel="$x_1$", ylabel="$x_2$", xlim=x[0, [0, -1]], ylim=y[[0, -1], 0])
    for set_scale in compress((ax.set_xscale, ax.set_yscale), logs):
        set_scale("log")
    ax.set_box_aspect(1)
    return ax


def plot_surface(
    fun: Callable[..., Any],
    bounds: Any = None,
    *,
    vectorized: bool | None = None,
    resolution: int = 70,
    ax: Any = None,
) -> Axes:
    """Draw a function of two variables as a surface.

    Parameters
    ----------
    fun, bounds, vectorized, resolution
        As in `plot_contour`.
    ax
        Axes made with ``projection="3d"``. By default, a new figure.

    Returns
    -------
    mpl_toolkits.mplot3d.Axes3D
    """
    if ax is not None and ax.name != "3d":
        raise ValueError('A surface needs 3-D axes: plt.subplots(subplot_kw={"projection": "3d"}).')
    x, y, cost, logs = _grid(fun, bounds, vectorized, resolution)
    ax = ax or plt.subplots(figsize=(5.4, 4.4), subplot_kw={"projection": "3d"})[1]
    # Matplotlib's 3-D axes have no logarithmic scale.
    x, y = (np.log10(a) if log else a for a, log in zip((x, y), logs, strict=True))
    first, second = np.where(logs, r"\log_{10} ", "")
    ax.plot_surface(x, y, cost, cmap="good_r", rstride=1, cstride=1, lw=0.1, edgecolor=BLUE)
    ax.set(xlabel=f"${first}x_1$", ylabel=f"${second}x_2$", zlabel="cost")
    ax.locator_params(nbins=4)
    ax.set_box_aspect(None, zoom=0.85)  # Matplotlib's layout leaves no room for the labels
    return ax


def variables_of(fun: Callable[..., Any], bounds: Any) -> Variables:
    """Read the bounds of a function of two variables, in any form that `minimize` takes."""
    if bounds is None and (bounds := getattr(fun, "bounds", None)) is None:
        raise ValueError("This function has no bounds of its own: pass bounds=[(low, high)] * 2.")
    variables = Variables(bounds)
    if len(variables.bounds) != 2 or not variables.given.width.all():
        raise ValueError(
            f"A map needs two (low, high) pairs with low < high, not {variables.bounds!r:.200}. "
            "For a test function, use problems.get(name, dim=2)."
        )
    return variables


def is_vectorized(fun: Callable[..., Any], vectorized: bool | None) -> bool:
    """Return whether to call `fun` on many points at once."""
    return isinstance(fun, Problem) if vectorized is None else vectorized


def _grid(fun: Any, bounds: Any, vectorized: bool | None, resolution: int) -> list[NDArray[Any]]:
    """Return x, y and the cost at each point of a map, and which of its axes are logarithmic."""
    variables = variables_of(fun, bounds)
    sides = zip(variables.given.low, variables.given.high, variables.log, strict=True)
    ticks = ((np.geomspace if log else np.linspace)(a, b, resolution) for a, b, log in sides)
    x, y = np.meshgrid(*ticks)
    points = variables.from_steps(variables.to_steps(np.c_[x.ravel(), y.ravel()]))  # if listed
    costs = fun(points) if is_vectorized(fun, vectorized) else [fun(point) for point in points]
    cost = np.asarray(costs, dtype=float)
    if cost.size != x.size:
        raise ValueError(f"fun must give one cost a point, but gave {cost.size} for {x.size}.")
    if not np.isfinite(cost).any():
        raise ValueError("fun has no finite value inside the bounds, so there is nothing to draw.")
    return [x, y, np.where(np.isfinite(cost), cost, np.nan).reshape(x.shape), variables.log]


def _bands(cost: NDArray[np.float64], levels: int) -> NDArray[np.float64]:
    edges = np.unique(np.nanquantile(cost, np.linspace(0, 1, levels + 1)))
    return edges if edges.size > 1 else edges[0] + max(1, abs(edges[0])) * np.array([-1.0, 1.0])
