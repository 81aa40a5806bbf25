"""The version that settings files and plans carry."""

from engine.files.source import File

FORMAT = 1


def check_format(file: File, version: object) -> None:
    """Raise unless this release can read a file of that format."""
    if isinstance(version, bool) or not isinstance(version, int | float) or not 1 <= version < 1e6:
        raise file.error(f"The format must be a whole number, such as {FORMAT}.")
    if version > FORMAT:
        raise file.error(
            f"This is format {version}, and this release of Greenhaul reads up to format {FORMAT}. "
            "Upgrade Greenhaul."
        )
