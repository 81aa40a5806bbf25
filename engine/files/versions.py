"""The version that settings files, plans and saved scenarios carry."""

from engine.files.spreadsheet.source import File

FORMAT = 1


def check_format(file: File, version: object, newest: int = FORMAT) -> None:
    """Raise unless this release can read a file of that format."""
    if isinstance(version, bool) or not isinstance(version, int | float) or not 1 <= version < 1e6:
        raise file.error(f"The format must be a whole number, such as {newest}.")
    if version > newest:
        raise file.error(
            f"This is format {version:g}, and this release of Greenhaul reads up to format {newest}. "
            "Upgrade Greenhaul."
        )
