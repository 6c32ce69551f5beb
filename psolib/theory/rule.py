"""Any update rule that is linear in its state: its regions and its moments (Chapter 16)."""

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike, NDArray

from psolib.checks import check_count, warn
from psolib.theory.algebra import numbers
from psolib.theory.checks import Array
from psolib.theory.conditions import characteristic
from psolib.theory.derivation import derivation
from psolib.theory.particle import Particle
from psolib.theory.patience import limited
from psolib.theory.recursions import NUMERIC
from psolib.theory.routh import RouthTable, bilinear, routh_table
from psolib.theory.tracing import HOW_TO_DRAW

_EDGE = 1 - 1e-10  # a root on the unit circle must not get inside it by rounding


class Rule(Particle):
    """An update rule, written once as a function, with its stability and its moments.

    Parameters
    ----------
    step : callable
        One step in one coordinate. It returns the next state as a dict in which "x" is the
        position. Its arguments ``r``, ``r1``, ``r2``, ... are fresh draws from U(0, 1); ``p``,
        ``g`` and ``l`` are the bests; the others that are not keys of the state are parameters.
        It may use NumPy, `math` and SymPy, and branch on anything but the state. It must be
        linear in the state, except for ``abs(...)`` times a symmetric draw used nowhere else.
    **draws : sympy.stats variable
        Any other draw, under its argument's name. Draws are independent of one another and of
        the past. Symbols in a distribution are further parameters.

    Attributes
    ----------
    name : str
        The function's name.
    state, bests, parameters : tuple of str
        The names of each kind. The state begins with "x".
    defaults : dict
        The values that the function's signature gives.
    draws : dict
        The distribution of each draw.
    update : dict
        The next value of each state variable, as a SymPy expression.

    Notes
    -----
    The numeric methods take numbers or arrays by name, and broadcast them. Those that follow a
    particle also take the bests (0 by default) and the starting state (x = 1 and `rest`).
    They average a term that is no polynomial in the draws by quadrature: to about nine digits if
    it is smooth, and three at worst. Algebra and quadrature raise ValueError after 25 s of work.

    Examples
    --------
    >>> def step(x, v, p, g, r1, r2, w, C):
    ...     v = w * v + C / 2 * r1 * (p - x) + C / 2 * r2 * (g - x)
    ...     return {"x": x + v, "v": v}
    >>> rule = Rule(step)
    >>> rule.condition(2)
    (C > 0) & (w > -1) & (w < 1) & (C < 24*(1 - w)*(w + 1)/(7 - 5*w))
    >>> rule.is_stable(w=[0.7, 0.9], C=3).tolist()
    [True, False]
    """

    # Inherited, and named again so that the book's list of methods has them.
    simulate, lyapunov_exponent, rest = Particle.simulate, Particle.lyapunov_exponent, Particle.rest

    # The algebra

    @limited(NUMERIC)
    def mean_recursion(self) -> tuple[sp.Matrix, sp.Matrix]:
        """Derive the step of the state's mean.

        Returns
        -------
        matrix, forcing : sympy.Matrix
            The next mean is ``matrix * mean + forcing``.
        """
        moments = self._moments
        forcing = moments.mean.subs(dict.fromkeys(moments.y, 0)).expand()
        return moments.exact(moments.matrix(1), 1), moments.exact(forcing, 1)

    @limited(NUMERIC)
    def variance_recursion(self) -> tuple[sp.Matrix, sp.Matrix]:
        """Derive the step of the state's variances and covariances.

        They are listed row by row from the diagonal: Var[x], Cov[x, v], Var[v] for a state (x, v).

        Returns
        -------
        matrix, forcing : sympy.Matrix
            The next list is ``matrix * list + forcing``. In the forcing, the symbols of the
            state stand for their means.
        """
        moments = self._moments
        return moments.exact(moments.matrix(2), 2), moments.exact(moments.noise, 2)

    @limited(NUMERIC)
    def polynomial(self, order: int = 2) -> sp.Poly:
        """Return the characteristic polynomial, in z.

        Parameters
        ----------
        order : {1, 2}
            1 for the mean, 2 for the second moments.

        Returns
        -------
        sympy.Poly
        """
        return sp.Poly(characteristic(self._moments.for_algebra(order)), self._fresh("z"))

    @limited(NUMERIC)
    def routh_table(self, order: int = 2) -> RouthTable:
        """Return the Routh table of `polynomial` after the bilinear map.

        Parameters
        ----------
        order : {1, 2}
            1 for the mean, 2 for the second moments.

        Returns
        -------
        RouthTable
        """
        polynomial, u = self.polynomial(order), self._fresh("u")
        return routh_table(bilinear(polynomial, polynomial.gen, u), u)

    @limited(NUMERIC)
    def condition(self, order: int = 2) -> sp.Basic:
        """Derive the exact condition, necessary and sufficient, for the particle to settle.

        The matrix may have 500 terms in all, and 12 parameters with up to two state variables,
        5 with three, or 3 with four. `is_stable` has no such limit.

        Parameters
        ----------
        order : {1, 2}
            1 asks whether the mean settles, 2 whether the variance does too.

        Returns
        -------
        sympy.logic.boolalg.Boolean
            Inequalities in ``sympy.Symbol(name)`` for each parameter's name. They hold for those
            values at which the distributions are defined, and the step is for every draw.
        """
        if order == 2 and self.parameters and not self.draws:
            names = ", ".join(self.parameters)
            warn(f"with no draws, order 2 is order 1. If one of {names} is random, {HOW_TO_DRAW}")
        return self._moments.condition(order, self.parameters + self.bests)

    # The numbers

    def roots(self, order: int = 2, **values: ArrayLike) -> NDArray[np.complex128]:
        """Return the characteristic roots of the mean or of the second moments.

        Parameters
        ----------
        order : {1, 2}
            1 for the mean, 2 for the second moments.
        **values : array_like
            The parameters, by name. They broadcast, to ``shape``.

        Returns
        -------
        ndarray of complex, of shape (*shape, number of roots)
        """
        matrix = self._moments.matrix(order)
        given = self._values(values, matrix, order)
        return np.linalg.eigvals(numbers(matrix, given)).astype(np.complex128)

    def spectral_radius(self, order: int = 2, **values: ArrayLike) -> Array:
        """Return the size of the largest root: the long-run factor per iteration.

        Parameters
        ----------
        order, **values
            As for `roots`.

        Returns
        -------
        float or ndarray
        """
        return abs(self.roots(order, **values)).max(axis=-1)

    def is_stable(self, order: int = 2, **values: ArrayLike) -> NDArray[np.bool_]:
        """Tell whether a particle with fixed bests settles, from any start.

        Parameters
        ----------
        order, **values
            As for `roots`.

        Returns
        -------
        bool or ndarray of bool
            A root within 1e-10 of the unit circle counts as on it, and so as not stable.
        """
        return self.spectral_radius(order, **values) < _EDGE

    def stationary_mean(self, **values: ArrayLike) -> Array:
        """Return the limit of the position's mean.

        Parameters
        ----------
        **values : array_like
            The parameters and the bests, by name. They broadcast.

        Returns
        -------
        float or ndarray
            NaN outside the order-1 region.
        """
        return self._resting_mean(self._start(values, 1))["x"][()]

    def stationary_variance(self, **values: ArrayLike) -> Array:
        """Return the limit of the position's variance.

        Parameters
        ----------
        **values : array_like
            The parameters and the bests, by name. They broadcast.

        Returns
        -------
        float or ndarray
            ``inf`` outside the order-2 region.
        """
        given, moments = self._start(values, 2), self._moments
        means = {name: np.nan_to_num(m) for name, m in self._resting_mean(given).items()}
        M, noise = numbers(moments.matrix(2), given), numbers(moments.noise, given | means)
        limit = _fixed_point(M, noise)
        return np.where(np.isnan(limit[0]), np.inf, limit[0])[()]

    def predict(self, *, steps: int = 50, **values: ArrayLike) -> tuple[Array, Array]:
        """Return the exact mean and variance of the position at t = 0, ..., steps.

        Parameters
        ----------
        steps : int
            The number of iterations.
        **values : array_like
            The parameters, the bests and the starting state, by name. They broadcast, to ``shape``.

        Returns
        -------
        mean, variance : ndarray of shape (*shape, steps + 1)
            A variance too large for a float is ``inf``.
        """
        now, moments = self._start(values, 2), self._moments
        M = numbers(moments.matrix(2), now)
        S = np.zeros_like(M[..., :1])
        means, variances = [now["x"]], [S[..., 0, 0]]
        with np.errstate(over="ignore", invalid="ignore"):
            for _ in range(check_count("steps", steps)):
                S = M @ S + numbers(moments.noise, now, check=False)
                mean = numbers(moments.mean, now, check=False)[..., 0]
                now |= zip(self.state, np.moveaxis(mean, -1, 0), strict=True)
                means.append(now["x"])
                variances.append(np.where(np.isfinite(S[..., 0, 0]), S[..., 0, 0], np.inf))
        return np.stack(means, axis=-1), np.stack(variances, axis=-1)

    # How it is shown

    def __repr__(self) -> str:
        update = [f"{name} <- {expression}" for name, expression in self.update.items()]
        return f"Rule({'; '.join([*update, *(f'{n} ~ {d}' for n, d in self.draws.items())])})"

    def _repr_latex_(self) -> str:
        return derivation(self)

    def _fresh(self, name: str) -> sp.Symbol:
        return sp.Dummy(name) if name in self.parameters else sp.Symbol(name)

    def _resting_mean(self, given: dict[str, Array]) -> dict[str, Array]:
        forcing = numbers(self._moments.mean, given | dict.fromkeys(self.state, np.zeros(())))
        limit = _fixed_point(numbers(self._moments.matrix(1), given), forcing)
        return dict(zip(self.state, limit, strict=True))


def _fixed_point(matrix: Array, forcing: Array) -> Array:
    """Return the limit of y -> matrix y + forcing along the first axis, or NaN if it has none."""
    stable = (abs(np.linalg.eigvals(matrix)).max(axis=-1) < _EDGE)[..., None, None]
    limit = np.linalg.solve(np.eye(matrix.shape[-1]) - stable * matrix, forcing)
    return np.moveaxis(np.where(stable, limit, np.nan)[..., 0], -1, 0)
