"""One fair contest: every method, one budget and one wall, with the optimum moved and turned.

Each method otherwise keeps its own defaults. Nothing was tuned for these functions, but the
variants whose papers leave much open are also entered in the readings that serve them best.
"""

from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from psolib import methods, problems, stats
from psolib.methods.registry import DEFAULT, is_reconstructed
from psolib.papers.experiment import Experiment, Results
from psolib.papers.lpso.protocol import GENTLE, SWITCHES
from psolib.papers.verdicts import SOLVED, Claim

FUNCTIONS = (
    "sphere",
    "schwefel_1_2",
    "elliptic",
    "rosenbrock",
    "rastrigin",
    "ackley",
    "griewank",
    "penalized_1",
)
FORMS = {"unshifted": "", "shifted": " shifted", "rotated": " shifted rotated"}  # label endings
DAGGER = "† a reconstruction, which says nothing of its authors' method"
# Chosen from the papers' own experiments. Each is followed by plain PSO with the same speed limit.
READINGS = {
    "cspso, velocities": methods.get("cspso", child_velocity="velocities"),
    "cspso, v_max 0.1": methods.get("cspso", v_max=0.1),
    "lpso, if stalled, v_max 0.1": SWITCHES[GENTLE],
    "pso, v_max 0.1": methods.get("pso", v_max=0.1),
    "ewd, v_max 0.05": methods.get("ewd", v_max=0.05),
    "pso, v_max 0.05": methods.get("pso", v_max=0.05),
}
VARIANTS = sorted(
    label for label in ("ewd", "fnppso", "lpso", "cspso", *READINGS) if not label.startswith("pso")
)
SLOW = ("apso", "psogsa")


def experiments(full: bool) -> dict[str, Experiment]:
    """Return the contest. It comes in parts, so that one can be rerun alone."""
    functions, D, runs, budget = (
        (FUNCTIONS, 20, 25, 50_000) if full else (FUNCTIONS[::4], 5, 5, 1500)
    )
    landscapes: dict[str, problems.Problem] = {}
    for seed, name in enumerate(functions):
        f = problems.get(name, D)
        landscapes |= {
            each.name: each for each in (f, f.shifted(seed), f.shifted(seed).rotated(seed))
        }
    field = {name: replace(methods.get(name), wall="absorb") for name in methods.names()}
    groups = {"default": {DEFAULT: field.pop(DEFAULT)}, "others": field, "readings": READINGS}
    groups |= {name: {name: field.pop(name)} for name in SLOW}
    return {
        name: Experiment(group, landscapes, runs, max_evals=budget, target=SOLVED)
        for name, group in groups.items()
    }


def final_costs(results: dict[str, Results], *, readings: bool = False) -> pd.DataFrame:
    """Return every run, with reconstructions marked and all solved runs tied.

    The entries in `READINGS` are left out, unless `readings` is true.
    """
    parts = [each.table for name, each in results.items() if readings or name != "readings"]
    table = pd.concat(parts, ignore_index=True)
    marked = {name: f"{name} †" for name in methods.names() if is_reconstructed(methods.get(name))}
    return table.assign(method=table.method.replace(marked), best=table.best.clip(lower=SOLVED))


def of_form(table: pd.DataFrame, form: str) -> pd.DataFrame:
    """Return the runs on the unshifted, the shifted or the rotated functions."""
    return table[table.problem.isin([name + FORMS[form] for name in FUNCTIONS])]


def ranks(table: pd.DataFrame) -> pd.DataFrame:
    """Return each method's mean rank by median cost, in each form, best when rotated first."""
    columns = {form: stats.friedman(of_form(table, form)).ranks for form in FORMS}
    return pd.DataFrame(columns).sort_values("rotated").rename_axis("method")


def against_plain(table: pd.DataFrame) -> pd.DataFrame:
    """Count the functions on which each variant is better, and worse, than plain PSO.

    A reading with a speed limit meets the plain PSO that has the same. Holm's correction is over
    one variant's functions in one form.
    """
    rows = []
    for label in VARIANTS:
        _, limited, limit = label.partition(", v_max")
        pair = table[table.method.isin([label, f"pso{limited}{limit}"])]
        for form in FORMS:
            outcome = stats.pairwise(of_form(pair, form), label).outcome
            rows.append((label, form, (outcome == "win").sum(), (outcome == "loss").sum()))
    return pd.DataFrame(rows, columns=["method", "form", "better", "worse"])


def centre_bias(table: pd.DataFrame) -> pd.DataFrame:
    """Return the centre-bias test of each method on each function."""
    present = set(table.problem)
    return stats.centre_bias(table, {f: f + FORMS["shifted"] for f in FUNCTIONS if f in present})


def tables(results: dict[str, Results]) -> dict[str, pd.DataFrame]:
    """Return the ranks, the count of centre-biased functions, and the median costs."""
    table = final_costs(results)
    standing = ranks(table).join(centre_bias(table).groupby("method").biased.sum())
    report = {f"Mean ranks, and functions with centre bias ({DAGGER})": standing.reset_index()}
    report["Functions on which a variant beats plain PSO, and loses to it"] = against_plain(
        final_costs(results, readings=True)
    )
    for form in FORMS:
        runs = of_form(table, form)
        runs = runs.assign(problem=runs.problem.str.split().str[0])
        medians = runs.pivot_table("best", "method", "problem", "median", sort=False)
        medians = medians.loc[standing.index].rename_axis(columns=None)
        report[f"Median costs, {form}"] = medians.reset_index()
    return report


def figures(results: dict[str, Results]) -> dict[str, Figure]:
    """Return a chart of each method's three ranks."""
    standing = ranks(final_costs(results))
    fig, ax = plt.subplots(figsize=(6.4, 7))
    rows = np.arange(len(standing))
    ax.hlines(rows, standing.min(axis=1), standing.max(axis=1), color="0.75", zorder=1)
    for form, marker in zip(FORMS, "os^", strict=True):
        ax.plot(standing[form], rows, marker, label=form)
    ax.set_yticks(rows, standing.index)
    ax.set(xlabel=f"mean rank (1 is best)\n{DAGGER}", ylim=(len(rows) - 0.5, -0.5))
    fig.legend(loc="outside upper center", ncols=3)
    return {"ranks": fig}


def claims(results: dict[str, Results]) -> list[Claim]:
    """Return none: the contest is ours, not a paper's."""
    return []
