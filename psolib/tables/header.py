"""Find the header of a sheet, and say what its headings mean."""

import unicodedata
from collections import Counter

from psolib.tables.export import unguard
from psolib.tables.numerals import Cell, is_number, read_grid, split_mean
from psolib.tables.sheets import Row

ROW_NUMBERS = ["index", "id", "no", "#", "序号", "unnamed: 0", "unnamed: 0.1"]
HEADINGS = {
    "method": [
        "method",
        "algorithm",
        "算法",
        "方法",
        "optimizer",
        "optimiser",
        "solver",
        "classifier",
        "algo",
        "alg",
    ],
    "problem": [
        *("problem", "function", "函数", "问题", "benchmark", "dataset", "datasets", "data set"),
        *("func", "objfname", "test function", "problem id", "function id", "func id", "fid"),
    ],
    "run": [*("run", "run no", "run number", "run id", "trial", "repeat", "seed"), *ROW_NUMBERS],
    "dim": ["dim", "dims", "dimension", "dimensions", "维数"],
    "best": ["best"],
    "nfev": ["nfev"],
    "nit": ["nit"],
    "success": ["success"],
    "notes": ["notes", "note", "remarks", "remark", "comments", "comment", "备注"],
}
LONG = ["method", "problem", "run", "best"]
MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-"}


def label(cell: Cell) -> str:
    """Give a cell as text; a workbook's 3.0 was typed as 3."""
    return unguard(cell) if isinstance(cell, str) else repr(cell).removesuffix(".0")


def fold(text: str) -> str:
    """Forget letter case, letter width and a closing full stop."""
    return unicodedata.normalize("NFKC", text).casefold().rstrip(".:")


def role(cell: Cell) -> str | None:
    """Say which of our columns a heading names, if any."""
    return next((key for key, names in HEADINGS.items() if heading(cell) in names), None)


def heading(cell: Cell) -> str:
    """Fold a heading, and drop the comment sign that NumPy and MATLAB put before it."""
    return fold(label(cell)).replace("_", " ").strip("#% ").removesuffix(" name") or label(cell)


def find_header(rows: list[Row], named: list[str]) -> int:
    """Find the header below any title: best of all, a row with the columns that the user named."""
    filled = [[cell for cell in cells if cell != ""] for _, cells in rows[:100]]
    width = max(Counter(map(len, filled)).items(), key=lambda item: item[::-1])[0]
    if width < 2:
        raise ValueError(
            f"line {rows[0][0]}: found only one column; separate columns with commas, "
            "semicolons, tabs or spaces"
        )
    for i, cells in enumerate(filled):
        has_named = named and {*map(fold, named)} <= {fold(label(cell)) for cell in cells}
        if (has_named and len(cells) >= width - 1) or len({*map(role, cells)} - {None}) >= 2:
            return i
    # A row of names is as wide as the data, less a corner cell, and has data right below it.
    for i, cells in enumerate(filled):
        below = filled[i + 1] if i + 1 < len(filled) else [""]
        has_data = any(is_number(c) or split_mean(c) for c in below)
        has_data = has_data or all(fold(label(c)) in MISSING for c in below)
        if len(cells) >= max(2, width - 1) and (has_data or all(map(is_number, cells))):
            if any(map(is_number, cells)) and not any(map(role, cells)):
                raise ValueError(
                    f"line {rows[i][0]} has numbers where the column names should be; "
                    + headless([cells for _, cells in rows[i:]])
                )
            return i
    raise ValueError(f"line {rows[0][0]}: found no header with numbers below it")


def headless(rows: list[list[Cell]]) -> str:
    """Suggest how to read rows with no header."""
    grid = read_grid(rows)
    if grid is not None and len(grid) > 2 and (grid[1:] <= grid[:-1]).all():
        return "every column only falls, so if each is a run's progress, try --checkpoints"
    names = [f"M{i}" for i in range(1, len(rows[0]) + 1)]
    if not is_number(rows[0][0]):
        names = ["problem", *names[:-1]]
    return (
        f"try --names {' '.join(names)}, with your own names. If that line does name the methods, "
        "list them after --columns"
    )
