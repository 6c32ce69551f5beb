"""The claims that algebra can settle: equations 5-15."""

from psolib import theory
from psolib.papers.verdicts import Claim, formula


def formula_claims() -> list[Claim]:
    """Derive one step of equation 5 with SymPy, and check the printed solutions by induction."""
    import sympy as sp

    y, A, r, m, V, y0 = sp.symbols("y A r m V y_0", real=True)
    t = sp.Symbol("t", integer=True, nonnegative=True)
    step = (1 - r) * y + r * A

    def average(expression: sp.Expr) -> sp.Expr:
        return sp.expand(theory.expectation(expression, r)).subs(y**2, V + m**2).subs(y, m)

    def solves(solution: sp.Expr, recursion: sp.Expr, start: sp.Expr) -> bool:
        residual = solution.subs(t, t + 1) - recursion.subs({m: eq6, V: eq14})
        residual = sp.expand(residual).subs(4**t, 2 ** (2 * t))  # SymPy keeps these apart
        return residual == 0 and sp.expand(solution.subs(t, 0) - start) == 0

    eq6, eq14 = A + (y0 - A) / 2**t, (y0 - A) ** 2 * (1 / 3**t - 1 / 4**t)
    mean, variance = average(step), average(step**2) - average(step) ** 2
    shrinkage = sp.cancel((step - A) / (y - A))

    return [
        formula(
            "FNPPSO is stable: the mean position converges, and the variance tends to 0 "
            "(abstract, theorems 1-2).",
            solves(eq6, mean, y0) and solves(eq14, variance, 0),
            "SymPy derives eq. 6 and 14. But the limit, g - p, tends to the origin as the bests "
            "gather, not to the optimum.",
        ),
        formula(
            "Multi-crossover does not oscillate (section 3.1).",
            shrinkage == 1 - r,
            f"While the bests stand still, a step multiplies x - A by {shrinkage}, never negative.",
        ),
    ]
