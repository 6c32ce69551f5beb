"""An experiment of a paper, and the compact form in which its results are kept."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import psolib
from psolib.method import Method
from psolib.problems import Problem

SEED = 0  # of every experiment


@dataclass(frozen=True)
class Experiment:
    """The arguments of one `psolib.study`, and whether its `curves` are worth storing."""

    methods: Mapping[str, Method]
    problems: Mapping[str, Problem]
    runs: int
    max_iter: int | None = None
    max_evals: int | None = None
    target: float | Mapping[str, float] | None = None
    curves: bool = True

    def run(self, **options: Any) -> psolib.Runs:
        """Make the runs. `options` are further arguments of `study`, or replace these."""
        given = {name: value for name, value in vars(self).items() if name != "curves"}
        return psolib.study(**(given | {"rng": SEED} | options))


@dataclass(frozen=True)
class Results:
    """What is kept of an experiment.

    Attributes
    ----------
    table : pandas.DataFrame
        A row for each run, as from `psolib.study`.
    curves : pandas.DataFrame
        For each method, problem and kept iteration (nit): the mean evaluations so far (nfev), and
        the q25, median, q75, mean and mean_log10 of the runs' best costs.
    about : dict
        The command, version and settings that made them.
    """

    table: pd.DataFrame
    curves: pd.DataFrame
    about: dict[str, Any]

    @classmethod
    def of(cls, runs: psolib.Runs, command: str = "") -> "Results":
        """Summarise a study."""
        cells = [(m, f) for m in runs.settings["methods"] for f in runs.settings["problems"]]
        curves = pd.concat([_summary(runs, *cell) for cell in cells], ignore_index=True)
        about = {"command": command, "psolib": psolib.__version__, "numpy": np.__version__}
        return cls(runs.table, curves, about | {"settings": runs.settings})

    def save(self, folder: Path, name: str) -> None:
        """Write NAME.runs.csv.gz, NAME.curves.csv.gz and NAME.json."""
        folder.mkdir(parents=True, exist_ok=True)
        csv: Any = {"index": False, "compression": {"method": "gzip", "mtime": 0}}
        self.table.to_csv(folder / f"{name}.runs.csv.gz", **csv)
        self.curves.to_csv(folder / f"{name}.curves.csv.gz", float_format="%.4g", **csv)
        (folder / f"{name}.json").write_text(json.dumps(self.about, indent=1) + "\n", "utf-8")

    @classmethod
    def read(cls, folder: Path, name: str) -> "Results":
        """Read what `save` wrote."""
        csv: Any = {"dtype": {"method": str, "problem": str}}
        table = pd.read_csv(folder / f"{name}.runs.csv.gz", **csv)
        curves = pd.read_csv(folder / f"{name}.curves.csv.gz", **csv)
        return cls(table, curves, json.loads((folder / f"{name}.json").read_text("utf-8")))


def _summary(runs: psolib.Runs, method: str, problem: str) -> pd.DataFrame:
    best, nfev = runs.curve(method, problem), runs.curve(method, problem, value="nfev")
    costs = np.minimum(best.to_numpy(), 1e300)  # so that inf - inf never arises
    table = pd.DataFrame({"method": method, "problem": problem, "nit": best.index})
    table["nfev"] = nfev.to_numpy().mean(axis=1).round().astype(int)
    table[["q25", "median", "q75"]] = np.quantile(costs, [0.25, 0.5, 0.75], axis=1).T
    logs = np.log10(np.maximum(costs, 5e-324))
    return table.assign(mean=costs.mean(axis=1), mean_log10=logs.mean(axis=1))
