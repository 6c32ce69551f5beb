"""The paper's experimental claims, judged by the rule of `psolib.papers.verdicts`."""

from psolib.papers.checks import counts_agree
from psolib.papers.data import published
from psolib.papers.experiment import Results
from psolib.papers.stability.formulas import mean_claims, variance_claims
from psolib.papers.stability.protocol import GOALS
from psolib.papers.stability.report import readings
from psolib.papers.verdicts import Claim, Judge

FIVE = ["LDW1", "LDW2", "NLDW1", "NLDW2", "CFM"]
PULLS = [("LDW2", "LDW1"), ("NLDW2", "NLDW1")]
SCHEDULES = [("NLDW1", "LDW1"), ("NLDW2", "LDW2")]


def claims(results: dict[str, Results]) -> list[Claim]:
    """Return every claim of the paper, with what we found."""
    # For speed a failed run ranks last. Table 5 counts only the successful ones.
    runs = {
        name: each.assign(best=each.nit, counted=each.nit.where(each.success))
        for name, each in readings(results).items()
    }
    printed = published("stability_table5").set_index(["function", "method"])
    judge, functions = Judge(runs, printed, 50, "counted"), list(GOALS)
    linear = [(b, a) for a, b in SCHEDULES]
    return [
        *mean_claims(),
        *variance_claims(),
        judge.lower(
            "The pulls (1.85, 2) need fewer iterations than (2, 2), on all five functions and "
            "with either inertia (abstract, conclusions 1-2).",
            PULLS,
        ),
        judge.steadier(
            "With (1.85, 2) the number of iterations also varies less: the paper's declared "
            "main point (abstract, conclusions 1-2).",
            PULLS,
        ),
        *(
            judge.means(f"The mean iterations on {f} (Table 5).", [f], FIVE, counts_agree)
            for f in GOALS
        ),
        judge.lower(
            "Constriction is quicker than linear inertia on all five (conclusion 3).",
            [("CFM", "LDW1"), ("CFM", "LDW2")],
        ),
        judge.placed(
            "Constriction's spread is among the smaller on Rosenbrock and Rastrigin, and among "
            "the larger elsewhere (conclusion 3).",
            "std",
            dict.fromkeys(GOALS, "CFM > 3") | dict.fromkeys(functions[1:3], "CFM < 3"),
        ),
        judge.placed(
            "On each function, a method with (1.85, 2) has the smallest spread (conclusion 4).",
            "std",
            dict.fromkeys(GOALS, "LDW2 == 1 or NLDW2 == 1"),
        ),
        judge.lower(
            "Nonlinear inertia is quicker than linear on all but Schaffer's f6 (conclusion 5).",
            SCHEDULES,
            functions[:4],
        ),
        judge.lower("On Schaffer's f6 it is slower (conclusion 5).", linear, functions[4:]),
        judge.steadier(
            "It varies less than linear on all but Rosenbrock (conclusion 5).",
            SCHEDULES,
            [f for f in GOALS if f != "rosenbrock"],
        ),
        judge.steadier(
            "On Rosenbrock it varies more than linear inertia or constriction (conclusion 5).",
            [*linear, ("CFM", "NLDW1"), ("CFM", "NLDW2")],
            ["rosenbrock"],
            note="The authors admit this against their own method, which did better in our runs.",
        ),
    ]
