"""The live form of an explorer: ipywidgets controls that rerun Python."""

import html
import traceback
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import anywidget
import ipywidgets
import traitlets

from psolib.display.controls import Control, Range
from psolib.display.scripts import asset


def build(
    controls: Mapping[str, Control], script: str, compute: Callable[[Any], Any], **first: Any
) -> ipywidgets.VBox:
    """Return the controls above the picture that `script` draws, tied together by `compute`.

    `first` holds the picture's setup, and the state and data with which it starts.
    """

    class Picture(anywidget.AnyWidget):
        _esm = script + asset("widget.js")
        _css = asset("explorer.css")
        setup = traitlets.Dict().tag(sync=True)
        state = traitlets.Dict().tag(sync=True)
        data = traitlets.Any().tag(sync=True)

    picture = Picture(**first)
    width = max((len(control.label) for control in controls.values()), default=0)
    inputs = {name: _input(control, width) for name, control in controls.items()}
    failure = ipywidgets.HTML()

    def position(name: str) -> Any:
        control, state = controls[name], picture.state[name]
        return _nearest_stop(control, state) if isinstance(control, Range) else state

    def moved(name: str, change: Any) -> None:
        # An input that is only following the picture must not round the picture's state.
        if change.new != position(name):
            picture.state = {**picture.state, name: change.new}

    def recompute(_: Any) -> None:
        for name, widget in inputs.items():
            widget.value = position(name)
        try:
            picture.data, failure.value = compute(picture.state), ""
        except Exception:
            # Left alone, an error in a callback goes to a log that the reader never opens.
            failure.value = f'<pre role="alert">{html.escape(traceback.format_exc())}</pre>'

    for name, widget in inputs.items():
        widget.observe(partial(moved, name), "value")
    picture.observe(recompute, "state")
    box = ipywidgets.VBox([*inputs.values(), picture, failure])
    box.add_class("pso-live")
    return box


def _nearest_stop(control: Range, value: float) -> float:
    steps = round((value - control.low) / control.step)
    return min(control.high, round(control.low + steps * control.step, 10))


def _input(control: Control, label_width: int) -> ipywidgets.ValueWidget:
    common = {
        "description": control.label,
        "style": {"description_width": f"{label_width + 1}ch"},
        "layout": {"width": "auto", "max_width": "44em"},
    }
    if isinstance(control, Range):
        start = _nearest_stop(control, control.start)
        return ipywidgets.FloatSlider(
            start,
            min=control.low,
            max=control.high,
            step=control.step,
            readout_format=f".{control.digits}f",
            **common,
        )
    kind = ipywidgets.SelectionSlider if control.kind == "slider" else ipywidgets.Dropdown
    options = [(name, index) for index, name in enumerate(control.names)]
    return kind(options=options, value=control.start, **common)
