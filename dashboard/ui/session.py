"""Ties a visitor's state to Streamlit's session and widgets."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from dashboard.state.visitor import Binding, Visitor
from engine import InputError
from sample_data import SAMPLES


def current_visitor() -> Visitor:
    """This browser tab's state. A new visitor starts on the first sample."""
    if "visitor" not in st.session_state:
        fresh = Visitor()
        fresh.choose(SAMPLES[0].key)
        st.session_state["visitor"] = fresh
    visitor: Visitor = st.session_state["visitor"]
    return visitor


def bind(visitor: Visitor, name: str, value: Any, apply: Callable[[Any], object]) -> str:
    """The key for a widget that starts at `value`, and whose changes `take_edits` hands to `apply`.

    Unlike a callback, this loses no edit when the next interaction cuts a run short.
    """
    key = f"{name}-{visitor.edition}"
    visitor.bindings.setdefault(key, Binding(value, apply))
    return key


def take_edits(visitor: Visitor) -> None:
    """Apply what has changed in bound widgets. A value that is refused is explained and put back."""
    for key, binding in list(visitor.bindings.items()):
        value = st.session_state.get(key, binding.value)
        if value != binding.value and key in visitor.bindings:
            binding.value = value
            try:
                binding.apply(value)
            except InputError as error:
                visitor.edit_error = str(error)
                visitor.redraw_widgets()
