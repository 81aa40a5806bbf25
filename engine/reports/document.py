"""One HTML file that needs no network and prints on A4 or Letter."""

import json
from pathlib import Path

import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from engine.reports import map_script, route_map
from engine.reports.markup import Html, tag

_FOLDER = Path(__file__).parent
# The browser is told to fetch nothing, whatever a chart or the map might ask for.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' data:; style-src 'unsafe-inline' data:; "
    "img-src data: blob:"
)


class Parts:
    """The data of the page's charts and maps, each drawn into the box that is handed out for it."""

    def __init__(self) -> None:
        self.data: list[object] = []

    def chart(self, figure: go.Figure, description: str) -> Html:
        self.data.append(json.loads(figure.to_json(validate=False)))
        return tag("div", data_chart=str(len(self.data) - 1), role="img", aria_label=description)

    def map(self, drawing: route_map.Shape) -> Html:
        self.data.append(drawing)
        return tag("div", data_map=str(len(self.data) - 1), role="img", aria_label="A map of the routes")


def document(title: str, body: Html, parts: Parts) -> str:
    """The whole file, with its styles and scripts."""
    sheets = "".join((_FOLDER / name).read_text(encoding="utf-8") for name in ("pieces.css", "report.css"))
    script = (_FOLDER / "report.js").read_text(encoding="utf-8")
    data = json.dumps(parts.data, separators=(",", ":")).replace("<", "\\u003c")
    return "\n".join(
        [
            '<!doctype html><html lang="en"><head><meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            '<meta name="viewport" content="width=740">',
            tag("title", title),
            *(f'<link rel="stylesheet" href="{address}">' for _, address in map_script.styles()),
            f"<style>{sheets}</style></head><body>",
            "<noscript><p>To see the charts and maps, open this file in a web browser.</p></noscript>",
            body,
            *(f'<script src="{address}"></script>' for _, address in map_script.scripts()),
            f"<script>{get_plotlyjs()}</script>",
            f"<script>const parts = {data};\n{script}</script></body></html>",
        ]
    )


def section(title: str, remark: str, *content: Html, level: str = "h2") -> Html:
    return tag("section", tag(level, title), tag("p", remark, css="gh-caption"), *content)
