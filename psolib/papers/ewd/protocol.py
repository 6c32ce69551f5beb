"""The experiments of Hu and Xiong (2021), and ours on what they leave open."""

from dataclasses import replace
from typing import Any

from psolib import methods, problems
from psolib.papers.data import published
from psolib.papers.experiment import Experiment
from psolib.parts import Linear

FUNCTIONS = tuple(published("ewd_table3").function.unique())  # f1 to f9, in customary boxes
DELAYS = (75, 100, 125, 150, 175)  # Figure 1
EWD, TVAC, PLAIN = "PSO-EWD", "TVAC", "plain PSO, w = 0.4"  # the last has neither of its ideas

# Changes to PSO-EWD: the other readings of the paper, and its ingredients taken out.
READINGS: dict[str, dict[str, Any]] = {
    TVAC: {"c1": Linear(2.5, 0.5), "c2": Linear(0.5, 2.5)},
    "m_l = -0.01": {"m_l": (0, -0.01, 0, 0.01)},
    "alpha per particle": {"alpha_per": "particle"},
    "v_max = 0.5": {"v_max": 0.5},
}
ABLATIONS: dict[str, dict[str, Any]] = {
    "unweighted delays": {"fade": False},
    "no delays": {"m_l": (0, 0, 0, 0), "m_g": (0, 0, 0, 0)},
    "w = 0.4": {"w_gain": 0},
    "falling w": {"w": Linear(0.9, 0.4), "w_gain": 0},
}


def contenders(wall: str) -> dict[str, methods.Method]:
    """Return the five methods of Table 3, with one swarm size, speed limit and wall."""
    five = {
        "PSO-LDIW": methods.get("ldiw"),
        "PSO-CK": methods.get("constriction", w=0.729, c1=1.49, c2=1.49),
        "MDPSO": methods.get("mdpso"),
        "RODDPSO": methods.get("roddpso"),
        EWD: methods.get("ewd"),
    }
    return {label: replace(m, n_particles=20, v_max=0.2, wall=wall) for label, m in five.items()}


def alike(**settings: Any) -> dict[str, methods.Method]:
    """Return the methods of Table 3 behind a clipping wall, all with the same other `settings`.

    MDPSO is left out, since ours may not be the program that the paper ran.
    """
    return {k: replace(m, **settings) for k, m in contenders("clip").items() if k != "MDPSO"}


def experiments(full: bool) -> dict[str, Experiment]:
    """Return the protocol. Every run stops at the cost 0, which cannot be bettered."""
    D, T, runs = (100, 20_000, 40) if full else (10, 120, 8)
    nine = {name: problems.get(name, D) for name in FUNCTIONS}
    # Figure 1's N = 125 is the PSO-EWD of Table 3, so it is not run twice.
    others = {f"N = {n}": methods.get("ewd", delays=n, wall="clip") for n in DELAYS if n != 125}
    changes: dict[str, dict[str, Any]] = {EWD: {}, **READINGS, **ABLATIONS}
    variants = {label: methods.get("ewd", **each) for label, each in changes.items()}
    variants[PLAIN] = methods.get("pso", n_particles=20, v_max=0.2, w=0.4, c1=2.0, c2=2.0)
    controls = {k: replace(variants[k], wall="clip") for k in (TVAC, *ABLATIONS, PLAIN)}
    shifted = {f"{name} shifted": f.shifted(rng=1) for name, f in nine.items()}
    few, short = (10, 3000) if full else (8, 80)  # for the many variants, and the shift
    # Equation 8 moves all particles with one g. The other order costs ten times as much to run, so
    # we try it on two methods, and on f3: there the rivals match Table 3 and our PSO-EWD does not.
    pair = {k: m for k, m in alike(updating="immediate").items() if k in (EWD, "RODDPSO")}
    f3 = {FUNCTIONS[2]: nine[FUNCTIONS[2]]}
    return {
        # The paper gives no speed limit, and ours is 0.2 of the box. We chose 0.05 as another after
        # seeing that it brings PSO-EWD closer to Table 3.
        "limit_0.05": Experiment(alike(v_max=0.05), nine, 12 if full else 4, max_iter=T, target=0),
        "turns": Experiment(pair, f3, few, max_iter=T, target=0),
        "table3": Experiment(contenders("clip"), nine, runs, max_iter=T, target=0),
        "delays": Experiment(others, nine, runs, max_iter=T, target=0),
        "absorb": Experiment(contenders("absorb"), nine, runs, max_iter=T, target=0),
        "controls": Experiment(controls, nine, runs, max_iter=T, target=0),
        "variants": Experiment(variants, nine, few, max_iter=short, target=0),
        "shifted": Experiment({EWD: variants[EWD]}, shifted, few, max_iter=short, target=0),
    }
