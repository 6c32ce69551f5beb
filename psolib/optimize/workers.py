"""Running one function on many points: here, in other processes, or through the user's map."""

import os
import pickle
import sys
import threading
import time
import traceback
import uuid
import warnings
from collections.abc import Callable, Generator, Iterable
from contextlib import closing, suppress
from functools import cache, partial
from typing import Any

import numpy as np

from psolib.checks import check_count, warn

Workers = int | Callable[[Callable[[np.ndarray], Any], Iterable[np.ndarray]], Iterable[Any]]
Job = Callable[..., Any]
Outcomes = Generator[tuple[Any, Any], None, None]  # each behind the tag of its call


def usable(workers: Any) -> int:
    """Check a number of processes, and return 1 where there are none, as in a browser."""
    count = -1 if workers == -1 else check_count("workers (or -1 for every core)", workers)
    if count != 1 and sys.platform in ("emscripten", "wasi"):
        warn(f"This Python cannot start processes, so workers={count} runs as workers=1.")
        return 1
    return count


def how_many(workers: int) -> int:
    """Return the number of processes that `workers` stands for."""
    if workers == 1:  # without loading joblib
        return 1
    from joblib import effective_n_jobs

    return int(effective_n_jobs(workers))


def pooled(count: int, calls: Iterable[tuple[Any, ...]]) -> Outcomes:
    """Make each call, a (tag, job, *arguments), in one of `count` processes that die with this one.

    Yield the outcomes as they end. After a `Failure`, start no more.
    """
    from joblib import Parallel, delayed

    make = partial(Parallel, count, batch_size=1, max_nbytes=None, initializer=_follow)
    try:
        pool = make(return_as="generator_unordered", initargs=(os.getpid(),))
    except ValueError:  # the user has chosen a backend that only returns lists
        pool = make(initargs=(os.getpid(),))
    failed = False
    outcomes = pool(delayed(_tagged)(*call) for call in calls if not failed)
    try:
        for tag, outcome in outcomes:
            failed |= isinstance(outcome, Failure)
            yield tag, outcome
    finally:
        if hasattr(outcomes, "close"):
            with warnings.catch_warnings(action="ignore"):  # of tasks that Ctrl-C cancels
                outcomes.close()


def _tagged(tag: Any, job: Job, *task: Any) -> tuple[Any, Any]:
    return tag, _attempt(job, *task)


def collect(outcomes: Outcomes, done: Callable[[Any, Any], Any]) -> None:
    """Call ``done(tag, outcome)`` for each call that ends well, and only then raise any error."""
    errors = []
    with closing(outcomes):
        for tag, outcome in outcomes:
            if isinstance(outcome, Failure):
                errors.append(outcome.exception())
            else:
                done(tag, outcome)
    if errors:
        raise min(errors, key=lambda error: isinstance(error, Overdue))  # a fault comes first


def _follow(owner: int) -> None:
    """End this worker when its owner ends. A killed process has no chance to tell it."""

    def watch(parent: int) -> None:
        if sys.platform == "win32":
            import _winapi

            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, owner)
            _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
        else:
            with suppress(ProcessLookupError):
                while os.getppid() == parent:  # an orphan is given another
                    os.kill(owner, 0)  # sends nothing; fails if it ended before we started
                    time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, args=(os.getppid(),), daemon=True).start()


class Overdue(Exception):
    """Raised in place of a call that would start after the run's deadline."""


class Failure:
    """An exception on its way back. Raised in a worker, it would cost the others' results."""

    def __init__(self, error: Exception) -> None:
        self.error, self.pid, self.where = error, os.getpid(), traceback.format_exc()

    def __getstate__(self) -> dict[str, Any]:
        from joblib import wrap_non_picklable_objects

        try:  # one whose __init__ wants other arguments cannot be rebuilt, and would hang a pool
            pickle.loads(pickle.dumps(wrap_non_picklable_objects(self.error, keep_wrapper=False)))
        except Exception:
            return vars(self) | {"error": RuntimeError(repr(self.error))}
        return vars(self)

    def exception(self) -> Exception:
        """Return the exception, with the worker's traceback as its cause."""
        if self.pid != os.getpid():
            self.error.__cause__ = RuntimeError(f"In a worker:\n{self.where}")
        return self.error


class _Absent:
    """A worker's answer when it has not been sent the job yet."""


_KEPT: dict[str, Job] = {}  # in a worker: the jobs of the latest runs


class _Parcel:
    """``job(x, order)`` as a function of x. It crosses to another process `packed`, or by name."""

    def __init__(self, job: Job, name: str, order: Any, packed: Callable[[], bytes] | None) -> None:
        self.job, self.name, self.order, self.packed = job, name, order, packed
        self.token = uuid.uuid4().hex

    def __call__(self, x: np.ndarray) -> Any:
        return _attempt(self.job, x, self.order)

    def __reduce__(self) -> tuple[Any, ...]:
        return partial, (_unpack, self.name, self.packed and self.packed(), self.order)

    def __dask_tokenize__(self) -> str:
        return self.token  # its own, or Dask would reuse an earlier result


def _attempt(job: Job, *task: Any) -> Any:
    """Return ``job(*task)``, or a `Failure` in place of its exception."""
    try:
        return job(*task)
    except Exception as error:
        return Failure(error)


def _unpack(name: str, packed: bytes | None, order: Any, x: np.ndarray) -> Any:
    job = _KEPT.get(name)
    if job is None:
        if packed is None:
            return _Absent()
        for old in list(_KEPT)[:-1]:
            _KEPT.pop(old, None)
        job = _KEPT[name] = pickle.loads(packed)
    return _attempt(job, x, order)


def _pack(job: Job) -> bytes:
    from joblib import wrap_non_picklable_objects  # lets a plain pool send lambdas

    return pickle.dumps(wrap_non_picklable_objects(job, keep_wrapper=False), protocol=5)


class Crew:
    """Workers that call ``job(x, order)``. Each is sent the job and its data only once."""

    def __init__(self, job: Job, workers: Workers) -> None:
        self.workers = 1 if workers is map else workers if callable(workers) else usable(workers)
        self._parcel = partial(_Parcel, job, uuid.uuid4().hex)
        self._packed = cache(partial(_pack, job))
        self._sent = False  # whether the workers can be expected to have the job
        self._keeps = True  # false for a map that starts a new process for every point

    def run(self, points: np.ndarray, order: Any, done: Callable[[int, Any], Any]) -> None:
        """Call ``done(i, outcome)`` as each point ends.

        After an exception, the points under way are collected before it is raised.
        """
        left = dict(enumerate(points))
        bare, laden = self._parcel(order, None), self._parcel(order, self._packed)

        def take(i: int, outcome: Any) -> None:
            if not isinstance(outcome, _Absent):
                del left[i]
                done(i, outcome)

        while todo := dict(left):
            if callable(self.workers):
                sent = _mapped(self.workers, bare if self._sent and self._keeps else laden, todo)
            else:
                copies = 0 if self._sent else how_many(self.workers)
                parcels = [laden] * copies + [bare] * len(todo)
                sent = pooled(self.workers, zip(todo, parcels, todo.values(), strict=False))
            collect(sent, take)
            self._keeps &= len(left) < len(points)
            self._sent = not left


def _mapped(workers: Job, parcel: _Parcel, points: dict[int, np.ndarray]) -> Outcomes:
    count = 0
    for i, outcome in zip(points, workers(parcel, list(points.values())), strict=False):
        count += 1
        yield i, outcome.result() if hasattr(outcome, "add_done_callback") else outcome
    if count < len(points):
        raise ValueError(
            f"workers gave {count} results for {len(points)} points. "
            "It must work like map(function, points)."
        )
