"""Table 2, its tests and Figure 4, published beside measured."""

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure

from psolib import stats
from psolib.papers.data import published
from psolib.papers.experiment import Results
from psolib.papers.fnppso.protocol import ABLATED, GOALS, METHODS

SIGNS = {"win": "+", "tie": "=", "loss": "-"}

# The last row of Table 2, and the mean iterations of section 4.3.
RANKS = dict(zip(METHODS, (5.79, 4.69, 4.02, 4.96, 5.21, 6.40, 2.83, 2.10), strict=True))
STEPS = {
    "FNPPSO": {"F1": 676, "F8": 56, "F11": 61, "F13": 11_982},
    "CSPSO†": {"F1": 3515, "F13": 18_605},
    "ASDPSO†": {"F13": 37_451},
}


def printed() -> pd.DataFrame:
    """Return the paper's Table 2 under our labels: problem, method, best (its mean) and sign."""
    table = published("fnppso_table2")
    table["method"] = table.method.map({label.rstrip("†"): label for label in METHODS})
    return table.rename(columns={"function": "problem", "mean": "best", "fnppso_versus": "sign"})


def means(table: pd.DataFrame) -> pd.DataFrame:
    """Return the mean best cost, with a row for each problem and a column for each method."""
    return table.pivot_table("best", "problem", "method", sort=False)


def table2(results: dict[str, Results]) -> pd.DataFrame:
    """Return every cell of Table 2. A sign says whether FNPPSO wins (+), ties or loses (-)."""
    runs, keys = results["table2"].table, ["problem", "method"]
    table = printed().set_index(keys).set_axis(["published", "published sign"], axis=1)
    table.insert(1, "measured", runs.groupby(keys).best.mean())
    for name, paired in (("signed-rank", True), ("rank-sum, Holm", False)):
        tests = stats.pairwise(runs, "FNPPSO", paired=paired, correct=not paired)
        table[name] = tests.set_index(keys).outcome.map(SIGNS)
    return table.fillna(dict.fromkeys(table.columns[2:], "")).reset_index()


def totals(results: dict[str, Results], cells: pd.DataFrame) -> pd.DataFrame:
    """Count FNPPSO's wins/ties/losses in the `cells` of `table2`, and add Friedman's ranks."""

    def count(signs: pd.Series) -> str:
        return "/".join(str((signs == sign).sum()) for sign in "+=-") if signs.iloc[0] else ""

    cells = cells.rename(columns={"published": "mean", "published sign": "published"})
    table = cells.groupby("method", sort=False)[list(cells.columns[4:])].agg(count)
    table["published rank"] = pd.Series(RANKS)
    table["measured rank"] = stats.friedman(results["table2"].table, by="mean").ranks
    return table.reset_index()


def readings(results: dict[str, Results], method: str) -> pd.DataFrame:
    """Return one method's mean costs, by problem: as published, and under each reading."""
    table = pd.DataFrame({"published": means(printed())[method]})
    for name, label in (("table2", "evaluations"), ("iterations", "iterations")):
        if method in (measured := means(results[name].table)):
            table[label] = measured[method]
    others = means(results["readings"].table).filter(regex=f"^{method}, ")
    return table.join(others.rename(columns=lambda label: label.removeprefix(f"{method}, ")))


def timed(results: dict[str, Results]) -> pd.DataFrame:
    """Return the runs that stop at section 4.3's goals, under both orders of updates."""
    return pd.concat([results["speed"].table, results["turns"].table], ignore_index=True)


def speed(results: dict[str, Results]) -> pd.DataFrame:
    """Return the mean iterations to section 4.3's goals. A run that fails counts all of its own."""
    runs = results["speed"].table.groupby(["problem", "method"], sort=False)
    table = runs.agg(measured=("nit", "mean"), reached=("success", "mean")).loc[list(GOALS)]
    theirs = [STEPS.get(method.split(",")[0], {}).get(f) for f, method in table.index]
    table.insert(0, "published", pd.Series(theirs, table.index, dtype=float))
    return table.reset_index()


def tables(results: dict[str, Results]) -> dict[str, pd.DataFrame]:
    """Return Table 2 with its tests, the counts of section 4.3, the readings and the ablation."""
    cells = table2(results)
    shifts = {name: f"{name} shifted" for name in ABLATED}
    bias = stats.centre_bias(results["ablation"].table, shifts)
    turns = results["turns"].table.groupby("problem", sort=False).nit.mean()
    return {
        "Table 2, with the budget read as evaluations († our reconstruction)": cells,
        "Table 2: FNPPSO's wins/ties/losses, and Friedman's ranks": totals(results, cells),
        "FNPPSO under each reading": readings(results, "FNPPSO").reset_index(),
        "SPSO under each reading": readings(results, "SPSO").reset_index(),
        "Section 4.3: iterations to cost 0, or to cost 1 on F13": speed(results),
        "The same, moving one at a time": turns.reset_index(),
        "FNPPSO's two steps: median costs": bias.drop(columns=["ratio", "a12", "p"]),
    }


def figures(results: dict[str, Results]) -> dict[str, Figure]:
    """Return Figure 4, cut off at 1e-16. As in the paper, a curve ends where it reaches 0."""
    figure, axes = plt.subplots(2, 2, figsize=(7, 6.4), layout="constrained")
    for problem, ax in zip(GOALS, axes.flat, strict=True):
        curves = results["table2"].curves.query("problem == @problem and nit > 0 and median > 0")
        for label, colour in zip(METHODS, "02347516", strict=True):
            curve, style = curves[curves.method == label], "--" if "†" in label else "-"
            ax.loglog(curve.nit, curve["median"], f"C{colour}{style}", label=label)
        top = curves["median"].max()
        ax.set(xlabel="iteration", ylabel=f"median cost, {problem}", ylim=(1e-16, 10 * top))
    figure.legend(handles=axes[0, 0].lines, loc="outside upper center", ncols=4)
    figure.supxlabel("† our reconstruction", fontsize="small")
    return {"figure4": figure}
