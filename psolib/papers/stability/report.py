"""Tables 1, 2 and 5 and Figures 1-5, published beside measured."""

import pandas as pd
from matplotlib.figure import Figure

from psolib.papers.data import published
from psolib.papers.experiment import Results
from psolib.papers.stability.formulas import table1, table2
from psolib.papers.stability.protocol import GOALS, LENGTHS

_STYLES = {"LDW1": "C0--", "LDW2": "C0-", "NLDW1": "C1--", "NLDW2": "C1-", "CFM": "C2-."}


def table5(runs: pd.DataFrame) -> pd.DataFrame:
    """Summarise runs in the form of Table 5.

    Parameters
    ----------
    runs : pandas.DataFrame
        The table of a study with a target.

    Returns
    -------
    pandas.DataFrame
        Columns function, method, success_rate, and the min, max, mean, sd and sd_rank of the
        iterations. As in the paper, these four count only the runs that reached the target.
    """
    runs = runs.assign(function=runs.problem, nit=runs.nit.where(runs.success))
    cells = runs.groupby(["function", "method"], sort=False)
    table = cells.nit.agg(min="min", max="max", mean="mean", sd="std")
    table.insert(0, "success_rate", cells.success.mean())
    table["sd_rank"] = table.groupby("function").sd.rank(method="min")
    return table.reset_index()


def readings(results: dict[str, Results]) -> dict[str, pd.DataFrame]:
    """Return the runs under the literal reading, the other, and then each variation."""

    def joined(suffix: str, on_f6: str = "") -> pd.DataFrame:
        names = [f + suffix for f in GOALS] + [f"schaffer_f6_{on_f6}"] * bool(on_f6)
        runs = pd.concat([results[name].table for name in names], ignore_index=True)
        return runs.drop_duplicates(["method", "problem", "run"], keep="last")

    return {
        "w returns to its initial value": joined("_initial_many"),
        "on f6, eq. 31 lasts 500": joined("_initial_many", "initial_500"),
        "w keeps its final value": joined("_many"),
        "final w, one at a time": joined("_turns"),
        "final w, clipping wall": joined("_clip"),
    } | {f"final w, f6's schedules last {n:,}": joined("_many", str(n)) for n in LENGTHS}


def tables(results: dict[str, Results]) -> dict[str, pd.DataFrame]:
    """Return Tables 1, 2 and 5, the last under each reading."""
    found = {
        "Table 1: the mean position, as weights on x0 and p": table1(),
        "Table 2: variance coefficients": table2(),
    }
    for name, runs in readings(results).items():
        found[f"Table 5: iterations to the goal ({name})"] = published("stability_table5").merge(
            table5(runs), on=["function", "method"], suffixes=(" published", " measured")
        )
    return found


def figures(results: dict[str, Results]) -> dict[str, Figure]:
    """Return Figures 1-5: the median best cost on each function, down to its goal."""
    drawn = {}
    for number, (function, goal) in enumerate(GOALS.items(), start=1):
        figure = drawn[f"figure{number}_{function}"] = Figure(layout="constrained")
        ax, curves = figure.subplots(), results[f"{function}_initial"].curves
        for method, style in _STYLES.items():
            curve = curves[curves.method == method]
            curve = curve.iloc[: (curve["median"] > goal).sum() + 1]
            ax.semilogy(curve.nit, curve["median"], style, label=method)
        ax.axhline(goal, color="grey", linestyle=":", label="goal")
        ax.set(xlabel="iteration", ylabel=f"median best cost on {function}")
        ax.legend()
    return drawn
