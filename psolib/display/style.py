"""The one visual style, built on Okabe and Ito's colour-blind-safe palette."""

from typing import Any

import matplotlib as mpl
from matplotlib.colors import LinearSegmentedColormap, to_rgba
from matplotlib.rcsetup import cycler

COLOURS = {"blue": "#0072b2", "red": "#d55e00", "green": "#009e73", "orange": "#e69f00"}
COLOURS |= {"purple": "#cc79a7", "ink": "#222832", "grey": "#8a919c"}  # those that a page knows
BLUE, RED, GREEN, ORANGE, PURPLE, INK, GREY, SKY = *COLOURS.values(), "#56b4e9"

# One scale means "good" in every figure: strong blue is good, and bad fades into the page. Unlike
# light and dark, that still holds when the dark theme turns a figure over.
GOOD = LinearSegmentedColormap.from_list("good", ["#fbfcfd", "#c3dff2", "#6cb4e4", "#1a7fc4"])
for _scale in (GOOD, GOOD.reversed()):
    if _scale.name not in mpl.colormaps:
        mpl.colormaps.register(_scale)

# The same for costs, but see-through, so that particles stand out on top of it.
LANDSCAPE = LinearSegmentedColormap.from_list(
    "landscape", [to_rgba("#2b93d8", alpha) for alpha in (0.62, 0.24, 0.02)]
)

STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=[BLUE, RED, GREEN, ORANGE, PURPLE, SKY, INK, GREY]),
    "axes.axisbelow": True,
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": "medium",
    "figure.constrained_layout.use": True,
    "figure.dpi": 120,
    "figure.facecolor": "white",
    "figure.figsize": (6.4, 3.8),
    "font.size": 11,
    "grid.color": "#e4e7eb",
    "image.cmap": "viridis",
    "legend.edgecolor": "none",
    "legend.fontsize": 10,
    "legend.framealpha": 0.85,
    "lines.linewidth": 1.8,
    "lines.markersize": 5,
    "text.color": INK,
    "xtick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.color": GREY,
    "ytick.labelcolor": INK,
}


def use_style() -> None:
    """Make Matplotlib draw in the book's style from now on.

    The colours ``"C0"`` to ``"C7"`` become blue, vermilion, green, orange, purple, sky blue,
    black and grey, which readers with colour blindness can tell apart. Figures use the
    constrained layout, so they need no call to ``tight_layout``.

    For a map of quality, pass ``cmap="good"`` where high is good and ``cmap="good_r"`` where low
    is. Either way, the bluer the better.
    """
    mpl.rcParams.update(STYLE)
