"""Lay a sheet in long or wide form out as one row a result."""

from collections import Counter

import numpy as np
import pandas as pd

from psolib.tables import clues
from psolib.tables.export import listed
from psolib.tables.header import find_header, fold, label, role
from psolib.tables.numerals import is_number, read_grid
from psolib.tables.roles import Columns, Named, Roles, assign, flags
from psolib.tables.sheets import MAX_ROWS, Row, Sheet

MAX_CELLS = 5_000_000


def gather(source: Sheet, named: Named) -> pd.DataFrame:
    """Give one row a result, with its line number and its cells still unread.

    `named` holds the user's flags. Those that pick out no column are taken out of it here.
    """
    names, skip = named.pop("names", []), named.pop("skip", [])
    top, header, body = behead(source, named, names, skip)
    if len(header) * len(body) > MAX_CELLS:
        raise ValueError(f"the file is over the limit of {MAX_CELLS:,} cells")
    cells = {
        title: [row[i] if i < len(row) else "" for _, row in body]
        for i, title in enumerate(header)
        if title
    }
    columns = {title: [label(cell) for cell in column] for title, column in cells.items()}
    try:
        roles = assign(columns, named, source)
    except ValueError as error:
        raise ValueError(f"line {top}: {error}") from None
    if len(body) * max(1, len(roles.wide)) > MAX_ROWS:
        raise ValueError(f"the file is over the limit of {MAX_ROWS:,} results")
    add_dimension(roles, columns, source)

    shared = pd.DataFrame({"line": [line for line, _ in body]}, dtype=object)
    for key, titles in roles.of.items():
        joined = cells[titles[0]] if len(titles) == 1 else join(titles, columns)
        shared[key] = pd.Series(joined, dtype=object)
    across = "problem" if "method" in roles.of else "method"  # what the wide columns are
    shared["problem"] = shared.get("problem", "problem")
    shared["method"] = shared.get("method", roles.of.get("best", [""])[0])
    groups = [shared[key].map(label).map(fold) for key in ("method", "problem")]
    if "run" not in shared:
        shared["run"] = (shared.groupby(groups).cumcount() + 1).astype(str)

    used = [*roles.wide, *(title for titles in roles.of.values() for title in titles)]
    if unused := [title for title in columns if title not in used]:
        source.notes.append(f"ignored the columns {listed(unused)}")
    unasked = [title for title in unused if title not in named.get("ignore", ())]
    check_pooling(unasked, columns, groups, source)
    check_repeats(shared, roles, unused, columns, source)
    source.titles += used
    if not roles.wide:
        return shared
    shared = shared[["line", "method", "problem", "run"]]
    parts = [
        shared.assign(**{across: title}, best=pd.Series(cells[title], dtype=object))
        for title in roles.wide
    ]
    return pd.concat(parts).sort_index(kind="stable").reset_index(drop=True)


def behead(
    source: Sheet, named: Named, names: list[str], skip: list[str]
) -> tuple[int, list[str], list[Row]]:
    """Split a sheet into the header's line number, its headings and the rows below it."""
    if not source.rows:
        raise ValueError("the file is empty")
    if names:
        top, header, body = source.rows[0][0], names, source.rows
        if not any(map(is_number, body[0][1])):
            raise ValueError(f"line {top} holds no number; --names is for a file with no header")
    else:
        start = find_header(source.rows, [n for each in named.values() for n in each])
        (top, first), body = source.rows[start], source.rows[start + 1 :]
        if start:
            source.notes.append(f"took line {top} as the header, and skipped the lines above it")
            source.titles += [label(cell) for _, cells in source.rows[:start] for cell in cells]
        body = [(line, cells) for line, cells in body if cells != first]  # files joined end to end
        header = [label(cell) for cell in first]
        header[0] = header[0].removeprefix("# ").removeprefix("% ")
    for unwanted in skip:
        kept = [row for row in body if not has_label(row, unwanted)]
        if len(kept) == len(body):
            raise ValueError(f"--skip: no row has the label {unwanted!r}; numbers do not count")
        source.notes.append(f"skipped {len(body) - len(kept)} of the rows, for {unwanted!r}")
        body = kept
    if not body:
        raise ValueError(f"there are no results below the header on line {top}")
    if twice := [title for title, count in Counter(header).items() if title and count > 1]:
        raise ValueError(f"line {top}: more than one column means {twice[0]!r}; keep one")
    labels = [label(cells[0]) for _, cells in body]
    one_short = all(len(cells) == len(header) + 1 for _, cells in body)
    if one_short and source.delimiter == " " and len(set(labels)) == len(labels):
        header.insert(0, "")  # R gives its row names no heading
        source.notes.append("took the first cell of each row as its name, as R writes it")
    if not header[0] and clues.is_text(labels):
        header[0] = "column 1"
    check_named(header, body, top)
    return top, header, body


def has_label(row: Row, text: str) -> bool:
    """Say whether a row has this word in a cell. A number might be a result, so never counts."""
    return not is_number(text) and any(fold(label(cell)) == fold(text) for cell in row[1])


def check_named(header: list[str], body: list[Row], top: int) -> None:
    """Refuse a cell in a column with no name, unless that column only counts the rows."""
    first = [label(cells[0]) for _, cells in body]
    spare = len(set(first)) == len(first) or {"problem", "run"} <= set(map(role, header))
    counts_rows = spare and all(x.isdecimal() for x in first)
    cure = "name it, or quote any cell that has the separator in it"
    if all(len(cells) == len(header) + 1 for _, cells in body):
        cure += ". Every row is one cell longer than the header: in R, save with row.names = FALSE"
    for line, cells in body:
        for i, cell in enumerate(cells):
            if cell != "" and not (i < len(header) and header[i]) and not (i == 0 and counts_rows):
                raise ValueError(
                    f"line {line}: column {i + 1} holds {label(cell)!r} but has no name on line "
                    f"{top}; {cure}"
                )


def join(titles: list[str], columns: Columns) -> list[str]:
    """Make one label from several cells, such as "sphere dim=10". A gap leaves it empty."""
    return [
        " ".join(f"{t}={c}" if is_number(c) else c for t, c in zip(titles, row, strict=True))
        if all(row)
        else ""
        for row in zip(*(columns[title] for title in titles), strict=True)
    ]


def add_dimension(roles: Roles, columns: Columns, source: Sheet) -> None:
    """Make each dimension of a problem a problem of its own, so that they are never pooled."""
    for title in roles.of.pop("dim", []):
        known = roles.of.get("problem", [])
        problems = [fold(name) for name in join(known, columns)] or [""] * len(columns[title])
        sizes = {pair for pair in zip(problems, columns[title], strict=True) if pair[1]}
        if len(sizes) > len({problem for problem, _ in sizes}):
            roles.of["problem"] = [*known, title]
            source.notes.append(f"took each {title!r} of a problem as a problem of its own")


def check_pooling(
    unused: list[str], columns: Columns, groups: list[pd.Series], source: Sheet
) -> None:
    """Doubt an ignored column that seems to divide the runs of one method on one problem."""
    for title in unused:
        if role(title) or clues.words(title) & clues.RESULT:
            continue
        values = pd.Series(columns[title]).groupby(groups)
        kinds = values.nunique()
        divides = (kinds > 1) & (2 * kinds <= values.size())
        if divides.all() or (divides.any() and clues.says(title, clues.SETTING)):
            source.doubts.append(
                f"pooled runs that differ in {title!r}; if it is a setting, list it after the "
                f"usual column in --method or --problem, and if not, add {flags(ignore=[title])}"
            )


def check_repeats(
    shared: pd.DataFrame, roles: Roles, unused: list[str], columns: Columns, source: Sheet
) -> None:
    """If rows give the same run, look for a setting that tells them apart."""
    keys = shared[["method", "problem", "run"]].map(label)
    if not (repeated := keys.duplicated()).any():
        return
    for title in unused:
        setting = clues.says(title, clues.SETTING)
        if setting and not keys.assign(x=columns[title]).duplicated().any():
            fault = (
                f"line {shared['line'][repeated].iloc[0]} repeats a run with another {title!r}, "
                "which can be part of the problem's name or the method's"
            )
            source.needs.append((fault, flags(problem=[*roles.of.get("problem", []), title])))
            return


def last_checkpoint(source: Sheet, name: str) -> pd.DataFrame:
    """Read the form of the CEC contests: no header, a column a run and a row a checkpoint."""
    grid = read_grid([cells for _, cells in source.rows])
    if grid is None:
        raise ValueError("--checkpoints needs rows of equal length that hold only numbers")
    rises, falls = grid[1:] > grid[:-1], grid[1:] < grid[:-1]
    if rises.any() and falls.any():
        row = max(np.argmax(rises.any(axis=1)), np.argmax(falls.any(axis=1))) + 1
        raise ValueError(
            f"line {source.rows[row][0]}: results both rise and fall, so the rows are not all "
            "checkpoints of the best so far"
        )
    line, cells = source.rows[-1]
    source.notes.append(f"took line {line} as the final results of {len(cells)} runs")
    rows = [(line, name, "problem", str(run), cell) for run, cell in enumerate(cells, 1)]
    return pd.DataFrame(rows, columns=["line", "method", "problem", "run", "best"], dtype=object)
