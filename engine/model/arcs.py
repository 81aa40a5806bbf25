"""What the search knows of each pair of places. `engine/search/data/arc_costs.py` fills these in."""

from typing import Annotated

from engine.compiler.records import Float32, Float32s, Record
from engine.problem.settings import ROAD_CLASSES


class Arc(Record):
    """A drive with no traffic or window in the way."""

    cost: Float32  # of the empty vehicle at its economic speed: running cost, fuel and wages
    per_kg: Float32  # what each kg on board adds
    fast_s: Float32  # the time at top speed
    bonus: Float32  # from the guide: what an insertion may count as gained. No route's cost includes it.


class Road(Record):
    """A drive by road class, for its time in traffic. Half of its town and rural length is at each end."""

    length_m: Annotated[Float32s, len(ROAD_CLASSES)]
    limit_ms: Annotated[Float32s, len(ROAD_CLASSES)]
