"""The scripts and the style sheet that draw explorers in a page."""

from importlib import resources

from psolib.draws import Draws


def asset(*names: str) -> str:
    """Return the text of files in ``assets/``, joined."""
    folder = resources.files("psolib.display") / "assets"
    return "".join((folder / name).read_text(encoding="utf-8") for name in names)


def generator_state(seed: int) -> list[str]:
    """Return where ``Draws(seed)`` starts, for ``assets/draws.js``. JSON would round numbers."""
    return [str(word) for word in Draws(seed)._bits[0].state["state"]["state"]]
