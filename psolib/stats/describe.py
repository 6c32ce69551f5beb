"""Describe runs: where they ended, how often they succeeded and how soon."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
import scipy  # which loads its slow parts on first use
from numpy.typing import ArrayLike

from psolib.checks import check_count
from psolib.stats.checks import check_level, check_sample, check_table, split, value_for


def summary(table: pd.DataFrame) -> pd.DataFrame:
    """Summarise the final costs of each method on each problem.

    Parameters
    ----------
    table : DataFrame
        One row a run, with columns ``method``, ``problem`` and ``best``.

    Returns
    -------
    DataFrame
        Columns ``problem``, ``method``, ``runs``, ``min``, ``median``, ``max``, ``mean`` and
        ``std``. The standard deviation divides by n - 1, and is NaN for a single run or an
        infinite cost.
    """
    rows = []
    for key, runs in split(table).items():
        x = runs["best"].to_numpy()
        # Costs of 1e-200 are common and their squares underflow, so scale by a power of two.
        exponent = np.frexp(np.abs(x).max())[1]
        scaled = np.ldexp(x, -exponent)
        with np.errstate(invalid="ignore"):
            moments = [scaled.mean(), scaled.std(ddof=1) if len(x) > 1 else np.nan]
            mean, std = np.ldexp(moments, exponent)
            rows.append((*key, len(x), x.min(), np.median(x), x.max(), mean, std))
    columns = ["problem", "method", "runs", "min", "median", "max", "mean", "std"]
    return pd.DataFrame(rows, columns=columns)


def bootstrap_interval(
    values: ArrayLike,
    *,
    statistic: Callable[..., np.ndarray] = np.median,
    confidence: float = 0.95,
    resamples: int = 9999,
    rng: int | np.random.Generator | None = 0,
) -> tuple[float, float]:
    """Give a percentile bootstrap interval for a statistic of one sample.

    Parameters
    ----------
    values : array_like
        One number a run. With fewer than about ten, the interval is too narrow.
    statistic : callable
        A reduction that takes ``axis``, such as ``np.median`` or ``np.mean``.
    confidence : float
        The intended coverage.
    resamples : int
        How many times to resample the runs.
    rng : int, Generator or None
        The seed or generator for the resampling.

    Returns
    -------
    low, high : float
    """
    x = check_sample(values, "values")
    check_level(confidence, "confidence")
    resamples = check_count("resamples", resamples)
    # scipy.stats.bootstrap interpolates, which gives NaN as soon as one run ends at inf.
    generator = np.random.default_rng(rng)
    batches = np.array_split(np.arange(resamples), min(resamples, 1 + resamples * x.size // 10**6))
    estimates = [statistic(generator.choice(x, (len(b), x.size)), axis=-1) for b in batches]
    tail = (1 - confidence) / 2
    low, high = np.quantile(np.concatenate(estimates), [tail, 1 - tail], method="inverted_cdf")
    return float(low), float(high)


def success(
    table: pd.DataFrame, *, target: float | Mapping[str, float] | None = None
) -> pd.DataFrame:
    """Give success rates and expected running times.

    The expected running time (ERT) is the evaluations of all runs, failures included, divided by
    the number of successes: the cost of restarting until one succeeds. It assumes that each
    successful run stopped at the target; otherwise it is an upper bound.

    Parameters
    ----------
    table : DataFrame
        One row a run, with columns ``method``, ``problem``, ``best`` and, for ERT, ``nfev``.
    target : float or mapping from problem to float, optional
        A run succeeds if ``best <= target``. By default the ``success`` column decides.

    Returns
    -------
    DataFrame
        Columns ``problem``, ``method``, ``runs``, ``successes``, ``rate``, its 95% Wilson
        interval ``rate_low`` and ``rate_high``, and ``ert`` if the table has ``nfev``.
    """
    columns = check_table(table).columns
    if target is None and "success" not in columns:
        raise ValueError("the table has no column 'success'; pass target=")
    extra = ["success"] * (target is None) + ["nfev"] * ("nfev" in columns)
    rows = []
    for (problem, method), runs in split(table, *extra).items():
        if target is None:
            if not runs["success"].isin([True, False]).all():
                raise ValueError("column 'success' must hold True or False; or pass target=")
            hits = int(runs["success"].sum())
        else:
            if np.isnan(goal := value_for(problem, target, "target")):
                raise ValueError("target must be a number, not NaN")
            hits = int((runs["best"] <= goal).sum())
        low, high = scipy.stats.binomtest(hits, len(runs)).proportion_ci(method="wilson")
        row = {"problem": problem, "method": method, "runs": len(runs), "successes": hits}
        row |= {"rate": hits / len(runs), "rate_low": low, "rate_high": high}
        if "nfev" in columns:
            row["ert"] = runs["nfev"].sum() / hits if hits else np.inf
        rows.append(row)
    return pd.DataFrame(rows)


def ecdf(curves: pd.DataFrame, targets: ArrayLike) -> pd.DataFrame:
    """Give the fraction of (problem, run, target) triples reached within each budget.

    Parameters
    ----------
    curves : DataFrame
        Convergence curves with columns ``method``, ``problem``, ``run``, ``nfev`` and ``best``,
        such as a study's ``curves``. A target counts from the first stored point at or below
        it, so thinned curves report it a little late.
    targets : array_like
        Costs to reach, the same on every problem. Subtract each problem's minimum from ``best``
        first if it is not zero.

    Returns
    -------
    DataFrame
        Columns ``method``, ``nfev`` and ``fraction``: a step function for each method, in which
        every problem has the same weight.
    """
    curves = check_table(curves, "run", "nfev")
    goals = np.sort(check_sample(np.atleast_1d(targets), "targets"))
    problems = curves["problem"].unique()
    steps = []
    for method, own in curves.groupby("method", sort=False):
        if missing := [p for p in problems if p not in set(own["problem"].unique())]:
            raise ValueError(f"{method!r} has no runs on {missing[0]!r}; leave out one of the two")
        own = own.sort_values("nfev", kind="stable")
        run = [own["problem"], own["run"]]
        reached = len(goals) - np.searchsorted(goals, own["best"].groupby(run).cummin())
        count = pd.Series(reached, index=own.index)
        new = count - count.groupby(run).shift(fill_value=0)
        triples = len(problems) * own.groupby("problem")["run"].transform("nunique") * len(goals)
        fraction = (new / triples).groupby(own["nfev"]).sum().cumsum().clip(upper=1)
        steps.append(fraction.rename("fraction").reset_index().assign(method=method))
    return pd.concat(steps, ignore_index=True)[["method", "nfev", "fraction"]]
