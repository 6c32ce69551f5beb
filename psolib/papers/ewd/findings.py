"""Each claim of the paper, judged by the rule in `psolib.papers.verdicts`."""

import pandas as pd

from psolib.papers.ewd.protocol import DELAYS, EWD, FUNCTIONS, TVAC
from psolib.papers.ewd.report import by_delay, printed
from psolib.papers.experiment import Results
from psolib.papers.verdicts import SOLVED, Cases, Claim, Judge, beats, every, pick

RIVALS = ("PSO-LDIW", "PSO-CK", "RODDPSO")
# What each ingredient of PSO-EWD is set against. The paper runs no such ablation.
INGREDIENTS = {
    "Tying w to E_f beats a falling and a constant w": [(EWD, "falling w"), (EWD, "w = 0.4")],
    "The distributed delays help": [(EWD, "no delays")],
    "Weighting the delays by their age helps": [(EWD, "unweighted delays")],
}


def readings(results: dict[str, Results], part: str = "table") -> dict[str, pd.DataFrame]:
    """Return the "table" or the "curves" under each reading, without MDPSO."""
    of = {name: getattr(each, part).query("method != 'MDPSO'") for name, each in results.items()}
    rivals = of["table3"][of["table3"].method != EWD]
    return {
        "absorbing wall": of["absorb"],
        "clipping wall": pd.concat([of["table3"], of["controls"], by_delay(results, part)]),
        "clipping, speed limit 0.05": of["limit_0.05"],
        f"clipping, {TVAC}": pd.concat([rivals, pick(of["controls"], {TVAC: EWD})]),
        "3,000 iterations": of["variants"],
    }


def earliest(runs: pd.DataFrame, curves: pd.DataFrame, rival: str) -> Cases:
    """Judge whether PSO-EWD's mean cost reaches the rival's final one before the rival does.

    Mean curves carry no test, so a case is contradicted only where PSO-EWD ends behind.
    """
    cases = {}
    for f, ahead in beats(runs, EWD, rival).items():
        means = curves[curves.problem == f].pivot(index="nit", columns="method", values="mean")
        there = means[[EWD, rival]].ffill() <= max(means[rival].min(), SOLVED)
        sooner = there[EWD].sum() > there[rival].sum()
        cases[f"{f} (against {rival})"] = True if sooner else every([None, ahead])
    return cases


def claims(results: dict[str, Results]) -> list[Claim]:
    """Return the paper's claims, each with what we found."""
    runs, curves = readings(results), readings(results, "curves")
    judge = Judge(runs, printed().rename(columns={"spread": "sd"}), 40)
    means = runs["absorbing wall"].pivot_table("best", "method", "problem")
    lower = (means > means.loc[EWD]).sum().sum()

    def speed(reading: str) -> list[Cases]:
        ran = set(runs[reading].method)
        return [earliest(runs[reading], curves[reading], k) for k in RIVALS if k in ran]

    def first(*but: str) -> dict[str, str]:
        return {f: f"`{EWD}` == 1" for f in FUNCTIONS if f not in but}

    return [
        judge.lower(
            "PSO-EWD has a lower mean than each rival on all nine functions (abstract, Table 3).",
            [(EWD, rival) for rival in RIVALS],
            note=f"Before any test, its mean is the lower in {lower} of the literal cases.",
        ),
        judge.placed(
            "It has the smallest spread on all but Ackley (abstract, section 3.3).",
            "std",
            first("ackley"),
        ),
        judge.claim(
            "It converges fastest on all nine (abstract, Figure 2).",
            speed,
            note="Its mean cost must reach a rival's final one before the rival does.",
        ),
        *(judge.means(f"The means of {m} (Table 3).", FUNCTIONS, [m]) for m in (EWD, *RIVALS)),
        *(judge.lower(f"PSO-EWD beats {k} on all nine (Table 3).", [(EWD, k)]) for k in RIVALS),
        judge.placed(
            "It has the lowest minimum on all but Sphere, Rosenbrock and a tie on Step (Table 3).",
            "min",
            first("sphere", "rosenbrock", "step"),
        ),
        judge.lower_on_most(
            "RODDPSO is second (section 3.3).", [("RODDPSO", rival) for rival in RIVALS[:2]]
        ),
        judge.lower(
            "Of five longest delays, 125 is the best on f2, f3, f4, f6 and f7 (Figure 1).",
            [("N = 125", f"N = {n}") for n in DELAYS if n != 125],
            [FUNCTIONS[k - 1] for k in (2, 3, 4, 6, 7)],
        ),
        *(
            judge.lower_on_most(f"{text} (section 3.3; our test).", pairs)
            for text, pairs in INGREDIENTS.items()
        ),
        Claim(
            "On the other four functions, a delay of 125 converges earlier (Figure 1).",
            {},
            "Our copy lacks the figure, and the text gives no measure.",
        ),
        Claim(
            "The means of MDPSO, and PSO-EWD's lead over it (Table 3).",
            {},
            "Our MDPSO is far better than the published one, so it may be another program. "
            "The claims above leave it out.",
        ),
    ]
