"""Preparing a zipped workbook, so that Calamine reads its cells as the user sees them."""

import html
import io
import re
import zipfile
from contextlib import suppress

from engine.files.spreadsheet.number_formats import NumberWithUnit, word_in_format
from engine.files.spreadsheet.source import File

MAX_UNPACKED_MB = 200
MAX_SHEET_CELLS = 10_000_000
UNCALCULATED = "#UNCALCULATED"

_ERROR_CELL = re.compile(rb'(<(?:\w+:)?c [^<>]*?)t="e"')
_FORMULA_WITHOUT_VALUE = re.compile(rb'<c (r="\w+")(?: s="\d+")?><f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_WHOLE_NUMBER = re.compile(rb'<c (r="\w+") s="(\d+)"(?: t="n")?><v>(\d+)</v>')
_NUMBER = re.compile(rb'<c (r="\w+") s="(\d+)"(?: t="n")?>(?:<f[^<>]*>(?:[^<]*</f>)?)?<v>([-+.\dEe]+)</v>')
_FORMAT = re.compile(rb'<numFmt (?=[^<>]*formatCode="([^"]*)")[^<>]*?numFmtId="(\d+)"')
_FAR_COLUMN = re.compile(rb' r="([A-Z]{2,3})\d+"(?: s="\d+")?(?: t="\w+")?>')
_FAR_ROW = re.compile(rb' r="[A-Z]+(\d{5,7})"(?: s="\d+")?(?: t="\w+")?>')
_ODS_PADDED = re.compile(rb'office:value-type="float" office:value="\d+"([^<>]*><text:p>0\d+<)')
_ODS_LONG_TIME = re.compile(
    rb'office:value-type="time" office:time-value="PT(2[4-9]|[3-9]\d|\d{3})H(\d\d)M00S"'
)
_ODS_MEASURED = re.compile(
    rb'office:value-type="float" office:value="([-+.\dEe]+)"([^<>]*><text:p>-?[\d.,]+ ?([A-Za-z][\w./]*)<)'
)
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)((?: [^<>]*)?)/?>")
_WRAP = "\ue000"  # For private use, so no cell starts with it.
_ODS_ERROR = re.compile(rb'office:string-value=""[^<>]*value-type="error"')


def as_seen(file: File) -> bytes:
    """The workbook with errors and zero-padded numbers as text.

    Calamine reads #N/A and uncalculated formulas as blanks, which would pass for no load or no window, and
    reads an id that is formatted as 007 as 7, and 1.4 that is formatted as `1.4 t` as a bare number.
    """
    with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_MB * 2**20:
            raise file.error(
                f"The workbook unpacks to more than the limit of {MAX_UNPACKED_MB} MB. "
                "Copy the table into a new one."
            )
        formats = _formats(archive.read("xl/styles.xml")) if "xl/styles.xml" in archive.namelist() else {}
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as copy:
            for member in archive.infolist():
                content = archive.read(member)
                if member.filename.startswith("xl/worksheets/"):
                    _check_reach(file, content)
                    content = _sheet_as_seen(content, formats)
                elif member.filename == "content.xml":
                    content = _ODS_ERROR.sub(b'office:string-value="#ERROR"', content)
                    content = _ODS_PADDED.sub(rb'office:value-type="string"\1', content)
                    content = _ODS_MEASURED.sub(_ods_measured, content)
                    content = _ODS_LONG_TIME.sub(
                        rb'office:value-type="string" office:string-value="\1:\2"', content
                    )
                copy.writestr(member.filename, content)
    return packed.getvalue()


def _check_reach(file: File, sheet: bytes) -> None:
    """Calamine sets memory aside for the whole rectangle, and ends the process if there is not enough."""
    rows = max(map(int, _FAR_ROW.findall(sheet)), default=0)
    if rows and (letters := max(_FAR_COLUMN.findall(sheet), key=lambda each: (len(each), each), default=b"")):
        columns = sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))
        if rows * columns > 3 * MAX_SHEET_CELLS:
            raise file.error(
                f"A sheet reaches row {rows:,} and column {columns:,}. Delete the cells outside the table."
            )


def _ods_measured(cell: re.Match[bytes]) -> bytes:
    return b'office:value-type="string" office:string-value="%s"%s' % (_wrapped(cell[1], cell[3]), cell[2])


def _sheet_as_seen(sheet: bytes, formats: dict[bytes, str]) -> bytes:
    digits = {style: len(code) for style, code in formats.items() if re.fullmatch("00+", code)}
    words = {style: word.encode() for style, code in formats.items() if (word := word_in_format(code))}

    def measured(cell: re.Match[bytes]) -> bytes:
        place, style, number = cell.groups()
        return (
            b'<c %s t="str"><v>%s</v>' % (place, _wrapped(number, words[style]))
            if style in words
            else cell[0]
        )

    def padded(cell: re.Match[bytes]) -> bytes:
        place, style, number = cell.groups()
        return (
            b'<c %s t="str"><v>%s</v>' % (place, number.zfill(digits[style])) if style in digits else cell[0]
        )

    if b't="e"' in sheet:
        sheet = _ERROR_CELL.sub(rb'\1t="str"', sheet)
    if b"<f" in sheet:
        sheet = _FORMULA_WITHOUT_VALUE.sub(rb'<c \1 t="str"><v>%s</v></c>' % UNCALCULATED.encode(), sheet)
    if words:
        sheet = _NUMBER.sub(measured, sheet)
    return _WHOLE_NUMBER.sub(padded, sheet) if digits else sheet


def _formats(styles: bytes) -> dict[bytes, str]:
    """The number format of each style that has one of the workbook's own, by the style's number."""
    codes = {number: html.unescape(code.decode(errors="replace")) for code, number in _FORMAT.findall(styles)}
    listed = re.findall(rb"<xf\b[^<>]*>", styles.partition(b"<cellXfs")[2].partition(b"</cellXfs>")[0])
    formats = [found[1] if (found := re.search(rb'numFmtId="(\d+)"', style)) else b"" for style in listed]
    return {b"%d" % at: codes[number] for at, number in enumerate(formats) if number in codes}


def _wrapped(number: bytes, word: bytes) -> bytes:
    return _WRAP.encode().join([b"", number, word])


def unwrapped(text: str) -> str | NumberWithUnit:
    """The number and word that `as_seen` passed through Calamine as text. Other text stays as it is."""
    if text.startswith(_WRAP):
        with suppress(ValueError):
            _, number, word = text.split(_WRAP)
            return NumberWithUnit(float(number), word)
    return text


def merged_in_ods(file: File, sheet: str) -> list[tuple[int, int, int]]:
    """The first row, last row and column of the sheet's merged cells, which Calamine omits for ODS."""
    with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        content = archive.read("content.xml") if "content.xml" in archive.namelist() else b""
    if b"number-rows-spanned" not in content:
        return []
    merged = []
    name = ""
    row = 0
    next_row = 1
    at = 0
    for tag in _ODS_TAG.finditer(content):
        given = dict(re.findall(rb'table:([\w-]+)="([^"]*)"', tag[2]))
        if tag[1] == b"table":
            name = html.unescape(given.get(b"name", b"").decode())
            next_row = 1
        elif tag[1] == b"table-row":
            row = next_row
            next_row = next_row + int(given.get(b"number-rows-repeated", 1))
            at = 0
        else:
            if name == sheet and (rows := int(given.get(b"number-rows-spanned", 1))) > 1:
                merged.append((row, row + rows - 1, at))
            at += int(given.get(b"number-columns-repeated", 1))
    return merged
