"""The swarm player: recorded runs over a contour map, to play, pause and scrub."""

from collections.abc import Callable
from functools import cache
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from psolib import problems
from psolib.display.animation import draw_swarm, recorded
from psolib.display.controls import by_number, menu
from psolib.display.explorer import Explorer
from psolib.display.frames import snapshot
from psolib.display.plots import is_vectorized, plot_contour, variables_of
from psolib.display.scripts import asset
from psolib.display.style import STYLE
from psolib.optimize.minimize import minimize
from psolib.problems.variables import Variables

GRID = 2000  # positions travel to the page as whole numbers of 1/GRID of the box


def swarm_player(
    methods: Any = "pso",
    functions: Any = ("sphere", "rastrigin", "rosenbrock"),
    *,
    bounds: Any = None,
    vectorized: bool | None = None,
    iterations: int = 60,
    rng: int | np.random.Generator = 0,
) -> Explorer:
    """Watch particles, velocities and bests move over a contour map.

    Parameters
    ----------
    methods
        A method's name or a method, a list of them, or a dict from labels to them.
    functions
        Likewise: names from `psolib.problems`, problems with ``dim=2``, or your own functions
        of a point in two dimensions.
    bounds
        Two entries, as for `minimize`, for every function. By default, each function's own.
    vectorized
        Whether your functions map shape (n, 2) to (n,). By default, true only for a problem.
    iterations
        The length of each run.
    rng
        The seed. Every run gets the same one.

    Returns
    -------
    Explorer
        Shown when it is the last expression of a cell. It has a menu for the methods and one for
        the functions, wherever there is more than one.

    Examples
    --------
    >>> player = swarm_player(["pso", "ldiw"], lambda x: abs(x).sum(), bounds=[(-1, 2)] * 2)
    """
    method_menu, function_menu = menu("method", methods), menu("function", functions)
    funs = [problems.get(f, dim=2) if isinstance(f, str) else f for f in function_menu.values]
    boxes = [variables_of(fun, bounds).bounds for fun in funs]
    seed = int(rng.integers(2**32)) if isinstance(rng, np.random.Generator) else rng

    @cache
    def run(method: int, function: int) -> Any:
        return minimize(
            funs[function],
            boxes[function],
            method=method_menu.values[method],
            vectorized=is_vectorized(funs[function], vectorized),
            max_iter=iterations,
            rng=seed,
            record=True,
        )

    def pack(method: int = 0, function: int = 0) -> dict[str, Any]:
        result, variables = run(method, function), Variables(boxes[function])
        x, v, p, g = recorded(result).values()
        points = {name: _on_map(at, variables) for name, at in zip("xpg", (x, p, g), strict=True)}
        points["v"] = points["x"] - _on_map(x - v, variables)
        best = [float(f"{cost:.6g}") if np.isfinite(cost) else None for cost in result.history]
        return {"map": function, "best": best} | {name: _whole(at) for name, at in points.items()}

    def still(_: Any) -> str:
        with mpl.rc_context(STYLE):
            figure = Figure(figsize=(6.4, 4.4))
            ax = plot_contour(funs[0], boxes[0], vectorized=vectorized, ax=figure.subplots())
            draw_swarm(run(0, 0), ax)(run(0, 0).nit // 10)
            return snapshot(figure)

    return Explorer(
        _controls=by_number({"method": method_menu, "function": function_menu}),
        _compute=pack,
        _script=asset("dom.js", "chart.js", "player.js"),
        _still=still,
        _alt="Particles with their velocities, personal bests and global best on a contour map.",
        _setup={
            "grid": GRID,
            "maps": [backdrop(f, box, vectorized) for f, box in zip(funs, boxes, strict=True)],
        },
    )


def _on_map(points: Any, variables: Variables) -> Any:
    """Return the places of `points` on a map whose sides run from 0 to GRID."""
    low, high = variables.given.low, variables.given.high
    points = np.where(variables.log, np.maximum(points, low), points)
    at, low, high = map(variables.scaled, (points, low, high))
    return (at - low) / (high - low) * GRID


def _whole(points: Any) -> list[list[int]]:
    """Flatten each iteration's points to x, y, x, y, ... A diverged particle stays off the map."""
    far = 1000 * GRID
    whole = np.nan_to_num(points, nan=far).clip(-far, far).round().astype(int)
    return whole.reshape(len(points), -1).tolist()


def backdrop(fun: Callable[..., Any], box: Any, vectorized: bool | None) -> dict[str, Any]:
    """Return a contour map for a page. It is see-through, so that it suits either theme."""
    figure = Figure(figsize=(4, 4), dpi=160, facecolor="none")
    figure.set_layout_engine("none")
    plot_contour(fun, box, vectorized=vectorized, ax=figure.add_axes((0, 0, 1, 1))).set_axis_off()
    image, given = snapshot(figure, transparent=True), Variables(box).given
    return {"image": image, "box": np.c_[given.low, given.high].tolist()}
