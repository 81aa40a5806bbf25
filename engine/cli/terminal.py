"""Writing users' text to any terminal, as text."""

import codecs
import io
import sys
import unicodedata

_FALLBACK = "greenhaul.plain"
_SIGNS = {
    "€": "EUR",
    "£": "GBP",
    "°": "",
    "×": "x",
    "–": "-",
    "−": "-",
    "’": "'",
    "ß": "ss",
    "ø": "o",
    "ł": "l",
}
# Embeddings, overrides and isolates, which would reorder the figures that follow a name.
_REORDERING = {chr(code) for code in (*range(0x202A, 0x202F), *range(0x2066, 0x206A))}


def plain(text: str) -> str:
    """The text on one line, with each character that would steer a terminal spelt out, as `\\x1b`."""
    return "".join(
        ascii(character)[1:-1]
        if unicodedata.category(character) in ("Cc", "Cs") or character in _REORDERING
        else character
        for character in " ".join(text.split())
    )


def tell(message: str) -> None:
    """Write a line to standard error."""
    print(plain(message), file=sys.stderr, flush=True)


def tolerate_any_encoding() -> None:
    """Make the standard streams write the nearest ASCII for what their encoding lacks, rather than fail."""
    codecs.register_error(_FALLBACK, _nearest_ascii)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_FALLBACK)


def writable(text: str) -> str:
    """The text as standard output will show it, so that columns can be lined up beforehand."""
    encoding = sys.stdout.encoding or "utf-8"
    return plain(text).encode(encoding, sys.stdout.errors or "replace").decode(encoding)


def _nearest_ascii(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    character = error.object[error.start]
    unaccented = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _SIGNS.get(character, unaccented or "?"), error.start + 1
