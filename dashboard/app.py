"""The script that Streamlit runs on every interaction."""

from pathlib import Path

import streamlit as st

from dashboard import plan_page, sidebar
from dashboard.session import current_visitor

FOLDER = Path(__file__).parent

st.set_page_config("Greenhaul", str(FOLDER / "icon.svg"), layout="wide", initial_sidebar_state=300)
st.html(FOLDER / "style.css")
page = st.navigation([st.Page(plan_page.show, title="Greenhaul", default=True)], position="top")
sidebar.show(current_visitor())
page.run()
