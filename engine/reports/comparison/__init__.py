"""A comparison as findings, tables, charts and maps, and as a file."""

from engine.problem.checks import check_choice
from engine.research.studies.design import Study
from engine.whatif.results import Comparison

FORMS = ("html", "json", "text")


def report(comparison: Comparison | Study, form: str = "html", *, title: str = "") -> str:
    """The comparison as one self-contained `html` page for stakeholders, as `json`, or as `text` tables.

    `title` names the day on the page. A study is reported in the same three forms.
    """
    check_choice(form, "form", "form of report", FORMS)
    # Imported here, so that text and JSON do not wait for Plotly and Folium.
    if isinstance(comparison, Study):
        from engine.reports.studies import report_study

        return report_study(comparison, form, title)
    if form == "html":
        from engine.reports.comparison.page import as_page

        return as_page(comparison, title)
    if form == "json":
        from engine.reports.comparison.data import as_json

        return as_json(comparison)
    from engine.reports.comparison.text import as_text

    return as_text(comparison)
