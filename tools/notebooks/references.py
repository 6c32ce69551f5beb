"""What Sphinx would resolve: the numbers of equations, figures and exercises, and citations."""

import re
from collections import Counter
from functools import cache
from pathlib import Path

from pybtex.backends.plaintext import Backend
from pybtex.database import Entry, Person, parse_file
from pybtex.richtext import Text
from pybtex.style.formatting.plain import Style

from ..contents import Page, bib_files
from .blocks import Block, walk

EQUATION = re.compile(r"\$\$(?P<tex>.+?)\$\$(?: *\((?P<label>[^)\s]+)\))?", re.DOTALL)
_style = cache(Style)  # each new one searches every installed package for its plugins


def numbered_items(block: Block) -> list[tuple[str, str | None]]:
    """Return the kind and label of each numbered thing in a block."""
    if block.kind == "prose":
        return [("Equation", m["label"]) for m in EQUATION.finditer(block.body) if m["label"]]
    if block.kind == "exercise":
        return [("Exercise", block.options.get("label"))]
    if block.figure.get("caption"):
        return [("Fig.", block.figure.get("name"))]
    return []


def number(page: Page, count: int) -> str:
    """Return the number that the site gives to a page's count-th item of a kind."""
    return f"{page.number}.{count}" if page.number else str(count)


def labels(book: list[Page]) -> dict[str, tuple[str, str]]:
    """Map each label in the book to its kind and number, such as ("Fig.", "4.2")."""
    found = {}
    for page in book:
        counts: Counter[str] = Counter()
        for block in walk(page.path.read_text(encoding="utf-8")):
            for kind, label in numbered_items(block):
                counts[kind] += 1
                if label:
                    found[label] = kind, number(page, counts[kind])
    return found


def bibliography(root: Path) -> dict[str, Entry]:
    """Return every entry of the book's BibTeX files."""
    return {
        key.lower(): entry
        for path in bib_files(root)
        for key, entry in parse_file(path, encoding="utf-8").entries.items()
    }


def surname(person: Person) -> str:
    """Return a family name with its particles, free of TeX."""
    name = " ".join(person.prelast_names + person.last_names)
    return str(Text.from_latex(name))


def authors(entry: Entry) -> str:
    """Return "Poli", "Clerc and Kennedy" or "Liu et al."."""
    names = [surname(person) for person in entry.persons.get("author") or entry.persons["editor"]]
    return " and ".join(names) if len(names) < 3 else f"{names[0]} et al."


def cite(entries: list[Entry], *, in_text: bool) -> str:
    """Return "Poli (2009)" for use in the text, or else "(Poli, 2009)"."""
    if in_text:
        return "; ".join(f"{authors(entry)} ({entry.fields['year']})" for entry in entries)
    return "({})".format("; ".join(f"{authors(e)}, {e.fields['year']}" for e in entries))


def reference_list(entries: list[Entry]) -> str:
    """Return full references as a Markdown list, in the style of the site's bibliography."""
    items = _style().format_entries(entries)
    return "\n".join(f"- {item.text.render(Backend())}" for item in items)
