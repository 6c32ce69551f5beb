"""The compiled path gives the bits that NumPy gives, and is taken only when it pays."""

import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import psolib
from psolib import fast, methods, problems
from psolib.methods import PSO
from psolib.parts import velocity
from psolib.problems.terms import elementwise, total
from psolib.streams import CompiledStreams, Streams


@pytest.fixture
def both(monkeypatch):
    """Call a function without numba, and then with everything compiled."""

    def call(function):
        with monkeypatch.context() as patch:
            patch.setattr(fast, "compiler", lambda: None)
            plain = function()
        monkeypatch.setattr(fast, "SMALLEST", 2)
        monkeypatch.setattr(fast, "PATIENCE", 0)
        assert fast.worthwhile(2), "these tests need numba"
        return plain, function()

    return call


@pytest.mark.parametrize("runs", [1, 3, 35])
def test_the_compiled_generator_is_numpys(runs):
    kinds = Streams, CompiledStreams
    streams = [kind([np.random.SFC64(k) for k in range(runs)]) for kind in kinds]
    for n, where in [
        (1, None),
        (7, np.arange(runs) % 2 == 0),
        (8184, None),
        (129, np.zeros(runs, bool)),
        (20_001, None),
        (0, None),
        (4, None),
    ]:
        assert_array_equal(*(each.take(n, where).ravel() for each in streams))


@pytest.mark.parametrize("name", ["rosenbrock", "rastrigin", "ackley", "weierstrass"])
@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # Weierstrass overflows in single precision
def test_test_functions_give_the_same_costs(both, name):
    x = np.random.default_rng(0).uniform(-3, 3, (200, 30))
    kinds = [x, x[0], x[:0], x.T, x[:, ::2], x.reshape(4, 50, 30), x.astype("f4"), x.astype(int)]
    function = problems.get(name).function
    for plain, compiled in zip(*both(lambda: [function(each) for each in kinds]), strict=True):
        assert_array_equal(plain, compiled, strict=True)


def test_sums_are_numpys(both):
    x = np.random.default_rng(0).normal(size=(300, 140))
    kinds = [x[:, :n] for n in range(140)] + [x[:99].T, x[:, ::2], x[::-1, :30], x[:, 30::-1]]
    for plain, compiled in zip(*both(lambda: [total(each) for each in kinds]), strict=True):
        assert_array_equal(plain, compiled)


def _third(x):
    return x / 3 if isinstance(x, float) else x * (1 / 3)


def test_a_formula_that_compiles_to_other_bits_is_left_to_numpy(both):
    x, third = np.arange(100.0), elementwise()(_third)
    assert (x / 3 != x * (1 / 3)).any()
    assert_array_equal(*both(lambda: third(x)))


@pytest.mark.parametrize("method", [*methods.names(), methods.get("pso", topology="ring")], ids=str)
def test_every_method_makes_the_same_runs(both, method):
    f = problems.get("rosenbrock", 5)
    plain, compiled = both(lambda: psolib.study(method, f, runs=3, rng=0, max_iter=30).curves)
    assert plain.equals(compiled)


def test_arrays_that_the_loop_cannot_take_are_left_to_numpy(both):
    a = np.random.default_rng(0).random((6, 2, 3, 4))
    cases = [
        (*a, 1, 2, 0.5),
        (*a, a[0, ..., :1], 1.5, 1.5),
        (*a, 0.7, a[0, 0, 0], 1.5),
        (*a[:5], a[5, ..., :1].copy(), 0.7, 1.5, 1.5),
        (*a[:3], a[3, :1], *a[4:], 0.7, 1.5, 1.5),
        (*a.astype("f4"), 0.7, 1.5, 1.5),
        (*np.ma.masked_less(a, 0), 0.7, 1.5, 1.5),
        (*a[:, 0], 0.7, 1.5, 1.5),
    ]

    def call(case):
        sys.modules[velocity.__module__]._loop.rest = 0
        return velocity(*case)

    for plain, compiled in zip(*both(lambda: [call(case) for case in cases]), strict=True):
        assert_array_equal(plain, compiled, strict=True)


class Slower(PSO):
    def coefficients(self, s):
        return 0.4, 1.0, 2.0


class Loner(PSO):
    def attractors(self, s):
        return s.p, s.p[:, ::-1]


class Halved(PSO):
    def fly(self, s, v):
        return super().fly(s, v / 2)


class Wrapping(PSO):
    def confine(self, s):
        s.x = s.box.low + (s.x - s.box.low) % s.box.width
        return s.x


class Forgetful(PSO):
    def accept(self, s, points, cost):
        super().accept(s, points, cost if s.t % 2 else np.full_like(cost, np.nan))


class Escaping(PSO):
    def propose(self, s):
        x = super().propose(s)
        x[:, 0] = 100
        return x


@pytest.mark.parametrize("kind", [Slower, Loner, Halved, Wrapping, Forgetful, Escaping])
@pytest.mark.parametrize("runs", [1, 3])
def test_a_subclass_is_obeyed(both, kind, runs):
    f = problems.Problem("uneven", problems.get("rosenbrock").function, [(-1, 2), (0, 5), (-3, 1)])

    def curves(method):
        return psolib.study({"it": method}, f, runs=runs, rng=0, max_iter=10).curves

    plain, compiled = both(lambda: curves(kind()))
    assert plain.equals(compiled) and not compiled.equals(curves(PSO()))


@pytest.mark.parametrize("runs", [1, 3])
def test_arrays_of_earlier_iterations_stay_as_they_were(both, runs):
    held = []

    class Hoarder(PSO):
        def propose(self, s):
            held.extend((each, each.copy()) for each in (s.x, s.v, s.cost, s.p_cost, s.r()))
            return super().propose(s)

    def hoard(x):
        held.append((x, x.copy()))
        return x.sum(axis=-1)

    f = problems.Problem("hoard", hoard, [(-1, 1)] * 4)
    both(lambda: psolib.study(Hoarder(), f, runs=runs, rng=0, max_iter=10))
    assert len(held) == 2 * (5 * 10 + 11) and all(np.array_equal(*pair) for pair in held)


def test_a_loop_waits_for_much_work_or_for_another_to_load_numba(monkeypatch):
    patient, eager = (fast.loop("f8")(abs) for _ in range(2))
    monkeypatch.setattr(fast.Loop, "any_loaded", False)
    assert [patient.pays(fast.PATIENCE // 2) for _ in range(3)] == [False, True, True]
    monkeypatch.setattr(fast.Loop, "any_loaded", True)
    assert [eager.pays(size) for size in (900, fast.SMALLEST, 900)] == [False, True, True]


def test_a_study_loads_numba_and_a_short_run_does_not():
    program = """
import sys, psolib
for D, iterations in (30, 1000), (500, 10):
    psolib.minimize(psolib.problems.get("rastrigin", D), method="pso", rng=0, max_iter=iterations)
assert "numba" not in sys.modules
psolib.study("pso", "rastrigin", runs=16, rng=0, max_iter=1)
assert psolib.box._step.pays(1)
"""
    subprocess.run([sys.executable, "-c", program], check=True)
