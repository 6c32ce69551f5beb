"""A swarm in which every coordinate of every particle follows a `theory.Rule`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from psolib.checks import check_choice, warn
from psolib.method import Method
from psolib.parts.schedules import Schedule, check_schedule
from psolib.parts.topologies import Topology, heard
from psolib.parts.velocity import limit
from psolib.swarm import Swarm

if TYPE_CHECKING:
    from psolib.theory.rule import Rule

Attractor = Callable[[Swarm], np.ndarray]
_SETTINGS = ("n_particles", "wall", "v_max", "name", "topology", "attractors")


@dataclass(frozen=True, kw_only=True)
class RuleSwarm(Method):
    """The method that `from_rule` makes."""

    rule: "Rule" = field(compare=False, repr=False)
    # A store knows the rule by its equations, so it notices when one of them is edited.
    equations: str = field(init=False)
    values: Mapping[str, Schedule] = field(hash=False)
    attractors: Mapping[str, Attractor] = field(default_factory=dict, hash=False)
    topology: Topology = "ring"

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "equations", repr(self.rule))
        for name, value in self.values.items():
            check_schedule(name, value)
        for name, attractor in self.attractors.items():
            check_choice("attractor", name, (*self.rule.parameters, *self.rule.bests))
            if not callable(attractor) or name in self.values:
                raise TypeError(
                    f"The attractor {name} must be a function of the swarm, with no value."
                )
        # This names whatever is missing.
        self.rule._start(self._parameters(1, 100) | dict.fromkeys(self.attractors, 1.0))

    def start(self, s: Swarm) -> None:
        """Set the first velocities as PSO does, and the rest at rest, unless they have values."""
        super().start(s)
        given = self._parameters(max(s.t, 1), s.T) | dict.fromkeys(("x", *self.attractors), s.x)
        first = {
            name: np.full_like(s.x, given[name]) for name in self.rule.state[1:] if name in given
        }
        s.memory.state, s.v = self.rule._at_rest(given) | first, first.get("v", s.v)

    def propose(self, s: Swarm) -> np.ndarray:
        """Take one step of the rule, then apply the speed limit and the wall."""
        given: dict[str, Any] = {"p": s.p, "g": s.g}
        if "l" in self.rule.bests:
            given["l"] = heard(s, self.topology)
        given |= self._parameters(s.t, s.T) | {n: f(s) for n, f in self.attractors.items()}
        given |= s.memory.state | {"x": s.x, "v": s.v}
        with np.errstate(all="ignore"):  # an unstable rule may overflow
            new = self.rule._advance(given, s.r, lambda: s.draw.normal(s.N, s.D))
            s.memory.state = new = {
                n: np.broadcast_to(y, s.x.shape).astype(float) for n, y in new.items()
            }
            if self.rule._moves_by_v:
                return self.fly(s, new["v"])
            move = limit(new["x"] - s.x, self.v_max, s.box)
            s.x, s.v = new["x"] if self.v_max is None else s.x + move, new.get("v", move)
            return self.confine(s)

    def footprint(self, D: int, T: int) -> float:
        """Add the state and the draws."""
        arrays = 2 * len(self.rule.state) + len(self.rule.draws)
        return super().footprint(D, T) + arrays * self.n_particles * D

    def _parameters(self, t: int, T: int) -> dict[str, Any]:
        return {name: v(t, T) if callable(v) else v for name, v in self.values.items()}


def from_rule(rule: "Rule", /, **values: Any) -> Method:
    """Run a `psolib.theory.Rule` as a swarm, in `minimize` or `study`.

    Each coordinate of each particle takes the rule's step, with draws of its own. The wall and
    the speed limit act on x and v; any other state starts at `Rule.rest` and is left to the rule.

    Parameters
    ----------
    rule : psolib.theory.Rule
    **values
        A number or a schedule for each of the rule's parameters, and a first value for any state
        but x. Also ``n_particles``, ``wall``, ``v_max``
        and ``name``, as for `Method`; ``topology``, which gives the best ``l`` and is
        "ring" by default; and ``attractors``, a dict from arguments of the rule to functions of
        the swarm, such as ``{"m": lambda s: s.p.mean(axis=1, keepdims=True)}``.

    Returns
    -------
    Method

    Examples
    --------
    >>> from psolib import minimize, theory
    >>> def social(x, v, g, r, w, c):
    ...     v = w * v + c * r * (g - x)
    ...     return {"x": x + v, "v": v}
    >>> method = from_rule(theory.Rule(social), w=0.6, c=1.8)
    >>> result = minimize(lambda x: x @ x, [(-5, 5)] * 2, method=method, max_iter=100, rng=0)
    >>> bool(result.fun < 1e-6)
    True
    """
    from psolib.theory.rule import Rule  # SymPy is slow to load

    if not isinstance(rule, Rule):
        raise TypeError(f"rule must be a Rule, not {rule!r}: write from_rule(theory.Rule(step)).")
    for name in values:
        check_choice("parameter or setting", name, (*rule.parameters, *rule.state[1:], *_SETTINGS))
    if "topology" in values and "l" not in rule.bests:
        raise ValueError(
            "The topology would have no effect: it gives l, which the rule does not take."
        )
    settings = {n: values.pop(n) for n in _SETTINGS if n in values and n not in rule.parameters}
    pulled = settings.get("attractors", {})
    defaults = {n: v for n, v in rule.defaults.items() if n not in ("x", "v", *rule.bests, *pulled)}
    if "v" in rule.defaults and "v" not in values:
        warn("The swarm starts v as PSO does, not at its default: pass v=...")
    return RuleSwarm(rule=rule, values=defaults | values, **{"name": rule.name} | settings)
