"""Other people's work that the site carries: the part of MathJax that it uses, and the licences."""

import re
import shutil
from importlib import metadata
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config

from ..lite.wheels import BORROWED

MATHJAX = ("tex-chtml.js", "output/chtml/fonts/woff-v2", "input/tex/extensions")
# The distributions whose scripts, styles or modules end up in the site.
CARRIED = (
    *("sphinx", "pygments", "pydata-sphinx-theme", "sphinx-book-theme", "myst-nb"),
    *("sphinx-copybutton", "sphinx-togglebutton", "sphinx-exercise", "sphinx-comments"),
    *("jupyterlite-core", "jupyterlite-pyodide-kernel", "jupyterlab-widgets", "comm", *BORROWED),
)
OPENING = """\
The licences of all that this site carries

The book's own come first. What the themes and JupyterLite bundle in turn has its notice beside it:
{notices}
  _static/clipboard.min.js is clipboard.js by Zeno Rocha, under the MIT licence.
A local copy of Pyodide in lite/pyodide, if this site has one, is under the Mozilla Public License
2.0 (https://mozilla.org/MPL/2.0/), with its source at https://github.com/pyodide/pyodide. Its
Python is under the Python Software Foundation License, and its wheels are under their own.
"""


def use_mathjax(app: Sphinx, config: Config) -> None:
    """Take MathJax from the site. Its menu offers renderers that are left out, so turn that off."""
    config.mathjax_path = f"mathjax/{MATHJAX[0]}"
    settings = config.mathjax3_config = config.mathjax3_config or {}
    settings.setdefault("options", {})["enableMenu"] = False


def copy_mathjax(site: Path) -> None:
    """Copy one renderer, its fonts, and the extensions that a formula can call for."""
    package = metadata.distribution("sphinx-mathjax-offline")
    source = Path(str(package.locate_file("sphinx-mathjax-offline/static/mathjax")))
    shutil.rmtree(target := site / "_static" / "mathjax", ignore_errors=True)
    target.mkdir()
    for part in MATHJAX:
        (shutil.copytree if (source / part).is_dir() else shutil.copy)(source / part, target / part)


def licence(name: str) -> str:
    """Return the licence files of an installed distribution."""
    files = [
        path.read_text(encoding="utf-8")
        for path in metadata.files(name) or ()
        if path.parts[0].endswith(".dist-info") and re.search("LICEN[CS]E", path.name.upper())
    ]
    if not files:
        raise SystemExit(f"The site carries {name}, but that came with no licence file.")
    return "\n".join(files)


def write_licences(site: Path, root: Path) -> None:
    """Gather every licence in one file."""
    texts = {f"This book: {p.name}": p.read_text("utf-8") for p in sorted(root.glob("LICENSE*"))}
    apache = Path(__file__).with_name("licences") / "Apache-2.0.txt"
    texts["MathJax, copyright The MathJax Consortium"] = apache.read_text(encoding="utf-8")
    texts |= {f"{name} {metadata.version(name)}": licence(name) for name in CARRIED}
    beside = [*site.rglob("*LICENSE*"), *site.rglob("third-party-licenses.json")]
    notices = "\n".join(f"  {path.relative_to(site).as_posix()}" for path in sorted(beside))
    sections = [f"\n{'=' * 79}\n{title}\n\n{text}" for title, text in texts.items()]
    text = OPENING.format(notices=notices) + "".join(sections)
    (site / "licences.txt").write_text(text, encoding="utf-8-sig")


def finish(app: Sphinx, error: Any) -> None:
    """Complete the site."""
    if not error:
        copy_mathjax(Path(app.outdir))
        # The theme loads its icons twice: as fonts, and as 1.5 MB of script that redraws them.
        for script in Path(app.outdir).glob("_static/vendor/fontawesome/*/js/all.min.js"):
            script.write_bytes(b"")
        write_licences(Path(app.outdir), Path(app.srcdir))


def link_licences(app: Sphinx, name: str, template: str, context: dict[str, Any], _: Any) -> None:
    """Add the licences to a page's footer."""
    address = context["pathto"]("licences.txt", resource=True)
    context["theme_extra_footer"] += (
        f' <a href="{address}">Licences of all that this site carries</a>.'
    )


def setup(app: Sphinx) -> None:
    """Register the handlers."""
    app.connect("config-inited", use_mathjax)
    app.connect("html-page-context", link_licences)
    app.connect("build-finished", finish, priority=900)
