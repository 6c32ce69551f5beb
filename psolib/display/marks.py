"""Evaluate a sheet's marks in NumPy, and draw its still. ``assets/marks.js`` is the page's twin."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from psolib.display.frames import snapshot
from psolib.display.panels import FIELD, STYLES
from psolib.display.sheet import Sheet
from psolib.display.style import COLOURS, STYLE
from psolib.draws import Draws

SAMPLES, PATHS, BINS = 400, 8, 40
Data = Mapping[str, Any]


def lines(sheet: Sheet, panel: Data, mark: Data, c: Sequence[float]) -> list[np.ndarray]:
    """Return a mark's points at the controls' values c, as arrays of shape (n, 2)."""
    match mark["kind"]:
        case "circle":
            angle = np.linspace(0, 2 * np.pi, SAMPLES + 1)
            return [np.c_[np.cos(angle), np.sin(angle)]]
        case "curve":
            low, high = sheet.evaluate(mark["ends"], c)
            along = np.linspace(low, high, SAMPLES + 1)
            return [sheet.evaluate(mark["formula"], c, [along]).T]
        case "roots":
            coefficients = sheet.evaluate(mark["formula"], c)
            roots = np.roots(coefficients) if np.isfinite(coefficients).all() else np.empty(0)
            return [np.c_[roots.real, roots.imag]]
        case "run":
            return _run(sheet, panel, mark, c)
    return [sheet.evaluate(mark["formula"], c).reshape(-1, 2)]


def _run(sheet: Sheet, panel: Data, mark: Data, c: Sequence[float]) -> list[np.ndarray]:
    recursion, draw = sheet.recursions[mark["recursion"]], Draws(0)
    runs, draws = recursion["runs"], recursion["draws"]

    def fresh() -> np.ndarray:
        return draw.uniform(runs, draws)[0].T

    first = sheet.evaluate(recursion["start"], c, (), fresh())
    states = [first.reshape(len(first), -1) + np.zeros(runs)]
    last = np.clip(np.floor(sheet.evaluate(mark["until"], c)[0] + 0.5), 0, recursion["steps"])
    for _ in range(int(last)):
        states.append(sheet.evaluate(recursion["step"], c, states[-1], fresh()))
    x, y = sheet.evaluate(mark["formula"], c, np.transpose(states, (1, 2, 0)))
    match mark["show"]:
        case "paths":
            return list(np.stack([x, y], axis=-1)[:PATHS])
        case "mean":
            return [np.c_[x.mean(axis=0), y.mean(axis=0)]]
        case "variance":
            return [np.c_[x.mean(axis=0), y.var(axis=0, ddof=1)]]
        case "end":
            return [np.c_[x[:, -1], y[:, -1]]]
    edges = np.linspace(panel["x"][0], panel["x"][1], BINS + 1)
    density = np.histogram(y[:, -1], edges)[0] / (runs * np.diff(edges))
    return [np.c_[edges.repeat(2), np.r_[0, density.repeat(2), 0]]]


def _roots_inside(a: np.ndarray) -> np.ndarray:
    """Say whether a polynomial's roots are all inside the unit circle, by Schur and Cohn's test."""
    inside = np.ones(a.shape[1:], bool)
    while len(a) > 1:
        k = a[-1] / a[0]
        inside &= abs(k) < 1
        a = (a - k * a[::-1])[:-1]
    return inside


def still(sheet: Sheet, c: Sequence[float]) -> str:
    """Draw the panels with Matplotlib."""
    count = len(sheet.panels)
    columns, rows = min(count, 2), (count + 1) // 2
    with mpl.rc_context({**STYLE, "font.size": 9, "legend.fontsize": 8}), np.errstate(all="ignore"):
        figure = Figure(figsize=(7.2, 3 * rows), dpi=130)
        for i, panel in enumerate(sheet.panels):
            ax = figure.add_subplot(rows, columns, i + 1)
            for mark in panel["marks"]:
                _draw(ax, sheet, panel, mark, c)
            ax.set(**{name: panel[name] for name in ("title", "xlabel", "ylabel", "xticks")})
            if panel["log"]:
                ax.set_yscale("log", nonpositive="mask")
            ax.set(xlim=panel["x"], ylim=np.power(10, panel["y"]) if panel["log"] else panel["y"])
            ax.set_aspect("equal" if panel["equal"] else "auto")
            if ax.get_legend_handles_labels()[0]:
                ax.legend()
        return snapshot(figure)


def _draw(ax: Axes, sheet: Sheet, panel: Data, mark: Data, c: Sequence[float]) -> None:
    kind, color, style = mark["kind"], COLOURS[mark["color"]], STYLES[mark["style"]]
    label = mark["label"] or None
    if kind == "note":
        when, *values = sheet.evaluate(mark["formula"], c)
        text = FIELD.sub(lambda f: format(values.pop(0), (f[1] or ":.3g")[1:]), mark["text"])
        ax.plot([], [], " ", label=text if when else None)
    elif kind == "region":
        x, y = np.meshgrid(*(np.linspace(panel[k][0], panel[k][1], 300) for k in "xy"))
        y = 10**y if panel["log"] else y
        grid = sheet.evaluate(mark["formula"], c, [x, y])
        inside = _roots_inside(grid) if mark["roots"] else grid[0]
        ax.contourf(x, y, inside, [0.5, 1.5], colors=[color], alpha=0.2)
        ax.fill([], [], color=color, alpha=0.3, label=label)
    else:
        paths, show = lines(sheet, panel, mark, c), mark.get("show")
        style = "o" if kind in ("points", "roots", "handle") else "." if show == "end" else style
        look: Data = {"lw": 0.8, "alpha": 0.6} if len(paths) > 1 else {}
        for i, path in enumerate(paths):
            x, y = path.clip(-1e100, 1e100).T
            ax.plot(x, y, style, color=color, label=None if i else label, **look)
            if kind == "circle" or show == "histogram":
                ax.fill(x, y, color=color, alpha=0.15)
