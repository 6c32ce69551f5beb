"""The whole analysis of a table of runs, as the sections of a report."""

import textwrap
from argparse import Namespace
from dataclasses import dataclass

import numpy as np
import pandas as pd

from psolib.stats.checks import check_level, split
from psolib.stats.describe import bootstrap_interval, success, summary
from psolib.stats.ranking import Friedman, friedman
from psolib.stats.significance import centre_bias, pairwise, win_tie_loss
from psolib.tables.export import aligned, cells, one_line


@dataclass(frozen=True, eq=False)
class Section:
    """A table and how to read it, or just the reason why there is none."""

    name: str
    text: str
    table: pd.DataFrame | None = None

    def __str__(self) -> str:
        text = textwrap.fill(one_line(self.text), 76, break_on_hyphens=False) + "\n"
        if self.table is None:
            return text
        return text + "\n" + aligned(*cells(self.table, one_line, "{:.3g}".format))


def analyse(table: pd.DataFrame, args: Namespace) -> tuple[list[Section], Friedman | None]:
    """Run every analysis that the table and the flags allow; give the sections and any ranks."""
    alpha, target, shifted = args.alpha, args.target, dict(args.shifted or [])
    if len(shifted) < len(args.shifted or []):
        raise ValueError("--shifted names a problem twice; give each one shifted form")
    check_level(alpha, "alpha")
    if args.maximize and shifted:
        raise ValueError("--shifted compares errors above a minimum of 0, so not with --maximize")
    sections = [describe(table, args.maximize)]
    sign, better, bound = (-1, "higher", "least") if args.maximize else (1, "lower", "most")
    table = table.assign(best=sign * table["best"])  # from here on, lower is better
    if table["method"].nunique() == 1 and args.reference is None:
        sections.append(Section("tests", "No tests between methods: there is only one."))
    else:
        # The first method, not the best: choosing after a look at the data would bias the tests.
        reference = table["method"].iloc[0] if args.reference is None else args.reference
        sections += tests(table, reference, args.paired, alpha, better)
    ranking = None
    try:
        ranking = friedman(table, alpha=alpha)
    except ValueError as error:
        sections.append(Section("ranks", f"No ranks: {error}."))
    else:
        sections += ranks(ranking, table["problem"].nunique())
    if target is not None or "success" in table.columns:
        rule = "the success column" if target is None else f"a result of at {bound} {target:g}"
        text = f"Success rates, judged by {rule}, with 95% intervals."
        if "nfev" in table.columns:
            text += " ert is evaluations per success, and assumes that runs stop when they succeed."
        if target is None and table["success"].all():
            text += " A study with no target calls every finished run a success: give --target."
        goal = None if target is None else sign * target
        sections.append(Section("success", text, success(table, target=goal)))
    if shifted:
        text = (
            "Centre bias: median errors before and after the shift, taking the minimum as 0 and "
            "errors below 1e-8 as equal. Biased means significantly and at least 10 times worse."
        )
        sections.append(Section("centre_bias", text, centre_bias(table, shifted, alpha=alpha)))
    return sections, ranking


def describe(table: pd.DataFrame, maximize: bool) -> Section:
    """Summarise, with an interval for each median."""
    result = summary(table)
    # Even the extremes of five runs miss the true median more than 5% of the time.
    intervals = [
        bootstrap_interval(np.sort(runs["best"]), resamples=1999)
        if len(runs) > 5
        else (np.nan, np.nan)
        for runs in split(table).values()
    ]
    result[["low", "high"]] = np.array(intervals)
    kind, better = ("results", "higher") if maximize else ("costs", "lower")
    text = (
        f"Final {kind} of {len(table)} runs; {better} is better. From low to high is a 95% "
        "bootstrap interval for the median, given six runs or more."
    )
    return Section("summary", text, result)


def tests(
    table: pd.DataFrame, reference: str, paired: bool, alpha: float, better: str
) -> list[Section]:
    """Test the reference against the other methods on each problem."""
    result = pairwise(table, reference, paired=paired, alpha=alpha)
    if not table.duplicated(["method", "problem"]).any():
        return [Section("tests", "No tests on single problems: each method has one run on each.")]
    text = (
        f"{reference} against each other method: Wilcoxon {'signed-rank' if paired else 'rank-sum'}"
        f" tests at level {alpha:g}, with Holm's correction over the whole table. a12 is the "
        f"chance that {reference} ends {better}."
    )
    tally = f"Outcomes for {reference}. A tie means no difference shown, not no difference."
    if ((result["outcome"] == "tie") & result["a12"].isin([0, 1])).any():
        tally += " Some samples do not overlap and still tie: there are too few runs to tell."
    return [Section("tests", text, result), Section("win_tie_loss", tally, win_tie_loss(result))]


def ranks(ranking: Friedman, n_problems: int) -> list[Section]:
    """Report Friedman's test, and the post-hoc test if it rejects."""
    text = (
        f"Mean ranks of the medians over {n_problems} problems; 1 is best. Friedman's test gives "
        f"chi-squared = {ranking.statistic:.4g} and p = {ranking.pvalue:.3g}."
    )
    sections = [Section("ranks", text, ranking.ranks.reset_index())]
    if ranking.pvalue < ranking.alpha:
        text = f"Nemenyi's test. The critical difference is {ranking.critical_difference:.3g}."
        sections.append(Section("posthoc", text, ranking.posthoc))
    return sections
