"""The feasibility rules.

A feasible point beats an infeasible one. Of two feasible points the cheaper wins, and of two
infeasible points the one that violates less. `rank` folds all three rules into one number, so that
every method handles constraints unchanged.
"""

import numpy as np

from psolib.swarm import INFEASIBLE

REFUSED = 2000 * INFEASIBLE  # added where the objective may not be called: behind all the others


def rank(cost: np.ndarray, violation: np.ndarray) -> np.ndarray:
    """Return numbers whose order is that of the feasibility rules."""
    # The logarithm keeps violations of every size apart, from 1e-300 to inf.
    infeasible = INFEASIBLE * (1000 + np.log(violation.clip(1e-300, 1e300)))
    feasible = np.where(np.isfinite(cost), np.minimum(cost, INFEASIBLE), cost)
    return np.where(violation > 0, infeasible, feasible)
