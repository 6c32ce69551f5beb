"""Statistical checks of one case of a claim, usually one function.

Our runs show a case (True), contradict it (False) or leave it open (None). Too few runs leave a
case open, and so does a comparison that turns on which of two solved runs ended lower.
"""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache
from itertools import product
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd

from psolib import stats

SOLVED = 1e-8  # below this, costs differ by rounding and run length, not by merit
LEVEL = 0.05
RESAMPLES = 2000
FEW = 10  # with fewer runs, neither a bootstrap nor the normal curve can be trusted

Outcome = bool | None
Agreement = Callable[[float, float], bool] | None
_NORMAL = NormalDist()


def costs_agree(published: float, measured: float) -> bool:
    """Say whether two mean costs are within a factor of 10. All below 1e-8 count as 1e-8."""
    return abs(math.log10(max(published, SOLVED)) - math.log10(max(measured, SOLVED))) <= 1


def counts_agree(published: float, measured: float) -> bool:
    """Say whether a measured mean number of iterations is within 25% of the published one."""
    return abs(measured - published) <= 0.25 * published


def same_mean(
    published: float, runs: pd.Series, agree: Agreement, error: float, cases: int = 1
) -> Outcome:
    """Judge a published mean with the standard `error`, one of so many `cases`.

    It is shown if ours does `agree` or, without that test, lies within two standard errors.
    It is contradicted only if the gap is also more than luck.
    """
    gap, noise = abs(runs.mean() - published), math.hypot(error, runs.std() / len(runs) ** 0.5)
    if agree(published, runs.mean()) if agree else gap <= 2 * noise:
        return True
    luck = _NORMAL.inv_cdf(1 - LEVEL / 2 / cases) * noise
    return False if gap > luck and len(runs) >= FEW else None


def _tied(values: Any) -> np.ndarray:
    """Return `values` with every solved cost as 0."""
    return np.where(abs(values) < SOLVED, 0.0, values)


def beats(
    runs: pd.DataFrame, method: str, other: str, published: Mapping[str, float] | None = None
) -> dict[str, Outcome]:
    """Judge, on each problem, the claim that `method` ends lower than `other`.

    A rank-sum test with Holm's correction shows it, or contradicts it by showing the opposite. The
    papers compare means, which a few stuck runs can decide though they hardly move the ranks. So
    a case stays open while the means point the other way. They are the means of the column
    "counted", if there is one: a paper may leave its failed runs out.

    To judge a lead's size as well, give the `published` share of pairs won on each problem: a tie
    that rules it out then contradicts the claim, unless the mean is under half the other's.
    """
    runs = runs[runs.method.isin([method, other])]
    tied = runs.assign(best=_tied(runs.best))
    found = _ranked(runs, method, other, published or {})
    again = found if tied.equals(runs) else _ranked(tied, method, other, published or {})
    return {f: outcome if outcome == again[f] else None for f, outcome in found.items()}


def _ranked(
    runs: pd.DataFrame, method: str, other: str, published: Mapping[str, float]
) -> dict[str, Outcome]:
    tests = stats.pairwise(runs, method)
    cells = runs.groupby(["problem", "method"])["counted" if "counted" in runs else "best"]
    sizes, means, z = cells.size(), cells.mean(), _NORMAL.inv_cdf(1 - LEVEL / len(tests))
    found: dict[str, Outcome] = {}
    for f, a12, outcome in zip(tests.problem, tests.a12, tests.outcome, strict=True):
        m, n, ours, theirs = sizes[f, method], sizes[f, other], means[f, method], means[f, other]
        most = a12 + z * math.sqrt((m + n + 1) / (12 * m * n))
        by_means = 0 <= ours < theirs / 2 if published else ours < theirs
        against = (outcome == "loss" or most < published.get(f, 0.0)) and not by_means
        found[f] = True if outcome == "win" and not theirs < ours else False if against else None
    return found


@lru_cache(maxsize=256)  # claims and readings share most of their samples
def _redrawn(statistic: str, samples: tuple[tuple[float, ...], ...], size: int) -> np.ndarray:
    """Return a statistic of samples redrawn with replacement, in shape (2, 2, RESAMPLES, samples).

    The first axis has them at their own size, and at most `size`. The second has them as they are,
    and with solved runs tied.
    """
    rng, found = np.random.default_rng(0), np.empty((2, 2, RESAMPLES, len(samples)))
    for small, (k, values) in product((0, 1), enumerate(samples)):
        drawn = rng.choice(values, (RESAMPLES, min(size, len(values)) if small else len(values)))
        found[small, :, :, k] = getattr(drawn, statistic)(axis=1)
        if min(map(abs, values)) < SOLVED:
            found[small, 1, :, k] = getattr(_tied(drawn), statistic)(axis=1)
    return found


def steadier(ours: pd.Series, other: pd.Series, cases: int = 1) -> Outcome:
    """Judge that `ours` has the smaller standard deviation, one of so many `cases`.

    The ratio's bootstrap interval shows it by lying below 1, and contradicts it by lying above.
    """
    if min(len(ours), len(other)) < FEW:
        return None
    (a, b), tail = _redrawn("std", (tuple(ours), tuple(other)), 1)[0, 0].T, LEVEL / cases / 2
    low, high = np.quantile(a / b, [tail, 1 - tail])
    return True if high < 1 else False if low > 1 else None


def placed(
    samples: Mapping[str, pd.Series], statistic: str, size: int, says: str, cases: int = 1
) -> Outcome:
    """Judge what a paper `says` of the methods' ranks by "mean", "std" or "min", as in "A == 1".

    It is shown if 95% of the tables redrawn from our runs agree, and contradicted if hardly any
    of the paper's `size` does. Methods that tie show nothing, and contradict nothing.
    """
    ours, theirs = _redrawn(statistic, tuple(map(tuple, samples.values())), size)

    def agreeing(views: np.ndarray, ties: Any) -> list[float]:
        ranks = (pd.DataFrame(view, columns=[*samples]).rank(axis=1, method=ties) for view in views)
        return [len(each.query(says)) / RESAMPLES for each in ranks]

    if min(agreeing(ours, "average")) >= 1 - LEVEL:
        return True
    return None if max(agreeing(theirs, "min")) >= LEVEL / cases else False
