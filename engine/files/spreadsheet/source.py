"""From a path or an upload to bytes, and from bytes to text."""

import codecs
import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from charset_normalizer import from_bytes

from engine.problem.checks import InputError

Source = str | os.PathLike[str] | IO[bytes]

MAX_FILE_MB = 20

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The code pages that spreadsheets save in. Of those that fit equally well, the earlier is taken.
_CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp850": "MS-DOS",
    "mac_roman": "Macintosh",
    "cp932": "Japanese",
    "gb18030": "Chinese",
    "cp949": "Korean",
}
_SYMBOL = r"[\x80-\x9f¢¤-©«¬¯±-³µ-¹¼-¾×÷ƒ\u02c6\u02dc†‡‰Ÿ\u201a\u201e\u2039\u203a\u2500-\u25ff]"
# What the wrong code page makes of a word: symbols in it, a long run of accents, or half-width kana.
_GARBLED = re.compile(
    rf"[A-Za-z]{_SYMBOL}+[A-Za-z]|{_SYMBOL}[a-z]{{2}}|[\xa1-\u02ff\u2018-\u203a]{{4}}|[\uff61-\uff9f\ufffd]"
)
_STRAY_BYTE = re.compile(r"[\udc80-\udcff]")


@dataclass(frozen=True)
class File:
    """A file's content, and the name to call it by in messages."""

    name: str
    data: bytes

    def error(self, complaint: str) -> InputError:
        """An error about the file as a whole."""
        return InputError(f"{self.name}: {complaint}")


def load(source: Source | File, *, may_be_empty: bool = False, most_mb: int = MAX_FILE_MB) -> File:
    """Read a path, or a binary file object from its start."""
    if isinstance(source, File):
        return source
    path = os.fspath(source) if isinstance(source, str | os.PathLike) else str(getattr(source, "name", ""))
    limit = most_mb * 2**20
    too_large = False
    try:
        if isinstance(source, str | os.PathLike):
            with Path(source).open("rb") as stream:
                too_large = os.fstat(stream.fileno()).st_size > limit
                data = b"" if too_large else stream.read(limit + 1)
        else:
            if source.seekable():
                source.seek(0)
            data = source.read(limit + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: There is no such file. Check its name and folder.") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: The file cannot be read ({reason}).") from None
    file = File(Path(path).name or "The upload", data)
    if too_large or len(data) > limit:
        remedy = "Split it, or drop columns." if most_mb == MAX_FILE_MB else "Use one of a smaller area."
        raise file.error(f"The file is larger than the limit of {most_mb} MB. {remedy}")
    if not (data.strip() or may_be_empty):
        raise file.error("The file is empty.")
    return file


def decode(file: File, notes: list[str]) -> str:
    """The file's text, with plain line ends. A code page can only be guessed, so that adds a note."""
    encoding = _marked_encoding(file.data) or "utf-8"
    try:
        text = file.data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise file.error("The text is damaged or cut short. Save the file again.") from None
        text, reading = _guess_text(file.data)
        notes.append(
            f"{file.name} is not UTF-8, so it was read as {reading}. If names look wrong, save it as UTF-8."
        )
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if ("\x00" in text and re.search(r"[\x01-\x08\x0e-\x19]", text)) or text.startswith("%PDF"):
        raise file.error("This is neither text nor a spreadsheet. Save tables as CSV or XLSX.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark shows in the zero byte beside every digit and separator.
    even = data[:2_000:2].count(0)
    odd = data[1:2_000:2].count(0)
    if abs(odd - even) > min(len(data), 2_000) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _guess_text(data: bytes) -> tuple[str, str]:
    """The likeliest text of bytes that are not valid UTF-8, and how they were read."""
    text = data.decode(errors="surrogateescape")
    sample = text[:500_000]
    if len(re.findall(r"[^\x00-\x7f]", sample)) > 2 * len(_STRAY_BYTE.findall(sample)):
        mended = _STRAY_BYTE.sub(
            lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"), text
        )
        return mended, "UTF-8 mixed with Western European text"
    data = data.removeprefix(codecs.BOM_UTF8)
    page = _guess_code_page(data)
    return data.decode(page, errors="replace"), f"{_CODE_PAGES[page]} text ({page})"


def _guess_code_page(data: bytes) -> str:
    # Digits and separators would drown the few words that tell code pages apart.
    words = [word for word in re.split(rb"[\s,;]+", data[:500_000]) if not word.isascii()]
    sample = b" ".join(words[:500])
    if not _GARBLED.search(sample.decode("cp1252", errors="replace")):
        return "cp1252"
    pages = list(_CODE_PAGES)
    fits = [
        (len(_GARBLED.findall(str(match))), round(match.chaos, 1), pages.index(page))
        for match in from_bytes(sample, cp_isolation=pages)
        for page in match.could_be_from_charset
        if page in pages
    ]
    return pages[min(fits)[-1]] if fits else "cp1252"
