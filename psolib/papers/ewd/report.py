"""Table 3 and Figures 1 and 2, published beside measured."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from psolib import stats
from psolib.papers.data import published
from psolib.papers.ewd.protocol import DELAYS, EWD, FUNCTIONS
from psolib.papers.experiment import Results
from psolib.papers.verdicts import pick

STATISTICS = ("min", "mean", "spread")


def printed() -> pd.DataFrame:
    """Return the paper's Table 3, by function and method. Its "variance" is called spread."""
    return published("ewd_table3").set_index(["function", "method"])


def measured(runs: pd.DataFrame) -> pd.DataFrame:
    """Return our runs in the form of `printed`, with the standard deviation as the spread."""
    table = stats.summary(runs).rename(columns={"problem": "function", "std": "spread"})
    return table.set_index(["function", "method"])[list(STATISTICS)]


def wide(runs: pd.DataFrame, statistic: str) -> pd.DataFrame:
    """Return a statistic of the best costs: a row for each function, a column for each method."""
    table = stats.summary(runs).pivot(index="problem", columns="method", values=statistic)
    return table.loc[runs.problem.unique(), runs.method.unique()].rename_axis(columns=None)


def table3(results: dict[str, Results]) -> pd.DataFrame:
    """Return every number of Table 3 beside ours, under each wall."""
    clip, absorb = (measured(results[name].table) for name in ("table3", "absorb"))
    sources = {"published": printed(), "clip": clip, "absorb": absorb}
    columns = {(s, name): each[s] for s in STATISTICS for name, each in sources.items()}
    return pd.DataFrame(columns).loc[printed().index]


def by_limit(results: dict[str, Results], part: str = "table") -> dict[float, pd.DataFrame]:
    """Return the "table" or the "curves" behind a clipping wall, under each speed limit."""
    frames = {0.05: getattr(results["limit_0.05"], part), 0.2: getattr(results["table3"], part)}
    return {v: each[each.method != "MDPSO"] for v, each in frames.items()}


def _means(samples: dict[Any, pd.DataFrame]) -> pd.DataFrame:
    """Return the published mean costs beside those of each sample, where all have one."""
    means = {label: measured(runs)["mean"] for label, runs in samples.items()}
    return pd.DataFrame({"published": printed()["mean"]} | means).dropna().reset_index()


def by_delay(results: dict[str, Results], part: str = "table") -> pd.DataFrame:
    """Return the "table" or the "curves" of Figure 1, whose N = 125 is Table 3's PSO-EWD."""
    chosen = pick(getattr(results["table3"], part), {EWD: "N = 125"})
    both = pd.concat([getattr(results["delays"], part), chosen])
    return pd.concat([both[both.method == f"N = {n}"] for n in DELAYS], ignore_index=True)


def against_ewd(runs: pd.DataFrame) -> pd.DataFrame:
    """Return how often PSO-EWD beats each other method, and by what factor of median cost.

    The tests are rank-sum tests with Holm's correction over one method's functions. The factor is
    a geometric mean over the functions; costs below 1e-8 count as 1e-8.
    """
    logs = wide(runs, "median").clip(lower=1e-8).apply(np.log10)
    others = logs.columns.drop(EWD)
    tests = pd.concat(stats.pairwise(runs[runs.method.isin([EWD, k])], EWD) for k in others)
    factors = [10 ** (logs[k] - logs[EWD]).mean() for k in others]
    return stats.win_tie_loss(tests.reset_index()).assign(factor=factors)


def with_controls(results: dict[str, Results]) -> pd.DataFrame:
    """Return the runs of Table 3's PSO-EWD and of the controls of the same length."""
    return pd.concat([pick(results["table3"].table, {EWD: EWD}), results["controls"].table])


def centre_bias(results: dict[str, Results]) -> pd.DataFrame:
    """Return PSO-EWD's median costs before and after each optimum is shifted."""
    runs = pd.concat([pick(results["variants"].table, {EWD: EWD}), results["shifted"].table])
    return stats.centre_bias(runs, {name: f"{name} shifted" for name in FUNCTIONS})


def tables(results: dict[str, Results]) -> dict[str, pd.DataFrame]:
    """Return Table 3 with its tests, the end of Figure 1, and our own experiments."""
    table, bias = table3(results), centre_bias(results).drop(columns=["method", "a12", "p"])
    orders = {"together": results["table3"].table, "one at a time": results["turns"].table}
    return {
        **{f"Table 3, {s}: published, and by wall": table[s].reset_index() for s in STATISTICS},
        "Table 3, mean: published, and by speed limit": _means(by_limit(results)),
        "Table 3, mean: by order of updates": _means(orders),
        "PSO-EWD against each, clipping wall": against_ewd(results["table3"].table),
        "The same, absorbing wall": against_ewd(results["absorb"].table),
        "Figure 1: final mean costs": wide(by_delay(results), "mean").reset_index(),
        "Controls: median costs": wide(with_controls(results), "median").reset_index(),
        "PSO-EWD against the controls": against_ewd(with_controls(results)),
        "PSO-EWD against its variants, in shorter runs": against_ewd(results["variants"].table),
        "PSO-EWD with the optimum shifted: median costs": bias,
    }


def plot_means(curves: pd.DataFrame, problem: str, ax: Axes) -> None:
    """Draw one panel as the paper does: the logarithm of each method's mean cost."""
    for label, curve in curves[curves.problem == problem].groupby("method", sort=False):
        ax.plot(curve.nit, np.log10(curve["mean"].where(curve["mean"] > 0)), label=label)
    ax.set(xlabel="iteration", ylabel="log$_{10}$ mean cost")
    ax.locator_params(nbins=4)


def nine_panels(curves: pd.DataFrame) -> Figure:
    """Return a panel for each function, with the legend in the tenth place."""
    figure, axes = plt.subplots(5, 2, figsize=(7, 10.5), layout="constrained")
    for number, (problem, ax) in enumerate(zip(FUNCTIONS, axes.flat, strict=False), 1):
        plot_means(curves, problem, ax)
        ax.set_title(f"$f_{number}$  {problem}", loc="left")
    axes[-1, -1].legend(handles=axes[0, 0].lines, loc="center")
    axes[-1, -1].set_axis_off()
    return figure


def figures(results: dict[str, Results]) -> dict[str, Figure]:
    """Return Figures 1 and 2, and Figure 2 again with an absorbing wall."""
    return {
        "figure1": nine_panels(by_delay(results, "curves")),
        "figure2": nine_panels(results["table3"].curves),
        "figure2_absorb": nine_panels(results["absorb"].curves),
    }
