"""Rank many methods over many problems: Friedman's test and Nemenyi's post-hoc test."""

from dataclasses import dataclass
from itertools import combinations
from typing import Literal

import numpy as np
import pandas as pd
import scipy  # which loads its slow parts on first use

from psolib.checks import check_choice
from psolib.stats import shuffles
from psolib.stats.checks import check_level, check_table
from psolib.stats.describe import summary
from psolib.stats.shuffles import Chances, doubled_ranks, share


@dataclass(frozen=True, eq=False)
class Friedman:
    """The result of `friedman`.

    Attributes
    ----------
    ranks : Series
        Each method's mean rank over the problems; 1 is best.
    statistic, pvalue : float
        Friedman's chi-squared, corrected for ties, and its p-value. That is exact for small
        tables. Otherwise it comes from 9,999 fixed shuffles or, given the evidence of 15 untied
        problems, from the chi-squared curve.
    critical_difference : float
        The gap in mean rank that Nemenyi's test calls significant. It is the textbook's, unless
        an exact count shows that to be too lenient.
    posthoc : DataFrame
        One row a pair: ``method``, ``other``, their ``difference`` in mean rank, Nemenyi's ``p``
        (which allows for the number of pairs) and ``significant``, which needs Friedman's test
        to reject too.
    alpha : float
        The significance level.
    """

    ranks: pd.Series
    statistic: float
    pvalue: float
    critical_difference: float
    posthoc: pd.DataFrame
    alpha: float


def friedman(
    table: pd.DataFrame, *, by: Literal["median", "mean"] = "median", alpha: float = 0.05
) -> Friedman:
    """Rank the methods on each problem, and test whether their mean ranks differ.

    Parameters
    ----------
    table : DataFrame
        Columns ``method``, ``problem`` and ``best``, with every method on every problem. One
        row for each, such as a published mean, is enough.
    by : {"median", "mean"}
        How a method's runs on a problem become one score.
    alpha : float
        The significance level of the post-hoc test.

    Returns
    -------
    Friedman
    """
    check_level(alpha, "alpha")
    check_choice("value of by", by, ("median", "mean"))
    methods = check_table(table)["method"].unique()
    scores = summary(table).pivot(index="problem", columns="method", values=by)[methods]
    n, k = scores.shape
    if n < 2 or k < 2:
        raise ValueError(f"Friedman's test needs two methods and two problems, not {k} and {n}")
    if gaps := np.argwhere(scores.isna()).tolist():
        problem, method = scores.index[gaps[0][0]], methods[gaps[0][1]]
        raise ValueError(
            f"Friedman's test needs every method on every problem, but {method!r} "
            f"has no result on {problem!r}"
        )
    ranks = np.array([doubled_ranks(row) for row in scores.to_numpy()]) - (k + 1)
    totals = ranks.sum(axis=0)
    mean = pd.Series((totals + n * (k + 1)) / (2 * n), methods, name="rank").rename_axis("method")
    ranks = ranks[ranks.any(axis=1)]  # a problem on which all methods tie says nothing
    null = shuffles.counted_totals(ranks) if len(ranks) else None
    statistic, pvalue = overall(ranks, null) if len(ranks) else (0.0, 1.0)

    spread = scipy.stats.studentized_range(k, np.inf)
    unit = np.sqrt(k * (k + 1) / (12 * n))
    pairs = [(a, b, mean[a] - mean[b]) for a, b in combinations(methods, 2)]
    posthoc = pd.DataFrame(pairs, columns=["method", "other", "difference"])
    posthoc["p"] = spread.sf(posthoc["difference"].abs() / unit)
    critical = float(spread.isf(alpha) * unit)
    if null:
        ranges, chances = np.ptp(null[0], axis=1), null[1]
        exact = [share(chances[ranges >= abs(a - b)]) for a, b in combinations(totals, 2)]
        posthoc["p"] = np.maximum(posthoc["p"], exact)
        by_luck = max(gap for gap in np.unique(ranges) if share(chances[ranges >= gap]) >= alpha)
        critical = max(critical, float(by_luck + 1e-6) / (2 * n))  # just clear of that gap
    posthoc["significant"] = (posthoc["p"] < alpha) & (pvalue < alpha)
    return Friedman(mean, statistic, pvalue, critical, posthoc, alpha)


def overall(ranks: np.ndarray, null: Chances | None) -> tuple[float, float]:
    """Give Friedman's statistic and p-value, from doubled ranks whose rows add up to 0."""
    k = ranks.shape[1]
    seen, scatter = np.sum(ranks.sum(axis=0) ** 2), np.sum(ranks**2)
    statistic = float((k - 1) * seen / scatter)
    if null:
        totals, chances = null
        return statistic, share(chances[np.sum(totals**2, axis=1) >= seen])
    curve = float(scipy.stats.chi2.sf(statistic, k - 1))
    if scatter >= 15 * k * (k**2 - 1) / 3:  # as much as 15 rows without ties
        return statistic, curve
    hits = int(np.sum(np.sum(shuffles.sampled_totals(ranks) ** 2, axis=1) >= seen))
    sampled = (hits + 1) / (shuffles.SHUFFLES + 1)
    return statistic, sampled if hits else min(sampled, curve)  # too rare for shuffles to measure
