import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import joblib
import numpy as np
import psutil
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import psolib
from psolib import methods, problems

BOX = [(-1, 1)] * 2


def run(fun=lambda x: x @ x, **options):
    return psolib.minimize(fun, BOX, **({"rng": 0, "max_evals": 100} | options))


def blas_threads():
    return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}


def test_a_run_does_not_depend_on_the_threads_of_blas():
    f = problems.get("rastrigin", 100).shifted(1)

    def both(threads):
        with threadpool_limits(threads):
            method, options = methods.get("eigen", n_particles=60), {"rng": 0, "max_iter": 30}
            one = psolib.minimize(f, f.bounds, method=method, vectorized=True, **options).fun
            return one, psolib.study(method, f, runs=1, **options).table.best[0]

    assert len({*both(1), *both(2)}) == 1


def test_the_swarm_has_one_thread_and_the_objective_keeps_its_own():
    seen = {}

    class Spy(methods.PSO):
        def propose(self, s):
            seen["swarm"] = blas_threads()
            return super().propose(s)

    def cost(x):
        seen["cost"] = blas_threads()
        return x[:, 0]

    with threadpool_limits(2):
        before = blas_threads()
        psolib.minimize(cost, BOX * 50, method=Spy(), max_iter=1, vectorized=True)
        assert seen == {"swarm": {1}, "cost": before} and blas_threads() == before


def test_the_map_of_a_dask_client(tmp_path):
    from distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path}
    with (
        LocalCluster(n_workers=1, threads_per_worker=2, **options) as cluster,
        Client(cluster) as c,
    ):
        assert run(workers=c.map) == run()
        with joblib.parallel_config(backend="dask"):
            assert run(workers=2, max_evals=40) == run(max_evals=40)


class Data:
    """Counts how often it is packed for another process."""

    packed = 0

    def __reduce__(self):
        self.packed += 1
        return bytes, (bytes(100_000),)


def test_the_data_are_packed_once():
    data = Data()
    assert run(lambda x, data: x @ x, args=(data,), workers=2) == run() and data.packed <= 2


@pytest.mark.parametrize("forgetful", [False, True])
def test_the_data_cross_again_only_to_workers_that_lack_them(forgetful):
    sizes = []

    def far(function, points):
        sizes.append(len(message := pickle.dumps(function)))
        if forgetful:
            sys.modules["psolib.optimize.workers"]._KEPT.clear()
        return [pickle.loads(message)(x) for x in points]

    four_batches = {"max_evals": None, "max_iter": 3}
    far_off = run(lambda x, data: x @ x, args=(Data(),), workers=far, **four_batches)
    assert far_off == run(**four_batches)
    laden = [size > 100_000 for size in sizes]
    assert laden == ([True, False, True, True, True] if forgetful else [True, False, False, False])


def test_threads_and_other_backends_need_no_pickling():
    lock = threading.Lock()
    with ThreadPoolExecutor(2) as pool:
        assert run(lambda x: lock and x @ x, workers=pool.map) == run()
    with joblib.parallel_config(backend="threading"):
        assert run(lambda x: lock and x @ x, workers=2) == run()


def test_an_exception_that_cannot_be_pickled_is_still_reported():
    def cost(x):
        raise OSError("no licence", threading.Lock())

    with pytest.raises(RuntimeError, match="no licence"):
        run(cost, workers=2)


def test_a_map_that_loses_points_is_named():
    with pytest.raises(ValueError, match="gave 29 results for 30 points"):
        run(workers=lambda f, points: map(f, points[1:]))


SLEEPER = """
import os, time, psolib
def cost(x):
    os.write(1, b"%d\\n" % os.getpid())
    time.sleep(100)
"""
CALLS = [
    "psolib.minimize(cost, [(0, 1)], workers=2)",
    "psolib.study('pso', psolib.problems.Problem('f', cost, [(0, 1)]), runs=2, workers=2)",
]


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(("call", "how"), list(zip(CALLS, ["SIGTERM", "SIGKILL"], strict=True)))
def test_workers_end_with_their_parent(call, how):
    command = [sys.executable, "-c", SLEEPER + call]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as job:
        workers = [psutil.Process(int(job.stdout.readline())) for _ in range(2)]
        os.kill(job.pid, getattr(signal, how))

    def alive(worker):
        try:
            return worker.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    deadline = time.monotonic() + 20
    while (left := list(filter(alive, workers))) and time.monotonic() < deadline:
        time.sleep(0.1)
    for worker in left:
        worker.kill()
    assert not left


def test_without_processes_there_is_one_worker_and_a_note(monkeypatch):
    expected = run(), psolib.study("pso", "sphere", runs=2, rng=0, max_iter=2).table
    monkeypatch.setattr(sys, "platform", "emscripten")
    monkeypatch.setitem(sys.modules, "joblib", None)
    monkeypatch.setitem(sys.modules, "tqdm", None)
    with pytest.warns(UserWarning, match="workers=2 runs as workers=1"):
        assert run(workers=2) == expected[0]
    with pytest.warns(UserWarning, match="workers=-1 runs as workers=1"):
        runs = psolib.study("pso", "sphere", runs=2, rng=0, max_iter=2, workers=-1)
    assert np.array_equal(runs.table.best, expected[1].best)


def test_no_heavy_library_is_loaded_for_a_plain_run():
    script = """
import sys, psolib
psolib.minimize(sum, [(0, 1)] * 2, max_iter=2, constraints={"type": "eq", "fun": lambda x: x[0]})
assert not {"scipy", "pandas", "joblib", "tqdm"} & set(sys.modules)
psolib.study(psolib.methods.names(), "sphere", runs=1, max_iter=1)
assert not {"scipy", "joblib", "tqdm"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)
