"""The experiment of section 4, and our readings of it."""

from dataclasses import dataclass, replace

from psolib import methods, problems
from psolib.checks import check_choice
from psolib.papers.experiment import Experiment
from psolib.parts import Linear, Power

# Table 3: a run stops at this cost. Table 4: the exponent of the nonlinear schedule.
GOALS = {"sphere": 0.01, "rosenbrock": 100, "rastrigin": 100, "griewank": 0.1, "schaffer_f6": 1e-5}
EXPONENTS = {"sphere": 0.1, "rosenbrock": 0.1, "rastrigin": 0.01, "griewank": 0.1, "schaffer_f6": 3}

# Eq. 31 says only that the schedule "may generally" last 1,500 iterations. We tried these on
# Schaffer's f6 after seeing that 1,500 misses its row of Table 5.
LENGTHS = (500, 1000)


@dataclass(frozen=True)
class Returning:
    """A schedule that goes back to its first value once it has run its length."""

    schedule: Linear

    def __call__(self, t: int, T: int) -> float:
        """Return the value at iteration `t` of `T`."""
        return self.schedule(t, T) if t < (self.schedule.length or T) else self.schedule.start


def contenders(
    function: str, *, after: str = "final", wall: str = "absorb", length: int = 1500
) -> dict[str, methods.Method]:
    """Return the five methods of Table 5.

    Parameters
    ----------
    function : str
        One of the keys of ``GOALS``. It sets the exponent of the nonlinear schedule.
    after : {"final", "initial"}
        The value that the inertia keeps after 1,500 iterations. The text says "initial", and the
        verdicts follow it, though it leaves the swarm unstable for the rest of the run.
    wall : str
        The paper names none.
    length : int
        The iterations over which the inertia falls.

    Returns
    -------
    dict of Method
        LDW1, LDW2, NLDW1, NLDW2 and CFM.
    """
    check_choice("function", function, GOALS)
    check_choice("after", after, ("final", "initial"))
    shared = {"n_particles": 30, "v_max": 0.05, "wall": wall}  # 0.1 X_max is 0.05 of the width
    schedules = {
        "LDW": Linear(0.9, 0.4, length=length),  # eq. 30
        "NLDW": Power(0.99, 0.38, EXPONENTS[function], length=length),  # eq. 31
    }
    chosen = {}
    for name, schedule in schedules.items():
        w = schedule if after == "final" else Returning(schedule)
        chosen[f"{name}1"] = methods.get("pso", w=w, c1=2.0, c2=2.0, **shared)
        chosen[f"{name}2"] = methods.get("pso", w=w, c1=1.85, c2=2.0, **shared)
    return chosen | {"CFM": methods.get("constriction", **shared)}  # eq. 32


def experiments(full: bool) -> dict[str, Experiment]:
    """Return the paper's 50 runs under each reading, and 500 that can show a small effect."""

    def timed(function: str, runs: int, field: dict[str, methods.Method]) -> Experiment:
        size, T = (runs, 5000) if full else (5, 2000)
        landscape = {function: problems.get(function)}
        return Experiment(field, landscape, size, T, target=GOALS[function])

    found = {}
    for f in GOALS:
        for suffix, runs in {"": 50, "_many": 500}.items():
            found[f + suffix] = timed(f, runs, contenders(f))
            found[f"{f}_initial{suffix}"] = timed(f, runs, contenders(f, after="initial"))
        found[f"{f}_clip"] = timed(f, 50, contenders(f, wall="clip"))
        # Moving one at a time is slow, so the quick version does it with the quickest method only.
        field = {k: m for k, m in contenders(f).items() if full or k == "CFM"}
        in_turn = {k: replace(m, updating="immediate") for k, m in field.items()}
        found[f"{f}_turns"] = timed(f, 100, in_turn)
    for n in LENGTHS:
        found[f"schaffer_f6_{n}"] = timed("schaffer_f6", 500, contenders("schaffer_f6", length=n))
    short = contenders("schaffer_f6", after="initial", length=500)
    nonlinear = {k: m for k, m in short.items() if k.startswith("NLDW")}
    return found | {"schaffer_f6_initial_500": timed("schaffer_f6", 500, nonlinear)}
