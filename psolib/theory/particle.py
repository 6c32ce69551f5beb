"""One particle that follows a rule: the values that it needs, its start and its paths.

Nothing here needs an average, so it serves also for draws that have no variance.
"""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import cached_property, partial
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from psolib.checks import check_choice, check_count, warn
from psolib.draws import Seed
from psolib.theory.algebra import evaluate, names_in, numbers
from psolib.theory.checks import Array, finite
from psolib.theory.linear import unbranched
from psolib.theory.lyapunov import WARM_UP, spread_draws
from psolib.theory.patience import limited
from psolib.theory.recursions import Recursions
from psolib.theory.tracing import Step, arguments, is_draw, trace

_SIMPLER = "Simplify the rule, or ask about fewer settings at once"


class Particle:
    """The part of `Rule` that reads a step and flies it."""

    @limited("Simplify the rule")
    def __init__(self, step: Step, /, **draws: sp.Expr) -> None:
        self.update, self.draws = trace(step, draws)
        self.name: str = getattr(step, "__name__", "step")
        self.state = tuple(self.update)
        signature = arguments(step)
        inner = (a for draw in self.draws.values() for a in draw.args)
        self._formulas = [*self.update.values(), *inner]
        drawn = [*self.draws, *draws, *(n for n, v in signature.items() if is_draw(v))]
        names = [n for n in signature | dict.fromkeys(names_in(self._formulas)) if n not in drawn]
        self.bests = tuple(n for n in names if n in ("p", "g", "l") and n not in self.state)
        self.parameters = tuple(n for n in names if n not in (*self.bests, *self.state))
        self.defaults = {n: signature[n] for n in names if signature.get(n) is not None}
        for name in {"order", "steps", "runs", "rng"} & {*names, *self.state}:
            raise ValueError(f"the name {name} is taken by Rule's own methods; choose another")
        for name, draw in self.draws.items():
            for clash in {*names_in(draw.args)} & {*self.state, *self.draws}:
                raise ValueError(f"the distribution of {name} must not depend on {clash}")
        self._moments = Recursions(self.update, self.draws)

    def simulate(
        self, *, steps: int = 50, runs: int = 1000, rng: Seed = None, **values: ArrayLike
    ) -> Array:
        """Fly independent copies of one particle whose bests stand still.

        Parameters
        ----------
        steps, runs : int
            The number of iterations and of copies.
        rng : int or numpy.random.Generator, optional
            The source of the draws.
        **values : array_like
            The parameters, the bests and the starting state, by name. They broadcast, to ``shape``.

        Returns
        -------
        ndarray of shape (runs, *shape, steps + 1)
            Positions at t = 0, ..., steps. A path that overflows continues as ``inf`` or NaN.
        """
        steps, runs = check_count("steps", steps), check_count("runs", runs)
        now, generator = self._start(values), np.random.default_rng(rng)
        shape = runs, *now["x"].shape
        path = np.empty((steps + 1, *shape))
        path[0] = now["x"]
        sources = lambda: generator.random(shape), lambda: generator.standard_normal(shape)
        with np.errstate(all="ignore"):
            for t in range(1, steps + 1):
                now |= self._advance(now, *sources)
                path[t] = now["x"]
        return np.moveaxis(path, 0, -1)

    def lyapunov_exponent(
        self, *, steps: int = 400, runs: int = 64, rng: Seed = 0, **values: ArrayLike
    ) -> Array:
        """Estimate the growth rate of a typical path: of the logarithm of its distance.

        Parameters
        ----------
        steps, runs : int
            The length and the number of the paths. The error falls as the square root of their
            product, and is a few thousandths by default.
        rng : int or numpy.random.Generator, optional
            The source of the draws. Every setting gets the same ones.
        **values : array_like
            The parameters, by name. They broadcast.

        Returns
        -------
        float or ndarray
            Growth per iteration. Below 0, almost every path forgets its start, and converges if
            no fresh noise comes in. It is ``-inf`` if a single step can forget the start.
        """
        slope, generator = self._moments.step.jacobian(self._moments.y), np.random.default_rng(rng)
        given = self._values({"x": 0} | values, [*slope, *self._formulas[len(self.state) :]])
        given = {name: value[..., None] for name, value in given.items()}  # an axis for the runs
        y, growth = generator.standard_normal((len(self.state), 1)), np.zeros(())
        for t, shares in enumerate(spread_draws(steps, runs, generator, len(self.draws))):
            for (name, draw), u in zip(self.draws.items(), shares, strict=True):
                given[name] = draw.quantile(u, given)
            y = numbers(slope, given) @ y
            size = abs(y).sum(axis=-2, keepdims=True)
            y = y / np.where(size > 0, size, 1)
            with np.errstate(divide="ignore"):
                growth = growth + (np.log(size) if t >= WARM_UP else 0)
        return growth.mean(axis=(-1, -2, -3)) / steps

    @cached_property
    @limited("Give each state variable a default, to start from")
    def rest(self) -> dict[str, sp.Expr]:
        """How the state starts, besides x: at its defaults, or as if it had long stood at x."""
        moments, (x, *others) = self._moments, self._moments.y
        rest = {"v": sp.S.Zero} if "v" in self.state else {}
        rest |= {n: sp.sympify(self.defaults[n]) for n in self.state[1:] if n in self.defaults}
        if len(rest) == len(others):
            return rest
        step = moments.step.xreplace({sp.Symbol(name): sp.S.Half for name in self.draws})
        with suppress(ValueError):  # if the draws have no mean, any value of them must serve
            step = moments.mean
        zeros = dict.fromkeys(others, sp.S.Zero)
        step = (step - moments.y)[1:, :].subs({sp.Symbol(best): x for best in self.bests})
        step = (step.jacobian(others) * sp.Matrix(others) + step.subs(zeros)).expand()
        step = moments.exact(step, 1) if moments.hard[1].keys() & names_in(step) else step
        found = zip(others, next(iter(sp.linsolve(list(step), others)), others), strict=True)
        return {str(y): sp.factor(e.xreplace(zeros)) for y, e in found} | rest

    @cached_property
    def _moves_by_v(self) -> bool:
        """Whether the new x is the old x plus the new v."""
        gap = self.update["x"] - sp.Symbol("x") - self.update.get("v", sp.nan)
        return bool(unbranched(gap, self.draws).expand() == 0)

    @limited(_SIMPLER)
    def _values(
        self, values: Mapping[str, Any], needed: Iterable[sp.Expr], order: int = 0
    ) -> dict[str, Array]:
        """Check and broadcast values that cover `needed`, and add this order's integrals."""
        known = (*self.parameters, *self.bests, *self.state)
        for name in values:
            check_choice("argument of the rule", name, known)
        given, hard = {**self.defaults, **values}, self._moments.integrals(order)
        terms = (term for each in needed for term in sp.Add.make_args(each))
        needs = [(name, term) for term in terms for name in names_in([term])]
        needs += [(name, hard[e].f) for e, _ in needs if e in hard for name in hard[e].parameters]
        for name, term in needs:
            if name in known and name not in given:
                raise TypeError(
                    f"{name} has no value, and the term {term} needs one: pass {name}=..., "
                    f"or if it is random, Rule(step, {name}=a sympy.stats variable)"
                )
        arrays = dict(zip(given, finite(**given), strict=True))
        for name, draw in self.draws.items():
            if arrays.keys() >= {*names_in(draw.args)}:
                draw.check(name, arrays)
        for name, integral in hard.items():
            if arrays.keys() >= {*integral.parameters}:
                arrays[name] = integral.evaluate(arrays)
            else:  # it is only in the noise, and need only be finite
                integral.formula()
        return arrays

    @limited(_SIMPLER)
    def _start(self, values: Mapping[str, Any], order: int = 0) -> dict[str, Array]:
        """Return the values of everything but the draws, for a particle about to set off."""
        usual = dict.fromkeys((*self.bests, *self.state), 0.0) | {"x": 1.0} | self.defaults
        given = self._values(usual | dict(values), self._formulas, order)
        given |= {n: y for n, y in self._at_rest(given).items() if n not in values}
        for name in {*self.state} - {"x", "v", *self.defaults, *values}:
            if self.update[name].subs(name, 0) == 0 == self.rest[name]:
                warn(f"{name} starts at 0 and stays there. Give it a first value, as {name}=1.0")
        # Refuse a division by zero, or the root of a negative number.
        some = partial(np.array, 0.4142)
        drawn = {n: z.sample(some, some, given) for n, z in self.draws.items() if not order}
        numbers(self._moments.mean if order else self._moments.step, given | drawn)
        return given

    def _at_rest(self, given: Mapping[str, Any]) -> dict[str, Array]:
        with np.errstate(all="ignore"):
            found = evaluate(tuple(self.rest.values()), given)
        zero = np.zeros_like(given["x"])
        return {n: np.where(np.isfinite(y), y, zero) for n, y in zip(self.rest, found, strict=True)}

    def _advance(
        self, now: Mapping[str, Any], uniform: Callable[[], Array], normal: Callable[[], Array]
    ) -> dict[str, Array]:
        """Take one step on arrays, with fresh draws from these two sources."""
        drawn = {name: draw.sample(uniform, normal, now) for name, draw in self.draws.items()}
        new = evaluate(tuple(self.update.values()), {**now, **drawn})
        return dict(zip(self.state, new, strict=True))
