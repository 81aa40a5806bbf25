"""The panel for how the search runs. These options belong to the visitor, and not to the day."""

import os
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard.state.visitor import Visitor
from dashboard.ui.session import bind

_METHODS = {"gwo-mlp": "Grey wolf search, guided by a neural network", "gwo": "Grey wolf search alone"}
_LARGEST_SEED = 1_000_000
_SETTLED = 1e-4  # the threshold of convergence, for a search that stops early


def show(visitor: Visitor) -> None:
    """The method, its seed and cores, and when it stops."""
    options = visitor.options

    def key(field: str, shown: Any, convert: Callable[[Any], Any] = lambda value: value) -> str:
        def apply(value: Any) -> None:
            visitor.options = replace(visitor.options, **{field: convert(value)})

        return bind(visitor, field, shown, apply)

    methods = list(_METHODS)
    cores = os.cpu_count() or 1
    st.radio(
        "Method", methods, methods.index(options.method), _METHODS.__getitem__, key("method", options.method)
    )
    left, right = st.columns(2)
    left.number_input("Random seed", 0, _LARGEST_SEED, options.seed, key=key("seed", options.seed))
    threads = options.threads or cores
    right.number_input("Processor cores", 1, cores, threads, key=key("threads", threads))
    early = options.convergence is not None
    convergence = key("convergence", early, lambda on: _SETTLED if on else None)
    st.toggle("Stop early once the cost has settled", early, key=convergence)
