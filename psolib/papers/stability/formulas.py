"""The formulas of sections 2 and 3 as printed, each set against what SymPy derives."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from psolib import theory
from psolib.checks import check_count
from psolib.papers.data import published
from psolib.papers.verdicts import Claim, formula

# Eq. 23, 24, 26 and 28: the coefficients of c^2, c^4, ... The paper's rule gives 37/432 for 37/288.
_LAMBDAS = (
    (1 / 12,),
    (1 / 6, -7 / 144),
    (1 / 4, -7 / 48, 37 / 1728),
    (1 / 3, -7 / 24, 37 / 288, -175 / 20736),
)


def printed_lambda(t: int, c: ArrayLike) -> np.ndarray:
    """Return the paper's variance coefficient, as printed. It is not a true variance.

    Parameters
    ----------
    t : {1, 2, 3, 4}
        The iteration.
    c : array_like
        The acceleration coefficient.

    Returns
    -------
    float or ndarray
    """
    if check_count("t", t) > len(_LAMBDAS):
        raise ValueError(f"t must be 1, 2, 3 or 4, the iterations that the paper prints, not {t}.")
    return np.polynomial.Polynomial([0, *_LAMBDAS[t - 1]])(np.square(np.asarray(c, dtype=float)))


def table1() -> pd.DataFrame:
    """Return the weights of x0 and p in the mean position, published and exact."""
    table = published("stability_table1")
    for column, (x0, p) in {"x0_weight": (1, 0), "p_weight": (0, 1)}.items():
        mean, _ = theory.predict(0, table.c, 0, p=p, x0=x0, steps=4)
        table[f"{column} exact"] = mean[table.index, table.t]
    return table


def table2() -> pd.DataFrame:
    """Return the variance coefficients: published, by the printed formula, exact and simulated."""
    table = published("stability_table2").rename(columns={"lambda": "published"})
    table["printed formula"] = np.array(list(map(printed_lambda, table.t, table.c)))
    _, variance = theory.predict(0, table.c, 0, p=1, x0=0, steps=4)
    paths = theory.simulate(0, table.c, 0, p=1, x0=0, steps=4, runs=50_000, rng=0)
    table["exact"] = variance[table.index, table.t]
    table["simulated"] = paths.var(axis=0)[table.index, table.t]
    return table


def _spoken(expression: object) -> str:
    return str(expression).replace("*", " ")


def mean_claims() -> list[Claim]:
    """Judge section 2.1 and Table 1."""
    import sympy as sp

    w, c1, c2, p, g, z, u = sp.symbols("w c1 c2 p g z u", real=True)
    matrix, forcing = theory.mean_recursion(w, c1, c2, p, g)
    in_u = 2 * theory.bilinear((z * sp.eye(2) - matrix).det(), z, u)
    column = sp.Matrix(theory.routh_table(in_u, u).first_column).expand()
    limit = sp.factor((sp.eye(2) - matrix).LUsolve(forcing)[0])
    table = table1()
    agree = np.isclose(table.x0_weight, table["x0_weight exact"])
    agree &= np.isclose(table.p_weight, table["p_weight exact"])
    return [
        formula(
            "The mean position settles exactly when -1 < w < 1 and 0 < c1 + c2 < 4(1 + w) "
            "(eq. 5-10).",
            column == sp.Matrix([c1 + c2, 4 - 4 * w, 4 + 4 * w - c1 - c2]),
            f"SymPy's Routh table has the first column {', '.join(map(_spoken, column))}.",
        ),
        formula(
            "The mean settles at (c1 p + c2 g) / (c1 + c2) (eq. 11).",
            sp.cancel(limit - (c1 * p + c2 * g) / (c1 + c2)) == 0,
            f"SymPy derives {_spoken(limit)}.",
        ),
        formula(
            "The means of the first four positions are those of Table 1 (eq. 22).",
            agree.all(),
            f"{agree.sum()} of {len(table)} entries are exact.",
        ),
    ]


def variance_claims() -> list[Claim]:
    """Judge section 2.2, section 3 and Table 2."""
    import sympy as sp

    w, c1, c2, p, g, m, z = sp.symbols("w c1 c2 p g m z", real=True)
    matrix, forcing = theory.variance_recursion(w, c1, c2, p, g, m)
    cubic = sp.expand((z * sp.eye(3) - matrix).det())
    eq14 = z**2 - (1 + w**2 - (c1**2 + c2**2) / 3) * z + w**2
    mu = (c1 * p + c2 * g) / (c1 + c2)
    limit = (sp.eye(3) - matrix).LUsolve(forcing.subs(m, mu))[0]
    eq18 = (mu - (c1**2 * p**2 + c2**2 * g**2) / (c1**2 + c2**2)) / 4
    gap, printed, *exact = (
        float(e.subs({w: inertia, c1: 1, c2: 1, p: 0, g: 2}))
        for e, inertia in [(limit - eq18, 0.2), (eq18, 0.2), (limit, 0.2), (limit, 0.8)]
    )

    W, c = np.meshgrid(np.linspace(-0.995, 0.995, 200), np.linspace(0.005, 3.995, 400))
    claimed, stable = theory.in_printed_region(W, c, c), theory.is_stable(W, c, c)
    low, high = theory.inertia_range(1.85, 2)
    at_root = theory.predict(0, 1.85164, 0, p=1, x0=0, steps=3)[1]
    table = table2()
    follows = np.isclose(table.published, table["printed formula"], rtol=0.1)
    true = np.isclose(table.published, table.exact, rtol=0.1)
    return [
        formula(
            "The variance obeys a recursion of second order (eq. 13-14).",
            sp.rem(cubic, eq14, z) == 0,
            f"The derived characteristic polynomial has degree {sp.degree(cubic, z)}, "
            "since the covariance of successive positions enters too.",
        ),
        formula(
            "The variance settles exactly in the region of eq. 15-17.",
            (claimed == stable).all(),
            f"For c1 = c2, {1 - stable[claimed].mean():.0%} of that region is unstable, and it "
            f"leaves out {1 - claimed[stable].mean():.0%} of the stable one.",
        ),
        formula(
            "The limit of the variance is eq. 18, which does not depend on w.",
            abs(gap) < 1e-9 and sp.cancel(limit - eq18) == 0,
            f"For c1 = c2 = 1, p = 0 and g = 2 it gives {printed:g}. The limit is "
            f"{exact[0]:.2f} at w = 0.2 and {exact[1]:.2f} at w = 0.8.",
        ),
        formula(
            "The variance singles out c = 1.85, where it all but vanishes (abstract, eq. 23-28).",
            (at_root[2:] < 0.01).all(),
            f"At steps 2 and 3 it is {at_root[2]:.3f} and {at_root[3]:.3f} times (p - x0)². "
            "Eq. 23 takes the variance of a difference as the difference of the variances.",
        ),
        formula(
            "The variance coefficients are those of Table 2.",
            true.all(),
            f"Of {len(table)} entries, {follows.sum()} are within 10% of the paper's formulas, "
            f"and {true.sum()} within 10% of the exact coefficient.",
        ),
        formula(
            "With c1 = 1.85 and c2 = 2, the stable range is 0.375 < w < 1 (eq. 25, 27).",
            np.allclose([low, high], [0.375, 1], atol=0.01),
            f"The variance settles for {low:.3f} < w < {high:.3f}.",
        ),
    ]
