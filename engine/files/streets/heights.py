"""Heights of the ground, from SRTM tiles and GeoTIFF files."""

import io
import math
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import map_coordinates

from engine.compiler.records import (
    Floats,
)
from engine.files.spreadsheet.source import File

_TILE_SIDES = (1_201, 3_601)
_MOST_UNPACKED_MB = 1_000
_MOST_CELLS = 40_000_000  # read at once; a finer file is thinned
_ON_EARTH_M = (-500.0, 9_000.0)  # anything else marks a void
_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_WHAT_TO_GIVE = "Give SRTM tiles (.hgt, zipped or not) or a GeoTIFF of heights in metres."


def heights_at(files: Sequence[File], lats: Floats, lons: Floats) -> Floats:
    """The height at each position, from the first file that has it, or NaN."""
    heights_m = np.full(len(lats), np.nan)
    for file in (member for given in files for member in _unpacked(given)):
        read = _from_tiff if file.data.startswith(_TIFF) else _from_tile
        wanted = np.isnan(heights_m)
        heights_m[wanted] = read(file, lats[wanted], lons[wanted])
    return heights_m


def _unpacked(file: File) -> Iterator[File]:
    if not file.data.startswith(b"PK"):
        yield file
        return
    try:
        with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
            members = [
                m for m in archive.infolist() if re.search(r"(^|/)[^./][^/]*\.(hgt|tiff?)$", m.filename, re.I)
            ]
            if not members:
                raise file.error(f"This archive holds no heights. {_WHAT_TO_GIVE}")
            if sum(member.file_size for member in members) > _MOST_UNPACKED_MB * 2**20:
                raise file.error(f"It unpacks to more than the limit of {_MOST_UNPACKED_MB:,} MB.")
            for member in members:
                yield File(f"{file.name}: {member.filename}", archive.read(member))
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise file.error("The archive is damaged, cut short or locked. Download it again.") from None


def _from_tile(file: File, lats: Floats, lons: Floats) -> Floats:
    corners = re.findall(r"([NS])(\d\d)_?([EW])(\d\d\d)", file.name.upper())
    side = math.isqrt(len(file.data) // 2)
    if side not in _TILE_SIDES or 2 * side**2 != len(file.data):
        cut = corners or file.name.lower().endswith(".hgt")
        raise file.error(
            "The tile is cut short or damaged. Download it again."
            if cut
            else f"These are not heights. {_WHAT_TO_GIVE}"
        )
    if not corners:
        raise file.error(
            "Only its name says where an SRTM tile lies. Give it back its name, such as N42E001.hgt."
        )
    north_south, lat, east_west, lon = corners[-1]
    south = int(lat) * (1 if north_south == "N" else -1)
    west = int(lon) * (1 if east_west == "E" else -1)
    grid = np.frombuffer(file.data, ">i2").reshape(side, side).astype(np.float32)
    return _sample(grid, (south + 1 - lats) * (side - 1), (lons - west) * (side - 1), rim=1e-6)


def _from_tiff(file: File, lats: Floats, lons: Floats) -> Floats:
    import rasterio  # slow to import, and only these files need it
    from rasterio.warp import transform

    try:
        # Only this driver, since some others open whatever paths a file names.
        with (
            warnings.catch_warnings(action="ignore"),
            rasterio.MemoryFile(file.data) as memory,
            memory.open(driver="GTiff") as raster,
        ):
            if raster.crs is None:
                raise file.error(f"This TIFF does not say where it lies, or is cut short. {_WHAT_TO_GIVE}")
            if raster.count >= 3:
                raise file.error(f"This is a picture, and not heights. {_WHAT_TO_GIVE}")
            west, south, east, north = rasterio.warp.transform_bounds(raster.crs, "EPSG:4326", *raster.bounds)
            near = (abs(lats - (south + north) / 2) <= abs(north - south)) & (
                abs(lons - (west + east) / 2) <= abs(east - west)
            )
            heights_m = np.full(len(lats), np.nan)
            if near.any():
                xs, ys = map(np.array, transform("EPSG:4326", raster.crs, lons[near], lats[near]))
                to_cell = ~raster.transform
                columns = to_cell.a * xs + to_cell.b * ys + to_cell.c
                rows = to_cell.d * xs + to_cell.e * ys + to_cell.f
                heights_m[near] = _read_window(raster, rows, columns)
            return heights_m
    except (rasterio.errors.RasterioError, rasterio.errors.CRSError, rasterio._err.CPLE_BaseError):
        raise file.error("The GeoTIFF is damaged or cut short. Download it again.") from None


def _read_window(raster: Any, rows: Floats, columns: Floats) -> Floats:
    """Heights at positions counted in cells from the raster's corner. Only the part around them is read."""
    (top, bottom), (left, right) = window = tuple(
        (int(np.clip(at.min() - 2, 0, size - 1)), int(np.clip(at.max() + 3, 1, size)))
        for at, size in ((rows, raster.height), (columns, raster.width))
    )
    thinning = max(1.0, math.sqrt((bottom - top) * (right - left) / _MOST_CELLS))
    shape = math.ceil((bottom - top) / thinning), math.ceil((right - left) / thinning)
    cells = raster.read(1, window=window, out_shape=shape, masked=True, out_dtype="float32").filled(np.nan)
    feet = re.search(r"f(oo|ee)?t", raster.units[0] or "", re.I)
    grid = (cells * raster.scales[0] + raster.offsets[0]) * (0.3048 if feet else 1.0)
    rows = (rows - top) * shape[0] / (bottom - top)
    columns = (columns - left) * shape[1] / (right - left)
    return _sample(grid, rows - 0.5, columns - 0.5, rim=0.5)


def _sample(grid: NDArray[np.float32], rows: Floats, columns: Floats, *, rim: float) -> Floats:
    """Bilinear, over those corners that are not voids.

    `rim` is how far the grid reaches past its outer cells.
    """
    valid = (grid >= _ON_EARTH_M[0]) & (grid <= _ON_EARTH_M[1])
    heights_m, shares = (
        map_coordinates(values, [rows, columns], np.float64, order=1, mode="nearest")
        for values in (np.where(valid, grid, 0), valid.astype(np.float32))
    )
    inside = shares > 0.25
    for at, size in zip((rows, columns), grid.shape, strict=True):
        inside &= (at >= -rim) & (at <= size - 1 + rim)
    return np.where(inside, heights_m / np.maximum(shares, 1e-9), np.nan)
