"""Each claim of the L-PSO paper, judged by the rule in `psolib.papers.verdicts`."""

import numpy as np
import pandas as pd

from psolib.papers.experiment import Results
from psolib.papers.lpso import protocol
from psolib.papers.lpso.protocol import FUNCTIONS, GENTLE, PLAIN, SWITCHES, baseline_of, tracks
from psolib.papers.lpso.report import joined, log_cost, printed
from psolib.papers.verdicts import Claim, Judge, pick, tag

RUNS = 20  # the paper's
NARROW = "We measure one coordinate, on Griewank, in the last 100 iterations."


def _liveliness() -> pd.DataFrame:
    """Return minus the spread of the first coordinate, late in runs on Griewank: the wider wins."""
    rows = []
    for label, method in (SWITCHES | PLAIN).items():
        x = tracks(method, RUNS)[:, -100:]
        spreads = {"one particle": x[:, :, 0].std(axis=1), "the swarm": x.std(axis=2).mean(axis=1)}
        rows += [(label, what, k, -each[k]) for what, each in spreads.items() for k in range(RUNS)]
    return pd.DataFrame(rows, columns=["method", "problem", "run", "best"])


def readings(results: dict[str, Results]) -> dict[str, pd.DataFrame]:
    """Return the runs under each reading: an L-PSO, and the C-PSO that it wraps."""
    final, early, goals = (joined(results, name) for name in ("readings", "early", "goals"))
    noise = results["noise"].table  # its first hundred runs are in `final` too
    final = pd.concat([final, noise]).drop_duplicates(["method", "problem", "run"])
    waits = tag(goals, " goal", best=goals.nit.where(goals.success, np.inf))
    final = final.assign(best=log_cost(final))
    runs = pd.concat([final, tag(early, " early"), waits, _liveliness()])
    labels = ["L-PSO", GENTLE, *protocol.READINGS | protocol.IN_TURN | protocol.COARSE]
    return {
        k.replace("L-PSO", "exploit if falling"): pick(runs, {k: "L-PSO", baseline_of(k): "C-PSO"})
        for k in dict.fromkeys(labels)
    }


def claims(results: dict[str, Results]) -> list[Claim]:
    """Return every claim of the paper, with what we found."""
    table = pd.DataFrame({"mean": printed().unstack()})
    judge, pair = Judge(readings(results), table, RUNS), [("L-PSO", "C-PSO")]
    return [
        judge.lower(
            "L-PSO ends lower than C-PSO on all three functions (abstract, section 5).", pair
        ),
        judge.lower_on_most(
            "It needs fewer iterations (abstract; we count them to Table 1's goals).",
            pair,
            [f"{f} goal" for f in FUNCTIONS],
            note="Hardly any run of either method reaches the goal on Rosenbrock or Rastrigin.",
        ),
        judge.lower("It adds diversity (abstract).", pair, ["the swarm"], note=NARROW),
        judge.lower("Its particles stay active (Figure 2).", pair, ["one particle"], note=NARROW),
        judge.lower_on_most(
            "It is ahead after 50 iterations (section 5, conclusion).",
            pair,
            [f"{f} early" for f in FUNCTIONS],
        ),
        *(
            judge.means(f"The means of {m} (section 5).", FUNCTIONS, [m], agree=None)
            for m in ("L-PSO", "C-PSO")
        ),
        Claim(
            "T1 and T2 from 8 to 15 give good results (section 4.1).",
            {},
            "The paper does not say what they are good compared with.",
        ),
    ]
