import io
import zipfile

import numpy as np
import pytest
import rasterio
from rasterio.transform import from_origin
from rasterio.warp import transform

from engine import InputError, Itinerary, price
from engine.pricing.tracing import trace
from tests.roads.maps import day_on, ground, osm, position, there_and_back, tile, upload

ROAD = {"A": (0, 0), "P": (1_000, 0), "Q": (3_000, 0), "B": (4_000, 0)}


def slope(east_m, _):
    return 2_000 + 0.05 * east_m


def zipped(file):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr(f"__MACOSX/._{file.name}", b"junk")
        archive.writestr(file.name, file.read())
    return upload("heights.zip", packed.getvalue())


def geotiff(cells, crs, corner, **profile):
    with rasterio.MemoryFile() as memory:
        shape = {"height": cells.shape[0], "width": cells.shape[1], "count": 1, "dtype": "float32"}
        with memory.open(driver="GTiff", crs=crs, transform=corner, **shape, **profile) as raster:
            raster.write(cells.astype("float32"), 1)
        return upload("dem.tif", memory.read())


def in_degrees():
    cell = 1 / 1_200
    return geotiff(
        ground(slope), "EPSG:4326", from_origin(6 - cell / 2, 51 + cell / 2, cell, cell), compress="lzw"
    )


def in_metres():
    lat, lon = position(0, 0)
    crs = f"+proj=aeqd +lat_0={lat} +lon_0={lon} +R=6371000 +type=crs"
    ([x], [y]) = transform("EPSG:4326", crs, [lon], [lat])
    cells = np.tile(slope(np.arange(-995, 5_000, 10), 0), (100, 1))
    return geotiff(cells, crs, from_origin(x - 1_000, y + 500, 10, 10))


def traced(ways, heights):
    day = day_on(osm(ROAD, ways), {name: ROAD[name] for name in "AB"}, elevation=heights)
    return trace(day, price(day, [Itinerary(stop_ids=["B"])]).routes)[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    "heights",
    [lambda: tile(slope), lambda: tile(slope, 3_601), lambda: zipped(tile(slope)), in_degrees, in_metres],
)
def test_every_form_of_heights_gives_the_same_slope(heights):
    up, down = traced([("APQB", {})], heights())
    middle = len(up.grades) // 2
    assert up.grades[middle - 20 : middle + 20] == pytest.approx(0.05, abs=0.003), "tiles hold whole metres"
    assert up.heights_m[middle] == pytest.approx(2_100, abs=2)
    assert down.grades == pytest.approx(-up.grades[::-1])
    assert up.litres.sum() > 3 * down.litres.sum()


def ridge(east_m, _):
    return 500 + 300 * np.clip(1 - abs(east_m - 2_000) / 700, 0, 1)


@pytest.mark.parametrize("tags", [{"tunnel": "yes"}, {"bridge": "viaduct"}])
def test_a_tunnel_or_a_bridge_takes_no_notice_of_the_ground(tags):
    over, _ = traced([("APQB", {})], tile(ridge))
    through, _ = traced([("AP", {}), ("PQ", tags), ("QB", {})], tile(ridge))
    assert (np.ptp(over.heights_m) > 200, np.ptp(through.heights_m)) == (True, pytest.approx(0, abs=0.1))


def test_voids_and_noise_make_no_hills():
    noise = np.random.default_rng(1).normal(0, 8, (1_201, 1_201))
    out, _ = traced(
        [("APQB", {})], tile(lambda east, _: np.where(abs(east - 2_000) < 400, -32_768, 900 + noise))
    )
    assert abs(out.grades).max() < 0.05
    assert out.heights_m == pytest.approx(900, abs=10)


def test_the_loaded_truck_drives_round_the_hill_that_the_van_drives_over():
    nodes = {"A": (0, 0), "B": (6_000, 0), "C": (0, 1_200), "D": (6_000, 1_200)}
    content = osm(nodes, [("AB", {"maxspeed": "60"}), ("ACDB", {"maxspeed": "60"})])

    def hill(east_m, north_m):
        return 100 + 250 * np.clip(1 - abs(east_m - 3_000) / 2_900, 0, 1) * (north_m < 600)

    def out_km(vehicle, delivery_kg, heights):
        legs = there_and_back(content, vehicle, nodes, delivery_kg=delivery_kg, elevation=heights)
        return round(legs[0].distance_km, 1)

    assert out_km("truck_40t", 20_000, None) == 6
    assert out_km("truck_40t", 20_000, tile(hill)) == 8.4
    assert out_km("van_3.5t", 500, tile(hill)) == 6


def test_without_a_map_the_stops_take_their_heights():
    day = day_on(None, {name: ROAD[name] for name in "AB"}, elevation=tile(slope))
    assert [place.elevation_m for place in day.places] == pytest.approx([2_000, 2_200], abs=1)


@pytest.mark.parametrize(
    ("heights", "message"),
    [
        (lambda: upload("N42E001.hgt", tile(slope).read()), "miss 2 of the 2 places.*SRTM tile N50E006"),
        (lambda: upload("N50E006.hgt", tile(slope).read()[:-9]), "cut short"),
        (lambda: upload("hills.hgt", tile(slope).read()), "Give it back its name"),
        (lambda: upload("heights.zip", zipped(tile(slope)).read()[:5_000]), "archive is damaged"),
        (lambda: upload("dem.tif", in_degrees().read()[:3_000]), "cut short"),
        (lambda: upload("dem.tif", b"II*\0" + bytes(99)), "GeoTIFF is damaged"),
        (lambda: geotiff(np.ones((9, 9)), None, from_origin(5, 5, 1, 1)), "does not say where it lies"),
        (lambda: upload("stops.csv", "lat,lon\n1,2"), "These are not heights"),
    ],
)
def test_heights_that_cannot_be_used_are_named(heights, message):
    with pytest.raises(InputError, match=message):
        traced([("APQB", {})], heights())
