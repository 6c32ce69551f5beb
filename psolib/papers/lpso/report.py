"""The L-PSO paper's six means and two figures, beside ours."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from psolib.papers.data import published
from psolib.papers.experiment import Results
from psolib.papers.lpso import protocol
from psolib.papers.lpso.protocol import BASELINES, FUNCTIONS, GENTLE, SWITCHES, baseline_of, tracks

DRAWN = {"C-PSO": "C0", "L-PSO": "C1", "exploit if stalled": "C2"}


def printed() -> pd.DataFrame:
    """Return the six published means, with a row for each method."""
    table = published("lpso_results").pivot(index="method", columns="function", values="mean_log10")
    return table[list(FUNCTIONS)]


def log_cost(runs: pd.DataFrame) -> pd.Series:
    """Return log10 of the final costs. Griewank cannot tell those below 1e-16 from 0."""
    return runs.best.clip(lower=1e-16).apply(np.log10)


def logs(runs: pd.DataFrame, statistic: str = "mean") -> pd.DataFrame:
    """Return a statistic of log10 of the final costs, with a row for each method."""
    table = log_cost(runs).groupby([runs.method, runs.problem]).agg(statistic).unstack()
    return table.loc[runs.method.unique(), runs.problem.unique()].rename_axis("method")


def joined(results: dict[str, Results], name: str) -> pd.DataFrame:
    """Return the runs of "readings", "early", "goals" or "shifted", with the further readings."""
    ending = "" if name == "readings" else f"_{name}"
    parts = [k for k in (name, f"further{ending}", f"coarse{ending}") if k in results]
    return pd.concat([results[k].table for k in parts], ignore_index=True)


def six_means(results: dict[str, Results]) -> pd.DataFrame:
    """Return each published mean beside ours, with our standard error."""
    runs = results["paper"].table
    columns = {"published": printed(), "measured": logs(runs), "standard error": logs(runs, "sem")}
    table = pd.concat(
        {k: v.reindex(["C-PSO", "L-PSO"]).stack() for k, v in columns.items()}, axis=1
    )
    return table.rename_axis(["method", "function"]).reset_index()


def gains(results: dict[str, Results]) -> pd.DataFrame:
    """Return the published gains in mean log10, and the gentle reading's with 95% margins."""
    runs, base = results["noise"].table, baseline_of(GENTLE)
    # In columns, since mypy takes a minute over a difference of rows.
    theirs, mean, error = printed().T, logs(runs).T, logs(runs, "sem").T
    columns = {
        "published": theirs["C-PSO"] - theirs["L-PSO"],
        "measured": mean[base] - mean[GENTLE],
        "margin": 1.96 * np.hypot(error[base], error[GENTLE]),
    }
    return pd.DataFrame(columns).rename_axis("function").reset_index()


def grid_gains(results: dict[str, Results]) -> pd.DataFrame:
    """Return each reading of the grid, worst first, with its gain averaged over the functions.

    "exact" says whether any run ended at the cost 0, which these functions have at the origin.
    """
    runs = results["grid"].table
    means = logs(runs).mean(axis=1)
    table = pd.DataFrame(protocol.GRID.values(), list(protocol.GRID)).fillna({"v_max": 0})
    bases = np.where(table.v_max > 0, means["C-PSO, v_max"], means["C-PSO"])
    table["exact"] = table.index.isin(runs.method[runs.best == 0])
    return table.assign(gain=bases - means.reindex(table.index)).dropna().sort_values("gain")


def tables(results: dict[str, Results]) -> dict[str, pd.DataFrame]:
    """Return the report's tables, by title."""
    titles = {
        "paper": "The same sample under each reading",
        "readings": "A larger sample, with each half of the method alone",
        "further": "Moving one at a time, and other thresholds",
        "coarse": "With few bins and a fixed landing point",
        "coarse_shifted": "The same, with the optimum shifted",
        "early": "After 50 iterations",
        "shifted": "With the optimum shifted",
        "bases": "On top of other methods",
    }
    goals = results["goals"].table.groupby(["method", "problem"], sort=False).success.mean()
    return {
        "Section 5: means of log10 of the final cost": six_means(results),
        **{title: logs(results[name].table).reset_index() for name, title in titles.items()},
        "The ten best readings of the grid": grid_gains(results).tail(10),
        f"Gains over C-PSO of “{GENTLE}”": gains(results),
        "Share of runs that reach Table 1's goal": goals.unstack(sort=False).reset_index(),
    }


def convergence(results: dict[str, Results]) -> Figure:
    """Draw Figure 1: the mean of log10 of the best cost."""
    fig, axes = plt.subplots(2, 2, figsize=(6.4, 5))
    curves = results["paper"].curves
    for ax, name in zip(axes.flat, FUNCTIONS, strict=False):
        for label, colour in DRAWN.items():
            curve = curves[(curves.method == label) & (curves.problem == name)]
            ax.plot(curve.nit, curve.mean_log10, color=colour, label=label)
        for label, marker in (("C-PSO", "o"), ("L-PSO", "x")):
            end = curve.nit.max(), printed().loc[label, name]
            ax.plot(*end, marker, color=DRAWN[label], label=f"{label}, published")
        ax.set(title=name.capitalize(), xlabel="iteration", ylabel="mean log₁₀ cost")
    axes[1, 1].axis("off")
    axes[1, 1].legend(*axes[0, 0].get_legend_handles_labels(), loc="center")
    return fig


def oscillation() -> Figure:
    """Draw Figure 2: the first coordinate of the first particle, on Griewank."""
    fig, axes = plt.subplots(len(DRAWN), sharex=True, sharey=True, figsize=(6.4, 4.8))
    for ax, (label, colour) in zip(axes, DRAWN.items(), strict=True):
        ax.plot(tracks((BASELINES | SWITCHES)[label], 1)[0, :, 0], color=colour, linewidth=1)
        ax.set(title=label, ylabel="$x_1$")
    axes[-1].set(xlabel="iteration")
    return fig


def specification_curve(results: dict[str, Results]) -> Figure:
    """Draw the gain of every reading in order, and beneath each the choices that make it."""
    table = grid_gains(results).reset_index()
    rows = {f"exploit: {k}": table.exploit == k for k in protocol.CHOICES["exploit"]}
    rows |= {f"{K} bins": table["K"] == K for K in protocol.CHOICES["K"]}
    rows |= {f"lands: {k}": table.within == k for k in protocol.CHOICES["within"]}
    rows |= {"evaluated": table.evaluated, "recount": table.recount, "speed limit": table.v_max > 0}
    fig, (top, bottom) = plt.subplots(2, sharex=True, figsize=(5.8, 6.2), layout="constrained")
    for k, label in enumerate(("no run hits the origin", "some runs hit it exactly")):
        top.plot(table.gain[table.exact == k], f"C{k}" + "o^"[k], ms=3, label=label)
        row, column = np.nonzero(np.array(list(rows.values())) & (table.exact == k).to_numpy())
        bottom.plot(column, row, f"C{k}|", ms=9)
    published = (printed().T["C-PSO"] - printed().T["L-PSO"]).mean()
    top.axhline(published, color="C6", ls="--", lw=1, label="the published gain")
    top.set(ylabel="gain in mean log₁₀ cost")
    top.legend(loc="upper left")
    bottom.set_yticks(range(len(rows)), list(rows))
    bottom.hlines([2.5, 6.5, 9.5], 0, len(table), color="C7", lw=0.6)
    bottom.set(xlabel="readings, from worst to best", ylim=(len(rows) - 0.4, -0.6))
    return fig


def figures(results: dict[str, Results]) -> dict[str, Figure]:
    """Return the paper's figures and the grid's, by file name."""
    grid = specification_curve(results)
    return {"figure1": convergence(results), "figure2": oscillation(), "grid": grid}
