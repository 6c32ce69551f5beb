"""The rule by which every claim is judged.

A paper has a literal reading, and one other that contradicts nothing in it. Only these two earn a
verdict; further variations are judged so that they can be shown. A claim is judged as worded: it
needs all its cases if it says "all" or lists them, and otherwise most. And "A beats B" is
contradicted if B beats A, but not if A's lead is only smaller than was published.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, product, repeat
from typing import Any

import pandas as pd

from psolib.papers import checks
from psolib.papers.checks import SOLVED, Agreement, Outcome, beats, costs_agree

__all__ = ["SOLVED", "VERDICTS", "Claim", "Judge", "beats", "costs_agree", "mostly"]

VERDICTS = (
    "reproduced",
    "reproduced under a stated reading",
    "unconfirmed",
    "not reproduced",
    "cannot be judged",
)
ROLES = ("Literal reading", "Other reading")
UNRUN = " (not run)"  # ends the name of a case for which we have no runs
Names = Collection[str]
Pairs = Sequence[tuple[str, str]]
Cases = dict[str, Outcome]


@dataclass(frozen=True)
class Claim:
    """One thing that a paper says, and what we found.

    Attributes
    ----------
    text : str
        The claim, with its place in the paper.
    holds : mapping of str to bool or None
        Its outcome under the literal reading, the other, and then each variation that we ran.
        Empty if it cannot be judged.
    evidence : str
        How much of it held.
    """

    text: str
    holds: Mapping[str, Outcome]
    evidence: str

    @property
    def main(self) -> bool:
        """Whether the paper's abstract makes it."""
        return "(abstract" in self.text

    @property
    def verdict(self) -> str:
        """One of `VERDICTS`."""
        counted = list(self.holds.values())[:2]
        if not counted:
            return "cannot be judged"
        if any(counted):
            return "reproduced" if counted[0] else "reproduced under a stated reading"
        return "unconfirmed" if None in counted else "not reproduced"


def formula(text: str, holds: object, evidence: str) -> Claim:
    """Return a claim that algebra settles, and that has no other reading."""
    return Claim(text, {"as printed": bool(holds)}, evidence)


def every(cases: Iterable[Outcome]) -> Outcome:
    """Return the outcome of a claim that needs all its `cases`."""
    cases = list(cases)
    return False if False in cases else None if None in cases else True


def most(cases: Iterable[Outcome]) -> Outcome:
    """Return the outcome of a claim that needs more than half of its `cases`."""
    cases = list(cases)
    half = len(cases) / 2
    return True if cases.count(True) > half else False if cases.count(False) >= half else None


def mostly(cases: Iterable[Outcome]) -> bool:
    """Say whether two thirds of the cases hold. Released notebooks use it; no verdict does."""
    cases = list(cases)
    return bool(cases) and 3 * sum(map(bool, cases)) >= 2 * len(cases)


def pick(runs: pd.DataFrame, labels: Mapping[str, str]) -> pd.DataFrame:
    """Return the runs of some methods, each under the name that `labels` gives it."""
    return runs.assign(method=runs.method.map(labels)).dropna(subset="method")


def tag(runs: pd.DataFrame, ending: str, **columns: Any) -> pd.DataFrame:
    """Return another experiment's runs with an `ending` on each problem, to share a table."""
    return runs.assign(problem=runs.problem + ending, **columns)


def _summary(groups: Sequence[Cases]) -> str:
    cases = [case for group in groups for case in group.items()]
    against = "; ".join(name for name, outcome in cases if outcome is False)
    shown = sum(outcome is True for _, outcome in cases)
    unrun = sum(name.endswith(UNRUN) for name, _ in cases)
    rest = f" ({unrun} not run)" * bool(unrun) + f", contradicted on {against}" * bool(against)
    return f"shown on {shown} of {len(cases)}{rest}"


class Judge:
    """Judges a paper's experimental claims, with a method for each kind.

    Parameters
    ----------
    readings : mapping of str to pandas.DataFrame
        Our runs, under the paper's names for the methods: the literal reading first, the other
        second, and then the variations. A case that was not run stays open.
    printed : pandas.DataFrame
        The published mean and, if there is one, sd, by function and method. A claim that names no
        functions is about all of these.
    runs : int
        The size of the paper's samples.
    column : str
        The values that its table sums up. Missing ones are left out.
    """

    def __init__(
        self,
        readings: Mapping[str, pd.DataFrame],
        printed: pd.DataFrame,
        runs: int,
        column: str = "best",
    ) -> None:
        self.readings, self.runs, self.sd = readings, runs, dict(printed.get("sd", {}))
        self.mean: dict[Any, float] = printed["mean"].to_dict()
        self.functions = list(printed.index.unique(0))
        self.samples: dict[str, dict[Any, pd.Series]] = {
            name: dict(iter(each.dropna(subset=column).groupby(["problem", "method"])[column]))
            for name, each in readings.items()
        }

    def claim(
        self,
        text: str,
        check: Callable[[str], Sequence[Cases]],
        needs: Callable[[Iterable[Outcome]], Outcome] = every,
        note: str = "",
    ) -> Claim:
        """Judge a claim, whose `check` gives one reading's cases: a group for each rival.

        Each group `needs` every case, or most. A reading that was not run has no groups.
        """
        holds, evidence = {}, []
        for name, role in zip(self.readings, chain(ROLES, repeat("")), strict=False):
            if (groups := check(name)) or role:
                holds[name] = every(needs(each.values()) for each in groups) if groups else None
            if role:
                evidence.append(f"{role}: {_summary(groups) if groups else 'not run'}.")
        return Claim(text, holds, " ".join([*evidence, note]).strip())

    def means(
        self,
        text: str,
        functions: Iterable[str],
        methods: Sequence[str],
        agree: Agreement = costs_agree,
        note: str = "",
    ) -> Claim:
        """Judge published means, and say if a rival's runs would pass for them as well."""
        cells = list(product(functions, methods))
        note += " Costs count as agreeing within a factor of ten." * (agree is costs_agree)

        def check(reading: str, swap: Mapping[str, str] = {}) -> list[Cases]:
            cases = {}
            for f, m in cells:
                if (ours := self.samples[reading].get((f, swap.get(m, m)))) is None:
                    return []
                mean, error = self.mean[f, m], self.sd.get((f, m), ours.std()) / self.runs**0.5
                name = f"{m if len(methods) > 1 else f} ({ours.mean():.3g} against {mean:.3g})"
                cases[name] = checks.same_mean(mean, ours, agree, error, len(cells))
            return [cases]

        def passes(reading: str, swap: Mapping[str, str]) -> bool:
            return any(all(cases.values()) for cases in check(reading, swap))

        for reading in [name for name in list(self.readings)[:2] if passes(name, {})][:1]:
            field = dict.fromkeys(m for _, m in self.mean)
            pairs = {tuple(sorted(pair)) for pair in product(methods, field) if len(set(pair)) > 1}
            alike = [f"{a} from {b}" for a, b in sorted(pairs) if passes(reading, {a: b, b: a})]
            note += f" These means do not tell {', or '.join(alike)}." * bool(alike)
        return self.claim(text, check, note=note.strip())

    def lower(self, text: str, pairs: Pairs, on: Names | None = None, **how: Any) -> Claim:
        """Judge that the first of each pair ends lower, `on` some functions or all."""
        functions = self.functions if on is None else on

        def check(reading: str) -> list[Cases]:
            runs, ran, groups = self.readings[reading], self.samples[reading], []
            for a, b in pairs:
                both = [f for f in functions if (f, a) in ran and (f, b) in ran]
                found = beats(runs[runs.problem.isin(both)], a, b) if both else {}
                who = f" ({a} against {b})" * (len(pairs) > 1)
                groups.append({f + who + UNRUN * (f not in both): found.get(f) for f in functions})
            return [] if all(name.endswith(UNRUN) for name in chain(*groups)) else groups

        return self.claim(text, check, **how)

    def lower_on_most(self, text: str, pairs: Pairs, on: Names | None = None, **how: Any) -> Claim:
        """Judge that it ends lower on most of the functions."""
        return self.lower(text, pairs, on, needs=most, **how)

    def steadier(self, text: str, pairs: Pairs, on: Names | None = None, **how: Any) -> Claim:
        """Judge that the first of each pair has the smaller standard deviation."""
        functions = self.functions if on is None else on
        cells = {f"{f} ({a} against {b})": ((f, a), (f, b)) for f in functions for a, b in pairs}

        def check(reading: str) -> list[Cases]:
            ours, n = self.samples[reading], len(cells)
            return [{k: checks.steadier(ours[a], ours[b], n) for k, (a, b) in cells.items()}]

        return self.claim(text, check, **how)

    def placed(self, text: str, statistic: str, says: Mapping[str, str], **how: Any) -> Claim:
        """Judge what the paper `says`, on each function, of the ranks in its table."""

        def check(reading: str) -> list[Cases]:
            ran, cases = self.samples[reading], {}
            for f in says:
                ours = {m: ran[g, m] for g, m in self.mean if g == f and (g, m) in ran}
                if len(ours) > 1:
                    cases[f] = checks.placed(ours, statistic, self.runs, says[f], len(says))
            return [dict.fromkeys(says) | cases] if cases else []

        return self.claim(text, check, **how)
