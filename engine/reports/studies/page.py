"""A study as one HTML file."""

from engine.reports.document import Parts, document, section
from engine.reports.markup import bullets, table, tag
from engine.reports.studies.charts import chart
from engine.reports.studies.sheet import Sheet, unbroken

_SOURCE = (
    "The paper is Ma, Jen and Aazami, Sustainability 17(11):4829, 2025. GWO is the grey wolf optimiser, "
    "MLP a neural network (multilayer perceptron), and PSO particle swarm optimisation."
)


def as_page(sheet: Sheet, title: str) -> str:
    parts = Parts()
    opening = tag(
        "header",
        tag("p", "Greenhaul study", css="gh-caption"),
        tag("h1", title or sheet.title),
        tag("p", unbroken(sheet.about)),
        tag("div", tag("h2", "Findings"), bullets(map(unbroken, sheet.findings)), css="gh-findings"),
        tag("p", _SOURCE, css="gh-caption"),
    )
    plots = [section(plot.title, plot.remark, parts.chart(chart(plot), plot.title)) for plot in sheet.plots]
    tables = [section(name, remark, table(rows[0], rows[1:])) for name, remark, rows in sheet.tables]
    return document(title or sheet.title, tag("main", opening, *plots, *tables), parts)
