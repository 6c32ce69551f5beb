"""Each claim of the paper, judged by the rule in `psolib.papers.verdicts`."""

import pandas as pd

from psolib import stats
from psolib.papers.checks import counts_agree
from psolib.papers.experiment import Results
from psolib.papers.fnppso.formulas import formula_claims
from psolib.papers.fnppso.protocol import BLIND, FALLING, GOALS, IN_TURN, MOVED, PLAIN, WHOLE
from psolib.papers.fnppso.report import RANKS, STEPS, printed, timed
from psolib.papers.verdicts import Claim, Judge, formula, pick, tag

RIVALS = {"SPSO": "SPSO", "CCPSO": "CCPSO"}  # the two that we did not have to reconstruct
OUR_SPSO = "Our SPSO has constriction's coefficients, not those of the paper's reference."
HALVES = {"Multi-crossover helps": "learning only", "Exemplar learning helps": "crossover only"}


def readings(results: dict[str, Results]) -> dict[str, pd.DataFrame]:
    """Return the runs under each reading. A count of iterations does not depend on the budget."""
    of = {name: each.table for name, each in results.items()}
    race = tag(of["race"], " race", best=of["race"].nit + ~of["race"].success)
    counts = tag(timed(results), " count", best=lambda runs: runs.nit)
    # Speed is the point of the ablation, so of two runs that reach 0 the quicker is the better.
    halves = of["ablation"].assign(best=lambda runs: runs.best.where(runs.best > 0, -1 / runs.nfev))
    runs = pd.concat([of["table2"], of["readings"], counts])
    return {
        "budget in evaluations": pd.concat([of["table2"], race, counts, halves]),
        "budget in iterations": pd.concat([of["iterations"], race, counts]),
        "whole exemplar": pick(runs, RIVALS | {WHOLE: "FNPPSO"}),
        "no tournament": pick(runs, RIVALS | {BLIND: "FNPPSO"}),
        "one at a time": pick(runs, {IN_TURN: "FNPPSO"}),
        "SPSO, falling w": pick(runs, {"FNPPSO": "FNPPSO", "CCPSO": "CCPSO", FALLING: "SPSO"}),
    }


def claims(results: dict[str, Results]) -> list[Claim]:
    """Return the paper's claims, each with what we found."""
    table, steps = printed(), {f"{f} count": STEPS["FNPPSO"][f] for f in ("F1", "F8", "F11")}
    means = table.set_index(["problem", "method"]).best.to_dict()
    means |= {(f, "FNPPSO"): n for f, n in steps.items()}
    judge = Judge(readings(results), pd.Series(means).to_frame("mean"), 30)
    pairs, ranking = [("FNPPSO", rival) for rival in RIVALS], stats.friedman(table, by="mean")
    won = {k: table.problem[(table.method == k) & (table.sign == "+")] for k in RIVALS}
    ablated = results["ablation"].table.problem.unique()
    return [
        *formula_claims(),
        judge.lower_on_most(
            "FNPPSO is more accurate than SPSO and CCPSO on most of the 24 functions (abstract).",
            pairs,
            PLAIN + MOVED,
            note=OUR_SPSO,
        ),
        judge.lower(
            "It converges faster than they do on F1, F8, F11 and F13 (abstract, Figure 4).",
            pairs,
            [f"{f} race" for f in GOALS],
            note="We count iterations, as the paper does. FNPPSO's cost twice as many evaluations.",
        ),
        judge.means(
            "It reaches 0 on F1, F8 and F11 in 676, 56 and 61 iterations (section 4.3).",
            steps,
            ["FNPPSO"],
            counts_agree,
            note="The one miss is that our swarm is quicker than published.",
        ),
        *(
            judge.means(
                f"{m}'s means on F1-F12 (Table 2).", PLAIN, [m], note=OUR_SPSO * (m == "SPSO")
            )
            for m in ("FNPPSO", *RIVALS)
        ),
        *(
            judge.lower(f"It beats {k} wherever Table 2 says so.", [("FNPPSO", k)], won[k])
            for k in RIVALS
        ),
        formula(
            "The printed means give the printed Friedman ranks, and p = 3.55e-12 (Table 2).",
            ranking.ranks.round(2).to_dict() == RANKS and f"{ranking.pvalue:.2e}" == "3.55e-12",
            f"FNPPSO's rank is {ranking.ranks['FNPPSO']:.2f}, and p = {ranking.pvalue:.3g}.",
        ),
        *(
            judge.lower_on_most(f"{text} (conclusion; our test).", [("FNPPSO", k)], ablated)
            for text, k in HALVES.items()
        ),
        Claim("The means on F13-F24 (Table 2).", {}, "The shifts and rotations are not given."),
        Claim(
            "The means and speeds of the other five rivals, and FNPPSO's lead over them.",
            {},
            "We had to reconstruct them. They are no test of their authors' methods.",
        ),
    ]
