"""Putting a day on a street map, on hills, or on both."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.compiler.records import (
    Floats,
)
from engine.files.spreadsheet.quoting import listed
from engine.files.spreadsheet.source import File, Source, load
from engine.files.streets.cache import cached
from engine.files.streets.heights import heights_at
from engine.files.streets.osm import Arrays, Box, read_osm
from engine.pricing.street_paths import streets_of
from engine.problem.checks import InputError
from engine.problem.day import Day, check_roads_suit
from engine.problem.streets import DEGREE, TABLES, StreetMap
from engine.problem.words import counted, metres
from engine.roads.pieces import M_PER_DEGREE, smoothed_heights
from engine.roads.snapping import FARTHEST_M, NEAR_M

MAX_MAP_MB = 200
_LEAST_MARGIN_M = 10_000.0
_BOX_GRID_DEG = 0.1  # the box is rounded outwards to this, so that days in one area share a cached map


def with_roads(day: Day, roads: Source | None, elevation: Sequence[Source], notes: list[str]) -> Day:
    """The day with legs that follow the map's streets. With no map, its places take their heights."""
    files = [load(source, most_mb=MAX_MAP_MB) for source in elevation]
    if not day.has_coordinates:
        raise InputError(
            "A street map and heights need stops with a latitude and a longitude.", field="roads"
        )
    if roads is not None:
        check_roads_suit(day)
    if roads is None and day.roads is not None:
        raise InputError("The saved street map has its heights already. Give the map again with new ones.")
    lats, lons = np.array([(place.lat, place.lon) for place in day.places], dtype=np.float64).T
    heights_m = _heights_of_places(day, files, lats, lons, notes) if files else None
    if roads is None:
        assert heights_m is not None
        places = [
            place if math.isnan(height_m) else replace(place, elevation_m=height_m)
            for place, height_m in zip(day.places, heights_m.tolist(), strict=True)
        ]
        return replace(day, depots=tuple(places[: len(day.depots)]), stops=tuple(places[len(day.depots) :]))

    file = load(roads, most_mb=MAX_MAP_MB)
    box = _surroundings(lats, lons)
    arrays = cached([file, *files], box, lambda: _read(file, files, box))
    south, west, north, east = arrays["bounds"].tolist()
    if not len(arrays["pieces"]):
        raise file.error(
            f"The map has no roads near these stops. It covers latitudes {south:.2f} to {north:.2f} and "
            f"longitudes {west:.2f} to {east:.2f}, and the depot is at {lats[0]:.2f}, {lons[0]:.2f}."
        )
    streets = StreetMap(
        name=file.name,
        bounds=(south, west, north, east),
        has_heights=bool(files),
        prices=day.prices,
        surface_factors=day.surface_factors,
        **{name: arrays[name] for name in TABLES},
    )
    if (bare := float(arrays["share_without_heights"])) > 0.01:
        notes.append(
            f"{bare:.0%} of the roads around the stops have no heights, and are taken as nearly level."
        )
    if not files and any(place.elevation_m for place in day.places):
        notes.append("The stops' own heights are not used on a street map. For hills, add a file of heights.")
    if day.roads is not None and day.roads.has_heights and not files:
        notes.append(f"{file.name} replaces the saved map and its heights, so the streets are now level.")
    day = replace(day, roads=streets)
    check_reach(day, notes)
    return day


def _surroundings(lats: Floats, lons: Floats) -> Box:
    """The places' box, widened by half its size, since roads go round lakes and mountains."""
    m_per_lon = M_PER_DEGREE * max(0.05, math.cos(math.radians(lats.mean())))
    margin_m = max(_LEAST_MARGIN_M, np.ptp(lats) * M_PER_DEGREE / 2, np.ptp(lons) * m_per_lon / 2)
    margins = np.array([margin_m / M_PER_DEGREE, margin_m / m_per_lon])
    south, west = np.floor((np.array([lats.min(), lons.min()]) - margins) / _BOX_GRID_DEG) * _BOX_GRID_DEG
    north, east = np.ceil((margins + np.array([lats.max(), lons.max()])) / _BOX_GRID_DEG) * _BOX_GRID_DEG
    return float(south), float(west), float(north), float(east)


def _read(file: File, heights: Sequence[File], box: Box) -> Arrays:
    arrays = read_osm(file, box)
    points = arrays["points"]
    bare = 0.0
    if heights and len(arrays["pieces"]):
        ground_m = heights_at(heights, points["lat"] / DEGREE, points["lon"] / DEGREE)
        points["height_m"] = smoothed_heights(points, arrays["pieces"], arrays["ways"], ground_m)
        bare = float(np.isnan(ground_m[arrays["pieces"]["tail"]]).mean())
    return arrays | {"share_without_heights": np.array(bare)}


def _heights_of_places(
    day: Day, files: Sequence[File], lats: Floats, lons: Floats, notes: list[str]
) -> Floats:
    """A place that the files miss takes the height of the nearest one that they have."""
    heights_m = heights_at(files, lats, lons)
    missed = np.flatnonzero(np.isnan(heights_m))
    known = np.flatnonzero(~np.isnan(heights_m))
    if not len(missed):
        return heights_m
    tiles = sorted({_tile_name(lats[at], lons[at]) for at in missed})
    names = listed([file.name for file in files])
    needed = f"SRTM {'tile' if len(tiles) == 1 else 'tiles'}"
    if len(missed) > len(known):
        raise InputError(
            f"{names}: These heights miss {len(missed):,} of the {len(lats):,} places. They lie in the "
            f"{needed} "
            f"{listed(tiles)}.",
            field="elevation",
        )
    places = listed([day.places[at].label for at in missed])
    notes.append(
        f"{names}: There is no height for {places}, so that of nearby ground is used. See {needed} "
        f"{listed(tiles)}."
    )
    for at in missed:
        heights_m[at] = heights_m[known[np.hypot(lats[known] - lats[at], lons[known] - lons[at]).argmin()]]
    return heights_m


def _tile_name(lat: float, lon: float) -> str:
    south = math.floor(lat)
    west = math.floor(lon)
    return f"{'S' if south < 0 else 'N'}{abs(south):02d}{'W' if west < 0 else 'E'}{abs(west):03d}"


def check_reach(day: Day, notes: list[str]) -> None:
    """Name the places that are not right by a road. Stops out of reach get their reason in the plan."""
    streets = streets_of(day)
    assert streets is not None
    kinds = [at for at, vehicle in enumerate(day.fleet) if vehicle.count != 0] or [0]
    gaps_m = np.array([streets.paths[kind].gaps_m for kind in kinds])
    if gaps_m[:, 0].min() > FARTHEST_M:
        kind = kinds[int(gaps_m[:, 0].argmin())]
        why = streets.why_out_of_reach(kind, 0)
        raise InputError(f"{streets.map.name}: The depot cannot be reached. {why}")
    for kind, gap_m in zip(kinds, gaps_m[:, 0], strict=True):
        if gap_m > FARTHEST_M:
            notes.append(
                f"No {day.fleet[kind].label} can leave the depot. {streets.why_out_of_reach(kind, 0)}"
            )
    served_m = np.where(gaps_m <= FARTHEST_M, gaps_m, 0.0).max(axis=0)
    if far := [at for at in np.argsort(-served_m, kind="stable") if served_m[at] > NEAR_M]:
        named = listed([f"{day.places[at].label} ({metres(served_m[at])})" for at in far], 20)
        notes.append(
            f"{streets.map.name}: For {counted(len(far), 'place')} a vehicle stops over {metres(NEAR_M)} "
            "away, and "
            "the "
            f"walk is not counted: {named}."
        )
