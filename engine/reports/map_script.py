"""The map's scripts and styles as addresses: Leaflet from its Python package, map.js and map.css."""

import json
from base64 import b64encode
from functools import cache
from pathlib import Path

from xstatic.pkg import leaflet

CREDIT = '© <a href="https://www.openstreetmap.org/copyright" target="_blank">OpenStreetMap</a> contributors'
_FOLDER = Path(__file__).parent


@cache
def scripts() -> tuple[tuple[str, str], ...]:
    """Names and addresses for `folium.Map.default_js`, which need no network."""
    library = Path(leaflet.BASE_DIR, "leaflet.js").read_bytes()
    drawing = f"const CREDIT = {json.dumps(CREDIT)};\n".encode() + (_FOLDER / "map.js").read_bytes()
    return ("leaflet", _uri("javascript", library)), ("drawing", _uri("javascript", drawing))


@cache
def styles() -> tuple[tuple[str, str], ...]:
    """The same for `folium.Map.default_css`."""
    sheets = {
        "leaflet_css": Path(leaflet.BASE_DIR, "leaflet.css"),
        "map_css": _FOLDER / "map.css",
    }
    return tuple((name, _uri("css", path.read_bytes())) for name, path in sheets.items())


def _uri(kind: str, content: bytes) -> str:
    return f"data:text/{kind};base64,{b64encode(content).decode()}"
