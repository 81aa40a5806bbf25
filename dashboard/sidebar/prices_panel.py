"""The panel for the prices."""

import streamlit as st

from dashboard.state.visitor import Visitor
from dashboard.ui.forms import Form, unplaced
from dashboard.ui.widgets import caption
from engine import Prices

# Where the prices stand on the panel. Any price that is not named here follows them.
_PRICE_COLUMNS = (
    ("fuel_per_l", "late_per_min", "carbon_per_tonne", "currency"),
    ("wage_per_h", "early_per_min", "per_km"),
)


def show(visitor: Visitor) -> None:
    """The prices in two columns."""
    form = Form(visitor, "prices")
    for column, names in zip(st.columns(len(_PRICE_COLUMNS)), _PRICE_COLUMNS, strict=True):
        with column:
            for name in names:
                form.setting(name)
    placed = [name for names in _PRICE_COLUMNS for name in names]
    form.settings_in_columns(unplaced(Prices, placed), len(_PRICE_COLUMNS))
    caption(f"Prices are in {visitor.day.prices.currency or 'one currency'}. Renaming it converts nothing.")
