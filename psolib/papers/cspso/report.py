"""The CSPSO paper's Table 2 and two figures, beside ours."""

from collections.abc import Iterable

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure

from psolib import display, problems
from psolib.papers.cspso import protocol
from psolib.papers.cspso.protocol import GUESS, NAMES, READINGS, TABLE_2
from psolib.papers.data import published
from psolib.papers.experiment import Results

TITLES = {name: name.capitalize() for name in NAMES} | {"schwefel_2_22": "Schwefel 2.22"}
DRAWN = {"PSO": "PSO", "CS": "cuckoo search", "CSPSO": "CSPSO", "one r": "CSPSO, one r"}


def printed() -> pd.DataFrame:
    """Return Table 2's mean and sd, indexed by function and method."""
    return published("cspso_table2").replace({"HPSO": GUESS}).set_index(["function", "method"])


def costs(result: Results, labels: Iterable[str], statistic: str = "mean") -> pd.DataFrame:
    """Return a statistic of the final costs, with a row for each of the methods `labels`."""
    runs = result.table
    function = runs.problem.str.removesuffix(" shifted").rename("function")
    table = runs.best.groupby([runs.method, function]).agg(statistic).unstack()
    return table.loc[list(labels), list(NAMES)]


def joined(results: dict[str, Results], name: str) -> Results:
    """Return "paper", "shifted", "early" or "customary", with the further readings."""
    parts = results[name], results["further" if name == "paper" else f"further_{name}"]
    table = pd.concat([each.table for each in parts], ignore_index=True)
    curves = pd.concat([each.curves for each in parts], ignore_index=True)
    return Results(table, curves, parts[0].about)


def table_2(results: dict[str, Results]) -> pd.DataFrame:
    """Return every published mean and standard deviation beside ours."""
    theirs, labels = printed(), [*TABLE_2, "CSPSO"]
    mean, sd = (costs(results["paper"], labels, each).T.stack() for each in ("mean", "std"))
    columns = {"mean": theirs["mean"], "our mean": mean, "sd": theirs["sd"], "our sd": sd}
    return pd.DataFrame(columns).loc[theirs.index].reset_index()


def tables(results: dict[str, Results]) -> dict[str, pd.DataFrame]:
    """Return the report's tables, by title."""
    parts, note = ["PSO", *protocol.ABLATIONS, "CSPSO"], "† our guess at HPSO: breeding PSO"
    rivals = joined(results, "customary"), TABLE_2 | protocol.STRONG_F
    shown: dict[str, tuple[Results, Iterable[str]]] = {
        "Mean cost under each reading": (joined(results, "paper"), READINGS | protocol.FURTHER),
        "The same, with the optimum shifted": (results["shifted"], READINGS),
        "The basic PSO under the same readings": (results["further"], protocol.ALIKE),
        "Mean cost with each ingredient on and off": (results["paper"], parts),
        "The ingredients, with the optimum shifted": (results["shifted"], parts),
        "Shifted, with a reflecting wall": (results["reflecting"], protocol.REFLECTING),
        f"The rivals on the customary boxes ({note})": rivals,
    }
    means = {title: costs(*each).reset_index() for title, each in shown.items()}
    return {f"Table 2, as published and ours ({note})": table_2(results)} | means


def surfaces() -> Figure:
    """Draw Figure 1: the six functions in two dimensions."""
    fig, axes = plt.subplots(3, 2, figsize=(6.4, 7.6), subplot_kw={"projection": "3d"})
    for ax, name in zip(axes.flat, NAMES, strict=True):
        display.plot_surface(problems.get(name, 2, edge=50), ax=ax)
        ax.set(title=TITLES[name], xlabel="", ylabel="", zlabel="")
        ax.set(xticks=[-50, 0, 50], yticks=[-50, 0, 50])
        ax.locator_params(axis="z", nbins=3)
    return fig


def convergence(result: Results) -> Figure:
    """Draw Figure 2: the mean best cost, down to 1e-30."""
    fig, axes = plt.subplots(3, 2, figsize=(6.4, 6.8), sharex=True)
    curves = result.curves
    for ax, name in zip(axes.flat, NAMES, strict=True):
        for label, legend in DRAWN.items():
            curve = curves[(curves.method == label) & curves.problem.str.startswith(name)]
            ax.semilogy(curve.nit, curve["mean"].clip(lower=1e-30), label=legend)
        ax.set(title=TITLES[name])
    fig.supxlabel("iteration", fontsize="medium")
    fig.supylabel("mean best cost", fontsize="medium")
    fig.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    return fig


def figures(results: dict[str, Results]) -> dict[str, Figure]:
    """Return the paper's figures, by file name."""
    return {
        "figure1": surfaces(),
        "figure2": convergence(results["paper"]),
        "figure2_shifted": convergence(results["shifted"]),
    }
