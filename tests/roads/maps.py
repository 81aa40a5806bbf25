"""Small street maps, drawn in metres east and north of 50° N 6° E."""

import io
import math
from xml.sax.saxutils import quoteattr

import numpy as np

import engine

M_PER_DEGREE = 6_371_000 * math.pi / 180
# A to B is 1 km direct, by way of M, or 2 km round by C and D.
NODES = {"A": (0, 0), "M": (500, 0), "B": (1_000, 0), "C": (0, 500), "D": (1_000, 500)}
DIRECT_KM, ROUND_KM = 1.0, 2.0


def position(east_m, north_m):
    return 50.5 + north_m / M_PER_DEGREE, 6.5 + east_m / (M_PER_DEGREE * math.cos(math.radians(50.5)))


def upload(name, content):
    file = io.BytesIO(content.encode() if isinstance(content, str) else content)
    file.name = name
    return file


def osm(nodes, ways, *, node_tags=None, relations=(), first_id=1):
    """`ways` are pairs of node names and tags, and `relations` are of from way, via node, to way and tags."""

    def tagged(tags):
        return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in tags.items())

    ids = {name: number for number, name in enumerate(nodes, first_id)}
    lines = ['<?xml version="1.0"?>', '<osm version="0.6">']
    for name, place in nodes.items():
        lat, lon = position(*place)
        tags = tagged((node_tags or {}).get(name, {}))
        lines.append(f'<node id="{ids[name]}" lat="{lat:.7f}" lon="{lon:.7f}">{tags}</node>')
    for number, (names, tags) in enumerate(ways, 1):
        refs = "".join(f'<nd ref="{ids.get(name, 999_999)}"/>' for name in names)
        lines.append(f'<way id="{number}">{refs}{tagged({"highway": "residential"} | tags)}</way>')
    for number, (start, via, end, tags) in enumerate(relations, 1):
        members = (("way", start + 1, "from"), ("node", ids[via], "via"), ("way", end + 1, "to"))
        listed = "".join(f'<member type="{kind}" ref="{ref}" role="{role}"/>' for kind, ref, role in members)
        lines.append(f'<relation id="{number}">{listed}{tagged({"type": "restriction"} | tags)}</relation>')
    return "\n".join([*lines, "</osm>"])


def loop(direct=None, **options):
    """The map of NODES, with these tags on the direct way."""
    return osm(NODES, [("AMB", direct or {}), ("ACDB", {})], **options)


def day_on(content, places, vehicle="truck_7.5t", *, delivery_kg=100, **options):
    """`places` are by name, the depot first. `vehicle` is a preset, or a fleet table's rows."""
    rows = [
        f"{name},{'customer' if nth else 'depot'},{lat:.7f},{lon:.7f},{delivery_kg if nth else ''}"
        for nth, (name, place) in enumerate(places.items())
        for lat, lon in [position(*place)]
    ]
    fleet = vehicle if "," in vehicle else f"Lorry,{vehicle},9"
    return engine.read_day(
        upload("stops.csv", "\n".join(["id,type,lat,lon,delivery_kg", *rows])),
        fleet=upload("fleet.csv", f"name,preset,count\n{fleet}"),
        roads=content and upload("town.osm", content),
        **options,
    )


def there_and_back(content, vehicle="truck_7.5t", nodes=NODES, **options):
    """The two legs from A to B and back."""
    day = day_on(content, {name: nodes[name] for name in "AB"}, vehicle, **options)
    return engine.price(day, [engine.Itinerary(stop_ids=["B"])], speeds="limit").routes[0].legs


def ground(height_m, side=1_201):
    """The square degree that holds the maps, from a function of metres east and north."""
    lats, lons = np.meshgrid(np.linspace(51, 50, side), np.linspace(6, 7, side), indexing="ij")
    east_m = (lons - 6.5) * M_PER_DEGREE * math.cos(math.radians(50.5))
    return height_m(east_m, (lats - 50.5) * M_PER_DEGREE) + 0 * lats


def tile(height_m, side=1_201):
    return upload("N50E006.hgt", ground(height_m, side).round().astype(">i2").tobytes())
