"""The command's arguments, and what it prints and saves."""

import argparse
import io
import math
import sys
import warnings
from pathlib import Path

import pandas as pd

from psolib.compare.report import Section, analyse
from psolib.stats.ranking import Friedman
from psolib.tables.export import to_csv, to_html, to_latex, to_markdown
from psolib.tables.reading import read_table

MAX_METHODS = 50
MAX_PROBLEMS = 500
LISTS = {
    "method": "the columns that name the method",
    "problem": "the columns that name the problem",
    "columns": "the columns of results, in wide form",
    "ignore": "columns to leave out",
    "names": "headings for a file that has none",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.epilog = (
        "Long form has a row for each run, and wide form a column for each method. If a file is "
        "refused, the message gives the flags to try. Limits: 10 MB, 100,000 results, "
        f"{MAX_METHODS} methods and {MAX_PROBLEMS} problems."
    )
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="results as text or xlsx, long or wide")
    direction = parser.add_mutually_exclusive_group().add_argument
    direction("--maximize", action="store_true", help="higher is better, as for accuracy")
    direction("--minimize", action="store_true", help="lower is better: the default, unwarned")
    add("--reference", metavar="METHOD", help="test this against the rest (default: the first)")
    add("--paired", action="store_true", help="pair runs by number: the signed-rank test")
    add("--alpha", type=float, default=0.05, help="significance level (default: 0.05)")
    add(
        "--target", type=float, metavar="COST", help="a run succeeds at this result or a better one"
    )
    add(
        "--shifted",
        nargs=2,
        action="append",
        metavar=("PROBLEM", "SHIFTED"),
        help="test for centre bias on this pair of problems; may be repeated",
    )
    add(
        "--out",
        type=Path,
        metavar="FOLDER",
        help="save the tables as CSV, Markdown, LaTeX and HTML, and the critical-difference "
        "diagram, in this new or empty folder",
    )
    # Scripts may have shortened these two flags, which --problem and --run would make ambiguous.
    add("--p", dest="paired", action="store_true", help=argparse.SUPPRESS)
    add("--r", dest="reference", help=argparse.SUPPRESS)

    add = parser.add_argument_group("how to read the file").add_argument
    for name, text in LISTS.items():
        add(f"--{name}", nargs="+", action="extend", default=[], metavar="COLUMN", help=text)
    add("--skip", nargs="+", default=[], metavar="LABEL", help="leave out rows with these labels")
    add("--run", metavar="COLUMN", help="the column that numbers the runs")
    add("--best", metavar="COLUMN", help="the column of results, in long form")
    add("--checkpoints", action="store_true", help="no header; a column a run, a row a checkpoint")
    add("--means", action="store_true", help="take the mean from each 'mean +/- std' cell")
    add("--missing", choices=["worst", "drop"], help="rank missing results last, or leave them out")
    add("--sheet", metavar="NAME", help="the worksheet to read, if several hold data")
    add("--encoding", metavar="NAME", help="the text encoding, if it is unclear")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, if it is unclear")


def run(args: argparse.Namespace) -> None:
    """Print the analysis of a file, and save it if asked."""
    if args.out and args.out.exists() and (not args.out.is_dir() or any(args.out.iterdir())):
        raise ValueError(f"{args.out} is not an empty folder; give --out a new one")
    table, doubts = read(args)
    for name, limit in [("method", MAX_METHODS), ("problem", MAX_PROBLEMS)]:
        if (count := table[name].nunique()) > limit:
            raise ValueError(f"{args.file}: {count} {name}s are over the limit of {limit}")
    sections, ranking = analyse(table, args)
    # A warning above a long report scrolls away, and a saved report should carry its doubts.
    sections += [Section("warning", f"Warning: {doubt}.") for doubt in doubts]
    if not (args.maximize or args.minimize or any("--maximize" in doubt for doubt in doubts)):
        sections.append(Section("direction", "If higher is better, run again with --maximize."))
    report = "\n".join(map(str, sections))
    print(report, end="")
    if args.out:
        save(args.out, report, sections, ranking)
        print(f"\nSaved in {args.out}")


def read(args: argparse.Namespace) -> tuple[pd.DataFrame, list[str]]:
    """Read the file and print what was assumed. Give the table, and what may mislead in it."""
    keys = [*LISTS, "skip", "run", "best", "checkpoints", "means", "sheet", "encoding", "decimal"]
    worst = -math.inf if args.maximize else math.inf
    missing = worst if args.missing == "worst" else args.missing
    table = read_table(args.file, missing=missing, **{key: getattr(args, key) for key in keys})
    notes, doubts, higher = (table.attrs.pop(key) for key in ("notes", "doubts", "higher"))
    if higher and not (args.maximize or args.minimize):
        doubts.append(f"{higher}, but lower was ranked first; add --maximize, or else --minimize")
    if args.maximize and (table["best"] == math.inf).any():
        doubts.append("inf now counts as the best result; a failed run should be -inf")
    for note in dict.fromkeys(notes + doubts):
        print(f"{'warning' if note in doubts else 'note'}: {note}", file=sys.stderr)
    return table, doubts


def save(folder: Path, report: str, sections: list[Section], ranking: Friedman | None) -> None:
    """Write the report, each table in four formats, and the diagram."""
    files = {"report.txt": report.encode()}
    for section in sections:
        if section.table is not None:
            # Excel takes a CSV file for UTF-8 only if it starts with a byte-order mark.
            files[f"{section.name}.csv"] = to_csv(section.table).encode("utf-8-sig")
            files[f"{section.name}.md"] = to_markdown(section.table).encode()
            files[f"{section.name}.tex"] = to_latex(section.table).encode()
            page = '<!DOCTYPE html>\n<meta charset="utf-8">\n' + to_html(section.table)
            files[f"{section.name}.html"] = page.encode()
    if ranking is not None:
        files["ranks.svg"] = diagram(ranking)
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)


def diagram(ranking: Friedman) -> bytes:
    """Draw the critical-difference diagram as SVG, leaving labels in any script to the viewer."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    from psolib.display.comparison import plot_critical_difference

    figure = Figure(figsize=(6, 1.4 + 0.3 * len(ranking.ranks)))
    plot_critical_difference(ranking, ax=figure.subplots())
    out = io.BytesIO()
    with rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(out, format="svg", bbox_inches="tight")
    return out.getvalue()
