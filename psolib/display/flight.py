"""The live swarm: a real run, beside the point of the (w, C) plane that sets its constants."""

from collections.abc import Iterable, Mapping
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from psolib.checks import check_choice, check_count
from psolib.display import plane
from psolib.display.controls import by_number, menu
from psolib.display.explorer import Explorer
from psolib.display.frames import snapshot
from psolib.display.player import backdrop
from psolib.display.plots import plot_contour
from psolib.display.regions import draw_regions, region_names
from psolib.display.scripts import asset, generator_state
from psolib.display.style import BLUE, INK, ORANGE, RED, STYLE
from psolib.draws import root_seed
from psolib.methods.pso import PSO
from psolib.optimize.minimize import minimize
from psolib.parts.walls import WALLS
from psolib.problems import Problem, get

SEEDS = 24  # that the button "New swarm" goes through
FAR = 1e30  # JSON has no infinity


def live_swarm(
    functions: Any = "sphere",
    *,
    w: float = 0.7,
    c1: float = 1.5,
    c2: float = 1.5,
    dim: int = 2,
    regions: Iterable[str] = (),
    split: bool = False,
    presets: Mapping[str, tuple[float, float, float]] | None = None,
    v_max: Any = None,
    wall: Any = "free",
    topology: Any = "global",
    n_particles: int = 12,
    iterations: int = 150,
    rng: int | np.random.Generator = 0,
) -> Explorer:
    """Drag a point across the (w, c1 + c2) plane, and watch a real swarm respond.

    Each setting is a whole run of plain PSO, on the same random numbers. With a kernel
    `psolib.minimize` makes it. Without one the page does, with the same rules exported by SymPy.

    The last iteration gives the run a word, and leaves a mark on the plane. With lengths as shares
    of the box's diagonal, the swarm *explodes* if its size (the mean distance to g) is above 1. It
    *freezes* if g is over 0.001 from the minimum and the mean step is under a hundredth of that
    distance. It *settles* if both size and distance are under 0.01. Otherwise it *roams*.
    Swarms of one kind in one page share their marks, and their point too if it starts in one place.

    Parameters
    ----------
    functions
        A name from `psolib.problems`, or a problem with a minimizer; a list or dict makes a menu.
        In more than two dimensions the map is the slice through the minimum.
    w, c1, c2
        Where the point starts: w from -1.1 to 1.1, and c1 + c2 from 0.05 to 8.
    dim
        The number of variables of a function that is given by name. In 2, few swarms freeze.
    regions
        The boundaries to draw, as in `plot_regions`. The travelling edge is measured for this
        swarm's size and dimension, with the global topology and no speed limit.
    split
        Add a slider for c1 / (c1 + c2).
    presets
        Buttons: a dict from names to (w, c1, c2).
    v_max, wall, topology
        As for `psolib.methods.PSO`, by name; a list or dict makes a menu. The topology is
        "global", "ring" or "von_neumann".
    n_particles, iterations
        The size of the swarm and the length of its run.
    rng
        The seed. The button "New swarm" counts up from it.

    Returns
    -------
    Explorer
        Shown when it is the last expression of a cell.

    Examples
    --------
    >>> explorer = live_swarm(["sphere", "rastrigin"], regions=["order2"], v_max=[None, 0.1])
    """
    menus = {
        "function": menu("landscape", functions),
        "v_max": menu("speed limit", v_max),
        "wall": menu("wall", wall),
        "topology": menu("topology", topology),
    }
    funs = [_problem(f, dim) for f in menus["function"].values]
    limits, walls, topologies = (menus[name].values for name in ("v_max", "wall", "topology"))
    regions, D = region_names(regions), funs[0].dim
    if "travelling" in regions and any(fun.dim != D for fun in funs):
        raise ValueError("The travelling edge depends on the dimension, so give the functions one.")
    for name in walls:
        check_choice("wall", name, WALLS)
    for name in topologies:
        check_choice("topology", name, ("global", "ring", "von_neumann"))
    methods = [PSO(n_particles=n_particles, v_max=limit) for limit in limits]  # checks them
    n_particles, iterations = methods[0].n_particles, check_count("iterations", iterations, 1)
    start, first_seed = plane.point(w, c1, c2), root_seed(rng)
    points = {name: plane.point(*setting) for name, setting in (presets or {}).items()}

    def compute(w: float, total: float, share: float, seed: int, **chosen: int) -> dict[str, Any]:
        parts = {name: menus[name].values[chosen[name]] for name in ("v_max", "wall", "topology")}
        c1, c2 = share * total, (1 - share) * total
        method = PSO(w=w, c1=c1, c2=c2, n_particles=n_particles, **parts)
        run = fly(funs[chosen["function"]], method, iterations, first_seed + seed)
        return {**run, "map": chosen["function"], "of": [w, total, share]}

    def formulas() -> str:
        from psolib.display import flight_rules  # SymPy is slow to load

        rules = flight_rules.rules(funs, limits, walls, topologies, n_particles)
        return rules + asset("draws.js", "run.js")

    sliders = {k: each for k, each in plane.sliders(**start).items() if split or k != "share"}
    menus["v_max"].names = ["none" if text == "None" else text for text in menus["v_max"].names]
    used = {point["share"] for point in (start, *points.values())}
    shares = sorted(used | {k / 8 for k in range(9) if split})
    return Explorer(
        _controls={**sliders, **by_number(menus)},
        _hidden={"share": start["share"], "seed": 0, **dict.fromkeys(menus, 0)},
        _compute=compute,
        _script=asset("dom.js", "chart.js", "handle.js", "plane.js", "sky.js", "flight.js"),
        _formulas=formulas,
        _still=lambda run: _still(run, funs[0], regions),
        _alt="A point in the plane of w and c1 + c2. Beside it a swarm with those constants flies "
        "over a contour map, and a chart follows its size and its distance from the minimum.",
        _setup={
            "shares": shares,
            "regions": plane.tables(regions, shares, n_particles, D),
            "presets": points,
            "parts": {"v_max": menus["v_max"].names, "wall": walls, "topology": topologies},
            "maps": [_map(fun) for fun in funs],
            "seeds": [generator_state(first_seed + k) for k in range(SEEDS)],
            "particles": n_particles,
            "iterations": iterations,
        },
    )


def fly(fun: Problem, method: PSO, iterations: int, seed: int) -> dict[str, Any]:
    """Make one run, with positions as shares of the map. ``assets/run.js`` is its static twin."""
    low, high = np.transpose(fun.bounds)
    with np.errstate(all="ignore"):  # an explosion may overflow
        options: dict[str, Any] = {"max_iter": iterations, "rng": seed, "record": True}
        trace: Any = minimize(fun, fun.bounds, method=method, vectorized=True, **options).trace
        x, g = trace["x"], trace["g"]
        run = {
            **{name: ((trace[name] - low) / (high - low))[..., :2] for name in "xpg"},
            "size": np.linalg.norm(x - g[:, None], axis=-1).mean(axis=1),
            "distance": np.linalg.norm(g - fun.minimizer, axis=-1),
            "stride": np.linalg.norm(x[-1] - x[-2], axis=-1).mean(),
        }
    return {name: np.nan_to_num(a, nan=FAR).clip(-FAR, FAR).tolist() for name, a in run.items()}


def _problem(fun: Any, dim: int) -> Problem:
    fun = get(fun, dim=dim) if isinstance(fun, str) else fun
    if not isinstance(fun, Problem) or fun.minimizer is None or fun.dim < 2:
        raise ValueError(
            f"The live swarm needs a problem of two or more variables whose minimizer is known, "
            f"not {fun!r}. Use problems.Problem(name, function, bounds, minimizer=...)."
        )
    return fun


def _slice(fun: Problem) -> Problem:
    """Return the landscape along the first two coordinates, through the minimum."""

    def cost(x: np.ndarray) -> Any:
        return fun(np.c_[x, np.tile(fun.minimizer[2:], (len(x), 1))])

    return Problem(fun.name, cost, fun.bounds[:2])


def _map(fun: Problem) -> dict[str, Any]:
    low, high = np.transpose(fun.bounds).tolist()
    image = backdrop(_slice(fun), np.array(fun.bounds[:2]), True)["image"]
    return {"image": image, "low": low, "high": high, "minimizer": fun.minimizer.tolist()}


def _still(run: dict[str, Any], fun: Problem, regions: list[str]) -> str:
    (w, total, share), t = run["of"], min(6, len(run["x"]) - 1)
    low, high = np.transpose(fun.bounds[:2])
    x, g = (low + np.array(run[name]) * (high - low) for name in "xg")
    with mpl.rc_context({**STYLE, "font.size": 9, "legend.fontsize": 8}):
        figure = Figure(figsize=(7.2, 4), dpi=140)
        axes = figure.subplot_mosaic("AB;CB", height_ratios=[2, 1])
        draw_regions(axes["A"], regions, share, N=x.shape[1], D=fun.dim)
        axes["A"].plot(w, total, "o", color=INK, label="this swarm")
        axes["A"].legend(loc="upper left")
        ax = plot_contour(_slice(fun), ax=axes["B"])
        ax.plot(*x[max(0, t - 2) : t + 1].transpose(2, 0, 1), color=INK, linewidth=0.7, alpha=0.4)
        ax.plot(*x[t].T, "o", color=INK)
        ax.plot(*g[t], "*", color=RED, markersize=13, mec="white")
        ax.set_title(f"the swarm at iteration {t}")
        axes["C"].semilogy(run["size"], color=ORANGE, label="size of the swarm")
        axes["C"].semilogy(run["distance"], color=BLUE, label="from g to the minimum")
        axes["C"].set_xlabel("iteration $t$")
        axes["C"].legend()
        return snapshot(figure)
