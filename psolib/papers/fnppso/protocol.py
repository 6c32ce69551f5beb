"""The paper's experiments: 24 functions in 30 dimensions, 8 methods with 40 particles."""

from psolib import methods, problems
from psolib.papers.experiment import Experiment

TABLE_1 = (
    *("sphere", "schwefel_1_2", "elliptic", "bent_cigar", "discus", "different_powers"),
    *("rosenbrock", "rastrigin", "ackley", "griewank", "weierstrass", "penalized_2"),
)
PLAIN = [f"F{k}" for k in range(1, 13)]
MOVED = [f"F{k}" for k in range(13, 25)]

# The paper's labels, with a dagger on each method that we had to reconstruct.
METHODS = {
    "SPSO": "pso",
    "CCPSO": "ccpso",
    "HEPSO†": "hepso",
    "ASDPSO†": "asdpso",
    "SLPSO†": "slpso",
    "NPPSO†": "nppso",
    "CSPSO†": "crisscross",
    "FNPPSO": "fnppso",
}
WHOLE, BLIND, FALLING = "FNPPSO, whole exemplar", "FNPPSO, no tournament", "SPSO, falling w"
IN_TURN = "FNPPSO, one at a time"
GOALS = {"F1": 0.0, "F8": 0.0, "F11": 0.0, "F13": 1.0}  # the costs that section 4.3 times
ABLATED = ("sphere", "rosenbrock", "rastrigin", "griewank")


def functions() -> dict[str, problems.Problem]:
    """Return F1 to F24. The paper gives no ranges, shifts or rotations, so these are ours."""
    plain = [problems.get(name, dim=30) for name in TABLE_1]
    moved = [f.shifted(rng=k).rotated(rng=k) for k, f in enumerate(plain, 13)]
    return dict(zip(PLAIN + MOVED, plain + moved, strict=True))


def experiments(full: bool) -> dict[str, Experiment]:
    """Return the experiments, at the paper's size or much smaller. A run stops at cost 0."""
    f = functions()
    plain, goals = ({k: f[k] for k in chosen} for chosen in (PLAIN, GOALS))
    m = {label: methods.get(name, n_particles=40) for label, name in METHODS.items()}
    other = {
        WHOLE: methods.get("fnppso", exemplar_per="particle"),
        BLIND: methods.get("fnppso", tournament=1),
        FALLING: methods.get("ldiw", n_particles=40),
    }
    timed = {k: (m | other)[k] for k in ("FNPPSO", WHOLE, BLIND, "CSPSO†", "ASDPSO†")}
    halves = {f"{k} only": methods.get("fnppso", steps=k) for k in ("crossover", "learning")}
    centred = [problems.get(name, dim=30) for name in ABLATED]
    pairs = {g.name: g for each in centred for g in (each, each.shifted(rng=1))}

    runs, fewer, fewest = (30, 10, 5) if full else (3, 3, 2)
    evals, iterations, patience = (200_000, 200_000, 5000) if full else (3000, 300, 700)
    two = {k: m[k] for k in ("FNPPSO", "SPSO")}
    known = {k: m[k] for k in ("FNPPSO", "SPSO", "CCPSO")}
    in_turn = {IN_TURN: methods.get("fnppso", updating="immediate")}
    return {
        "turns": Experiment(in_turn, goals, runs, patience, target=GOALS),
        "table2": Experiment(m, f, runs, max_evals=evals, target=0.0),
        "iterations": Experiment(two, plain, fewest, max_iter=iterations, target=0.0),
        "speed": Experiment(timed, goals, runs, max_iter=patience, target=GOALS),
        "race": Experiment(known, goals, runs, patience // 5, target=GOALS),
        "readings": Experiment(other, f, fewest, max_evals=evals, target=0.0),
        "ablation": Experiment(two | halves, pairs, fewer, max_evals=evals, target=0.0),
    }
