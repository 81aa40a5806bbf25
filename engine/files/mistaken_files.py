"""Files that are given as the stops by mistake, and what to do with each instead."""

import re

from engine.files.spreadsheet.source import File

_TABLE = "Give the stops as a table, in CSV or a workbook"
_JSON = r'\s*(?:\[\s*)?\{\s*"[^"\n]*"\s*:'
_KINDS = (
    (
        rf'(?={_JSON})(?s:.*)"(?:routes|fuel_by_cause_l)"\s*:',
        f"This is a plan, which does not hold its stops. {_TABLE}, and the plan beside it: with --plan to "
        "price it, or --start to improve it. A saved scenario (.greenhaul) holds both.",
    ),
    (rf'(?={_JSON})(?s:.*)"FeatureCollection"', f"This is GeoJSON, which is not read. {_TABLE}."),
    (_JSON, f"This is JSON, but no saved scenario. {_TABLE}."),
    (r"\s*(?:<[?!][^>]*>\s*)*<(?:gpx|kml)[\s>]", f"This is GPX or KML, which is not read. {_TABLE}."),
    (r"\s*(?:<[?!][^>]*>\s*)*<osm[\s>]", f"This is a street map. {_TABLE}, and the map with --roads."),
    (
        r"(?s:.*\n)?\[(?:conditions|prices|rules|surface_factors|\[traffic\])\][ \t]*\n",
        f"These are settings. {_TABLE}, and this file with --settings.",
    ),
)


def refuse_other_kinds(file: File, text: str) -> None:
    """Raise if the text starts like something that is known to be no table of stops."""
    for start, complaint in _KINDS:
        if re.match(start, text[:4_000]):
            raise file.error(complaint)
