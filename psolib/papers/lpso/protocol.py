"""The experiments of the L-PSO paper's section 5, and ours on what it leaves open."""

from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from psolib import methods, problems
from psolib.budget import Budget
from psolib.draws import Draws
from psolib.engine import Engine
from psolib.method import Method, Phase
from psolib.methods.lpso import CPSO, EXPLOIT, LPSO
from psolib.papers.experiment import SEED, Experiment
from psolib.swarm import Swarm, only

T = 300
EDGES = {"griewank": 600, "rosenbrock": 100, "rastrigin": 100}  # Table 1
GOALS = {"griewank": 0.1, "rosenbrock": 1.0, "rastrigin": 1.0}
FUNCTIONS = {name: problems.get(name, 10, edge=edge) for name, edge in EDGES.items()}

LIMITED = replace(CPSO, v_max=0.1)
PLAIN: dict[str, Method] = {"C-PSO": CPSO, "C-PSO, v_max": LIMITED}
BASELINES = PLAIN | {"C-PSO, c = 1.494": replace(CPSO, c1=1.494, c2=1.494)}
SWITCHES = {
    "L-PSO": LPSO(),
    "exploit always": LPSO(exploit="always"),
    "exploit if stalled": LPSO(exploit="stalled"),
    "exploit if stalled, v_max": LPSO(base=LIMITED, exploit="stalled"),
}
READINGS = SWITCHES | {
    "v_max": LPSO(base=LIMITED),
    "c = 1.494": LPSO(base=BASELINES["C-PSO, c = 1.494"]),
    "recount": LPSO(recount=True),
    "K = 10": LPSO(K=10, q=0.01),
    "K = 1000": LPSO(K=1000, q=0.0001),
    "q = 0": LPSO(q=0),
    "bin centres": LPSO(K=101, within="centre"),  # with an odd K, one centre is the origin
    "forget": LPSO(forget=True),
    "restart strays": LPSO(wall="restart"),
}
THRESHOLDS = {f"T1 = T2 = {n}": LPSO(T1=n, T2=n) for n in (8, 15)}
HALVES = {"explore only": LPSO(exploit="never"), "exploit only": LPSO(explore=False)}
GENTLE = "exploit if stalled, v_max"  # does the least harm, so it needs the largest sample
OTHER_BASES = {name: methods.get(name, n_particles=20) for name in ("ldiw", "de")}
WRAPPED = {f"L-PSO on {name}": LPSO(base=base) for name, base in OTHER_BASES.items()}
# The paper's steps 5 and 6 move all particles before any is evaluated. This is the other order.
TURNS: Any = {"updating": "immediate"}
BASES_IN_TURN = {f"{k}, one at a time": replace(m, **TURNS) for k, m in PLAIN.items()}
IN_TURN = {
    "one at a time": LPSO(base=replace(CPSO, **TURNS)),
    f"{GENTLE}, one at a time": replace(SWITCHES[GENTLE], base=replace(LIMITED, **TURNS)),
}
GENTLE_THRESHOLDS = {f"{GENTLE}, T = {n}": replace(SWITCHES[GENTLE], T1=n, T2=n) for n in (8, 15)}


@dataclass(frozen=True, kw_only=True)
class Probing(LPSO):
    """L-PSO that also evaluates the point where a particle lands, before it flies on."""

    def land(self, s: Swarm) -> np.ndarray:
        """Make the jumps, and return the points that they reach."""
        mode = s.memory.lpso.mode = LPSO.jump(self, s)
        return only(mode == EXPLOIT, s.x)

    def jump(self, s: Swarm) -> np.ndarray:
        """Return the modes: `land` has already made the jumps."""
        return np.asarray(s.memory.lpso.mode)

    def phases(self) -> list[Phase]:
        """Land, then fly."""
        return [(self.land, Swarm.remember), *super().phases()]


# Six open choices. Their 288 combinations are the grid.
CHOICES: dict[str, tuple[Any, ...]] = {
    "exploit": ("falling", "stalled", "always"),
    "K": (5, 10, 25, 100),
    "within": ("uniform", "centre", "edge"),
    "evaluated": (False, True),
    "recount": (False, True),
    "v_max": (None, 0.1),
}
GRID = {
    ", ".join(map(str, each)): dict(zip(CHOICES, each, strict=True))
    for each in product(*CHOICES.values())
}


def reading(*, evaluated: bool, v_max: float | None, K: int, **settings: Any) -> LPSO:
    """Return L-PSO under one value of each of the `CHOICES`."""
    kind = Probing if evaluated else LPSO
    return kind(base=replace(CPSO, v_max=v_max), K=K, q=0.1 / K, **settings)


# Two readings of the grid, in which a jump can hit the origin exactly, for a closer look.
COARSE = {
    "10 bins, edges, if stalled": LPSO(
        base=LIMITED, exploit="stalled", K=10, q=0.01, within="edge"
    ),
    "5 bins, centres, evaluated": Probing(base=LIMITED, K=5, q=0.02, within="centre"),
}


def baseline_of(label: str) -> str:
    """Return the label of the method that an L-PSO wraps, with which it must be compared."""
    every = READINGS | THRESHOLDS | HALVES | WRAPPED | IN_TURN | GENTLE_THRESHOLDS | COARSE
    bases = BASELINES | OTHER_BASES | BASES_IN_TURN
    return next(name for name, method in bases.items() if method == every[label].base)


def experiments(full: bool) -> dict[str, Experiment]:
    """Return the paper's 20 runs, and larger samples that can tell a gain from noise."""
    few, some, most = (20, 100, 2000) if full else (3, 3, 20)
    shifted = {name: f.shifted(rng=1) for name, f in FUNCTIONS.items()}
    centres = {"bin centres": READINGS["bin centres"]}
    close = {"C-PSO, v_max": LIMITED, GENTLE: SWITCHES[GENTLE]}
    rest = {k: m for k, m in (BASELINES | READINGS).items() if k not in PLAIN | SWITCHES}
    turns = BASES_IN_TURN | IN_TURN
    grid = {label: reading(**GRID[label]) for label in list(GRID)[:: 1 if full else 25]}
    return {
        "grid": Experiment(PLAIN | grid, FUNCTIONS, few, T, curves=False),
        "coarse": Experiment(COARSE, FUNCTIONS, some, T),
        "coarse_early": Experiment(COARSE, FUNCTIONS, some, 50),
        "coarse_goals": Experiment(COARSE, FUNCTIONS, some, T, target=GOALS),
        "coarse_shifted": Experiment(COARSE, shifted, some, T),
        "further": Experiment(turns | GENTLE_THRESHOLDS, FUNCTIONS, some, T),
        "further_early": Experiment(turns | rest, FUNCTIONS, some, 50),
        "further_goals": Experiment(turns | rest, FUNCTIONS, some, T, target=GOALS),
        "paper": Experiment(BASELINES | READINGS, FUNCTIONS, few, T),
        "readings": Experiment(BASELINES | READINGS | THRESHOLDS | HALVES, FUNCTIONS, some, T),
        "noise": Experiment(close, FUNCTIONS, most, T),
        "early": Experiment(PLAIN | SWITCHES, FUNCTIONS, some, 50),
        "goals": Experiment(PLAIN | SWITCHES, FUNCTIONS, some, T, target=GOALS),
        "shifted": Experiment(PLAIN | SWITCHES | centres, shifted, some, T),
        "bases": Experiment(OTHER_BASES | WRAPPED, FUNCTIONS, few, T),
    }


def tracks(method: Method, runs: int) -> np.ndarray:
    """Return every particle's first coordinate on Griewank (Figure 2), as (runs, T + 1, N)."""
    f = FUNCTIONS["griewank"]
    budget = Budget.of(f.dim, None, T, None)
    engine = Engine(method, f._space.variables.box, Draws(SEED, range(runs)), budget)
    seen = []
    while not engine.done:
        seen.append(engine.swarm.x[..., 0].copy())
        engine.tell(f(engine.ask()))
    return np.stack(seen, axis=1)
