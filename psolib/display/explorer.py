"""The mechanism behind every explorer: controls, Python that computes, a script that draws.

    controls --state--> compute(**values) --data--> picture(...) in assets/<name>.js

With a kernel, ``live.py`` runs ``compute`` at each change. Without one, ``assets/page.js`` looks
the data up in a table computed ahead, or evaluates formulas exported from sympy.
"""

import base64
import hashlib
import html
import io
import itertools
import json
import os
from collections.abc import Callable, Mapping
from typing import Any

from PIL import Image

from psolib.display.controls import Control, Options
from psolib.display.scripts import asset

MAX_BYTES = 2_000_000


class Explorer:
    """A picture with controls, shown when it is the last expression of a notebook cell.

    Get one from `explore`, `live_plot`, `live_swarm`, `swarm_player` or `stability_explorer`.

    Attributes
    ----------
    widget : ipywidgets.VBox or None
        The live form, or None where the static form is shown.
    """

    def __init__(
        self,
        *,
        _controls: Mapping[str, Control],
        _compute: Callable[..., Any],
        _script: str,
        _still: Callable[[Any], str],
        _alt: str,
        _setup: Mapping[str, Any] | None = None,
        _formulas: Callable[[], str] | None = None,
        _hidden: Mapping[str, Any] | None = None,
    ) -> None:
        if not isinstance(_alt, str) or not _alt.strip():
            raise ValueError("An explorer needs alt: a sentence that says what its picture shows.")
        self._controls, self._compute = dict(_controls), _compute
        self._script, self._formulas = _script, _formulas
        self._setup = {"alt": _alt, **(_setup or {})}
        # The hidden part of the state has no control: only the picture's own buttons set it.
        self._start = {**(_hidden or {}), **{name: c.start for name, c in _controls.items()}}
        self._first = self._data(self._start)
        self._still = _still(self._first)
        self.widget: Any = None
        # Build now, not on display: IPython swallows errors raised while displaying, so a broken
        # explorer would not fail its cell.
        if _is_live():
            from psolib.display import live

            first = {"setup": self._setup, "state": self._start, "data": self._first}
            self.widget = live.build(self._controls, self._script, self._data, **first)
        else:
            self._html = self.to_html()

    def _data(self, state: Mapping[str, Any]) -> Any:
        values = {name: control.value(state[name]) for name, control in self._controls.items()}
        return self._compute(**{**state, **values})

    def to_html(self) -> str:
        """Return the static form: self-contained HTML whose controls need no kernel.

        Raises
        ------
        ValueError
            If it would be larger than 2 MB.
        """
        payload = {
            "controls": [{"name": name, **c.describe()} for name, c in self._controls.items()],
            "start": self._start,
            "setup": self._setup,
            "table": None if self._formulas else self._table(),
        }
        # Escaping "<" keeps a label such as "</script>" from ending the element.
        data = json.dumps(payload, separators=(",", ":"), allow_nan=False).replace("<", r"\u003c")
        script = self._script + (self._formulas() if self._formulas else "") + asset("page.js")
        key = hashlib.sha256(data.encode()).hexdigest()[:12]
        shown = "; ".join(f"{c.label}: {c.text(c.start)}" for c in self._controls.values())
        page = (
            f'<div class="pso-explorer" data-key="{key}"><style>{asset("explorer.css")}</style>'
            f'<div class="pso-still"><img alt="{html.escape(self._setup["alt"])}" '
            f'src="{self._still}"><p>{html.escape(shown)}</p></div>'
            f'<script>(() => {{\n"use strict";\n{script}\nmount("{key}", {data});\n}})();</script>'
            "</div>"
        )
        _check_size(len(page.encode()))
        return page

    def _table(self) -> dict[str, Any]:
        """Compute the data for every combination of settings, keyed like "3,0"."""
        counts = [len(c.names) for c in self._controls.values() if isinstance(c, Options)]
        table, size = {}, 0
        for indices in itertools.product(*map(range, counts)):
            state = dict(zip(self._controls, indices, strict=True))
            data = self._first if state == self._start else self._data(state)
            table[",".join(map(str, indices))] = data
            size += len(json.dumps(data, separators=(",", ":")))
            _check_size(size, f" after {len(table)} of {' x '.join(map(str, counts))} settings")
        return table

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        if self.widget is None:
            return {"text/html": self._html, "text/plain": repr(self)}
        # The still serves viewers of a saved notebook, which have no kernel.
        still = _as_png(self._still)
        return {**self.widget._repr_mimebundle_(), "image/png": still, "text/plain": repr(self)}

    def __repr__(self) -> str:
        return f"<Explorer: {self._setup['alt']}>"


def _is_live() -> bool:
    if os.environ.get("PSOLIB_STATIC") == "1":
        return False
    try:
        import anywidget  # noqa: F401
        import ipywidgets
    except Exception:  # absent, or at odds with the packages around them
        return False
    # Before version 8, which Colab lacks, widgets are shown and built in another way.
    return int(ipywidgets.__version__.partition(".")[0]) >= 8


def _check_size(size: int, when: str = "") -> None:
    if size > MAX_BYTES:
        raise ValueError(
            f"This explorer passes the limit of {MAX_BYTES / 1e6:g} MB for a static page{when}. "
            "Give its controls fewer values, or draw a smaller or simpler picture."
        )


def _as_png(uri: str) -> str:
    """Recode an image for notebook viewers, which do not all know WebP."""
    buffer = io.BytesIO()
    Image.open(io.BytesIO(base64.b64decode(uri.partition(",")[2]))).save(buffer, "png")
    return base64.b64encode(buffer.getvalue()).decode()
