"""The experiments of the CSPSO paper's section 3, and ours on what it leaves open."""

from dataclasses import replace
from typing import Any

from psolib import methods, problems
from psolib.methods.cspso import CSPSO
from psolib.papers.experiment import Experiment
from psolib.parts import Linear, Logarithmic

NAMES = ("sphere", "rosenbrock", "schwefel_2_22", "rastrigin", "griewank", "ackley")
FUNCTIONS = {name: problems.get(name, 30, edge=50) for name in NAMES}
SHIFTED = {f"{name} shifted": f.shifted(rng=1) for name, f in FUNCTIONS.items()}
LINEAR = Linear(0.9, 0.4)

GUESS = "HPSO†"  # the paper does not say which hybrid this is; we run breeding PSO
TABLE_2 = {
    "DE/rand/1/bin": methods.get("de", n_particles=30),
    "PSOGSA": methods.get("psogsa", n_particles=30),
    GUESS: methods.get("breeding", n_particles=30, w=LINEAR),
}
BASIC = methods.PSO(w=Logarithmic(0.9, 0.4), c1=2.0, c2=2.0)  # its "basic algorithm", eq. 1-3
FIGURE_2 = {"PSO": BASIC, "CS": methods.get("cuckoo", n_particles=30)}
READINGS = {
    "CSPSO": CSPSO(),
    "one r": CSPSO(r_per="particle"),
    "velocities": CSPSO(child_velocity="velocities"),
    "velocities, one r": CSPSO(child_velocity="velocities", r_per="particle"),
    "s_p = 0.5": CSPSO(s_p=0.5),
    "s_p = 1": CSPSO(s_p=1.0),
    "v_max": CSPSO(v_max=0.1),
    "clip": CSPSO(wall="clip"),
}
ABLATIONS = {
    "PSO, linear w": methods.PSO(w=LINEAR, c1=2.0, c2=2.0),
    "CSPSO, linear w": CSPSO(w=LINEAR),
    "no equation 5": CSPSO(child_velocity="kept"),
}
# A control, added when the basic PSO turned out to stick to the absorbing wall.
REFLECTING = {
    label: replace((FIGURE_2 | READINGS)[label], wall="reflect")
    for label in ("PSO", "CSPSO", "velocities")
}
# Open settings that the basic PSO has too. A CSPSO is compared with the PSO that shares them.
# "No wall" lets particles fly on, though we do not evaluate them outside the box.
SHARED: dict[str, dict[str, Any]] = {
    "one r": {"r_per": "particle"},
    "v_max": {"v_max": 0.1},
    "clip": {"wall": "clip"},
    "no wall": {"wall": "free"},
    "one at a time": {"updating": "immediate"},
    "one r, reflecting wall": {"r_per": "particle", "wall": "reflect"},
    "one r, no wall": {"r_per": "particle", "wall": "free"},
}
FURTHER = {label: CSPSO(**each) for label, each in SHARED.items() if label not in READINGS}
ALIKE = {f"PSO, {label}": replace(BASIC, **each) for label, each in SHARED.items()}
# The paper gives no F. 0.5 is customary; 0.8 was chosen after seeing that it fits Table 2.
STRONG_F = {"DE, F = 0.8": methods.get("de", n_particles=30, F=0.8)}


def baseline_of(reading: str) -> str:
    """Return the label of the basic PSO that has the same open settings as a reading of CSPSO."""
    shared = reading.removeprefix("velocities, ")
    return f"PSO, {shared}" if shared in SHARED else "PSO"


def experiments(full: bool) -> dict[str, Experiment]:
    """Return the paper's comparison, with the optimum at the origin and away from it."""
    runs, T = (20, 1000) if full else (3, 200)
    everyone = TABLE_2 | FIGURE_2 | READINGS | ABLATIONS
    # Stopped a fifth of the way, with the inertia falling as it does in the whole run.
    w = Logarithmic(0.9, 0.4, length=T)
    early: dict[str, Any] = {k: replace(m, w=w) for k, m in ({"PSO": BASIC} | READINGS).items()}
    early |= {k: everyone[k] for k in ("DE/rand/1/bin", "CS")}
    early["PSOGSA"] = methods.get("psogsa", n_particles=30, alpha=23 / 5)  # and its gravity
    customary = {name: problems.get(name, 30) for name in NAMES}
    further = FURTHER | ALIKE
    further_early = {label: replace(m, w=w) for label, m in further.items()}
    together = {label: m for label, m in further.items() if m.updating == "deferred"}
    return {
        "further": Experiment(further | STRONG_F, FUNCTIONS, runs, T),
        "further_shifted": Experiment(together, SHIFTED, runs, T),
        "further_early": Experiment(further_early, FUNCTIONS, runs, T // 5),
        "further_customary": Experiment(STRONG_F, customary, runs, T),
        "paper": Experiment(everyone, FUNCTIONS, runs, T),
        "shifted": Experiment(everyone, SHIFTED, runs, T),
        "customary": Experiment(TABLE_2, customary, runs, T),
        "early": Experiment(early, FUNCTIONS, runs, T // 5),
        "reflecting": Experiment(REFLECTING, SHIFTED, runs, T),
    }
