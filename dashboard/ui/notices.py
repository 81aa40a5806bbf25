"""Messages that every page shows."""

from collections.abc import Iterator, Sequence

from dashboard.state.learning import is_generated
from dashboard.state.visitor import Visitor
from engine.reports.markup import Html, bullets, notice, tag


def on_input(visitor: Visitor) -> Iterator[Html]:
    """What went wrong with the visitor's last upload, setting or search."""
    if visitor.upload_error:
        lines = visitor.upload_error.splitlines()
        yield notice("error", "Upload not used; the day below is unchanged.", folded(lines))
    if visitor.edit_error:
        yield notice("error", "Nothing was changed.", visitor.edit_error)
    if visitor.download_error:
        yield notice("error", "The download failed.", visitor.download_error)
    if visitor.workspace.error:
        yield notice("error", "Planning failed.", visitor.workspace.error)


def on_learned(visitor: Visitor) -> Iterator[Html]:
    """A line that names the learned figures in the day, if there are any."""
    learning = visitor.learning
    day = visitor.day
    uses = learning.in_use(visitor.chosen, day).values()
    if not uses:
        return
    text = f"{'; '.join(use.label for use in uses)}."
    if any(is_generated(use.predictor) for use in uses):
        text += " From generated history."
    if any(learning.is_for_other_weather(use, day) for use in uses):
        text += " The orders were predicted for other weather: update them under Learn."
        yield notice("warning", "Learned figures in use:", text)
    else:
        yield notice("info", "Learned figures in use:", text)


def folded(items: Sequence[str]) -> Html:
    """The first item, and the rest on request."""
    if len(items) == 1:
        return tag("span", items[0])
    return tag(
        "details", tag("summary", f"{items[0]} ", tag("u", f"{len(items) - 1:,} more")), bullets(items[1:])
    )
