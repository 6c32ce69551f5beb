"""A folder that keeps a study's finished runs. `load_study` describes the format."""

import hashlib
import json
import os
from pathlib import Path
from typing import Any

from psolib.checks import warn
from psolib.experiments.batch import Record
from psolib.experiments.runs import Cell, Runs
from psolib.storage.folder import Folder, write_whole
from psolib.storage.settings import describe


class Store(Folder):
    """The folder of one study."""

    HEADER, FORMAT = "study.json", 1
    KEYS = frozenset({"methods", "problems", "runs", "seed", "reconstructed"})

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        super().__init__(folder)
        self._damaged: list[Path] = []
        self._unsaved: list[tuple[Cell, list[Record]]] = []

    def read(self) -> dict[Cell, list[Record]]:
        """Return the finished runs. Warn of each damaged piece, and leave it out."""
        found: dict[Cell, dict[int, Record]] = {}
        for path in sorted(self.folder.glob("runs-*.json")):
            try:
                piece = json.loads(path.read_bytes())
                content = piece["content"]
                if piece["sha256"] != _digest(content):
                    raise ValueError("wrong checksum")
            except (ValueError, LookupError, TypeError):
                warn(f"{path} is damaged, so its runs count as missing.")
                self._damaged.append(path)
            else:
                runs = found.setdefault((content["method"], content["problem"]), {})
                runs |= {record["run"]: _with_costs(record, float) for record in content["runs"]}
        return {cell: list(records.values()) for cell, records in found.items()}

    def save(self, cell: Cell, records: list[Record]) -> None:
        """Write a piece. If the disk refuses it, warn, and try again with the next."""
        warned = bool(self._unsaved)
        self._unsaved.append((cell, records))
        try:
            while self._damaged:  # out of the way of the pieces that replace them
                path = self._damaged.pop()
                path.replace(path.with_suffix(".damaged"))
            while self._unsaved:
                self._save(*self._unsaved[0])
                del self._unsaved[0]
        except OSError as error:
            if not warned:
                warn(
                    f"Cannot write to the store {self.folder} ({error}). The study goes on and "
                    "will return every run, but saves no more until there is room."
                )

    def _save(self, cell: Cell, records: list[Record]) -> None:
        runs = [_with_costs(record, describe) for record in records]  # JSON has no inf
        content = {"method": cell[0], "problem": cell[1], "runs": runs}
        digest = _digest(content)
        piece = json.dumps({"sha256": digest, "content": content}, separators=(",", ":"))
        write_whole(self.folder / f"runs-{digest[:16]}.json", piece)


def load_study(store: str | os.PathLike[str]) -> Runs:
    """Open the runs that a study has stored so far, without making any.

    Parameters
    ----------
    store : path
        The folder that was given to `study`.

    Returns
    -------
    Runs

    Notes
    -----
    A store is plain JSON, with infinite costs written as the strings "inf" and "-inf". In format 1,
    ``study.json`` holds the ``format``, the ``psolib`` version that began the study, and its
    ``settings`` with the seed; and since psolib 1.2, ``inputs`` and ``state`` as for
    `load_evaluations`. Each ``runs-*.json`` is a piece: its ``content`` holds a method's label, a
    problem's label and some of their ``runs``, and ``sha256`` is the digest of that content as
    compact JSON with sorted keys. A damaged piece is named in a warning and left out.
    """
    opened = Store(store)
    if (settings := opened.settings()) is None:
        raise ValueError(f"There is no study in {opened.folder}.")
    return Runs(settings, opened.read())


def _with_costs(record: Record, convert: Any) -> Record:
    curve = record["curve"] | {"best": [convert(cost) for cost in record["curve"]["best"]]}
    return record | {"best": convert(record["best"]), "curve": curve}


def _digest(content: Any) -> str:
    text = json.dumps(content, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()
