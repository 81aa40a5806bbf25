"""A saved scenario's bytes: JSON, compressed when large, that says what it is and in which format."""

import gzip
import io
import json
import re
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from engine.files.spreadsheet.quoting import quoted
from engine.files.spreadsheet.source import MAX_FILE_MB, File, decode
from engine.files.versions import check_format
from engine.problem.checks import InputError
from engine.store.parts.migrations import MIGRATIONS

Document = dict[str, Any]

ENDING = ".greenhaul"
KIND = "greenhaul scenario"
MAX_UNPACKED_MB = 100

_COMPRESS_ABOVE = 2**20
_GZIP = b"\x1f\x8b"
_MARK = re.compile(rb'"kind"\s*:\s*"%b"' % KIND.encode())
_REMEDY = "Correct it, or open an earlier copy."


def is_saved(file: File) -> bool:
    """Whether the file means to be a saved scenario, even if it is damaged."""
    if file.data.startswith(_GZIP) or file.name.lower().endswith(ENDING):
        return True
    # An editor may have added a byte-order mark, or saved it as UTF-16.
    opens_an_object = file.data[:200].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{")
    return opens_an_object and _MARK.search(file.data.replace(b"\0", b"")) is not None


def wrap(document: Document) -> bytes:
    """The file's bytes, which are the same each time. A file too large to open again is never made."""
    text = _laid_out({"kind": KIND, "format": len(MIGRATIONS) + 1, **document}) + "\n"
    plain = text.encode(errors="backslashreplace")  # which for half a surrogate pair is JSON's own escape
    if len(plain) <= _COMPRESS_ABOVE:
        return plain
    if len(plain) <= MAX_UNPACKED_MB * 2**20:
        packed = gzip.compress(plain, compresslevel=6, mtime=0)
        if len(packed) <= MAX_FILE_MB * 2**20:
            return packed
    raise InputError(
        f"This day is too large to save: the limit is {MAX_FILE_MB} MB, or {MAX_UNPACKED_MB} MB unpacked. "
        "Keep its own files, and export the plan as JSON."
    )


def unwrap(file: File) -> Document:
    """The file's keys in the present format, without `kind` and `format`."""
    text = decode(_unpacked(file), [])
    if not text.lstrip().startswith("{"):
        raise _not_saved(file)
    try:
        with blaming(file):
            document: Document = json.loads(text, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise file.error(f"The file is damaged: it is not valid JSON ({error}). {_REMEDY}") from None
    if document.pop("kind", None) != KIND:
        raise _not_saved(file)
    version = document.pop("format", None)
    check_format(file, version, newest=len(MIGRATIONS) + 1)
    for migrate in MIGRATIONS[int(version) - 1 :]:
        document = migrate(document)
    return document


@contextmanager
def blaming(file: File) -> Iterator[None]:
    """Put the file's name before a complaint about one of its keys."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{file.name}, {error}") from None


def _not_saved(file: File) -> InputError:
    packed = " If it is a compressed table, unpack it first." if file.data.startswith(_GZIP) else ""
    return file.error(f'This is not a saved scenario, which is JSON whose "kind" is "{KIND}".{packed}')


def _unpacked(file: File) -> File:
    if not file.data.startswith(_GZIP):
        return file
    limit = MAX_UNPACKED_MB * 2**20
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(file.data)) as stream:
            data = stream.read(limit + 1)
    except (OSError, EOFError, zlib.error):
        raise file.error("The file is damaged or cut short. Open an earlier copy.") from None
    if len(data) > limit:
        raise file.error(f"The file unpacks to more than the limit of {MAX_UNPACKED_MB} MB.")
    return File(file.name, data)


def _without_repeats(pairs: list[tuple[str, Any]]) -> Document:
    if len(found := dict(pairs)) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"key {quoted(key)}: This stands twice in one object. Remove one.")
    return found


def _laid_out(data: Any, indent: str = "") -> str:
    """JSON with a line for each key and for each object of a list, so that it can be read and compared."""
    inner = indent + " "
    if isinstance(data, dict) and any(isinstance(value, dict | list) for value in data.values()):
        lines = [f"{inner}{json.dumps(key)}: {_laid_out(value, inner)}" for key, value in data.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(data, list) and data and isinstance(data[0], dict):
        return "[\n" + ",\n".join(inner + _one_line(item) for item in data) + f"\n{indent}]"
    return _one_line(data)


def _one_line(data: Any) -> str:
    return json.dumps(data, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
