"""Each claim of the CSPSO paper, judged by the rule in `psolib.papers.verdicts`."""

import pandas as pd

from psolib.papers.cspso.protocol import FURTHER, NAMES, READINGS, SHIFTED, baseline_of
from psolib.papers.cspso.report import joined, printed
from psolib.papers.experiment import Results
from psolib.papers.verdicts import Claim, Judge, pick, tag

DE = "DE/rand/1/bin"
RIVALS = {DE: DE, "PSOGSA": "PSOGSA", "CS": "CS"}


def readings(results: dict[str, Results]) -> dict[str, pd.DataFrame]:
    """Return the runs under each reading. The basic PSO shares CSPSO's open settings."""
    paper, early, shifted = (joined(results, name).table for name in ("paper", "early", "shifted"))
    runs = pd.concat([paper, tag(early, " early"), shifted])
    names = {k: k for k in READINGS | FURTHER} | {"CSPSO": "r for each coordinate"}
    return {names[k]: pick(runs, RIVALS | {k: "CSPSO", baseline_of(k): "PSO"}) for k in names}


def claims(results: dict[str, Results]) -> list[Claim]:
    """Return every claim of the paper, with what we found."""
    judge, basic = Judge(readings(results), printed(), 20), [("CSPSO", "PSO")]
    return [
        judge.lower(
            "CSPSO ends lower than plain PSO and cuckoo search on all six (abstract, Figure 2).",
            [*basic, ("CSPSO", "CS")],
        ),
        judge.lower_on_most(
            "It ends lower than DE and PSOGSA (abstract, Table 2).",
            [("CSPSO", DE), ("CSPSO", "PSOGSA")],
        ),
        judge.lower_on_most(
            "It converges faster than all four (abstract; we look after a fifth of the run).",
            [("CSPSO", rival) for rival in ("PSO", *RIVALS)],
            [f"{f} early" for f in NAMES],
        ),
        judge.lower_on_most(
            "It avoids local minima better (conclusion; we take the three rugged functions).",
            basic,
            NAMES[3:],
        ),
        judge.lower_on_most(
            "The improvement is general (introduction; our test is to shift the minima).",
            basic,
            SHIFTED,
        ),
        judge.means("The means of CSPSO (Table 2).", NAMES, ["CSPSO"]),
        Claim("The means of DE and PSOGSA (Table 2).", {}, "They come from an article we lack."),
        Claim(
            "The means of HPSO, and CSPSO's lead over it (Table 2).",
            {},
            "The paper does not say which method HPSO is.",
        ),
    ]
