"""The map of Chapter 7: a real swarm at each point of the plane of w and C = c1 + c2.

``python -m psolib.papers.parameter_map`` makes the stored map afresh, in about eight minutes.
"""

from collections.abc import Iterable
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from psolib import methods, problems, study

FILE = Path(__file__).parent / "results" / "parameter_map" / "medians.csv"
INERTIAS = np.linspace(-0.5, 1, 31).round(2)
TOTALS = np.linspace(0.15, 6, 40).round(2)
BUDGETS = [10, 20, 50, 200, 1000]  # all are among the iterations that a study keeps


def measure(points: Iterable[tuple[float, float]]) -> pd.DataFrame:
    """Run 15 swarms of 20 particles at each point, on two shifted functions in ten dimensions.

    Parameters
    ----------
    points : iterable of (w, C)
        The inertia and the total pull, which is split evenly.

    Returns
    -------
    pandas.DataFrame
        Columns function, iterations, w, C and cost, the median of the runs' best costs.
    """
    functions = {name: problems.get(name, 10).shifted(rng=1) for name in ("sphere", "rastrigin")}
    rows = []
    for w, C in points:
        swarm = methods.get("pso", w=w, c1=C / 2, c2=C / 2, n_particles=20)
        runs = study(swarm, functions, runs=15, rng=0, max_iter=BUDGETS[-1])
        for name in functions:
            medians = runs.curve("pso", name).median(axis=1)
            rows += [(name, budget, w, C, medians[budget]) for budget in BUDGETS]
    return pd.DataFrame(rows, columns=["function", "iterations", "w", "C", "cost"])


def load() -> pd.DataFrame:
    """Return the stored map.

    Returns
    -------
    pandas.DataFrame
        As from `measure`, for 31 values of w and 40 of C.
    """
    return pd.read_csv(FILE)


if __name__ == "__main__":
    from tqdm import tqdm

    table = measure(tqdm(list(product(INERTIAS, TOTALS)), unit="setting"))
    FILE.parent.mkdir(exist_ok=True)
    table.to_csv(FILE, index=False, float_format="%.4g")
