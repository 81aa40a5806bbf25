"""HTML in which users' text stays text.

Streamlit's Markdown turns `:smile:` and addresses into pictures and links however they are escaped, so a
user's text never goes into Markdown, which includes widget labels. It goes through `escape` into HTML.
"""

from collections.abc import Iterable, Sequence
from typing import Literal


class _Entities(dict[int, str]):
    """A table for `str.translate` that fills itself."""

    def __missing__(self, code: int) -> str:
        self[code] = chr(code) if chr(code).isalnum() or chr(code) == " " else f"&#{code};"
        return self[code]


_ENTITIES = _Entities()


class Html(str):
    """Markup that is safe to show as it is."""


def escape(text: str) -> Html:
    """Text for HTML, Folium or Plotly, with all but letters, digits and spaces as numeric entities.

    `html.escape` is not enough: Folium runs `{{ }}` through Jinja, and Plotly reads `%{ }` and `$ $`.
    """
    return text if isinstance(text, Html) else Html(text.translate(_ENTITIES))


def tag(name: str, *children: str, css: str = "", **attributes: str) -> Html:
    """An element of class `css`. Children that are not `Html` are escaped, and so are attributes."""
    named = {"class": css, **attributes}
    opening = "".join(f' {key.replace("_", "-")}="{escape(value)}"' for key, value in named.items() if value)
    return Html(f"<{name}{opening}>{''.join(map(escape, children))}</{name}>")


def lines(title: str, *rest: str) -> Html:
    """A tooltip: a bold title over plain lines, leaving out empty ones."""
    return Html("<br>".join([tag("b", title), *(escape(line) for line in rest if line)]))


def notice(kind: Literal["info", "warning", "error"], title: str, *text: str) -> Html:
    """A coloured message."""
    role = "alert" if kind == "error" else "status"
    return tag("div", tag("b", title), " ", *text, css=f"gh-notice gh-{kind}", role=role)


def bullets(items: Iterable[str]) -> Html:
    """A list."""
    return tag("ul", *(tag("li", item) for item in items))


def facts(pairs: Iterable[tuple[str, str]]) -> Html:
    """Names beside their values."""
    return tag("dl", *(tag("div", tag("dt", name), tag("dd", text)) for name, text in pairs), css="gh-facts")


def swatch(colour: str, text: str) -> Html:
    """Text after a dot of its colour."""
    return tag("span", tag("i", css="gh-dot", style=f"background:{colour}"), text)


def table(
    headings: Sequence[str],
    rows: Iterable[Sequence[str]],
    *,
    text_columns: int = 1,
    total: Sequence[str] = (),
) -> Html:
    """A scrolling table. Columns after the first `text_columns` hold figures and align right.

    Among several columns, a row of one cell is a remark across them all.
    """

    def row(cell: str, values: Sequence[str]) -> Html:
        if len(values) == 1 < len(headings):
            return tag("tr", tag(cell, values[0], css="txt gh-across", colspan=str(len(headings))))
        cells = (tag(cell, text, css="txt" if at < text_columns else "") for at, text in enumerate(values))
        return tag("tr", *cells)

    parts = [tag("thead", row("th", headings)), tag("tbody", *(row("td", values) for values in rows))]
    if total:
        parts.append(tag("tfoot", row("td", total)))
    return tag("div", tag("table", *parts), css="gh-table", tabindex="0")
