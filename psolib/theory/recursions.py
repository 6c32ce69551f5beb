"""The recursions of a linear rule's mean and covariances, in SymPy (Chapter 16).

With the bests held still, one step takes the state y to A y + b, where A and b depend on this
step's draws. The step is kept as a sum over k of (a function of the draws) * (a part free of
them), so that the averages of those functions and of their products give every result.
"""

from collections.abc import Mapping
from functools import cached_property, lru_cache

import sympy as sp

from psolib.theory import conditions
from psolib.theory.algebra import names_in
from psolib.theory.averages import Integral, average, split
from psolib.theory.checks import check_order
from psolib.theory.distributions import Draw
from psolib.theory.linear import linearise
from psolib.theory.patience import limited

MOST_PARAMETERS = {1: 12, 2: 12, 3: 5, 4: 3}  # for algebra, by the number of state variables
MOST_TERMS = 500
NUMERIC = "Use is_stable, which is numeric, or put numbers for some parameters inside the rule"


class Recursions:
    """The moments of a step. Each is derived on first use, since a rule may have none.

    A symbol stands for each average that needs an integral: ``hard[order]`` lists them.
    """

    def __init__(self, update: Mapping[str, sp.Expr], draws: Mapping[str, Draw]) -> None:
        self.y, n = sp.Matrix([sp.Symbol(name) for name in update]), len(update)
        self.step, self.draws = linearise(update, draws)
        terms = [split(row, {sp.Symbol(name) for name in draws}) for row in self.step]
        self.chances = list(dict.fromkeys(chance for each in terms for chance in each))
        self.parts = [sp.Matrix([each.get(chance, 0) for each in terms]) for chance in self.chances]
        self.slopes = [part.jacobian(self.y).expand() for part in self.parts]
        self.pairs = [(i, j) for i in range(n) for j in range(i, n)]
        self.hard: dict[int, dict[str, Integral]] = {1: {}, 2: {}}

    @cached_property
    def means(self) -> list[sp.Expr]:
        """The average of each function of the draws."""
        return [average(chance, self.draws, self.hard[1]) for chance in self.chances]

    @cached_property
    def covariance(self) -> dict[tuple[int, int], sp.Expr]:
        """The covariance of the k-th and the l-th function of the draws, where it is not 0."""
        means, hard = self.means, self.hard[2]
        hard |= self.hard[1]
        return {
            (k, l): covariance
            for k, a in enumerate(self.chances)
            for l, b in enumerate(self.chances)
            if a.free_symbols & b.free_symbols
            and (covariance := sp.expand(average(a * b, self.draws, hard) - means[k] * means[l]))
        }

    @cached_property
    def mean(self) -> sp.Matrix:
        """The average next state, given this one."""
        return sum((m * f for m, f in zip(self.means, self.parts, strict=True)), 0 * self.y)

    @cached_property
    def noise(self) -> sp.Matrix:
        """The covariances that one step's draws would cause if the state were known."""
        f, covariances = self.parts, self.covariance.items()
        noise = [sum(c * f[k][i] * f[l][j] for (k, l), c in covariances) for i, j in self.pairs]
        return sp.Matrix(noise)

    @cached_property
    def _A(self) -> sp.Matrix:
        return self.mean.jacobian(self.y).expand()

    @cached_property
    def _M(self) -> sp.Matrix:
        return self._second_moments(self._A, self.slopes, self.covariance)

    @limited("Simplify the rule, or use simulate")
    def matrix(self, order: int) -> sp.Matrix:
        """Return the matrix of the mean, or of the second moments."""
        check_order(order)
        return self._A if order == 1 else self._M

    def integrals(self, order: int) -> dict[str, Integral]:
        """Return the integrals in the moments of this order. Order 0 is the bare step."""
        if order:
            self.matrix(order)  # they are found on the way
        return self.hard.get(order, {})

    def exact(self, matrix: sp.Matrix, order: int) -> sp.Matrix:
        """Put in the formulas of the integrals. Each must be finite, even if it is only noise."""
        found = {sp.Symbol(name): each.formula() for name, each in self.hard[order].items()}
        return matrix.xreplace(found)

    def for_algebra(self, order: int) -> sp.Matrix:
        """Return the exact matrix, if it is small enough."""
        if (n := len(self.y)) not in MOST_PARAMETERS:
            raise ValueError(
                f"algebra stops at 4 state variables, and this rule has {n}. {NUMERIC}"
            )
        matrix = self.exact(self.matrix(order), order).expand()
        names, terms = len(names_in(matrix)), sum(len(sp.Add.make_args(e)) for e in matrix)
        if names > MOST_PARAMETERS[n] or terms > MOST_TERMS:
            raise ValueError(
                f"with {n} state variables, algebra stops at {MOST_PARAMETERS[n]} parameters and "
                f"{MOST_TERMS} terms, and this rule's matrix has {names} and {terms}. {NUMERIC}"
            )
        return matrix

    @lru_cache(maxsize=64)  # noqa: B019
    def condition(self, order: int, names: tuple[str, ...]) -> sp.Basic:
        """Derive the condition for stability, solved where possible for the last of `names`."""
        used = names_in(self.for_algebra(order))
        covariance = self.covariance if order == 2 else {}
        parts = [self._A, sp.Matrix([*covariance.values()]), *self.slopes]
        parts = [self.exact(each, order).expand() for each in parts]
        # Algebra is quick on polynomials, so a root or a branch goes in as a symbol.
        roots = sp.Tuple(*sp.flatten(self.slopes)).atoms(sp.Pow)
        odd = {e for e in roots if e.free_symbols and not e.exp.is_Integer}
        odd |= sp.Tuple(*sp.flatten(parts)).atoms(sp.Piecewise, sp.Min, sp.Max)
        hide = {e: sp.Dummy(f"root{k}") for k, e in enumerate(sp.ordered(odd))}
        A, hidden, *slopes = (each.xreplace(hide) for each in parts)
        symbols = [sp.Symbol(name) for name in names if name in used] + [*hide.values()]
        if order == 1:
            found = conditions.order_1(A, symbols)
        else:
            covariance = dict(zip(covariance, hidden, strict=True))
            traces = [slope.trace() for slope in slopes]
            jitter = sum(c * traces[k] * traces[l] for (k, l), c in covariance.items())
            M, calm = self._second_moments(A, slopes, covariance), self._sandwich(A, A)
            found = conditions.order_2(A, M, calm, jitter, symbols)
        return found.xreplace({symbol: e for e, symbol in hide.items()})

    def _second_moments(
        self, A: sp.Matrix, slopes: list[sp.Matrix], covariance: dict[tuple[int, int], sp.Expr]
    ) -> sp.Matrix:
        """Return the matrix of S -> E[A S A']: that of the mean A, plus the draws' share."""
        shares = (c * self._sandwich(slopes[k], slopes[l]) for (k, l), c in covariance.items())
        return sum(shares, self._sandwich(A, A)).expand()

    def _sandwich(self, left: sp.Matrix, right: sp.Matrix) -> sp.Matrix:
        """Return the matrix of S -> left S right', where S is symmetric."""
        L, R = left.tolist(), right.tolist()

        def row(i: int, j: int) -> list[sp.Expr]:
            return [L[i][a] * R[j][b] + (L[i][b] * R[j][a] if a != b else 0) for a, b in self.pairs]

        return sp.Matrix([row(i, j) for i, j in self.pairs])
