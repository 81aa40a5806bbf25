"""Preparing a zipped workbook, so that Calamine reads its cells as the user sees them."""

import io
import re
import zipfile

from engine.files.source import File

MAX_UNPACKED_MB = 200
MAX_SHEET_CELLS = 10_000_000

_ERROR_CELL = re.compile(rb'(<(?:\w+:)?c [^<>]*?)t="e"')
_FORMULA_WITHOUT_VALUE = re.compile(rb'<c (r="\w+")(?: s="\d+")?><f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_WHOLE_NUMBER = re.compile(rb'<c (r="\w+") s="(\d+)"(?: t="n")?><v>(\d+)</v>')
_PADDED_FORMAT = re.compile(rb'<numFmt (?=[^<>]*formatCode="(00+)")[^<>]*?numFmtId="(\d+)"')
_FAR_COLUMN = re.compile(rb' r="([A-Z]{2,3})\d+"(?: s="\d+")?(?: t="\w+")?>')
_FAR_ROW = re.compile(rb' r="[A-Z]+(\d{5,7})"(?: s="\d+")?(?: t="\w+")?>')
_ODS_PADDED = re.compile(rb'office:value-type="float" office:value="\d+"([^<>]*><text:p>0\d+<)')
_ODS_LONG_TIME = re.compile(
    rb'office:value-type="time" office:time-value="PT(2[4-9]|[3-9]\d|\d{3})H(\d\d)M00S"'
)
_ODS_ERROR = re.compile(rb'office:string-value=""[^<>]*value-type="error"')


def as_seen(file: File) -> bytes:
    """The workbook with errors and zero-padded numbers as text.

    Calamine reads #N/A and uncalculated formulas as blanks, which would pass for no load or no window, and
    reads an id that is formatted as 007 as 7.
    """
    with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_MB * 2**20:
            raise file.error(
                f"The workbook unpacks to more than the limit of {MAX_UNPACKED_MB} MB. "
                "Copy the table into a new one."
            )
        digits = (
            _padded_styles(archive.read("xl/styles.xml")) if "xl/styles.xml" in archive.namelist() else {}
        )
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as copy:
            for member in archive.infolist():
                content = archive.read(member)
                if member.filename.startswith("xl/worksheets/"):
                    _check_reach(file, content)
                    content = _sheet_as_seen(content, digits)
                elif member.filename == "content.xml":
                    content = _ODS_ERROR.sub(b'office:string-value="#ERROR"', content)
                    content = _ODS_PADDED.sub(rb'office:value-type="string"\1', content)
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


def _sheet_as_seen(sheet: bytes, digits: dict[bytes, int]) -> bytes:
    def padded(cell: re.Match[bytes]) -> bytes:
        place, style, number = cell.groups()
        return (
            b'<c %s t="str"><v>%s</v>' % (place, number.zfill(digits[style])) if style in digits else cell[0]
        )

    if b't="e"' in sheet:
        sheet = _ERROR_CELL.sub(rb'\1t="str"', sheet)
    if b"<f" in sheet:
        sheet = _FORMULA_WITHOUT_VALUE.sub(rb'<c \1 t="str"><v>#UNCALCULATED</v></c>', sheet)
    return _WHOLE_NUMBER.sub(padded, sheet) if digits else sheet


def _padded_styles(styles: bytes) -> dict[bytes, int]:
    """How many digits each style with a format such as 00000 shows, by the style's number."""
    digits = {number: len(zeros) for zeros, number in _PADDED_FORMAT.findall(styles)}
    listed = re.findall(rb"<xf\b[^<>]*>", styles.partition(b"<cellXfs")[2].partition(b"</cellXfs>")[0])
    formats = [found[1] if (found := re.search(rb'numFmtId="(\d+)"', style)) else b"" for style in listed]
    return {b"%d" % at: digits[number] for at, number in enumerate(formats) if number in digits}
