"""What a VRPLIB file may ask for. All else is refused, since ignoring it would solve another problem."""

from engine.files.benchmarks.vrplib_nodes import LAYOUTS
from engine.files.benchmarks.vrplib_text import Instance
from engine.files.spreadsheet.quoting import nearest, quoted
from engine.problem.checks import InputError

ONE_TOUR = ("TSP", "ATSP", "TSPTW")
WITH_PICKUPS = ("VRPSPD", "VRPSPDTW", "VRPMPD", "VRPMPDTW", "MVRPB")
_TYPES = ("CVRP", "ACVRP", "DCVRP", "VRP", "VRPTW", "CVRPTW", *WITH_PICKUPS, *ONE_TOUR)
_KEYS = (
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "SERVICE_TIME", "SCALE"),
    *("DISTANCE", "VEHICLES_MAX_DISTANCE", "VEHICLES_MAX_DURATION", "BEST_KNOWN", "OPTIMUM"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "EDGE_WEIGHT_UNIT_OF_MEASUREMENT"),
    *("NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "EDGE_WEIGHT_SECTION", "DEPOT_SECTION", *LAYOUTS),
)
# By how a type, a key or a section's name begins.
_BEYOND = {
    ("MD", "VEHICLES_DEPOT"): "several depots",
    ("PDP", "PDT", "1-PD", "M-PD", "M1-PD"): "pickup-and-delivery pairs",
    ("PC", "PRIZE"): "prizes for optional customers",
    ("OVRP",): "routes that do not return to the depot",
    ("VRPB", "BACKHAUL", "LINEHAUL"): "backhaul routes",
    ("MTVRP", "VEHICLES_RELOAD", "VEHICLES_MAX_RELOADS"): "several trips a vehicle",
    ("RELEASE_TIME",): "release times",
    ("HFVRP", "CAPACITY_SECTION", "VEHICLES_FIXED_COST", "VEHICLES_UNIT"): "a file's mixed or priced fleet",
    ("SDVRP", "VEHICLES_ALLOWED"): "split deliveries or customers tied to vehicles",
    ("GVRP", "MUTUALLY_EXCLUSIVE"): "groups of which one customer is served",
    ("HUB", "SEGMENTED"): "distances by way of hubs",
    ("FIXED_EDGES",): "fixed edges",
}


def check_scope(instance: Instance) -> None:
    """Raise if the file has a type, key or section that would not be honoured."""
    kind = instance.word("TYPE")
    if kind and kind not in _TYPES:
        _refuse(kind, f"TYPE {quoted(kind)}")
        raise InputError(f"Greenhaul cannot plan TYPE {quoted(kind)}. It plans: {', '.join(_TYPES)}.")
    for key in (*instance.specifications, *instance.sections):
        if key not in _KEYS:
            _refuse(key, quoted(key))
            meant = nearest(key, _KEYS, likeness=0.85)
            remedy = f"Did you mean {meant}?" if meant else "Remove it if it does not change the problem."
            raise InputError(f"Greenhaul does not know {quoted(key)}. {remedy}")
    # In other types, the section's last two columns name a partner node.
    if "PICKUP_AND_DELIVERY_SECTION" in instance.sections and kind not in WITH_PICKUPS:
        raise InputError(
            "Greenhaul cannot plan pickup-and-delivery pairs. If PICKUP_AND_DELIVERY_SECTION holds amounts "
            "to collect and deliver at each node, write TYPE : VRPSPD."
        )


def _refuse(name: str, culprit: str) -> None:
    for beginnings, feature in _BEYOND.items():
        if name.startswith(beginnings):
            raise InputError(f"Greenhaul cannot plan {feature}, which {culprit} asks for.")
