"""Read a file of results, in long or wide form, as the table that the statistics take."""

import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

import pandas as pd

from psolib.tables.clues import higher_is_better
from psolib.tables.export import listed
from psolib.tables.header import LONG, MISSING, fold, label
from psolib.tables.layout import gather, last_checkpoint
from psolib.tables.numerals import decimal_mark, is_number, parse, split_mean
from psolib.tables.roles import NEEDS_RUNS, flags
from psolib.tables.sheets import Sheet, load

TOTALS = {"mean", "average", "avg", "median", "total", "best", "worst", "平均值", "均值", "标准差"}
TOTALS |= {"std", "sd", "stdev", "std dev", "std. dev", "standard deviation", "rank", "mean rank"}
TRUTH = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}


def read_table(
    path: str | os.PathLike[str],
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    method: str | Sequence[str] = (),
    problem: str | Sequence[str] = (),
    run: str | None = None,
    best: str | None = None,
    columns: str | Sequence[str] = (),
    ignore: str | Sequence[str] = (),
    skip: str | Sequence[str] = (),
    names: Sequence[str] = (),
    checkpoints: bool = False,
    means: bool = False,
    missing: Literal["drop"] | float | None = None,
) -> pd.DataFrame:
    """Read results from a text or xlsx file of at most 10 MB and 100,000 results.

    Long form has the columns ``method`` and ``best``, and may have ``problem``, ``run``, ``dim``,
    ``nfev``, ``nit`` and ``success``. Wide form has a column of costs for each method, and may
    have ``problem``, ``run`` and ``dim``. A message that suggests a flag such as ``--best``
    means the keyword of that name.

    Parameters
    ----------
    path : str or path
        The file.
    encoding : str, optional
        Needed only if the text is not clearly Unicode, GBK or Windows-1252.
    decimal : {".", ","}, optional
        Needed only if every number could be read both ways, as 1,234 can.
    sheet : str, optional
        Needed only if several sheets of a workbook hold data.
    method, problem : str or list of str, optional
        The columns that name the method and the problem, if their headings do not say so.
        Several columns make one label.
    run, best : str, optional
        The columns that hold the run's number and its result.
    columns : list of str, optional
        The columns of results in wide form. They are methods, or problems if a column names
        the method.
    ignore : list of str, optional
        Columns to leave out.
    skip : list of str, optional
        Labels, such as ``"Mean"``, whose rows to leave out.
    names : list of str, optional
        Headings for a file that has none.
    checkpoints : bool
        Whether the file has no header, a column for each run and a row for each checkpoint.
    means : bool
        Whether to take the mean from a cell such as ``1.2 ± 0.3``.
    missing : "drop" or float, optional
        Leave out empty and NaN results, or give them this value. By default they are refused.

    Returns
    -------
    DataFrame
        The results in long form, with labels as text. ``attrs["notes"]`` lists what was
        skipped or assumed. The statistics take lower as better, so negate ``best`` if it is not.

    Raises
    ------
    ValueError
        If anything is missing or ambiguous. The message names the line.
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}")
    if isinstance(missing, str) and missing != "drop":
        raise ValueError(f"missing must be 'drop' or a number such as inf, not {missing!r}")
    given = {"method": method, "problem": problem, "run": run, "best": best, "columns": columns}
    given |= {"ignore": ignore, "skip": skip, "names": names}
    lists = {k: [v] if isinstance(v, str) else list(map(str, v or ())) for k, v in given.items()}
    if (named := {key: each for key, each in lists.items() if each}) and checkpoints:
        raise ValueError("--checkpoints reads a file with no headings, so name no columns with it")
    try:
        source, stem = load(Path(path), encoding, sheet), Path(path).stem
        raw = last_checkpoint(source, stem) if checkpoints else gather(source, named)
        raw = fill(take_means(raw, source, means), source, missing)
        if source.needs:
            faults, cures = zip(*source.needs, strict=True)
            raise ValueError(f"{'. Also, '.join(faults)}: try {' '.join(cures)}")
        table = convert(raw, source, decimal)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    table.attrs["notes"] = source.notes + source.doubts
    table.attrs["doubts"] = source.doubts
    table.attrs["higher"] = higher_is_better([*source.titles, Path(path).name], list(table["best"]))
    return table


def take_means(raw: pd.DataFrame, source: Sheet, means: bool) -> pd.DataFrame:
    """Refuse cells such as 1.2 ± 0.3, or keep just their means."""
    found = [split_mean(cell) for cell in raw["best"]]
    if not any(found):
        return raw
    if not means:
        line, cell = raw[["line", "best"]].iloc[[bool(mean) for mean in found].index(True)]
        source.needs.append((f"line {line}: {cell!r} sums runs up. {NEEDS_RUNS}", "--means"))
    source.notes.append("kept each mean, and left out its deviation")
    kept = [mean or cell for mean, cell in zip(found, raw["best"], strict=True)]
    return raw.assign(best=pd.Series(kept, dtype=object))


def fill(raw: pd.DataFrame, source: Sheet, missing: str | float | None) -> pd.DataFrame:
    """Refuse, drop or fill in the missing results."""
    gaps = raw["best"].map(lambda cell: fold(label(cell)) in MISSING).astype(bool)
    if not gaps.any():
        return raw
    problems = raw["problem"].map(label)
    whole = gaps.groupby(problems).transform("all")  # no method has a result there
    if gaps.all():
        raise ValueError("every result is missing")
    if missing is None:
        line, method, cell = raw.loc[gaps, ["line", "method", "best"]].iloc[0]
        fault = f"line {line}: the cost of {label(method)!r} is {repr(cell) if cell else 'empty'}. "
        if (whole == gaps).all() and (problems[gaps] == "").all():
            source.needs.append((f"line {line} has no problem and no result", "--missing drop"))
        elif (whole == gaps).all():
            fault += f"No method has a result on {listed(problems[gaps].unique())}"
            source.needs.append((fault, "--missing drop"))
        else:
            fault += (
                f"Missing results: {gaps.sum()} of {len(raw)}. Leave them out, with --missing "
                "drop, only if the runs were never made. If they failed, they should come last"
            )
            source.needs.append((fault, "--missing worst"))
        return raw
    counts = Counter(raw["method"][gaps].map(label))
    each = ", ".join(f"{count} of {method!r}" for method, count in counts.items())
    if missing == "drop":
        source.doubts.append(f"left out the missing results: {each}")
        return raw[~gaps].reset_index(drop=True)
    source.doubts.append(f"took the missing results as {missing}: {each}")
    return raw.assign(best=raw["best"].mask(gaps, float(missing)))


def convert(raw: pd.DataFrame, source: Sheet, decimal: str | None) -> pd.DataFrame:
    """Turn cells into labels and numbers, and check that every run is there once."""
    lines = raw["line"].tolist()
    table = pd.DataFrame({name: [label(cell) for cell in raw[name]] for name in LONG[:3]})
    check_labels(table, lines)

    numeric = [name for name in ("best", "nfev", "nit") if name in raw.columns]
    cells = [pair for name in numeric for pair in zip(lines, raw[name], strict=True)]
    mark = decimal or decimal_mark(cells, source.delimiter)
    for name in numeric:
        values = [parse(cell, mark) for cell in raw[name]]
        rows = zip(lines, table["method"], raw[name], values, strict=True)
        for line, method, cell, value in rows:
            if value is None:
                found = f"{cell!r}, not a number" if cell else "empty"
                cure = "; leave it empty if the run failed" if name == "best" else ""
                what = "cost" if name == "best" else name
                raise ValueError(f"line {line}: the {what} of {method!r} is {found}{cure}")
            if name != "best" and not 0 <= value < float("inf"):
                raise ValueError(f"line {line}: {name} is {label(cell)!r}, which is not a count")
        table[name] = values
    if "success" in raw.columns:
        words = [label(cell).casefold().removesuffix(".0") for cell in raw["success"]]
        for line, word in zip(lines, words, strict=True):
            if word not in TRUTH:
                raise ValueError(f"line {line}: success is {word!r}; write 1 or 0")
        table["success"] = [TRUTH[word] for word in words]

    runs = [parse(cell, mark) for cell in raw["run"]]
    if all(run is not None and run.is_integer() and abs(run) < 2**53 for run in runs):
        table["run"] = pd.Series(runs).astype("int64")
    keys = table[LONG[:3]]
    if (repeated := keys.duplicated()).any():
        second = int(repeated.argmax())
        method, problem, run = key = keys.iloc[second]
        first = int((keys == key).all(axis=1).argmax())
        raise ValueError(
            f"lines {lines[first]} and {lines[second]} both give run {run} of {method!r} "
            f"on {problem!r}; remove or renumber one, or list every column that tells them "
            "apart after --method or --problem"
        )
    for name in ("problem", "method"):
        source.notes += merge_spellings(table, name)
    return table


def check_labels(table: pd.DataFrame, lines: list[int]) -> None:
    """Refuse a row that has no method, problem or run, or that sums up the others."""
    numbered = is_number(table["run"][0])
    bare = {line for line, text in zip(lines, table["problem"], strict=True) if not text}
    summaries: dict[str, int] = {}
    for name in table.columns:
        for line, text in zip(lines, table[name], strict=True):
            word_among_numbers = name == "run" and numbered and not any(map(str.isdigit, text))
            total = fold(text) in TOTALS and (name != "method" or line in bare)
            if not text or (name == "run" and fold(text) in MISSING):
                if line not in summaries.values():
                    cure = "fill it in on every row, and merge no cells"
                    raise ValueError(f"line {line}: the {name} is missing; {cure}")
            elif word_among_numbers or total:
                summaries.setdefault(text, line)
    if summaries:
        text, line = next(iter(summaries.items()))
        raise ValueError(
            f"line {line}: {text!r} looks like a summary row; try {flags(skip=list(summaries))}"
        )


def merge_spellings(table: pd.DataFrame, name: str) -> list[str]:
    """Join labels that fold to the same text, unless each has runs with the same numbers."""
    folded = table[name].map(fold)
    if folded.nunique() == table[name].nunique():
        return []
    notes = []
    for _, rows in table.groupby(folded, sort=False):
        spellings = [spelling for spelling, _ in Counter(rows[name]).most_common()]
        if len(spellings) == 1:
            continue
        if rows.duplicated([key for key in LONG[:3] if key != name]).any():
            notes.append(f"kept {listed(spellings)} apart, as each has its own runs")
        else:
            table.loc[rows.index, name] = spellings[0]
            notes.append(f"took {listed(spellings)} as one {name}")
    return notes
