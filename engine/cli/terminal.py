"""Writing to any terminal, whatever its encoding."""

import codecs
import io
import sys
import unicodedata

from engine.reports.terminal import FALLBACK, plain

_SIGNS = {
    "€": "EUR",
    "£": "GBP",
    "°": "",
    "×": "x",
    "–": "-",
    "−": "-",
    "’": "'",
    "“": '"',
    "”": '"',
    "ß": "ss",
    "ø": "o",
    "ł": "l",
}


def tell(message: str) -> None:
    """Write a line to standard error."""
    print(plain(message), file=sys.stderr, flush=True)


def tolerate_any_encoding() -> None:
    """Make the standard streams write the nearest ASCII for what their encoding lacks, rather than fail."""
    codecs.register_error(FALLBACK, _nearest_ascii)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=FALLBACK)


def _nearest_ascii(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    character = error.object[error.start]
    unaccented = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _SIGNS.get(character, unaccented or "?"), error.start + 1
