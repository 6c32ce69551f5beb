"""Turn panels into formulas that both NumPy and a page can evaluate."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import sympy as sp

from psolib.display import javascript
from psolib.display.complex_parts import in_real_terms
from psolib.display.panels import Formula, Panel, Recursion
from psolib.theory.algebra import evaluate


class Sheet:
    """Panels as plain data, in which a number stands for each formula and each recursion.

    Every such formula is a function of three lists: c, the values of the controls; s, a state or
    a place on the axes; and r, the draws. ``assets/marks.js`` and `marks` read the same data.
    """

    def __init__(self, symbols: Sequence[Any], panels: Iterable[Panel]) -> None:
        self.symbols = list(symbols)
        self.formulas: list[list[Any]] = []
        self._runs: dict[Recursion, int] = {}
        self.panels = [self._numbered(panel._data) for panel in panels]
        self.recursions = [self._numbered(run._data) for run in self._runs]

    def script(self) -> str:
        """Return the formulas in JavaScript."""
        shared = (sp.cse(each, sp.numbered_symbols("_", real=True)) for each in self.formulas)
        functions = (javascript.function("csr", results, steps) for steps, results in shared)
        return "const FORMULAS = [\n" + ",\n".join(functions) + "];\n"

    def evaluate(self, formula: int, c: Any, s: Any = (), r: Any = ()) -> np.ndarray:
        """Return a formula's values, broadcast together."""
        lists = {"c": c, "s": s, "r": r}
        given = {f"{k}[{i}]": x for k, each in lists.items() for i, x in enumerate(each)}
        values = evaluate(tuple(self.formulas[formula]), given)
        shape = np.broadcast_shapes(*map(np.shape, given.values()))
        return np.array([np.broadcast_to(value, shape) for value in values], dtype=float)

    def _formula(self, expressions: Iterable[Any], s: Iterable[Any], r: Iterable[Any]) -> int:
        lists = {"c": self.symbols, "s": s, "r": r}  # a symbol on an axis hides its control
        slots = {x: _slot(name, i) for name, each in lists.items() for i, x in enumerate(each)}
        formula = []
        for given in expressions:
            expression = sp.sympify(given, strict=True).doit().xreplace(slots)
            if unknown := sp.sympify(expression).free_symbols - set(slots.values()):
                names = ", ".join(sorted(map(str, unknown)))
                raise ValueError(f"{given} holds {names}, which no control or state gives a value.")
            formula.append(in_real_terms(expression))
            if formula[-1].has(sp.I):
                raise ValueError(f"{given} is complex. Draw its sympy.re and sympy.im.")
        self.formulas.append(formula)
        return len(self.formulas) - 1

    def _numbered(self, data: Any) -> Any:
        match data:
            case Formula():
                return self._formula(*data)
            case Recursion():
                return self._runs.setdefault(data, len(self._runs))
            case dict():
                return {key: self._numbered(value) for key, value in data.items()}
            case list():
                return [self._numbered(item) for item in data]
        return data


def _slot(name: str, i: int) -> sp.Symbol:
    return sp.Symbol(f"{name}[{i}]", real=True)
