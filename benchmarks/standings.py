"""The tables that `quality` prints, and the targets that it holds the default method to."""

import pandas as pd
from scipy.stats import mannwhitneyu

from benchmarks.solvers import ABLATIONS
from benchmarks.speed import check
from psolib.papers.verdicts import SOLVED


def by_median(runs: pd.DataFrame, peer: str) -> tuple[int, int]:
    """Count the functions where eigen's median error is better, and worse, by over 10%."""
    medians = runs.pivot_table("error", "function", "method", "median").clip(lower=SOLVED)
    ours, theirs = medians["eigen"], medians[peer]
    return int((1.1 * ours < theirs).sum()), int((ours > 1.1 * theirs).sum())


def by_ranks(runs: pd.DataFrame, peer: str) -> tuple[int, int]:
    """Count the same by a rank-sum test at 5%, for costs that have no known minimum."""
    better = worse = 0
    for _, each in runs.groupby("function"):
        # Costs that agree to six digits are the same answer.
        costs = each.error.map(lambda cost: float(f"{cost:.6g}")).round(8)
        ours, theirs = costs[each.method == "eigen"], costs[each.method == peer]
        test = mannwhitneyu(ours, theirs)
        if test.pvalue < 0.05:
            lower = test.statistic < len(ours) * len(theirs) / 2
            better, worse = better + int(lower), worse + int(not lower)
    return better, worse


def on_bbob(runs: pd.DataFrame) -> list[bool]:
    """Print the shares and the times, and check those in 10 dimensions."""
    ablated = runs.method.isin(ABLATIONS)
    whole = runs[~ablated].groupby(["method", "dim", "budget"], sort=False)
    shares = whole.share.mean()
    times = 1e6 * whole.seconds.sum() / whole.nfev.sum()
    print("\nShare of BBOB targets reached", _table(shares, 3), sep="\n")
    print("\nMicroseconds for each evaluation, the objective included", _table(times, 0), sep="\n")
    if ablated.any():
        alike = runs.merge(runs[ablated][["dim", "budget", "instance"]].drop_duplicates())
        alike = alike[alike.method.isin(["eigen", *ABLATIONS])]
        parts = alike.groupby(["method", "dim", "budget"], sort=False).share.mean()
        print("\nShares with one part taken out", _table(parts, 3), sep="\n")

    def ratio(values: pd.Series, peer: str, budget: int) -> float:
        nothing = float("nan")  # a comparison that was not run misses its target
        return values.get(("eigen", 10, budget), nothing) / values.get((peer, 10, budget), nothing)

    print("\neigen in 10 dimensions, as a multiple of the peer:")
    return [
        check("share at 10,000 D, to L-SHADE's", ratio(shares, "L-SHADE", 100_000), least=1),
        check("share at 300 D, to CMA-ES's", ratio(shares, "CMA-ES", 3000), least=0.9),
        check(
            "time an evaluation at 10,000 D, to CMA-ES's", ratio(times, "CMA-ES", 100_000), most=1
        ),
        check("time an evaluation at 300 D, to CMA-ES's", ratio(times, "CMA-ES", 3000), most=1),
    ]


def _table(values: pd.Series, digits: int) -> str:
    table = values.unstack(["dim", "budget"], sort=False).sort_index(axis=1)
    return str(table.round(digits).to_string(na_rep=""))


def on_cec(runs: pd.DataFrame) -> list[bool]:
    """Print how often eigen is better and worse, on the suites that it was not tuned on."""
    held = []
    for (suite, D), each in runs.groupby(["suite", "dim"], sort=False):
        real = suite == "CEC 2011"
        print(f"\n{suite}, {'real problems' if real else f'in {D} dimensions'}:")
        for peer, most in {"L-SHADE": None if real else 3, "eigen 1.0": 0}.items():
            if not {"eigen", peer} <= set(each.method):
                print(f"  eigen and {peer} were not both run  MISSED")
                held.append(False)
                continue
            better, worse = (by_ranks if real else by_median)(each, peer)
            print(f"  better than {peer} on {better}, and worse on {worse}")
            if most is not None:
                held.append(check("worse less better", worse - better, most=most))
    return held


def report(runs: pd.DataFrame) -> bool:
    """Print every comparison, and say whether all the targets hold."""
    bbob = runs.suite == "BBOB"
    return all([*on_bbob(runs[bbob]), *on_cec(runs[~bbob])])
