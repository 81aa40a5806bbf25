"""The forms in which a plan can be written, and writing any file safely."""

import os
import secrets
from contextlib import suppress
from pathlib import Path

from engine.problem.checks import InputError, check_choice
from engine.problem.day import Day

FORMS = ("xlsx", "csv", "geojson", "gpx", "json")
REPORT_FORMS = {".html": "html", ".htm": "html", ".json": "json", ".txt": "text"}
_MAPS = {"geojson": "GeoJSON", "gpx": "GPX"}


def check_form(day: Day, form: str) -> None:
    """Raise if no plan of this day could be exported in this form."""
    check_choice(form, "form", "form of export", FORMS)
    if form in _MAPS and not day.has_coordinates:
        raise InputError(
            f"{_MAPS[form]} needs a latitude and longitude for every place, which this day does not have. "
            "Export it as XLSX, CSV or JSON.",
            field="form",
        )


def check_writable(path: Path) -> None:
    """Raise if no file could be written there."""
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: This is not a file. Choose another name.")
        if not path.parent.is_dir():
            raise InputError(f"{path}: There is no folder {path.parent}. Create it, or choose another.")
        draft = _draft_beside(path)
        draft.touch(exist_ok=False)
        draft.unlink()
    except OSError as error:
        raise _unwritable(path, error) from None


def write_atomically(path: Path, content: bytes) -> None:
    """A failure leaves any earlier file whole."""
    draft = _draft_beside(path)
    try:
        with draft.open("xb") as stream:
            if path.exists():
                draft.chmod(path.stat().st_mode)
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path.resolve())
    except OSError as error:
        raise _unwritable(path, error) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _draft_beside(path: Path) -> Path:
    # A rename is atomic only within one file system.
    return Path(os.path.realpath(path)).with_name(f".greenhaul-{secrets.token_hex(6)}.tmp")


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(
        f"{path}: The file cannot be written ({error.strerror or error}). "
        "Close the file if it is open elsewhere, or choose another place."
    )
