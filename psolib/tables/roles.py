"""Decide what each column is for: by the user's word, else its heading, else its cells.

Where that leaves two readings, refuse, and print the flags for the likelier one.
"""

import re
from dataclasses import dataclass, field

from psolib.tables import clues
from psolib.tables.export import listed
from psolib.tables.header import HEADINGS, ROW_NUMBERS, fold, heading, role
from psolib.tables.numerals import is_number
from psolib.tables.sheets import Sheet

NEEDS_RUNS = (
    "A test on one problem ranks the single runs, and a mean and a deviation cannot give them "
    "back, so save one result a run if you can. The means alone can still rank the methods "
    "over the problems"
)
Columns = dict[str, list[str]]  # from a heading to the cells below it
Named = dict[str, list[str]]  # from a flag, such as --method, to the columns that it picks out


@dataclass
class Roles:
    """The headings that give each role, and those that hold results in wide form."""

    of: dict[str, list[str]] = field(default_factory=dict)
    wide: list[str] = field(default_factory=list)


def assign(columns: Columns, named: Named, source: Sheet) -> Roles:
    """Give the columns their roles, adding to the source's notes what was assumed."""
    given = {key: [find(name, key, list(columns)) for name in named[key]] for key in named}
    taken = [name for names in given.values() for name in names]
    if twice := [name for name in taken if taken.count(name) > 1]:
        raise ValueError(f"the flags name column {twice[0]!r} twice")
    if "best" in given and "columns" in given:
        raise ValueError("give --best for one column of results or --columns for several, not both")
    given.pop("ignore", None)
    roles = Roles(given, given.pop("columns", []))
    told = bool(roles.wide) or "best" in given
    free = [name for name in columns if name not in taken]
    by_heading(roles, free, columns)
    free = [name for name in free if not role(name)]
    text = [name for name in free if clues.is_text(columns[name])]
    numbers = [name for name in free if name not in text]

    if not told:
        check_summaries(roles, numbers)
        results = [name for name in numbers if clues.says(name, clues.RESULT)]
        others = [n for n in numbers if n not in results and not clues.says(n, clues.SETTING)]
        if "best" in roles.of:
            if "method" not in roles.of and others:
                raise ValueError(
                    f"there is no column 'method' beside {roles.of['best'][0]!r}; if the methods "
                    f"have a column each, try {flags(columns=others)}, or else "
                    f"{flags(best=roles.of['best'])}"
                )
        elif len(results) == 1 and ("method" in roles.of or not others):
            roles.of["best"] = results
            source.notes.append(f"took the results from column {results[0]!r}")
        elif "method" in roles.of or (len(text) > 1 and len(numbers) == 1):
            raise ValueError(
                f"there is no column 'best' among {listed(columns)}; "
                f"try {guess(roles, text, results or numbers)}"
            )
        else:
            roles.wide = numbers
    if not roles.wide and "best" not in roles.of:
        raise ValueError("there is no column of costs; add one for each method")
    if roles.wide and "method" in roles.of and "problem" in roles.of:
        raise ValueError("methods and problems have their columns, so name one result with --best")
    by_cells(roles, text, columns, source, told)
    if not told and roles.wide:
        check_methods(roles, columns, source)
    return roles


def find(name: str, flag: str, headings: list[str]) -> str:
    """Find the column that a flag means: in any letter case. An unnamed first one is "1"."""
    if name in headings:
        return name
    if len(alike := [h for h in headings if fold(h) == fold(name)]) == 1:
        return alike[0]
    if f"column {name}" in headings:
        return f"column {name}"
    raise ValueError(f"--{flag}: there is no column {name!r}; choose from {listed(headings)}")


def by_heading(roles: Roles, free: list[str], columns: Columns) -> None:
    """Give each open role to the column that names it best: with run and seed, seed is spare."""
    for key, synonyms in HEADINGS.items():
        if key in roles.of or key == "notes" or (key == "best" and roles.wide):
            continue
        for synonym in synonyms:
            found = [name for name in free if heading(name) == synonym]
            if len(found) > 1:
                raise ValueError(f"more than one column means {key!r}; keep one")
            if found:
                roles.of[key] = found
                break
    for name in roles.of.get("run", []):
        first = columns[name][0]
        unclear = name in free and heading(name) in ROW_NUMBERS and "problem" not in roles.of
        if unclear and first and not is_number(first) and not clues.names_runs(columns[name]):
            raise ValueError(
                f"column {name!r} holds labels such as {first!r}; "
                f"try {flags(problem=[name])}, or {flags(run=[name])} if they are runs"
            )


def by_cells(roles: Roles, text: list[str], columns: Columns, source: Sheet, told: bool) -> None:
    """Find a use for labels under a heading that we do not know."""
    if not text:
        return
    first = text[0]
    if "run" not in roles.of and clues.names_runs(columns[first]):
        roles.of["run"] = [first]
    elif not told and "best" in roles.of and "method" not in roles.of:
        raise ValueError(f"there is no column 'method'; try {guess(roles, text, [])}")
    elif "problem" not in roles.of and not (roles.wide and "method" in roles.of):
        if len(text) > 1:
            if told:
                return
            raise ValueError(
                f"column {text[-1]!r} holds text, such as {columns[text[-1]][0]!r}, not costs; "
                f"try {flags(problem=text)} if that names the problem, or {flags(ignore=text[-1:])}"
            )
        roles.of["problem"] = [first]
        source.notes.append(
            f"took the labels in {first!r} as problems; if they are runs, add {flags(run=[first])}"
        )
    elif roles.wide and not told:
        raise ValueError(
            f"column {first!r} holds text, such as {columns[first][0]!r}, not costs; "
            f"try {flags(ignore=text)}, or {flags(problem=roles.of['problem'] + text)}"
        )


def guess(roles: Roles, text: list[str], numbers: list[str]) -> str:
    """Give the likeliest flags for a table with a row for each run."""
    open_roles = [key for key in ("method", "problem") if key not in roles.of]
    chosen = {key: [name] for key, name in zip(open_roles, text, strict=False)}
    if "best" in roles.of:
        return flags(**chosen)
    if "problem" in open_roles and clues.names_functions(numbers):
        return flags(columns=numbers)
    advice = flags(**chosen, best=numbers[-1:] or ["COLUMN"])
    if "problem" in open_roles and "problem" not in chosen and len(numbers) > 1:
        advice += f", or {flags(columns=numbers[:12])} if each column is a problem"
    return advice


def check_summaries(roles: Roles, numbers: list[str]) -> None:
    """Refuse columns of means and deviations, which are neither runs nor methods."""
    spreads = [name for name in numbers if clues.words(name) & clues.SPREAD]
    means = [name for name in numbers if clues.words(name) & clues.AVERAGE]
    long = "best" in roles.of or "method" in roles.of
    if (long and "run" in roles.of) or not (spreads or (means and long)):
        return
    plain = [name for name in means if clues.says(name, clues.AVERAGE | clues.RESULT)]
    if "run" in roles.of or (plain and not long and len(numbers) > len(spreads + means)):
        raise ValueError(f"column {spreads[0]!r} is no method; try {flags(ignore=means + spreads)}")
    if plain:
        advice = flags(best=plain[:1])
    else:
        advice = flags(columns=means) if means else flags(ignore=spreads)
    raise ValueError(f"column {(spreads + means)[0]!r} sums runs up. {NEEDS_RUNS}: try {advice}")


def check_methods(roles: Roles, columns: Columns, source: Sheet) -> None:
    """Refuse columns of wide form that are plainly settings, and doubt those that may be."""
    methods, known = roles.wide, roles.of.get("problem", [])
    steady = [name for name in methods if clues.repeats(columns[name])]
    titled = [name for name in methods if clues.says(name, clues.SETTING)]
    settings = [name for name in titled if name in steady]
    if settings and len(settings) < len(methods):
        raise ValueError(
            f"{listed(settings)} would be ranked as methods, but look like settings; try "
            f"{flags(problem=known + settings)}, with --maximize if higher is better. "
            f"If they are methods, give {flags(columns=methods)}"
        )
    # A method that always ends at the same fraction is more likely stuck than a setting.
    suspect = [n for n in steady if len(set(columns[n])) > 1 or columns[n][0].isdecimal()]
    for name in methods:
        if clues.counts(columns[name]):
            cure = f"if it numbers the runs, add {flags(run=[name])}, or else --problem or --ignore"
        elif name in suspect or (name in titled and len(name) > 1):
            cure = f"if it is a setting, add {flags(problem=[*known, name])} or --ignore"
        elif len(methods) > 1 and clues.says(name, clues.RESULT | clues.AVERAGE):
            cure = f"if it holds all the results, add {flags(best=[name])}, or else --ignore"
        else:
            continue
        source.doubts.append(f"took {name!r} as a method; {cure}")
    if known and not role(known[0]) and clues.names_functions(methods):
        source.doubts.append(
            f"took {listed(methods)} as methods; if they are problems, add "
            + flags(method=known, columns=methods)
        )


def flags(**options: list[str]) -> str:
    """Write options as they are typed. Double quotes suit the shells of Windows too."""

    def quoted(word: str) -> str:
        if re.fullmatch(r"[\w.+:/-]+", word):
            return word
        return "'" + word.replace("'", "'\\''") + "'" if re.search(r'["$`!]', word) else f'"{word}"'

    typed = (" ".join([f"--{key}", *map(quoted, words)]) for key, words in options.items() if words)
    return " ".join(typed)
