"""The script that Streamlit runs on every interaction."""

from pathlib import Path

import streamlit as st

from dashboard.sidebar import frame as sidebar
from dashboard.ui.session import current_visitor
from dashboard.views.adjust import page as adjust_page
from dashboard.views.learn import page as learn_page
from dashboard.views.plan import page as plan_page
from dashboard.views.review import page as review_page
from dashboard.views.studies import page as studies_page
from dashboard.views.what_if import page as what_if_page
from engine import reports
from engine.problem.units import in_file_units

ASSETS = Path(__file__).with_name("assets")

st.set_page_config("Greenhaul", str(ASSETS / "icon.svg"), layout="wide", initial_sidebar_state=300)
st.html(Path(reports.__file__).with_name("pieces.css"))
st.html(ASSETS / "style.css")
pages = [
    st.Page(plan_page.show, title="The plan", default=True),
    st.Page(adjust_page.show, title="Adjust", url_path="adjust"),
    st.Page(what_if_page.show, title="What if", url_path="what-if"),
    st.Page(learn_page.show, title="Learn", url_path="learn"),
    st.Page(studies_page.show, title="Studies", url_path="studies"),
]
page = st.navigation(pages, position="hidden")
visitor = current_visitor()
visitor.open_page(page.title)
sidebar.show(visitor, pages, page)
if visitor.intake.reviewing:
    review_page.show(visitor)
elif in_file_units(visitor.day):  # it has no What if, and st.switch_page would lose the uploads
    plan_page.show()
else:
    page.run()
