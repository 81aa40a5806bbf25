"""How long a large, messy order export takes to read, and an oversize file to be refused."""

import csv
import io
import random
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

import xlsxwriter

from benchmarks.report import Figure

_ROWS = 5_000
# A process for each reading, so that nothing is remembered from the one before. Imports are not timed.
_READ = """
import sys, time
from engine import InputError, read_day
began = time.perf_counter()
try:
    day = read_day(sys.argv[1], depot=(50.9, 6.9))
    outcome = f"{len(day.stops):,} stops, {len(day.set_aside)} set aside"
except InputError as error:
    outcome = str(error)
print(time.perf_counter() - began, outcome)
"""


def _orders() -> list[list[str | float]]:
    """Generated orders under German headings, with a title, a total, mixed spellings and 50 bad rows."""
    draw = random.Random(1)
    headings = "Auftragsnr.;Kunde;Straße;Breitengrad;Längengrad;"
    headings += "Gewicht (t);Zeit von;Zeit bis;Standzeit;Datum;Priorität"
    rows: list[list[str | float]] = [["Tourenliste"], [], list(headings.split(";"))]
    for number in range(_ROWS):
        hour = draw.randint(6, 12)
        minute = draw.randrange(0, 60, 5)
        start = draw.choice(
            [f"{hour:02}:{minute:02}", f"{hour}h{minute:02}", f"02.03.2026 {hour}:{minute:02}"]
        )
        lat: str | float = round(draw.uniform(50.3, 51.5), 6) if number % 100 else "?"
        lon = round(draw.uniform(6.1, 7.6), 6)
        tonnes = round(draw.uniform(0.01, 1.5), 3)
        labels = [f"{number:06}", f"Bäckerei Müller {number}", f"Hauptstraße {number}"]
        service = f"{draw.randint(5, 30)} min"
        rows.append([*labels, lat, lon, tonnes, start, f"{hour - 5}pm", service, "02.03.2026", number % 3])
    return [*rows, ["Summe", "", "", "", "", 3_800.5]]


def _write(folder: Path) -> None:
    rows = _orders()
    with (folder / "orders.csv").open("w", encoding="cp1252", newline="") as file:
        commas = ([str(c).replace(".", ",") if isinstance(c, float) else c for c in row] for row in rows)
        csv.writer(file, delimiter=";").writerows(commas)
    book = io.BytesIO()
    with xlsxwriter.Workbook(book) as workbook:
        sheet = workbook.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    (folder / "orders.xlsx").write_bytes(book.getvalue())
    (folder / "large.csv").write_bytes((folder / "orders.csv").read_bytes() * 200)
    with zipfile.ZipFile(book, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", b" " * 210 * 2**20)
    (folder / "large.xlsx").write_bytes(book.getvalue())


def reading(seeds: range) -> Iterator[Figure]:
    cases = (
        ("Reading 5,000 messy rows, CSV", "orders.csv", "4,950 stops, 50 set aside"),
        ("Reading 5,000 messy rows, XLSX", "orders.xlsx", "4,950 stops, 50 set aside"),
        ("Refusing a CSV file of 100 MB", "large.csv", "limit of 20 MB"),
        ("Refusing a workbook that unpacks to 210 MB", "large.xlsx", "limit of 200 MB"),
    )
    with tempfile.TemporaryDirectory() as folder:
        _write(Path(folder))
        for what, name, expected in cases:
            command = [sys.executable, "-c", _READ, str(Path(folder, name))]
            runs = [subprocess.check_output(command, text=True) for _ in seeds]
            if not all(expected in run for run in runs):
                raise AssertionError(f"{name} should give {expected}, not: {runs[0]}")
            slowest = max(float(run.split()[0]) for run in runs)
            yield Figure(what, slowest, "s", 2, f"slowest of {len(runs)}; {expected}")
